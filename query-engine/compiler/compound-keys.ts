/** Keys of several parts, for grouping and DISTINCT, without an array for each row. */
import type { ValueType } from "../../core/values/types.ts";
import { entityKindOf } from "../binder/tree/bound-expression.ts";
import type { Code } from "./code.ts";
import { mayBeLarge } from "./expressions.ts";
import { operatorStore } from "./rows.ts";
import type { Segment } from "./segment.ts";

/** A `TupleTable` takes three parts. Two of them in a row take five, and a longer key is quicker as a list. */
export const MOST_TUPLE_PARTS = 5;

/** A part of a key: `number` is a 32-bit integer that stands for it. `table` gave that, unless the part is an id. */
export type KeyPart = Readonly<{ number: string; table?: string }>;

/** `held` names a value in the form that a variable of this type holds. */
export function emitKeyPart(held: string, type: ValueType, code: Code, segment: Segment): KeyPart {
  if (entityKindOf(type)) return { number: held };
  const table = operatorStore(`new ${code.runtime("KeyTable")}(q)`, code, segment);
  const call = `${table}.codeOf(${held}, q)`;
  if (!mayBeLarge(type)) return { number: code.stash(call), table };
  // A collected list is often carried through an aggregate as a key. It is then the same object in many rows running.
  const [last, number] = [code.fresh("last"), code.fresh("number")];
  segment.prelude.push(`let ${last}, ${number} = 0;`);
  code.line(`if (${held} !== ${last}) { ${number} = ${code.paced(call)}; ${last} = ${held}; }`);
  return { number, table };
}

/** A call of a `TupleTable`'s method for these parts, and the tables that it needs. */
export function emitTupleCall(
  method: "add" | "numberOf",
  parts: readonly KeyPart[],
  code: Code,
  segment: Segment,
): Readonly<{ call: string; tables: readonly string[] }> {
  const [a, b, c = "0"] = parts.map(({ number }) => number);
  const table = operatorStore(`new ${code.runtime("TupleTable")}(q)`, code, segment);
  if (parts.length <= 3) return { call: `${table}.${method}(${a}, ${b}, ${c})`, tables: [table] };
  const first = { number: `${table}.numberOf(${a}, ${b}, ${c})` };
  const { call, tables } = emitTupleCall(method, [first, ...parts.slice(3)], code, segment);
  return { call, tables: [table, ...tables] };
}
