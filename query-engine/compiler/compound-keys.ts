/** Keys of several parts, for grouping and DISTINCT, without an array for each row. `stores` collects the tables made. */
import type { ValueType } from "../../core/values/types.ts";
import { entityKindOf } from "../binder/tree/bound-expression.ts";
import type { Code } from "./code.ts";
import { mayBeLarge } from "./expressions.ts";
import { operatorStore } from "./rows.ts";
import type { Segment } from "./segment.ts";

/** A `TupleTable` takes three parts. Two of them in a row take five, and a longer key is quicker as a list. */
export const MOST_TUPLE_PARTS = 5;

/** A 32-bit integer that stands for `held`, which is in the form that a variable of this type holds. */
export function emitPartCode(held: string, type: ValueType, code: Code, segment: Segment, stores?: string[]): string {
  if (entityKindOf(type)) return held;
  const codes = operatorStore(`new ${code.runtime("KeyTable")}(q)`, code, segment);
  stores?.push(codes);
  const call = `${codes}.codeOf(${held}, q)`;
  return code.stash(mayBeLarge(type) ? code.paced(call) : call);
}

/** A call of a `TupleTable`'s method for these codes. */
export function emitTupleCall(
  method: "add" | "numberOf",
  codes: readonly string[],
  code: Code,
  segment: Segment,
  stores?: string[],
): string {
  const [a, b, c = "0", ...rest] = codes;
  const table = operatorStore(`new ${code.runtime("TupleTable")}(q)`, code, segment);
  stores?.push(table);
  if (rest.length === 0) return `${table}.${method}(${a}, ${b}, ${c})`;
  return emitTupleCall(method, [`${table}.numberOf(${a}, ${b}, ${c})`, ...rest], code, segment, stores);
}
