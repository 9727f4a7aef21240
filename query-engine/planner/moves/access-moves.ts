/** The moves that find a node or a relationship without coming from a neighbour. */
import { operandsOf } from "../../binder/tree/bound-expression.ts";
import { SCANS_BEFORE_HASHING } from "../../runtime/hashed-seek.ts";
import { COST } from "../estimates/costs.ts";
import { covers, type Edge, type Mask, type PatternNode } from "../patterns/pattern.ts";
import type { Assumption } from "../plan/probe.ts";
import { accessPaths, type AccessPath, type AccessRequest } from "./access-paths.ts";
import type { Move, Problem, State } from "./moves.ts";
import type { ReadingCosts } from "./reading-costs.ts";
import { semiJoinPaths } from "./semi-joins.ts";

/** In a larger pattern, only the nodes that are cheapest to find are looked for: so many at first, and so many later. */
const MOST_STARTS = { first: 8, later: 3 };
/** An estimate of a product errs by both of its factors, so a product has to win clearly. */
const PRODUCT_RISK = 2;

/** `partners` are the other variables that its access paths could use. `paths` are by those of them that are bound. */
type Target = Readonly<{
  item: PatternNode | Edge;
  partners: Mask;
  isTested: boolean;
  paths: Map<Mask, readonly AccessPath[]>;
}>;

export class AccessMoves {
  readonly #nodes: Target[];
  readonly #edges: readonly Target[];

  constructor(
    private readonly problem: Problem,
    private readonly costs: ReadingCosts,
  ) {
    const { pattern, cardinality, given } = problem;
    const targetOf = (item: PatternNode | Edge): Target => {
      const usable = pattern
        .testsOn(item.bit)
        .filter(({ predicate }) => !operandsOf(predicate, "notEqual", "areDisjoint"));
      const partners = usable.reduce((mask, { needs }) => mask | needs, 0n) & ~item.bit;
      return { item, partners, isTested: usable.length > 0, paths: new Map() };
    };
    this.#nodes = pattern.nodes.filter(({ bit }) => (bit & given) === 0n).map(targetOf);
    this.#edges = pattern.edges.filter(({ relationship }) => !relationship.walk).map(targetOf);
    if (this.#nodes.length <= MOST_STARTS.first) return;
    const costOf = (target: Target): number =>
      Math.min(...this.#pathsTo(target, given).map(({ cost }) => cost)) +
      cardinality.distinct(target.item as PatternNode);
    const ranks = new Map(this.#nodes.map((target) => [target, costOf(target)]));
    this.#nodes.sort((a, b) => ranks.get(a)! - ranks.get(b)!);
  }

  /** Leaves out the moves that are sure to cost `mostCost` for each row. */
  addFrom(state: State, mostCost: number, moves: Move[]): void {
    const { bound, previous } = state;
    const add = (item: PatternNode | Edge, path: AccessPath): void => {
      if (path.cost < mostCost || path.hinted || this.#isHashed(path, state)) moves.push(this.move(item, path, state));
    };
    const isLarge = this.#nodes.length > MOST_STARTS.first;
    let starts = isLarge && previous ? MOST_STARTS.later : MOST_STARTS.first;
    for (const target of this.#nodes) {
      if ((target.item.bit & bound) !== 0n || (starts-- <= 0 && (target.partners & bound) === 0n)) continue;
      for (const path of this.#pathsTo(target, bound)) add(target.item, path);
      if (!previous)
        for (const { test, path } of semiJoinPaths(target.item as PatternNode, bound, this.problem))
          moves.push(this.move(target.item, path, state, test.bit));
    }
    for (const target of this.#edges) {
      const edge = target.item as Edge;
      // A scan of a type is only a way to start.
      const mayScan = !previous && !isLarge && ((edge.left.bit | edge.right.bit) & bound) === 0n;
      if ((!mayScan && !target.isTested) || (edge.bit & bound) !== 0n || !covers(bound, edge.inputs)) continue;
      for (const path of this.#pathsTo(target, bound)) if (mayScan || !path.isScan) add(edge, path);
    }
  }

  /** Whether the node's access paths could use one of these variables. */
  dependsOn(node: PatternNode | Edge, variables: Mask): boolean {
    return this.#nodes.some(({ item, partners }) => item === node && (partners & variables) !== 0n);
  }

  requestFor(item: PatternNode | Edge, bound: Mask): AccessRequest {
    const { pattern } = this.problem;
    const predicates = pattern.testsOn(item.bit).map(({ predicate }) => predicate);
    const isKnown: AccessRequest["isKnown"] = (expr) => covers(bound, pattern.needs(expr)) && !pattern.readsPath(expr);
    if ("relationship" in item) {
      const { variable, types } = item.relationship;
      return {
        variable,
        predicates,
        isKnown,
        type: types.length === 1 && typeof types[0] === "string" ? types[0] : undefined,
      };
    }
    const inferred = new Map<string, Assumption[]>();
    for (const incidence of item.incidences)
      for (const [label, rests] of pattern.labelsImpliedBy(incidence)) inferred.set(label, rests);
    return { variable: item.variable, predicates, isKnown, inferred };
  }

  /** `tested` is the bit of a costly test that the path solves. */
  move(item: PatternNode | Edge, path: AccessPath, state: State, tested = 0n): Move {
    const { cardinality, runs, given } = this.problem;
    const [{ bound }, { costs }] = [state, this];
    const edge = "relationship" in item ? item : undefined;
    const adds = edge ? (edge.bit | edge.left.bit | edge.right.bit) & ~bound : item.bit | tested;
    const rows = cardinality.growth(bound, adds, given) * cardinality.share(bound, adds);
    const isHashed = this.#isHashed(path, state);
    const found = (edge?.relationship.direction === "both" ? 2 : 1) * (isHashed ? path.hashedRows! : path.rows);
    const hashing = path.rows * (COST.built + SCANS_BEFORE_HASHING * COST.joined);
    let cost = isHashed ? hashing / (state.rows * runs) + COST.probe + found * COST.joined : path.cost;
    cost += found * costs.ofTests(bound, adds, path);
    if (edge ? !path.isScan : path.isScattered || isHashed) cost += costs.ofMisses(item, found, rows, undefined, path);
    for (const incidence of edge?.incidences ?? []) cost += costs.ofMisses(incidence.node, found, rows, incidence);
    if (state.previous && rows > 1 && !isHashed) cost *= PRODUCT_RISK;
    return { kind: "access", item, path, adds, found, rows, cost };
  }

  #isHashed({ hashedRows }: AccessPath, { rows }: State): boolean {
    return hashedRows !== undefined && rows * this.problem.runs > SCANS_BEFORE_HASHING;
  }

  #pathsTo({ item, partners, paths }: Target, bound: Mask): readonly AccessPath[] {
    const key = bound & partners;
    let known = paths.get(key);
    if (!known) paths.set(key, (known = accessPaths(this.requestFor(item, bound), this.problem.planning)));
    return known;
  }
}
