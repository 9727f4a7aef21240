/**
 * Many rows that meet at one node often go on to look up the same few things from it, and are then grouped by those:
 *
 *     Scan [payment], Ends (merchant), Expand (merchant)-[:BASED_IN]->(country), Aggregate by country.name
 *                                      ^ Memoize (merchant)
 *
 * The look-up and the keys are then worked out once for each merchant. That gains what aggregating ahead of the join
 * would. Unlike that, it suits every aggregate, and never adds up a row that the join drops.
 */
import { INTEGER } from "../../../core/values/types.ts";
import { entityKindOf, freeVariables, type Variable } from "../../binder/tree/bound-expression.ts";
import type { ClauseBoundary } from "../../binder/tree/steps.ts";
import { isRepeatable } from "../../rewrite/traits.ts";
import type { Planning } from "../patterns/planning.ts";
import { expressionsOf, type Operator, type OperatorOf } from "../plan/plan.ts";
import { isHop, variablesBoundBy } from "./dataflow.ts";

type Operators = readonly (Operator | ClauseBoundary)[];
export type Memoize = OperatorOf<"Memoize">;

/** Below so many rows in one run, the table costs more than it saves. */
const FEWEST_ROWS = 1000;
const FEWEST_ROWS_PER_NODE = 4;
/** Keeping more rows than this for each node would only copy the node's relationships. */
const MOST_FOUND_PER_NODE = 3;
/** Looking further back would take quadratic time in a script. */
const FARTHEST_LOOK = 16;

/** Replaces the look-ups at the end of `operators`, which an aggregate is to follow, and gives what replaced them. */
export function memoizeLookUps(operators: (Operator | ClauseBoundary)[], runs: number, planning: Planning): Memoize[] {
  const made: Memoize[] = [];
  if (!planning.isReadOnly || planning.largestHashTable === 0 || !planning.uses("memoizedHops")) return made;
  let start = operators.length;
  while (start > Math.max(1, operators.length - FARTHEST_LOOK) && inputsOf(operators[start - 1])) start--;
  for (; start < operators.length; start++) {
    const found = follows(operators[start]) ? lookUpFrom(start, operators) : undefined;
    if (!found) continue;
    const { node, end } = found;
    const { sizes, facts } = planning.estimates;
    const [rows, rowsAfter] = [start, end].map((at) => rowsBefore(at, operators));
    const nodes = sizes.nodes(sizes.rarest(facts.of(node).tokens ?? []));
    const pays =
      rows / runs >= Math.max(FEWEST_ROWS, FEWEST_ROWS_PER_NODE * nodes) &&
      rowsAfter <= MOST_FOUND_PER_NODE * rows &&
      MOST_FOUND_PER_NODE * nodes <= planning.largestHashTable;
    if (!pays && planning.uses("costModel")) continue;
    const turns = Math.min(rows, runs * nodes);
    const steps = operators.slice(start, end).filter((each) => each.kind !== "ClauseBoundary");
    const body = planning.finish(scaled(steps, turns / rows || 1), turns);
    const memoize = { kind: "Memoize", node, body, row: planning.newVariable(INTEGER), estimate: rowsAfter } as const;
    operators.splice(start, end - start, memoize);
    made.push(memoize);
  }
  return made;
}

/** The operators from `start` that read, of the rows before them, only one node. */
function lookUpFrom(start: number, operators: Operators): Readonly<{ node: Variable; end: number }> | undefined {
  const changing = new Set(
    operators.slice(0, start).flatMap((each) => (each.kind === "ClauseBoundary" ? [] : variablesBoundBy(each))),
  );
  const changingInputs = (at: number): Variable[] => [...inputsOf(operators[at])!].filter((each) => changing.has(each));
  const [node] = changingInputs(start);
  if (!node || entityKindOf(node.type) !== "node") return undefined;
  let end = start;
  while (end < operators.length && changingInputs(end).every((each) => each === node)) end++;
  return end > start ? { node, end } : undefined;
}

function follows(operator: Operator | ClauseBoundary): boolean {
  return operator.kind === "Optional" || (operator.kind !== "ClauseBoundary" && isHop(operator));
}

/** The variables that decide its rows. Undefined if more than those do, or it is of a kind that is never memoized. */
function inputsOf(operator: Operator | ClauseBoundary): ReadonlySet<Variable> | undefined {
  switch (operator.kind) {
    case "ClauseBoundary":
      return new Set();
    case "Recheck":
      return freeVariables(operator.predicates);
    case "Filter":
    case "Project":
    case "Expand":
    case "ExpandVariable": {
      const expressions = expressionsOf(operator);
      const ends = isHop(operator) ? [operator.from, operator.to] : [];
      return expressions.every(isRepeatable) ? new Set([...ends, ...freeVariables(expressions)]) : undefined;
    }
    case "Optional": {
      const inputs = operator.body.map(inputsOf);
      return inputs.every((each) => each !== undefined) ? new Set(inputs.flatMap((each) => [...each])) : undefined;
    }
    default:
      return undefined;
  }
}

function rowsBefore(at: number, operators: Operators): number {
  const estimates = operators.slice(0, at).map((each) => ("estimate" in each ? each.estimate : undefined));
  return estimates.findLast((rows) => rows !== undefined) ?? 1;
}

function scaled(operators: readonly Operator[], share: number): Operator[] {
  return operators.map((operator) => ({
    ...operator,
    ...(operator.kind === "Optional" && { body: scaled(operator.body, share) }),
    estimate: operator.estimate === undefined ? undefined : operator.estimate * share,
  }));
}
