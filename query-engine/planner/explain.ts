/** A plan as the rows of EXPLAIN and PROFILE: the last operator first, under the names that Memgraph gives them. */
import { unreachable } from "../../core/errors.ts";
import {
  entityKindOf,
  forEachNode,
  freeVariables,
  variablesOf,
  type Token,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { expressionsOf, nestedPlans, type Operator, type OperatorOf, type Plan, type Subplans } from "./plan/plan.ts";

/** `source` gives the line's rows: an operator, or the start of a plan. A line that only draws a branch has none. */
export type PlanLine = Readonly<{ text: string; source?: Operator | Plan }>;

/** Users read these names and tools match them, so they stay as they are when an operator is renamed. */
const PRINTED_NAMES = {
  Scan: { node: "ScanAllByLabel", relationship: "ScanAllByEdgeType", everything: "ScanAll" },
  SeekById: { node: "ScanAllById", relationship: "ScanAllByEdgeId" },
  SeekIndex: { node: "ScanAllByLabelProperties", relationship: "ScanAllByEdgeTypeProperty" },
  IndexSearch: { circle: "ScanAllByPointDistance", box: "ScanAllByPointWithinbbox", text: "ScanAllByText" },
  PrunePaths: "Sieve",
  ExpandVariable: {
    dfs: "ExpandVariable",
    bfs: "BFSExpand",
    allbfs: "AllBFSExpand",
    wshortest: "WeightedShortestPath",
    allshortest: "AllShortestPaths",
    kshortest: "KShortest",
  },
};

export type ExplainOptions = Readonly<{ planner: Subplans; showsEstimates: boolean }>;

export function explain(plan: Plan, options: ExplainOptions, indent = "", lines: PlanLine[] = []): PlanLine[] {
  const { planner, showsEstimates } = options;
  for (const operator of plan.toReversed()) {
    // It does nothing unless a test has raised an error.
    if (operator.kind === "Recheck") continue;
    lines.push({
      text: `${indent}* ${describe(operator)}${showsEstimates ? estimateOf(operator) : ""}`,
      source: operator,
    });
    const branches = nestedPlans(operator).filter((branch) => branch.length > 0);
    for (const expr of expressionsOf(operator)) {
      forEachNode(expr, (node) => node.kind === "Subquery" && branches.push(planner.subplan(node)));
    }
    for (const branch of branches) {
      lines.push({ text: `${indent}|\\` });
      explain(branch, options, `${indent}| `, lines);
    }
  }
  lines.push({ text: `${indent}* Once`, source: plan });
  return lines;
}

/** To two digits, as no estimate is better than that. */
function estimateOf({ kind, estimate }: Operator): string {
  if (estimate === undefined || kind === "Produce") return "";
  const rows = Math.max(1, Math.round(Number(estimate.toPrecision(2))));
  return ` (estimated ${rows} ${rows === 1 ? "row" : "rows"})`;
}

function names(variables: Iterable<Variable>): string {
  return `{${Array.from(variables, ({ name }) => name).join(", ")}}`;
}

function tokens(list: readonly Token[], separator: string): string {
  return list.length === 0
    ? ""
    : `:${list.map((token) => (typeof token === "string" ? token : "$(...)")).join(separator)}`;
}

function entity(variable: Variable, detail = ""): string {
  const text = detail ? `${variable.name} ${detail}` : variable.name;
  return entityKindOf(variable.type) === "node" ? `(${text})` : `[${text}]`;
}

function hop({
  from,
  relationship,
  to,
  direction,
  types,
}: OperatorOf<"Expand" | "ExpandVariable" | "CountHops">): string {
  const [before, after] = direction === "out" ? ["-", "->"] : direction === "in" ? ["<-", "-"] : ["-", "-"];
  return `(${from.name})${before}[${relationship.name}${tokens(types, "|")}]${after}(${to.name})`;
}

function describe(operator: Operator): string {
  switch (operator.kind) {
    case "Scan": {
      const { variable, token, equal = [] } = operator;
      const isJoin = equal.some(({ value }) => variablesOf(value).size > 0);
      const hashed = isJoin ? ` hashed on {${equal.map(({ key }) => key).join(", ")}}` : "";
      if (token === undefined) return `${PRINTED_NAMES.Scan.everything} ${entity(variable)}${hashed}`;
      return `${PRINTED_NAMES.Scan[entityKindOf(variable.type)!]} ${entity(variable, `:${token}`)}${hashed}`;
    }
    case "SeekById":
      return `${PRINTED_NAMES.SeekById[entityKindOf(operator.variable.type)!]} ${entity(operator.variable)}`;
    case "SeekIndex": {
      const { entity: kind, token, properties } = operator.index;
      const key = `:${token ?? ""} {${properties.map((path) => path.join(".")).join(", ")}}`;
      const test = operator.search?.test;
      if (test)
        return `${PRINTED_NAMES.IndexSearch[test === "circle" || test === "box" ? test : "text"]} ${entity(operator.variable, key)}`;
      return `${PRINTED_NAMES.SeekIndex[kind]} ${entity(operator.variable, key)}${operator.order ? ` ${operator.order}` : ""}`;
    }
    case "HashJoin": {
      const keys = new Set([
        ...operator.nodes,
        ...freeVariables(operator.keys.flatMap(({ probe, build }) => [probe, build])),
      ]);
      return keys.size > 0 ? `HashJoin ${names(keys)}` : "Materialize";
    }
    case "Memoize":
      return `Memoize (${operator.node.name})`;
    case "Choose":
      return `Choose by the degree of ${names(operator.ends.map(({ node }) => node))}`;
    case "Ends":
      return `Ends (${operator.left.name})-[${operator.relationship.name}]-(${operator.right.name})`;
    case "Expand":
      return `Expand ${hop(operator)}`;
    case "ExpandVariable":
      return `${PRINTED_NAMES.ExpandVariable[operator.walk.algorithm]} ${hop(operator)}${operator.endsOnly ? " (ends only)" : ""}`;
    case "CountHops":
      return `CountHops ${hop(operator)}${operator.predicates.length > 0 ? " (filtered)" : ""}`;
    case "PrunePaths":
      return `${PRINTED_NAMES.PrunePaths} (${operator.node.name})`;
    case "Intersect":
      return `Intersect (${operator.node.name}) with the neighbours of (${operator.anchor.name})`;
    case "Filter": {
      const read = new Set<Variable>();
      for (const predicate of operator.predicates)
        forEachNode(predicate, (node) => node.kind === "Variable" && read.add(node.variable));
      return `Filter ${names(read)}`;
    }
    case "Project":
      return `Project ${names(operator.assignments.map(({ variable }) => variable))}`;
    case "Aggregate":
      return `Aggregate {${operator.calls.map(({ name }) => name).join(", ")}} ${names(operator.keys.map(({ variable }) => variable))}`;
    case "Distinct":
      return `Distinct ${names(operator.keys)}`;
    case "OrderBy":
      return operator.top ? "OrderBy (top rows)" : "OrderBy";
    case "Produce":
      return operator.columns.length > 0 ? `Produce ${names(operator.columns)}` : "EmptyResult";
    case "CallProcedure":
      return `CallProcedure<${operator.name}> ${names(operator.outputs.map(({ variable }) => variable))}`;
    case "BatchCall":
      return `BatchCall<${operator.call.name}>`;
    case "Unwind":
    case "UnwindDistinct":
    case "CreateNode":
    case "CreateRelationship":
      return `${operator.kind} ${names([operator.variable])}`;
    case "Load":
      return `${operator.csv ? "LoadCsv" : "LoadJsonl"} ${names([operator.variable])}`;
    case "SetLabels":
      return operator.remove ? "RemoveLabels" : "SetLabels";
    case "CountAll":
    case "Recheck":
    case "SetProperty":
    case "Delete":
    case "Skip":
    case "Limit":
    case "Eager":
    case "PeriodicCommit":
    case "Optional":
    case "Apply":
    case "Foreach":
    case "Union":
    case "Merge":
      return operator.kind;
    default:
      return unreachable(operator);
  }
}
