/**
 * The naive evaluator. Each clause takes the whole table of the one before it and gives a whole table, so it is
 * Cypher's definition written as code. It shares nothing with the engine.
 */
import type { Value } from "../graph.ts";
import type { Clause, Projection, Query } from "../model.ts";
import type { Evaluation, Row } from "./evaluation.ts";
import { evaluate, holds } from "./expressions.ts";
import { matchPatterns, variablesOf } from "./patterns.ts";
import { groupBy, project, projectToTies, type Table, type Tie } from "./projections.ts";
import { applyUpdate } from "./updates.ts";

/** `isVacuous` says that the answer is empty, or is only an aggregate of no rows. */
export function runQuery(query: Query, evaluation: Evaluation): { ties: Tie[]; isVacuous: boolean } {
  if (query.branches.length > 1) {
    const rows = runUnion(query, {}, evaluation);
    return { ties: [{ rows, count: rows.length }], isVacuous: rows.length === 0 };
  }
  const [clauses] = query.branches;
  const input = runClauses(clauses.slice(0, -1), {}, evaluation);
  const ties = projectToTies(clauses.at(-1) as Projection, input, evaluation);
  return { ties, isVacuous: ties.length === 0 || input.rows.length === 0 };
}

export function runClauses(clauses: Clause[], row: Row, evaluation: Evaluation): Table {
  let table: Table = { rows: [row], isOrdered: true };
  for (const clause of clauses) {
    if ("items" in clause) table = project(clause, table, evaluation);
    else table = { rows: table.rows.flatMap((each) => runClause(clause, each, evaluation)), isOrdered: false };
  }
  return table;
}

function runUnion({ branches, all }: Query, row: Row, evaluation: Evaluation): Row[] {
  const rows = branches.flatMap((clauses) => runClauses(clauses, row, evaluation).rows);
  return all || branches.length === 1 ? rows : groupBy(rows, Object.values, evaluation).map(([first]) => first);
}

function runClause(clause: Exclude<Clause, Projection>, row: Row, evaluation: Evaluation): Row[] {
  const withNulls = (names: string[]): Row => ({ ...Object.fromEntries(names.map((name) => [name, null])), ...row });
  const extended = (columns: Row): Row => (evaluation.step(), { ...row, ...columns });
  evaluation.step();
  switch (clause.kind) {
    case "MATCH": {
      const { patterns, where, optional } = clause;
      const rows = matchPatterns(patterns, row, evaluation).filter((match) => holds(where, match, evaluation));
      return rows.length === 0 && optional ? [withNulls(patterns.flatMap(variablesOf))] : rows;
    }
    case "UNWIND": {
      const list = evaluate(clause.list, row, evaluation) as Value[] | null;
      return (list ?? []).map((item) => extended({ [clause.alias]: item }));
    }
    case "CALL": {
      const { imports, query, optional } = clause;
      const rows = runUnion(query, Object.fromEntries(imports.map((name) => [name, row[name]])), evaluation);
      const { items } = query.branches[0].at(-1) as Projection;
      return rows.length === 0 && optional ? [withNulls(items.map(({ alias }) => alias))] : rows.map(extended);
    }
    default:
      return applyUpdate(clause, row, evaluation);
  }
}
