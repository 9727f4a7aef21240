/** Plans the steps of one statement: rewrites each list of them, solves its patterns, and refines the operators. */
import { INTEGER, type ValueType } from "../../core/values/types.ts";
import type { Value } from "../../core/values/value.ts";
import type { IndexDefinition } from "../../storage/indexes/definition.ts";
import type { EntityKind } from "../../storage/tables/entity-table.ts";
import type { IndexHint } from "../ast/ast.ts";
import type { Catalog, IndexStatistics } from "../binder/context/catalog.ts";
import type { BindContext } from "../binder/context/context.ts";
import type { Expr, ExprOf, Variable } from "../binder/tree/bound-expression.ts";
import type { Step } from "../binder/tree/steps.ts";
import { fingerprint } from "../binder/tree/transform.ts";
import { mayFail } from "../rewrite/traits.ts";
import { statisticsOf } from "../statistics/copied-counts.ts";
import { Estimates, TYPICAL_LIST_LENGTH, type Estimate, type EstimateSources } from "./estimates/estimates.ts";
import { GraphSizes } from "./estimates/graph-sizes.ts";
import { ProbeList } from "./estimates/probe-list.ts";
import { ListPlanner, type ListContext } from "./list-planner.ts";
import { EVERY_ROW, type Demand } from "./patterns/planning.ts";
import type { Optimisation } from "./plan/optimisations.ts";
import type { Plan } from "./plan/plan.ts";
import { HOLDS, type Assumption, type Measurements } from "./plan/probe.ts";
import { refine } from "./refine/refine.ts";

export type PlannerOptions = Readonly<{
  hints: readonly IndexHint[];
  disabled: readonly Optimisation[];
  /** A HOPS LIMIT counts every step, so no step may be skipped or moved. */
  limitsHops: boolean;
  memoryLimit?: number;
  measurements?: Measurements;
}>;

/** Bounds the searches of one statement to some tens of milliseconds. */
const MOST_MOVES = 12_000;
const MOVES_FOR_BRANCH = 1000;
const MOST_HASHED_ROWS = 4_000_000;
/** Leaves a query with a memory limit room for a table several times larger than was expected. */
const BYTES_PER_HASHED_ROW = 512;

export class Planner implements ListContext, EstimateSources {
  readonly catalog: Catalog;
  readonly indexes: readonly IndexStatistics[];
  readonly estimates: Estimates;
  readonly probes: ProbeList;
  readonly isReadOnly: boolean;
  readonly infersLabels: boolean;
  /** The estimated work of the statement. */
  cost = 0;
  movesLeft = MOST_MOVES;
  isStable: boolean;
  isEstimating = false;
  readonly assumptions: Assumption[] = [];
  readonly #subplans = new Map<Expr, Plan>();
  readonly #expectedRuns = new Map<Expr, number>();
  readonly #subqueryEstimates = new Map<Expr | string, Estimate>();

  constructor(
    private readonly context: BindContext,
    private readonly options: PlannerOptions,
  ) {
    const { catalog, writeCount, runsGivenQuery } = context;
    const statistics = "totals" in catalog.statistics ? statisticsOf(catalog.statistics) : catalog.statistics;
    const mayWrite = writeCount > 0 || runsGivenQuery;
    this.catalog = catalog;
    this.indexes = catalog.indexes;
    this.estimates = new Estimates(new GraphSizes(statistics, catalog.indexes, mayWrite), this);
    this.probes = new ProbeList(context.parameterNames.length, options.measurements);
    this.isStable = this.isReadOnly = !mayWrite && !options.limitsHops && !context.commitsInBatches;
    const isTelling = !this.estimates.sizes.isSmall || !this.uses("costModel");
    this.infersLabels = this.isReadOnly && isTelling && this.uses("inferredLabels");
  }

  get searchIndexes(): readonly IndexDefinition[] {
    return this.catalog.searchIndexes ?? [];
  }

  get largestHashTable(): number {
    const { memoryLimit = Infinity, limitsHops } = this.options;
    if (!this.isStable || limitsHops || this.context.commitsInBatches || this.context.runsGivenQuery) return 0;
    return Math.min(MOST_HASHED_ROWS, memoryLimit / BYTES_PER_HASHED_ROW);
  }

  plan(steps: readonly Step[]): Plan {
    const list = new ListPlanner(this, 1, true).plan(steps, EVERY_ROW);
    this.cost += list.cost;
    return list.plan;
  }

  /** A subquery's plan depends only on its own steps, so whoever needs it asks here. */
  subplan(subquery: ExprOf<"Subquery">, runs = 1): Plan {
    if (!this.#subplans.has(subquery)) {
      const expected = this.#expectedRuns.get(subquery);
      // A search has chosen this branch for what it was estimated to cost, so it must get as good a plan again.
      if (expected !== undefined) this.movesLeft = Math.max(this.movesLeft, MOVES_FOR_BRANCH);
      this.#subplans.set(subquery, this.#planSubquery(subquery, expected ?? runs).plan);
    }
    return this.#subplans.get(subquery)!;
  }

