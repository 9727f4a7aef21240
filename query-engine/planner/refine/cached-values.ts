/**
 * Spares a loop the values that do not change within it. They are not moved out of the loop, where they could raise an
 * error that no row reaches. Each is computed where it stands, and kept until one of its variables changes:
 *
 *     for each a, for each b:   b.at > datetime($day) AND b.name = toLower(a.name)
 *                                      once per query              once per a
 *
 * A count or an existence test that depends on one node is kept for every node, since many paths may lead to each.
 */
import { entityKindOf, freeVariables, someNode, type Expr, type Variable } from "../../binder/tree/bound-expression.ts";
import type { Assignment } from "../../binder/tree/steps.ts";
import { mapChildren } from "../../binder/tree/transform.ts";
import { isFixed, isRepeatable } from "../../rewrite/traits.ts";
import type { Operator, Plan } from "../plan/plan.ts";
import { variablesBoundBy } from "./dataflow.ts";
import type { Refining } from "./refining.ts";

/** These may give several rows for one. */
const LOOPS: readonly Operator["kind"][] = [
  "Scan",
  "SeekById",
  "SeekIndex",
  "Expand",
  "ExpandVariable",
  "Unwind",
  "UnwindDistinct",
  "Load",
  "CallProcedure",
  "HashJoin",
  "Memoize",
  "Optional",
  "Apply",
  "Union",
];
/** After these, every variable changes from row to row. */
const REORDERING: readonly Operator["kind"][] = ["Aggregate", "OrderBy", "Eager", "BatchCall"];
/** Each of their rows has another value of the variable that they bind. */
const WITHOUT_REPEATS: readonly Operator["kind"][] = ["Scan", "SeekById", "SeekIndex", "Aggregate", "Distinct"];
/** Weighing each part of a larger expression would take more than linear time. */
const DEEPEST_SEARCH = 24;
/** A cheap value is not worth keeping across loops that are expected to turn less often than this. */
const FEWEST_TURNS = 2;

export function withCachedValues(plan: Plan, runs: number, context: Refining): Plan {
  const loops = new Loops(runs, context);
  return plan.map((operator) => {
    const cached = mapExpressions(operator, (expr, isIterated) => loops.cache(expr, isIterated));
    loops.pass(operator);
    return cached;
  });
}

class Loops {
  /** How many loops were open when each variable got its value. One from outside the plan has none. */
  readonly #depths = new Map<Variable, number>();
  #depth = 0;
  /** By depth, the rows that are expected of the last operator there. */
  readonly #rows: (number | undefined)[] = [];
  /** The variable that no two rows share, if there is one. */
  #unique: Variable | undefined;

  constructor(
    private readonly runs: number,
    private readonly context: Refining,
  ) {}

