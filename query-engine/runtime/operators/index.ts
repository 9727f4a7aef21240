/** Cypher's operators, as generated code calls them. Null in gives null out, unless an operator says otherwise. */
export { componentOrProperty, graphProperty, property, propertiesOf, slice, subscript } from "./access.ts";
export { add, addOrJoin, divide, modulo, multiply, negate, power, subtract, unaryPlus } from "./arithmetic.ts";
export { equal, greater, greaterOrEqual, isIn, less, lessOrEqual, notEqual } from "./comparison.ts";
export { asBoolean, isNotNull, isNull, not, xor } from "./logic.ts";
export { nestablePaced } from "./nesting.ts";
export { matches } from "./regex.ts";
export {
  columnOf,
  compareStored,
  compareTwoStored,
  equalStored,
  hasProperty,
  itemOfProperty,
  storedComponent,
  storedHasText,
  storedItem,
  storedValue,
} from "./stored.ts";
export { contains, endsWith, startsWith } from "./string-predicates.ts";