  expectRuns(subquery: ExprOf<"Subquery">, runs: number): void {
    this.#expectedRuns.set(subquery, runs);
  }

  estimateSubquery(subquery: ExprOf<"Subquery">, runs = 1, name?: string): Estimate {
    const key = name === undefined ? subquery : `${name} ${Math.round(Math.log2(runs) / 3)}`;
    if (!this.#subqueryEstimates.has(key)) {
      const wasEstimating = this.isEstimating;
      this.isEstimating = true;
      const { cost, matches } = this.estimates.facts.tentatively(() => this.#planSubquery(subquery, runs));
      this.isEstimating = wasEstimating;
      this.#subqueryEstimates.set(key, { cost: cost / runs, rows: matches / runs });
    }
    return this.#subqueryEstimates.get(key)!;
  }

  finish(operators: Parameters<ListContext["finish"]>[0], runs = 1): Plan {
    return refine(operators, runs, this);
  }

  uses(optimisation: Optimisation): boolean {
    return !this.options.disabled.includes(optimisation);
  }

  get rewrites(): boolean {
    return !this.options.limitsHops;
  }

  get cachesValues(): boolean {
    return !this.context.commitsInBatches && this.uses("cachedValues");
  }

  get callsBatchedFunctions(): boolean {
    return this.context.callsBatchedFunctions;
  }

  hasIndex(kind: EntityKind, token: string, key: string): boolean {
    return this.uses("indexOrder") && this.estimates.sizes.indexOn(kind, token, key) !== undefined;
  }

  isHinted({ token, properties }: IndexDefinition): boolean {
    const paths = properties.map((path) => path.join(".")).join();
    return this.options.hints.some((hint) => hint.label === token && hint.properties.join() === paths);
  }

  newVariable(type: ValueType): Variable {
    return this.context.newVariable(type);
  }

  isRead(variable: Variable): boolean {
    return this.context.isRead(variable);
  }

  assume(assumptions: readonly Assumption[]): void {
    for (const each of this.isEstimating ? [] : assumptions) {
      const isSame = ({ end, label }: Assumption): boolean =>
        label === each.label && end.type === each.end.type && end.side === each.end.side;
      if (!this.assumptions.some(isSame)) this.assumptions.push(each);
    }
  }

  valueOf(expr: Expr): Value | undefined {
    return expr.kind === "Literal" ? this.context.literals.inspect(expr.slot) : this.peek(expr);
  }

  peek(expr: Expr): Value | undefined {
    if (expr.kind === "Literal") return this.context.literals.peek(expr.slot);
    return expr.kind === "Constant" ? expr.value : undefined;
  }

  probeLength(list: Expr): number | undefined {
    if (list.kind !== "Parameter" || this.estimates.sizes.isSmall || !this.uses("probes")) return undefined;
    const name = `length ${fingerprint(list)}`;
    this.probes.want(
      { probe: { kind: "length", name, degrees: [] }, operands: [list] },
      new Map([[name, TYPICAL_LIST_LENGTH]]),
    );
    return this.probes.answer(name);
  }

  probeTruth(condition: Expr): boolean {
    const text = fingerprint(condition);
    if (text === undefined || this.estimates.sizes.isSmall || !this.uses("probes")) return false;
    const name = `truth ${text}`;
    this.probes.want({ probe: { kind: "truth", name, degrees: [] }, operands: [condition] }, new Map([[name, 0]]));
    return this.probes.answer(name) === HOLDS;
  }

  #planSubquery({ form, steps }: ExprOf<"Subquery">, runs: number): ReturnType<ListPlanner["plan"]> {
    const list = new ListPlanner(this, Math.max(runs, 1), false);
    if (form === "collect") return list.plan(steps, EVERY_ROW);
    // Nothing reads the columns of a subquery that is only counted.
    const end = steps.findLastIndex(
      (step) =>
        !(step.kind === "Project" && step.assignments.every(({ value }) => !mayFail(value))) &&
        step.kind !== "ClauseBoundary",
    );
    const rows = steps.slice(0, end + 1);
    const firstRow: Demand = { repeats: "ignored", needed: new Set(), limit: 1 };
    if (form === "exists") return list.plan(rows, firstRow);
    const count = { variable: this.newVariable(INTEGER), name: "count", args: [], distinct: false };
    const counted = list.plan([...rows, { kind: "Aggregate", keys: [], calls: [count] }], EVERY_ROW);
    // One hop gives its count in one row, so there is nothing to add up.
    const { plan } = counted;
    return plan.length === 2 && plan[0].kind === "CountHops" ? { ...counted, plan: [plan[0]] } : counted;
  }
}
