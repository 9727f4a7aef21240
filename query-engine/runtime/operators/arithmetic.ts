/**
 * Arithmetic on exact 64-bit integers and on floats.
 *
 * A plain `number` is an integer exactly when it is a safe integer. So the double result of two
 * plain numbers is already in its right form when it is safe just if both operands are:
 *
 *     1 + 2        safe, from safe operands     the integer 3
 *     0.5 + 1      not safe, from a float       the float 1.5
 *     0.5 + 0.5    safe, but from floats        slow path: WholeFloat(1)
 *     2^52 + 2^52  not safe, from integers      slow path: a bigint
 *
 * Each operator tries that in a body small enough to inline. Adding 0 turns -0 into 0.
 */
import { arithmeticError, typeError, type KithError } from "../../../core/errors.ts";
import { numberToString } from "../../../core/printing/format.ts";
import { negateDuration } from "../../../core/temporal/durations.ts";
import { isInstant } from "../../../core/temporal/instants.ts";
import { calculateTemporal } from "../../../core/temporal/operators.ts";
import { BOXED_BYTES } from "../../../core/values/size.ts";
import { Duration } from "../../../core/values/temporal.ts";
import { typeNameOf } from "../../../core/values/types.ts";
import {
  float,
  integer,
  isInteger,
  isList,
  isNumeric,
  toDouble,
  WholeFloat,
  type Integer,
  type List,
  type Value,
} from "../../../core/values/value.ts";
import type { Reserver } from "../sliced/function-context.ts";
import { concatLists } from "../sliced/lists.ts";
import type { Deferrable, Pacer } from "../sliced/pace.ts";
import { STEP_WORK } from "../sliced/work.ts";
import { copyWork, reserveList, reserveString } from "./allocation.ts";

const { isSafeInteger } = Number;

/** For operands that are not lists. */
export function add(a: Value, b: Value, context: Reserver): Value {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (isSafeInteger(sum) === (isSafeInteger(a) && isSafeInteger(b))) return sum;
  }
  return addOthers(a, b, context);
}

/** `+` for any operands. */
export function addOrJoin(a: Value, b: Value, context: Reserver & Pacer): Deferrable<Value> {
  return isList(a) || isList(b) ? joinLists(a, b, context) : add(a, b, context);
}

export function subtract(a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (isSafeInteger(difference) === (isSafeInteger(a) && isSafeInteger(b))) return difference;
  }
  return calculate("-", a, b);
}

export function multiply(a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (isSafeInteger(product) === (isSafeInteger(a) && isSafeInteger(b))) return product + 0;
  }
  return calculate("*", a, b);
}

/** Integers divide towards zero. A quotient of safe integers is never rounded up to the next whole number. */
export function divide(a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && b !== 0) {
    return isSafeInteger(a) && isSafeInteger(b) ? Math.trunc(a / b) + 0 : float(a / b);
  }
  return calculate("/", a, b);
}

/** The remainder has the sign of `a`. */
export function modulo(a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && b !== 0) {
    return isSafeInteger(a) && isSafeInteger(b) ? (a % b) + 0 : float(a % b);
  }
  return calculate("%", a, b);
}

/** Always a float. */
export function power(a: Value, b: Value): Value {
  return typeof a === "number" && typeof b === "number" ? float(a ** b) : calculate("^", a, b);
}

export function negate(a: Value): Value {
  return typeof a === "number" ? 0 - a : negateOther(a);
}

export function unaryPlus(a: Value): Value {
  if (a === null || isNumeric(a) || a instanceof Duration) return a;
  throw unsuitable("+", [a]);
}

function negateOther(a: Value): Value {
  if (a === null) return null;
  if (a instanceof WholeFloat) return new WholeFloat(-a.value);
  if (typeof a === "bigint") return integer(-a);
  if (a instanceof Duration) return negateDuration(a);
  throw unsuitable("-", [a]);
}

function addOthers(a: Value, b: Value, context: Reserver): Value {
  if (a === null || b === null) return null;
  if (typeof a === "string") {
    if (typeof b === "string") return joinStrings(a, b, context);
    if (isNumeric(b)) return joinStrings(a, numberToString(b), context);
  } else if (typeof b === "string" && isNumeric(a)) {
    return joinStrings(numberToString(a), b, context);
  }
  return calculate("+", a, b);
}

/**
 * V8 joins strings as a tree, and copies all of its leaves in one step at the first read. Doubling a string would
 * soon make millions of leaves, so a long one is read, and so flattened, each time that it passes a power of two.
 */
function joinStrings(a: string, b: string, context: Reserver): string {
  reserveString(a.length + b.length, context);
  const joined = a + b;
  if (joined.length > STEP_WORK && Math.clz32(joined.length) < Math.clz32(a.length | b.length)) joined.charCodeAt(0);
  return joined;
}

function joinLists(a: Value, b: Value, context: Reserver & Pacer): Deferrable<List | null> {
  if (a === null || b === null) return null;
  const first = isList(a) ? a : [a];
  const second = isList(b) ? b : [b];
  const length = first.length + second.length;
  // V8 boxes the floats of a list when they come to share one with anything else.
  reserveList(length, BOXED_BYTES, context);
  return context.affords(copyWork(length)) ? first.concat(second) : context.defer(concatLists([first, second]));
}

type Operator = "+" | "-" | "*" | "/" | "%" | "^";

function calculate(operator: Operator, a: Value, b: Value): Value {
  if (a === null || b === null) return null;
  if (a instanceof WholeFloat && typeof b === "number") return float(calculateFloats(operator, a.value, b));
  if (b instanceof WholeFloat && typeof a === "number") return float(calculateFloats(operator, a, b.value));
  if (!isNumeric(a) || !isNumeric(b)) {
    const result = calculateTemporal(operator, a, b);
    if (result === undefined) throw unsuitable(operator, [a, b]);
    return result;
  }
  return operator !== "^" && isInteger(a) && isInteger(b)
    ? integer(calculateIntegers(operator, BigInt(a as Integer), BigInt(b as Integer)))
    : float(calculateFloats(operator, toDouble(a), toDouble(b)));
}

function calculateIntegers(operator: Exclude<Operator, "^">, a: bigint, b: bigint): bigint {
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  if (b === 0n) {
    throw arithmeticError(`Division by zero in ${a} ${operator} 0. Guard the divisor with CASE or nullIf(divisor, 0).`);
  }
  return operator === "/" ? a / b : a % b;
}

function calculateFloats(operator: Operator, a: number, b: number): number {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "%":
      return a % b;
    case "^":
      return a ** b;
  }
}

function remedyFor(operator: Operator, operands: List): string {
  const joinsText = operator === "+" && operands.length === 2 && operands.some((value) => typeof value === "string");
  if (joinsText) return "Convert with toString() first.";
  if (operands.some(isInstant)) return "Add or subtract a duration(), or use duration.between().";
  if (operands.some((value) => value instanceof Duration)) return "Use duration(), or a component such as .seconds.";
  return "Convert with toInteger() or toFloat() first.";
}

function unsuitable(operator: Operator, operands: List): KithError {
  const remedy = remedyFor(operator, operands);
  return typeError(`Cannot apply '${operator}' to ${operands.map(typeNameOf).join(" and ")}. ${remedy}`);
}
