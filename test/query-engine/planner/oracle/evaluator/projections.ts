/** WITH and RETURN: grouping, DISTINCT, ORDER BY, SKIP and LIMIT. */
import type { Value } from "../graph.ts";
import type { Aggregate, Projection } from "../model.ts";
import { looksAlike, order } from "./comparisons.ts";
import { NoAnswer, type Evaluation, type Row } from "./evaluation.ts";
import { calculate, evaluate, holds } from "./expressions.ts";

/** `isOrdered` says that every correct engine has the rows in this order. */
export type Table = Readonly<{ rows: Row[]; isOrdered: boolean }>;

/** Rows that ORDER BY does not tell apart. The result has any `count` of them, in any order. */
export type Tie = Readonly<{ rows: Row[]; count: number }>;

/** A projected row, and the row that its sort keys read. */
type Projected = Readonly<{ row: Row; scope: Row }>;

/** For a projection that further clauses read, and whose rows must therefore be certain. */
export function project(projection: Projection, input: Table, evaluation: Evaluation): Table {
  const ties = projectToTies(projection, input, evaluation);
  const isUniform = ({ rows }: Tie): boolean => groupBy(rows, Object.values, evaluation).length === 1;
  if (ties.some((tie) => tie.count < tie.rows.length && !isUniform(tie))) throw new NoAnswer("a limit cuts a tie");
  const rows = ties.flatMap((tie) => tie.rows.slice(0, tie.count));
  return {
    rows: rows.filter((row) => holds(projection.where, row, evaluation)),
    isOrdered: ties.every((tie) => tie.rows.length === 1),
  };
}

export function projectToTies(projection: Projection, input: Table, evaluation: Evaluation): Tie[] {
  const { distinct, orderBy = [], skip, limit } = projection;
  const isGrouped = projection.items.some(({ value }) => value.kind === "aggregate");
  let projected = isGrouped ? projectGroups(projection, input, evaluation) : projectEach(projection, input, evaluation);
  if (distinct) projected = groupBy(projected, ({ row }) => Object.values(row), evaluation).map(([first]) => first);

  const keepsOrder = input.isOrdered && orderBy.length === 0 && !isGrouped && !distinct;
  const runs = keepsOrder
    ? projected.map((each) => [each])
    : sortIntoRuns(
        projected,
        ({ scope }) => orderBy.map(({ value }) => evaluate(value, scope, evaluation)),
        (a, b) => orderBy.map((key, i) => order(a[i], b[i]) * (key.descending ? -1 : 1)).find((sign) => sign) ?? 0,
      );

  const first = Number(skip?.value ?? 0);
  const end = first + Number(limit?.value ?? Infinity);
  const ties: Tie[] = [];
  let position = 0;
  for (const run of runs) {
    const count = Math.min(end, position + run.length) - Math.max(first, position);
    if (count > 0) ties.push({ rows: run.map(({ row }) => row), count });
    position += run.length;
  }
  return ties;
}

function projectEach({ items }: Projection, input: Table, evaluation: Evaluation): Projected[] {
  return input.rows.map((source) => {
    evaluation.step();
    const row = Object.fromEntries(items.map(({ value, alias }) => [alias, evaluate(value, source, evaluation)]));
    return { row, scope: { ...source, ...row } };
  });
}

function projectGroups({ items }: Projection, { rows, isOrdered }: Table, evaluation: Evaluation): Projected[] {
  const keys = items.filter(({ value }) => value.kind !== "aggregate");
  const keyOf = (row: Row): Value[] => keys.map(({ value }) => evaluate(value, row, evaluation));
  return (keys.length === 0 ? [rows] : groupBy(rows, keyOf, evaluation)).map((group) => {
    const entries = items.map(({ value, alias }) => [
      alias,
      value.kind === "aggregate"
        ? aggregate(value, { rows: group, isOrdered }, evaluation)
        : evaluate(value, group[0], evaluation),
    ]);
    const row = Object.fromEntries(entries);
    return { row, scope: row };
  });
}

function aggregate({ name, distinct, argument }: Aggregate, group: Table, evaluation: Evaluation): Value {
  if (!argument) return BigInt(group.rows.length);
  let values = group.rows
    .map((row) => evaluate(argument, row, evaluation))
    .filter((value) => value !== null) as Value[];
  const sorted = (): Value[] => groupBy(values, (value) => [value], evaluation).map(([first]) => first);
  const total = (): Value => values.reduce((sum, value) => calculate(sum, "+", value), 0n);
  if (distinct) values = sorted();
  switch (name) {
    case "count":
      return BigInt(values.length);
    case "sum":
      return total();
    case "avg":
      return values.length === 0 ? null : Number(total()) / values.length;
    case "min":
      return sorted().at(0) ?? null;
    case "max":
      return sorted().at(-1) ?? null;
    case "collect":
      return group.isOrdered && !distinct ? values : evaluation.unordered(values);
  }
}

/** The groups of items with equivalent keys, in the order of those keys. */
export function groupBy<Item>(items: Item[], keyOf: (item: Item) => Value[], evaluation: Evaluation): Item[][] {
  const keyed = items.map((item) => ({ item, key: keyOf(item) }));
  return sortIntoRuns(keyed, ({ key }) => key, order).map((run) => {
    if (!run.every(({ key }) => looksAlike(key, run[0].key))) evaluation.choseAmongEquivalents = true;
    return run.map(({ item }) => item);
  });
}

function sortIntoRuns<Item>(
  items: Item[],
  keyOf: (item: Item) => Value[],
  compareKeys: (a: Value[], b: Value[]) => number,
): Item[][] {
  const sorted = items.map((item) => ({ item, key: keyOf(item) })).sort((a, b) => compareKeys(a.key, b.key));
  const runs: Item[][] = [];
  for (const [i, { item, key }] of sorted.entries()) {
    if (i === 0 || compareKeys(sorted[i - 1].key, key) !== 0) runs.push([]);
    runs.at(-1)!.push(item);
  }
  return runs;
}
