/** What it costs to test and to read what a move has found. That depends much on whether it lies together in memory. */
import type { Variable } from "../../binder/tree/bound-expression.ts";
import { addPropertyReads, costOfMiss } from "../estimates/costs.ts";
import type { Edge, Incidence, Mask, PatternNode } from "../patterns/pattern.ts";
import type { AccessPath } from "./access-paths.ts";
import type { Problem } from "./moves.ts";

/** A seek often proves the predicates that it has used, and they are then not tested. */
const NARROWED_SHARE = 0.4;

/** The cost of one miss, and how many properties the tests and the rest of the query read. */
type Reading = Readonly<{ miss: number; tested: number; later: number }>;

export class ReadingCosts {
  readonly #tested = new Map<Variable, Set<string>>();
  readonly #readings = new Map<PatternNode | Edge, Reading>();

  constructor(private readonly problem: Problem) {
    for (const { predicate } of problem.cardinality.weighedTests) addPropertyReads(predicate, this.#tested);
  }

  /** For one row that a move has found. */
  ofTests(bound: Mask, adds: Mask, path?: AccessPath): number {
    let cost = 0;
    let passing = 1;
    for (const { test, share, cost: own } of this.problem.cardinality.testsAfter(bound, adds)) {
      if (path?.solves.includes(test.predicate)) continue;
      const isNarrowed = path?.narrows.includes(test.predicate);
      cost += passing * own * (isNarrowed ? NARROWED_SHARE : 1);
      if (!isNarrowed) passing *= share;
    }
    return cost;
  }

  /**
   * What cache misses add for entities that come in no order. The first test reads the `found` ones, and all else the
   * `rows` that pass. An entity reached `through` a relationship misses less if that lies next to the one before.
   */
  ofMisses(item: PatternNode | Edge, found: number, rows: number, through?: Incidence, path?: AccessPath): number {
    const { miss, tested: all, later } = this.#readingOf(item);
    const tested = Math.max(0, all - (path?.narrows.length ? 1 : 0));
    if (miss === 0 || tested + later === 0) return 0;
    const { statistics } = this.problem.planning.estimates.sizes;
    const clustering = through?.ends.length === 1 ? (statistics.clustering(through.ends[0]) ?? 0) : 0;
    return (1 - clustering) * miss * (Math.min(tested, 1) * found + (Math.max(tested - 1, 0) + later) * rows);
  }

  #readingOf(item: PatternNode | Edge): Reading {
    let reading = this.#readings.get(item);
    if (!reading) {
      const { cardinality, planning, demand } = this.problem;
      const [variable, count] =
        "relationship" in item
          ? [item.relationship.variable, planning.estimates.sizes.relationships(item.incidences[0].ends)]
          : [item.variable, cardinality.nodeCount(item)];
      const tested = this.#tested.get(variable);
      const later = [...(demand.reads?.get(variable) ?? [])].filter((key) => !tested?.has(key)).length;
      this.#readings.set(item, (reading = { miss: costOfMiss(count), tested: tested?.size ?? 0, later }));
    }
    return reading;
  }
}
