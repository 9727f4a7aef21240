/** The rows that a simple step gives, and what it teaches of its variables. */
import { entityKindOf, isVariable, reference, type Expr, type Variable } from "../../binder/tree/bound-expression.ts";
import type { SimpleStep, StepOf } from "../../binder/tree/steps.ts";
import type { Estimates } from "./estimates.ts";

const TYPICAL_FILE_ROWS = 10_000;
const TYPICAL_PROCEDURE_ROWS = 1000;
const TYPICAL_LIMIT = 100;

/** `rows` arrive in all, over `runs` runs of the step's list. */
export function rowsAfter(step: SimpleStep, rows: number, runs: number, estimates: Estimates): number {
  const { facts } = estimates;
  switch (step.kind) {
    case "Filter":
      return step.predicates.reduce((left, predicate) => left * estimates.selectivity(predicate), rows);
    case "Project":
      for (const { variable, value } of step.assignments) {
        const known = estimates.factsOf(value);
        facts.bind(variable, { ...known, distinct: Math.min(known.distinct ?? rows, rows) });
      }
      return rows;
    case "Unwind": {
      const [item, items] = [estimates.itemOf(step.list), rows * estimates.length(step.list)];
      // The guess at a list's length must not make its variable look steady.
      facts.bind(step.variable, {
        ...item,
        fixed: undefined,
        distinct: Math.max(2, Math.min(item?.distinct ?? items, items)),
      });
      return items;
    }
    case "Load":
      return rows * TYPICAL_FILE_ROWS;
    case "CallProcedure":
      return step.isVoid ? rows : rows * (rows > 1 ? 1 : TYPICAL_PROCEDURE_ROWS);
    case "Aggregate":
      return afterAggregate(step, rows, runs, estimates);
    case "Distinct": {
      const groups = groupsOf(step.keys.map(reference), rows, runs, estimates);
      for (const key of step.keys) regroup(key, reference(key), groups, step.keys.length, estimates);
      return groups;
    }
    case "Limit":
      return Math.min(rows, runs * (estimates.number(step.count) ?? TYPICAL_LIMIT));
    default:
      return rows;
  }
}

function afterAggregate(
  { keys, calls }: StepOf<"Aggregate">,
  rows: number,
  runs: number,
  estimates: Estimates,
): number {
  const groups =
    keys.length === 0
      ? runs
      : groupsOf(
          keys.map(({ value }) => value),
          rows,
          runs,
          estimates,
        );
  for (const { variable, name, args, distinct } of calls) {
    const item = name === "collect" && args.length === 1 ? estimates.factsOf(args[0]) : undefined;
    const length = Math.min(rows / groups, (distinct && item?.distinct) || Infinity);
    const list = item && { length, item: distinct ? { ...item, arrival: undefined } : item };
    estimates.facts.bind(variable, { ...list, distinct: groups });
  }
  for (const { variable, value } of keys) regroup(variable, value, groups, keys.length, estimates);
  return groups;
}

function groupsOf(keys: readonly Expr[], rows: number, runs: number, estimates: Estimates): number {
  const entities = keys.filter((key) => key.kind === "Variable" && entityKindOf(key.type));
  // A property of a key adds no groups.
  const isImplied = (key: Expr): boolean =>
    key.kind === "Property" &&
    entities.some((entity) => entity.kind === "Variable" && isVariable(key.subject, entity.variable));
  const combinations = keys.reduce(
    (count, key) => count * (isImplied(key) ? 1 : (estimates.distinct(key) ?? Math.sqrt(rows))),
    1,
  );
  return Math.max(Math.min(rows, runs * combinations), Number.MIN_VALUE);
}

/** As the only key, a node is in one row however many relationships led to it. */
function regroup(variable: Variable, value: Expr, groups: number, keyCount: number, estimates: Estimates): void {
  const known = isVariable(value, variable) ? estimates.facts.of(variable) : estimates.factsOf(value);
  const distinct = Math.min(known.distinct ?? groups, groups);
  estimates.facts.bind(variable, { ...known, distinct, arrival: keyCount === 1 ? undefined : known.arrival });
}
