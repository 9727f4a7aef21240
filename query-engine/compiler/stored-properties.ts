/** Expressions that use a property of a node or relationship where it lies, without making a value of it. */
import { commonComponent } from "../../core/temporal/common-components.ts";
import { Kind } from "../../core/values/types.ts";
import { Outcome, Place } from "../../storage/columns/compare-cells.ts";
import { entityKindOf, type Expr, type ExprOf, type OperatorName } from "../binder/tree/bound-expression.ts";
import { ACCEPTED_OUTCOMES } from "../runtime/operators/stored.ts";
import type { Code } from "./code.ts";
import { emitId, emitValue, mayBeLarge } from "./expressions.ts";

export type Comparison = keyof typeof ACCEPTED_OUTCOMES;
type Property = ExprOf<"Property">;

const PLACES: Partial<Record<OperatorName, Place>> = {
  startsWith: Place.Start,
  endsWith: Place.End,
  contains: Place.Anywhere,
};

export function isComparison(name: OperatorName): name is Comparison {
  return name in ACCEPTED_OUTCOMES;
}

/** Undefined unless the expression is a property of a node or relationship. */
export function storedProperty(expr: Expr): Property | undefined {
  return expr.kind === "Property" && entityKindOf(expr.subject.type) !== undefined ? expr : undefined;
}

/** The same, but also if only the running query can tell whether the subject is a node, a relationship or a map. */
export function possiblyStored(expr: Expr): Property | undefined {
  if (expr.kind !== "Property" || expr.key === "nodes" || expr.key === "edges") return storedProperty(expr);
  // A property never holds an entity.
  const mayBeEntity = expr.subject.type.kinds & (Kind.Node | Kind.Relationship) && !storedProperty(expr.subject);
  return mayBeEntity ? expr : undefined;
}

/** Finds the column now, which is an empty one unless the subject is an entity. `value` reads the property in any case. */
export function emitLocated(property: Property, code: Code): Readonly<{ column: string; value: string }> {
  if (storedProperty(property)) {
    const column = code.stash(emitColumn(property, code));
    return { column, value: code.call("storedValue", column, "tx.slot", "q") };
  }
  const [subject, key] = [code.stash(emitValue(property.subject, code)), code.data(property.key)];
  const column = code.stash(code.call("columnOf", subject, key, "q"));
  return { column, value: code.call("property", subject, key, "q") };
}

/** The column that holds the property. `tx.slot` must be read next. */
export function emitColumn({ subject, key }: Property, code: Code): string {
  const id = code.stash(emitId(subject, code));
  return `tx.${entityKindOf(subject.type)}Column(${id}, ${code.constant({ kind: "key", name: key })})`;
}

/** The column and the slot, as two arguments. */
export function emitCell(property: Property, code: Code): string {
  return `${emitColumn(property, code)}, tx.slot`;
}

/** Undefined if the operator has no such form for these operands. */
export function emitStoredOperator({ name, args }: ExprOf<"Operator">, code: Code): string | undefined {
  if (isComparison(name)) return emitComparison(name, args, code);
  const property = storedProperty(args[0]);
  if (property === undefined) return emitPossiblyStored(name, args, code);
  if (name === "isNotNull") return `${emitColumn(property, code)}.has(tx.slot)`;
  if (name === "isNull") return `(!${emitColumn(property, code)}.has(tx.slot))`;
  if (name === "subscript") return code.call("storedItem", emitValue(args[1], code), emitCell(property, code), "q");
  const place = PLACES[name];
  if (place === undefined) return undefined;
  return code.paced(code.call("storedHasText", emitValue(args[1], code), emitCell(property, code), place, "q"));
}

function emitPossiblyStored(name: OperatorName, args: readonly Expr[], code: Code): string | undefined {
  const property = possiblyStored(args[0]);
  if (property === undefined || (name !== "isNull" && name !== "isNotNull" && name !== "subscript")) return undefined;
  const [subject, key] = [emitValue(property.subject, code), code.data(property.key)];
  if (name === "subscript") return code.call("itemOfProperty", subject, key, emitValue(args[1], code), "q");
  return `(${name === "isNull" ? "!" : ""}${code.call("hasProperty", subject, key, "q")})`;
}

function emitComparison(name: Comparison, [left, right]: readonly Expr[], code: Code): string | undefined {
  const [first, second] = [storedProperty(left), storedProperty(right)];
  const accepted = ACCEPTED_OUTCOMES[name];
  // Comparing a stored value costs about what decoding it does, and a `yield` would slow the loop around it.
  if (first && second) {
    const cells = [emitCell(first, code), emitCell(second, code)];
    return code.paced(code.call("compareTwoStored", ...cells, accepted, "q"), "never");
  }
  const property = first ?? second;
  if (property === undefined) return undefined;
  const other = first ? right : left;
  const call = code.call(
    name === "equal" || name === "notEqual" ? "equalStored" : "compareStored",
    emitValue(other, code),
    emitCell(property, code),
    first ? accepted : mirrored(accepted),
    "q",
  );
  return mayBeLarge(other.type) ? code.paced(call, "never") : call;
}

/** The same comparison with its operands swapped. */
function mirrored(accepted: number): number {
  const less = accepted & Outcome.Greater ? Outcome.Less : 0;
  const greater = accepted & Outcome.Less ? Outcome.Greater : 0;
  return less | (accepted & Outcome.Equal) | greater;
}

/** Undefined unless the expression is like `m.at.year`. */
export function emitStoredComponent({ subject, key }: Property, code: Code): string | undefined {
  const property = storedProperty(subject);
  const component = commonComponent(key);
  if (property === undefined || component === undefined) return undefined;
  return code.call("storedComponent", emitCell(property, code), component, code.data(key), "q");
}

/** A condition that is true only if the property sorts after `bound`, or before it if `descending`. It may miss some. */
export function emitSortsAfter(property: Property, bound: string, descending: boolean, code: Code): string {
  const outcome = descending ? Outcome.Less : Outcome.Greater;
  return `${code.call("compareCell", emitCell(property, code), bound)} === ${outcome}`;
}
