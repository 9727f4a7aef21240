/** What the evaluator expects of a query, and whether the engine's rows are one of the answers that this allows. */
import { runQuery } from "./evaluator/clauses.ts";
import { Evaluation } from "./evaluator/evaluation.ts";
import type { Entity, Graph, Value } from "./graph.ts";
import type { Query } from "./model.ts";
import { printFloat } from "./printer.ts";

/** A value as text, in the TCK's notation. An entity is its `id` property, as `n7` or `r7`, and a path a list of those. */
export type Cell = string | Cell[];

export type Expected = Readonly<{
  /** In order. The answer has any `count` rows of each tie. */
  ties: readonly Readonly<{ rows: Cell[][]; count: number }>[];
  /** The columns whose lists may come in any order. */
  unorderedColumns: ReadonlySet<number>;
  /** Whether 1.0 may stand for 1, and an instant for the same in another zone. */
  allowsEquivalents: boolean;
  isVacuous: boolean;
}>;

/** The loops that the evaluator may run for one query, which bounds the time of an unoptimised plan too. */
const STEPS = { fixed: 20_000, perNode: 400 };

/** Applies the query's updates to `graph`. Throws `NoAnswer` if there is nothing certain to expect. */
export function expectedAnswer(query: Query, graph: Graph): Expected {
  const evaluation = new Evaluation(graph, STEPS.fixed + STEPS.perNode * graph.nodes.length);
  const { ties, isVacuous } = runQuery(query, evaluation);
  const unorderedColumns = new Set<number>();
  const cellOf = (value: Value, column: number): Cell => {
    if (evaluation.unorderedLists.has(value)) unorderedColumns.add(column);
    return toCell(value, evaluation);
  };
  return {
    ties: ties.map(({ rows, count }) => ({ rows: rows.map((row) => Object.values(row).map(cellOf)), count })),
    unorderedColumns,
    allowsEquivalents: evaluation.choseAmongEquivalents,
    isVacuous,
  };
}

function toCell(value: Value, evaluation: Evaluation): Cell {
  evaluation.step();
  if (Array.isArray(value)) return value.map((item) => toCell(item, evaluation));
  if (typeof value === "string") return `'${value}'`;
  if (typeof value === "number") return printFloat(value);
  if (value === null || typeof value !== "object") return String(value);
  if (value.kind === "path") return toCell([...value.nodes, ...value.relationships], evaluation);
  return "text" in value ? `'${value.text}'` : `${value.kind[0]}${(value as Entity).properties.id ?? ""}`;
}

export function agrees(expected: Expected, actual: Cell[][]): boolean {
  let position = 0;
  for (const { rows, count } of expected.ties) {
    const spare = new Map<string, number>();
    for (const line of rows.map((row) => lineOf(row, expected))) spare.set(line, (spare.get(line) ?? 0) + 1);
    for (const line of actual.slice(position, position + count).map((row) => lineOf(row, expected))) {
      if (!spare.get(line)) return false;
      spare.set(line, spare.get(line)! - 1);
    }
    position += count;
  }
  return position === actual.length;
}

/** Rows that count as the same give the same line. */
export function lineOf(row: Cell[], { unorderedColumns, allowsEquivalents }: Expected): string {
  const textOf = (cell: Cell, isUnordered: boolean): string => {
    if (!Array.isArray(cell)) return allowsEquivalents ? representative(cell) : cell;
    const items = cell.map((item) => textOf(item, false));
    return `[${(isUnordered ? items.sort() : items).join(", ")}]`;
  };
  return row.map((cell, column) => textOf(cell, unorderedColumns.has(column))).join(" | ");
}

function representative(text: string): string {
  if (/^'\d{4}-\d\d-\d\dT/.test(text)) return new Date(text.slice(1, -1)).toISOString();
  return text === "-0.0" ? "0" : text.replace(/\.0$/, "");
}
