/** Finds the number of a row's group. Groups are numbered in order of first appearance. */
import { isVariable, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { NONE } from "../runtime/stores/growth.ts";
import type { Code } from "./code.ts";
import { emitKeyPart, emitTupleCall, MOST_TUPLE_PARTS, type KeyPart } from "./compound-keys.ts";
import { emitHeld, mayBeLarge } from "./expressions.ts";
import { compoundKey, operatorStore } from "./rows.ts";
import type { Segment } from "./segment.ts";

export type Groups = Readonly<{
  /** Of the row's group. */
  number: string;
  /** Writes the code for the first row of a group. */
  keepKeys: () => void;
  keyOf: (group: string, part: number) => string;
  stores: readonly string[];
}>;

export function emitGroupNumber(
  { keys, keySources = [] }: OperatorOf<"Aggregate">,
  code: Code,
  segment: Segment,
): Groups {
  const values = keys.map(({ value }) => value);
  const stores: string[] = [];
  const plain = values.filter((_, i) => !keySources[i]);
  // What depends only on a node that is a key itself adds nothing to it.
  const sources = [...new Set(keySources)].filter(
    (source) => source && !plain.some((key) => isVariable(key, source)),
  ) as Variable[];
  if (plain.length + sources.length > MOST_TUPLE_PARTS || (values.length === 1 && plain.length === 1)) {
    const { table, number } = emitWholeKey(
      values,
      values.map((value) => emitHeld(value, code)),
      code,
      segment,
      stores,
    );
    const keyOf: Groups["keyOf"] = (group, part) => `${table}.keyOf(${group})${values.length === 1 ? "" : `[${part}]`}`;
    return { number, keepKeys: () => {}, keyOf, stores };
  }
  const parts = plain.map((value) => code.stash(emitHeld(value, code)));
  const bySource = sources.map((source) =>
    emitNumberBySource(
      source,
      values.filter((_, i) => keySources[i] === source),
      code,
      segment,
      stores,
    ),
  );
  let number = bySource[0];
  let codes: KeyPart[] = [];
  if (parts.length + bySource.length > 1) {
    codes = parts.map((part, i) => emitKeyPart(part, plain[i].type, code, segment));
    const { call, tables } = emitTupleCall(
      "numberOf",
      [...codes, ...bySource.map((each) => ({ number: each }))],
      code,
      segment,
    );
    stores.push(...codes.flatMap(({ table }) => table ?? []), ...tables);
    number = code.stash(call);
  } else if (parts.length === 1) {
    ({ number } = emitWholeKey(plain, parts, code, segment, stores));
  }
  // A code stands for both 1 and 1.0, so each group keeps the keys of its own first row. Equal strings can be shared, as can the very same object.
  const kept = operatorStore(`new ${code.runtime("ValueBuffer")}(q)`, code, segment);
  return {
    number,
    keepKeys() {
      for (const value of values) {
        const [held, part] = [parts[plain.indexOf(value)] ?? emitHeld(value, code), codes[plain.indexOf(value)]];
        const share =
          part?.table &&
          `if (${part.number} < 0 && (typeof ${held} === "string" || ${held} === ${part.table}.keyOf(~${part.number}))) ${kept}.pushShared(${part.table}.keyOf(~${part.number})); else `;
        code.line(`${share ?? ""}${kept}.push(${held});`);
      }
    },
    keyOf: (group, part) => `${kept}.get(${group} * ${values.length} + ${part})`,
    stores: [...stores, kept],
  };
}

function emitWholeKey(
  values: readonly Expr[],
  parts: readonly string[],
  code: Code,
  segment: Segment,
  stores: string[],
): Readonly<{ table: string; number: string }> {
  const table = operatorStore(`new ${code.runtime("KeyTable")}(q)`, code, segment);
  stores.push(table);
  const key = compoundKey(parts);
  const isPaced = values.some(({ type }) => mayBeLarge(type));
  return {
    table,
    number: code.stash(isPaced ? code.paced(`${table}.numberOfPaced(${key}, q)`) : `${table}.numberOf(${key})`),
  };
}

/** Numbers the values of keys that `source` decides. They are computed for the first row with each of its values. */
function emitNumberBySource(
  source: Variable,
  values: readonly Expr[],
  code: Code,
  segment: Segment,
  stores: string[],
): string {
  const known = operatorStore(`new ${code.runtime("NodeMap")}(q)`, code, segment);
  const id = code.mutable(code.read(source));
  const number = code.mutable(`${id} < 0 ? ${NONE} : ${known}.get(${id})`);
  code.block(`if (${number} === ${NONE})`, () => {
    const parts = values.map((value) => code.stash(emitHeld(value, code)));
    code.line(`${number} = ${emitWholeKey(values, parts, code, segment, stores).number};`);
    code.line(`if (${id} >= 0) ${known}.add(${id}, ${number});`);
  });
  return number;
}
