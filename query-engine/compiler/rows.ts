/** The operators that count off, hold or reorder rows. */
import type { ValueType } from "../../core/values/types.ts";
import { entityKindOf, reference, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { mayFail } from "../rewrite/traits.ts";
import type { Code } from "./code.ts";
import { emitKeyPart, emitTupleCall, MOST_TUPLE_PARTS } from "./compound-keys.ts";
import { boxed, emitHeld, emitValue, mayBeLarge } from "./expressions.ts";
import { tableOf } from "./scans.ts";
import type { Resume, Segment } from "./segment.ts";
import { emitSortsAfter, storedProperty } from "./stored-properties.ts";

export function emitProduce({ columns }: OperatorOf<"Produce">, code: Code): void {
  if (columns.length > 0) code.line(`yield [${columns.map((column) => boxed(column, code)).join(", ")}];`);
}

/** One value that is equivalent for two rows exactly when all of the parts are. */
export function compoundKey(parts: readonly string[]): string {
  return parts.length === 1 ? parts[0] : `[${parts.join(", ")}]`;
}

/** A store for one operator, emptied each time that its segment starts. */
export function operatorStore(construction: string, code: Code, { prelude }: Segment): string {
  const store = code.hoist(construction);
  prelude.push(`${store}.clear();`);
  return store;
}

/** The names of what a stored row carries. They are known only once the whole query is written. */
export type Carried = () => Readonly<Record<"ids" | "values", readonly string[]>>;

/** Those of `variables` that were assigned since the mark, and that later code reads. */
export function carriedOf(variables: readonly Variable[], since: number, code: Code): Carried {
  const [live, own] = [code.live(since), new Set(variables)];
  return () => {
    const kept = live().filter(({ variable }) => own.has(variable));
    const namesOf = (areIds: boolean): string[] =>
      kept.filter(({ variable }) => (entityKindOf(variable.type) !== undefined) === areIds).map(({ js }) => js);
    return { ids: namesOf(true), values: namesOf(false) };
  };
}

/** A store with `add`, for keys of these parts in the form that variables hold them. */
export function setOf(parts: readonly ValueType[], code: Code, segment: Segment): string {
  const isId = parts.length === 1 && entityKindOf(parts[0]) !== undefined;
  const set = isId
    ? `new ${code.runtime("IdSet")}(q, ${tableOf({ type: parts[0] })})`
    : `new ${code.runtime("DistinctSet")}(q)`;
  return operatorStore(set, code, segment);
}

/** Adds a key of these parts to a store from `setOf`, and gives whether it is new. */
export function emitSetAdd(set: string, key: string, parts: readonly ValueType[], code: Code): string {
  return parts.some(mayBeLarge) ? code.paced(`${set}.addPaced(${key}, q)`) : `${set}.add(${key})`;
}

export function emitDistinct({ keys }: OperatorOf<"Distinct">, code: Code, segment: Segment): void {
  const types = keys.map(({ type }) => type);
  const parts = keys.map((variable) => emitHeld(reference(variable), code));
  if (keys.length > 1 && keys.length <= MOST_TUPLE_PARTS) {
    const numbered = parts.map((part, i) => emitKeyPart(part, types[i], code, segment));
    return code.open(`if (${emitTupleCall("add", numbered, code, segment).call})`);
  }
  code.open(`if (${emitSetAdd(setOf(types, code, segment), compoundKey(parts), types, code)})`);
}

/** The count is evaluated before any row, in the segment's prelude. */
function emitCounter(count: Expr, clause: string, code: Code, { prelude }: Segment): string {
  const name = code.fresh("left");
  prelude.push(
    code.aside(() => code.line(`let ${name} = ${code.call("rowCount", emitValue(count, code), code.data(clause))};`)),
  );
  return name;
}

export function emitSkip({ count }: OperatorOf<"Skip">, code: Code, segment: Segment): void {
  const left = emitCounter(count, "SKIP", code, segment);
  code.open(`if (${left} > 0) ${left}--; else`);
}

export function emitLimit({ count }: OperatorOf<"Limit">, code: Code, segment: Segment): void {
  const left = emitCounter(count, "LIMIT", code, segment);
  segment.guards.push(`if (${left} === 0) break ${segment.label};`);
  code.open("", { last: `if (--${left} === 0) break ${segment.label};` });
}

export function emitPeriodicCommit({ rows }: OperatorOf<"PeriodicCommit">, code: Code, segment: Segment): void {
  const size = emitCounter(rows, "A batch size", code, segment);
  const done = code.fresh("done");
  segment.prelude.push(`let ${done} = 0;`, `${code.call("requireBatchSize", size)};`);
  code.open("", { last: `if (++${done} % ${size} === 0) yield* q.commitBatch();` });
}

export function emitEager(code: Code, segment: Segment): Resume {
  const buffer = operatorStore(`new ${code.runtime("ValueBuffer")}(q)`, code, segment);
  const rows = code.fresh("rows");
  segment.prelude.push(`let ${rows} = 0;`);
  const carried = code.carried(segment.since);
  code.line(
    () =>
      `${carried()
        .map(({ save }) => `${buffer}.push(${save}); `)
        .join("")}${rows}++;`,
  );
  return () => {
    const at = code.mutable("0");
    code.loop(`while (${rows}-- > 0)`, { after: `${buffer}.clear();` });
    code.line(() =>
      carried()
        .map(({ target }) => `${target} = ${buffer}.get(${at}++);`)
        .join(" "),
    );
  };
}

export function emitOrderBy({ keys, top }: OperatorOf<"OrderBy">, code: Code, segment: Segment): Resume {
  const comparisons = keys.map(({ descending }, i) =>
    code.call("order", `${descending ? "b" : "a"}[${i}]`, `${descending ? "a" : "b"}[${i}]`),
  );
  const sorter = operatorStore(
    `new ${code.runtime("Sorter")}(q, (a, b) => ${comparisons.join(" || ")}, ${code.data(keys.map(({ descending }) => descending))})`,
    code,
    segment,
  );
  const counts = top?.map((count, i) => emitCounter(count, i === top.length - 1 ? "LIMIT" : "SKIP", code, segment));
  if (counts) segment.prelude.push(`${sorter}.keepOnly(${counts.join(" + ")});`);
  const stored = storedProperty(keys[0].value);
  const cursor = top && segment.orderedCursors.at(0);
  // A row that its first key rules out need not be read at all, as long as no other key could have failed.
  const mayDropEarly = top !== undefined && keys.slice(1).every(({ value }) => !mayFail(value));
  if (mayDropEarly && !cursor && stored?.subject.kind === "Variable") {
    code.open(`if (!(${emitSortsAfter(stored, `${sorter}.lastKey`, keys[0].descending, code)}))`);
  }
  const first = code.stash(emitValue(keys[0].value, code));
  if (cursor) code.line(`if (${cursor}.isOrdered && ${sorter}.isPast(${first})) break ${segment.label};`);
  if (mayDropEarly) code.open(`if (!${sorter}.excludes(${first}))`);
  const values = [first, ...keys.slice(1).map(({ value }) => code.stash(emitValue(value, code)))];
  const carried = code.carried(segment.since);
  const guard = top && !mayDropEarly ? `if (!${sorter}.excludes(${first})) ` : "";
  code.line(() => `${guard}${sorter}.add([${[...values, ...carried().map(({ save }) => save)].join(", ")}]);`);
  code.runDeferred();
  return () => {
    const row = code.fresh("row");
    code.line(`${sorter}.finish();`);
    code.runDeferred();
    code.loop(`for (const ${row} of ${sorter}.sorted())`, { after: `${sorter}.clear();` });
    code.line(`if (${row} === undefined) { if (q.refuel()) yield; continue; }`);
    code.line(() =>
      carried()
        .map(({ target }, i) => `${target} = ${row}[${keys.length + i}];`)
        .join(" "),
    );
  };
}