  pass(operator: Operator): void {
    const { kind } = operator;
    const bound = variablesBoundBy(operator);
    const isLoop = LOOPS.includes(kind) && !("into" in operator && operator.into && kind === "Expand");
    if (isLoop || kind === "Aggregate" || kind === "Distinct") {
      const keys =
        operator.kind === "Aggregate"
          ? operator.keys.map(({ variable }) => variable)
          : operator.kind === "Distinct"
            ? operator.keys
            : bound;
      const isFirst = this.runs <= 1 && (!isLoop || this.#depth === 0);
      this.#unique = isFirst && keys.length === 1 && WITHOUT_REPEATS.includes(kind) ? keys[0] : undefined;
    }
    if (isLoop) this.#depth++;
    if (isLoop || operator.estimate !== undefined) this.#rows[this.#depth] = operator.estimate;
    for (const variable of REORDERING.includes(kind) ? [...this.#depths.keys(), ...bound] : bound)
      this.#depths.set(variable, this.#depth);
  }

  /** An `isIterated` list may be a `range()` that is never built. */
  cache(expr: Expr, isIterated = false, inner: readonly Variable[] = [], level = 0): Expr {
    if (level > DEEPEST_SEARCH || !isWorthKeeping(expr) || someNode(expr, ({ kind }) => kind === "ModuleCall"))
      return expr;
    const isRange = isIterated && expr.kind === "Call" && expr.name === "range";
    const cached = isRange ? undefined : this.#cached(expr, inner);
    if (cached?.kind === "Cached") return isFixed(expr) ? cached : { ...cached, value: withFixedPartsCached(expr) };
    const declared = "variable" in expr && expr.kind !== "Variable" ? [expr.variable] : [];
    const within = [...inner, ...declared, ...(expr.kind === "Reduce" ? [expr.accumulator] : [])];
    return mapChildren(expr, (child) => {
      const isList = "list" in expr && child === expr.list;
      return this.cache(child, isList, isList ? inner : within, level + 1);
    });
  }

  /** `inner` are the variables of the comprehensions around the expression. */
  #cached(value: Expr, inner: readonly Variable[]): Expr | undefined {
    const { context } = this;
    const { type } = value;
    const isRepeated = this.#depth > 0 || inner.length > 0;
    if (isFixed(value)) return isRepeated || this.runs > 1 ? { kind: "Cached", value, keys: [], type } : undefined;
    if (!context.isReadOnly || !isRepeatable(value)) return undefined;
    const keys = [...freeVariables([value])];
    const { facts } = context.estimates;
    const changing = keys.filter((key) => !facts.isSteady(key) || inner.includes(key));
    const [node] = changing;
    const isPerNode = value.kind === "Subquery" && value.form !== "collect" && changing.length === 1;
    if (isPerNode && entityKindOf(node.type) === "node" && (node !== this.#unique || inner.length > 0))
      return { kind: "Cached", value, keys: keys.filter((key) => key !== node), node, type };
    if (keys.some((key) => inner.includes(key))) return undefined;
    const depth = Math.max(0, ...keys.map((key) => this.#depths.get(key) ?? 0));
    const turns = (this.#rows[this.#depth] ?? Infinity) / (this.#rows[depth] ?? this.runs);
    const isCheap = !someNode(value, (node) => ["Subquery", "Call", "List"].includes(node.kind) || "list" in node);
    const isOutside = inner.length > 0 || (depth < this.#depth && !(isCheap && turns < FEWEST_TURNS));
    return isOutside || (changing.length === 0 && this.runs > 1) ? { kind: "Cached", value, keys, type } : undefined;
  }
}

function isWorthKeeping(expr: Expr): boolean {
  return someNode(expr, (node) => {
    if (node.kind === "Property") return entityKindOf(node.subject.type) !== undefined;
    if (node.kind === "Operator") return node.name === "add" || node.name === "isIn" || node.name === "slice";
    if (node.kind === "Call") return node.name !== "id";
    // A list that keeps its identity can become a set.
    return node.kind === "List" || node.kind === "Subquery" || "list" in node;
  });
}

function mapExpressions(operator: Operator, change: (expr: Expr, isIterated?: boolean) => Expr): Operator {
  const inAssignment = ({ variable, value }: Assignment): Assignment => ({ variable, value: change(value) });
  switch (operator.kind) {
    case "Filter":
      return { ...operator, predicates: operator.predicates.map((predicate) => change(predicate)) };
    case "Project":
      return { ...operator, assignments: operator.assignments.map(inAssignment) };
    case "Unwind":
      return { ...operator, list: change(operator.list, true) };
    case "OrderBy":
      return { ...operator, keys: operator.keys.map((key) => ({ ...key, value: change(key.value) })) };
    case "Aggregate": {
      const calls = operator.calls.map((call) => ({ ...call, args: call.args.map((arg) => change(arg)) }));
      return {
        ...operator,
        keys: operator.keys.map((key, i) => (operator.keySources?.[i] ? key : inAssignment(key))),
        calls,
      };
    }
    case "CountHops":
      return { ...operator, predicates: operator.predicates.map(withFixedPartsCached) };
    case "ExpandVariable": {
      const filters = operator.walk.filters.map((filter) => ({ ...filter, body: withFixedPartsCached(filter.body) }));
      return { ...operator, walk: { ...operator.walk, filters } };
    }
    default:
      return operator;
  }
}

/** For an expression within an operator's own loop. */
function withFixedPartsCached(value: Expr): Expr {
  const isRange = value.kind === "Call" && value.name === "range";
  if (!isRange && isFixed(value))
    return isWorthKeeping(value) ? { kind: "Cached", value, keys: [], type: value.type } : value;
  return value.kind === "ModuleCall" ? value : mapChildren(value, withFixedPartsCached);
}
