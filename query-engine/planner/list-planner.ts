/** Plans one list of steps from first to last, and keeps track of how many rows each can expect. */
import { BOOLEAN, INTEGER } from "../../core/values/types.ts";
import {
  constant,
  entityKindOf,
  forEachNode,
  freeVariables,
  hasSubquery,
  isVariable,
  operator,
  reference,
  type Expr,
  type ExprOf,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { assignedBy, capturesOf, expressionsOfStep, foundBy } from "../binder/tree/step-flow.ts";
import type { ClauseBoundary, Match, SimpleStep, Step, StepOf } from "../binder/tree/steps.ts";
import { normalise } from "../rewrite/normal-form.ts";
import { ignoresRepeats, isPure, isRepeatable } from "../rewrite/traits.ts";
import { demandAfter, rowsNeeded } from "./demand.ts";
import { rowsAfter } from "./estimates/step-rows.ts";
import { componentsOf } from "./patterns/components.ts";
import { EVERY_ROW, type Demand, type Planning } from "./patterns/planning.ts";
import { extended } from "./plan/extended.ts";
import { expressionsOf, type Operator, type OperatorOf, type Plan } from "./plan/plan.ts";
import { variablesBoundBy } from "./refine/dataflow.ts";
import { memoizeLookUps, type Memoize } from "./refine/memoize.ts";
import { planMatch } from "./search/match.ts";

export interface ListContext extends Planning {
  /** Whether the graph stays as it is for as long as the step that is being planned can run. */
  isStable: boolean;
  readonly rewrites: boolean;
  subplan(subquery: ExprOf<"Subquery">, runs?: number): Plan;
  finish(operators: readonly (Operator | ClauseBoundary)[], runs?: number): Plan;
}

/** The figures are for all runs together. `matches` are the rows before a last aggregate. */
type PlannedList = Readonly<{ plan: Plan; cost: number; rows: number; matches: number }>;

/** Remembering something for each node pays if the nodes come this many times each. */
const RECURRING = 2;
const MERGED: Demand = { ...EVERY_ROW, isMerged: true };

export class ListPlanner {
  readonly #operators: (Operator | ClauseBoundary)[] = [];
  #cost = 0;
  #rows: number;
  /** How many rows each one stands for, as an estimate and as the variables whose product it is. */
  #meanWeight = 1;
  #weights: Variable[] = [];
  #matches = 0;
  /** Whether an index gives the rows in the order that the next OrderBy or Aggregate wants. */
  #isOrdered = false;

  constructor(
    private readonly context: ListContext,
    private readonly runs: number,
    private readonly isOutermost: boolean,
  ) {
    this.#rows = runs;
  }

  plan(given: readonly Step[], tail: Demand): PlannedList {
    const { context } = this;
    const steps = context.rewrites ? normalise(given, context) : given;
    steps.forEach((step, i) => {
      // Barriers keep writes away from an outermost step that only reads. A nested one runs again between writes.
      if (this.isOutermost && !context.isReadOnly) context.isStable = step.kind !== "Project" && isPure(step);
      const demand = (): Demand =>
        context.isReadOnly ? demandAfter(steps, i, tail, context.estimates) : tail.isMerged ? MERGED : EVERY_ROW;
      this.#planStep(step, demand, steps.slice(i + 1, i + 3));
      if (step.kind !== "Aggregate") this.#matches = this.#rows * this.#meanWeight;
    });
    const plan = context.isEstimating ? [] : context.finish(this.#operators, this.runs);
    return { plan, cost: this.#cost, rows: this.#rows, matches: steps.length === 0 ? this.runs : this.#matches };
  }

  #planStep(step: Step, demand: () => Demand, next: readonly Step[]): void {
    switch (step.kind) {
      case "ClauseBoundary":
        return void this.#operators.push(step);
      case "Match": {
        const parts = componentsOf(step);
        return parts.forEach((part) => this.#match(part, parts.length === 1 ? demand() : EVERY_ROW));
      }
      case "Optional":
        return this.#optional(step, demand());
      case "Apply":
        return this.#apply(step);
      case "Foreach":
        return this.#push({ ...step, body: this.#nested(step.body).plan });
      case "Union": {
        const branches = step.branches.map((branch) => this.#nested(branch));
        this.#rows = branches.reduce((sum, { rows }) => sum + rows, 0);
        this.#forget(step.branches.flatMap((branch) => branch.slice(-1).flatMap(assignedBy)));
        return this.#push({ kind: "Union", branches: branches.map(({ plan }) => plan) });
      }
      case "Merge": {
        const match = this.#nested(step.match, MERGED).plan;
        const [onMatch, create] = [step.onMatch, step.create].map((steps) => this.#nested(steps).plan);
        this.#forget(step.outputs);
        return this.#push({ ...step, match, onMatch, create });
      }
      case "OrderBy":
        return this.#simple(this.context.uses("topRows") ? extended(step, { top: rowsNeeded(next) }) : step);
      case "Aggregate":
        return this.#aggregate(step);
      default:
        return this.#simple(step);
    }
  }

  #match(match: Match, demand: Demand): void {
    const { context } = this;
    const runs = Math.max(this.#rows, 1);
    const { cost, rows, matches, assemble } = planMatch(match, demand, runs, context);
    this.#cost += runs * cost;
    if (!context.isEstimating) {
      const { operators, weights } = assemble();
      for (const each of operators) this.#add(each);
      this.#weights.push(...weights);
      this.#isOrdered ||= operators.some((each) => each.kind === "SeekIndex" && each.order !== undefined);
    }
    this.#rows = runs * rows;
    this.#meanWeight *= Math.max(1, matches / rows || 1);
    const { facts } = context.estimates;
    for (const variable of foundBy(match))
      facts.update(variable, { distinct: Math.min(facts.of(variable).distinct ?? Infinity, this.#rows) });
  }

  #optional({ body, outputs }: StepOf<"Optional">, { repeats, needed }: Demand): void {
    const { plan, rows } = this.#nested(body, repeats === "ignored" ? { repeats, needed } : EVERY_ROW);
    const { facts } = this.context.estimates;
    for (const variable of outputs) facts.update(variable, { isFound: false, fixed: undefined });
    this.#rows = Math.max(this.#rows, rows);
    this.#push({ kind: "Optional", body: plan, outputs });
  }

  /** A subquery that reads nothing of its row, or only what does not change, runs once. */
  #apply({ body }: StepOf<"Apply">): void {
    const { context } = this;
    const mayKeep = this.#rows >= 2 && context.largestHashTable > 0 && context.uses("hashJoins") && body.every(isPure);
    const captures = mayKeep ? capturesOf(body) : undefined;
    if (captures?.every((variable) => context.estimates.facts.isSteady(variable))) {
      const { plan, rows } = this.#nested(body, EVERY_ROW, 1);
      this.#rows *= rows;
      const isKept = rows <= context.largestHashTable;
      return this.#push(
        isKept
          ? { kind: "HashJoin", body: plan, nodes: [], keys: [], context: captures }
          : { kind: "Apply", body: plan },
      );
    }
    const { plan, rows } = this.#nested(body);
    this.#rows = rows;
    this.#push({ kind: "Apply", body: plan });
  }

  #aggregate(step: StepOf<"Aggregate">): void {
    // A sieve does better where repeats do not count.
    const isSieved = step.calls.every(ignoresRepeats);
    const memos = isSieved || this.context.isEstimating ? [] : memoizeLookUps(this.#operators, this.runs, this.context);
    const factors = [...this.#weights.splice(0), ...(step.weight ? [step.weight] : [])];
    let weight = factors.at(0);
    if (factors.length > 1) {
      weight = this.context.newVariable(INTEGER);
      const value = factors.map(reference).reduce((product, factor) => operator("multiply", INTEGER, product, factor));
      this.#push({ kind: "Project", assignments: [{ variable: weight, value }] });
    }
    if (this.#isOrdered) {
      const [
        {
          name,
          args: [value],
        },
      ] = step.calls;
      this.#push({ kind: "Filter", predicates: [operator("isNotNull", BOOLEAN, value)] });
      this.#simple({ kind: "OrderBy", keys: [{ value, descending: name === "max" }], top: [constant(1)] });
      this.#simple({ kind: "Limit", count: constant(1) });
    }
    this.#meanWeight = 1;
    const keySources = step.keys.map(({ value }) => this.#sourceOfKey(value, step, memos));
    this.#simple(extended(step, { weight, keySources }));
  }

  /** The node or memoized row that decides a key, if that is a key too or is expected in several rows. */
  #sourceOfKey(key: Expr, { keys }: StepOf<"Aggregate">, memos: readonly Memoize[]): Variable | undefined {
    const { isReadOnly, estimates } = this.context;
    const reads = [...freeVariables([key])];
    if (!isReadOnly || reads.length === 0 || entityKindOf(key.type) || !this.context.uses("cachedValues"))
      return undefined;
    if (!isRepeatable(key) || hasSubquery(key)) return undefined;
    const node = reads.length === 1 && entityKindOf(reads[0].type) === "node" ? reads[0] : undefined;
    if (node && keys.some(({ value }) => isVariable(value, node))) return node;
    const memo = memos.find((each) =>
      reads.every((read) => read === each.node || variablesBoundBy(each).includes(read)),
    );
    if (memo) return memo.row;
    const recurs = node && this.#rows / this.runs >= RECURRING * (estimates.facts.of(node).distinct ?? Infinity);
    return recurs || !this.context.uses("costModel") ? node : undefined;
  }

  #simple(step: SimpleStep & Pick<OperatorOf<"Aggregate">, "keySources">): void {
    const { estimates } = this.context;
    const before = this.#rows;
    if (step.kind === "OrderBy") this.#isOrdered = false;
    // Only reading steps are weighed, so that a script of many updates is planned quickly.
    if (["Filter", "Project", "Aggregate"].includes(step.kind))
      for (const expr of expressionsOfStep(step)) this.#cost += before * estimates.cost(expr);
    this.#planSubqueries(step, before);
    this.#rows = rowsAfter(step, before, this.runs, estimates);
    this.#operators.push(extended(step, { estimate: this.#rows }));
  }

  #nested(steps: readonly Step[], tail = EVERY_ROW, runs = Math.max(this.#rows, 1)): PlannedList {
    const list = new ListPlanner(this.context, runs, false).plan(steps, tail);
    this.#cost += list.cost;
    return list;
  }

  #push(given: Operator): void {
    this.#operators.push(extended(given, { estimate: this.#rows }));
  }

  #add(given: Operator): void {
    this.#planSubqueries(given, this.#rows);
    this.#operators.push(given);
    this.#rows = given.estimate ?? this.#rows;
  }

  /** Now is when it is known how often they will run. */
  #planSubqueries(owner: Operator, rows: number): void {
    const { context } = this;
    const plan = (node: Expr): void => void (node.kind === "Subquery" && context.subplan(node, rows));
    if (!context.isEstimating) for (const expr of expressionsOf(owner)) forEachNode(expr, plan);
  }

  /** These variables get their values in more than one place. */
  #forget(variables: readonly Variable[]): void {
    const { facts } = this.context.estimates;
    for (const variable of variables) facts.bind(variable, { tokens: facts.of(variable).tokens });
  }
}
