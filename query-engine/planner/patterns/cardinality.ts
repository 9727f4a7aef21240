/**
 * How many rows a part of a pattern has. The answer does not depend on the order in which the part was found:
 *
 *     rows = (for each node: the nodes with its label)
 *          x (for each relationship: the share of all pairs of such nodes that one joins)
 *          x (for each node: the skew of the degrees that meet there)
 *          x (for each predicate: the share of rows that pass)
 */
import { entityKindOf, operandsOf, type Expr } from "../../binder/tree/bound-expression.ts";
import { uniquenessPair } from "../../rewrite/traits.ts";
import type { Estimates } from "../estimates/estimates.ts";
import { otherEnd } from "../estimates/graph-sizes.ts";
import { labelRequiredBy } from "./conditions.ts";
import { degreeName, probesOf, type PatternProbe } from "./pattern-probes.ts";
import {
  bitsOf,
  covers,
  type Edge,
  type Incidence,
  type Mask,
  type Pattern,
  type PatternNode,
  type Test,
} from "./pattern.ts";
import type { Planning } from "./planning.ts";

/** The skew of a node is taken from this many of its relationships. */
const MOST_SKEWED = 4;
/** A walk without an upper bound is taken to end here: sooner in a graph that branches than in a tree or a chain. */
const TYPICAL_DEPTH = { branching: 4, narrow: 6 };
const LONGEST_WEIGHED_WALK = 12;
/** Keeps products of many factors finite. */
export const MOST_ROWS = 1e30;

export type WeighedTest = Readonly<{ test: Test; share: number; cost: number }>;

export class Cardinality {
  readonly probes: readonly PatternProbe[];
  readonly #estimates: Estimates;
  readonly #labels = new Map<PatternNode, string | undefined>();
  readonly #items = new Map<Mask, Readonly<{ factor: number; nodes: readonly PatternNode[] }>>();
  readonly #tests = new Map<Test, WeighedTest>();
  /** By bit, leaving out the tests that two relationships differ. Those are many, cheap and nearly always passed. */
  readonly #testsOn = new Map<Mask, WeighedTest[]>();
  readonly #skews = new Map<PatternNode, Map<Mask, number>>();
  readonly #steps = new Map<Edge, number>();

  constructor(
    private readonly pattern: Pattern,
    private readonly planning: Planning,
  ) {
    const { estimates } = planning;
    this.#estimates = estimates;
    for (const node of pattern.nodes) this.#describeNode(node);
    for (const { relationship } of pattern.edges) {
      const { variable, types, walk } = relationship;
      const tokens = types.length === 1 && typeof types[0] === "string" ? [types[0]] : [];
      if (!walk) estimates.facts.update(variable, { tokens });
    }
    this.probes = probesOf(pattern, planning);
    for (const probe of this.probes) this.#takeAnswer(probe);
    for (const node of pattern.nodes) this.#items.set(node.bit, { factor: this.nodeCount(node), nodes: [] });
    for (const edge of pattern.edges)
      this.#items.set(edge.bit, { factor: this.#pairShare(edge), nodes: [...new Set([edge.left, edge.right])] });
    this.#weighTests();
  }

  nodeCount(node: PatternNode): number {
    return this.#estimates.sizes.nodes(this.#labels.get(node));
  }

  /** All but those that two relationships differ. */
  get weighedTests(): Iterable<Test> {
    return this.#tests.keys();
  }

  /** The bits on which the figures for following an edge depend. Of a node with very many edges, the first stand for all. */
  neighbourhoodOf({ bit, incidences }: Edge): Mask {
    let near = bit;
    for (const { node } of incidences) {
      near |= node.bit;
      for (const { edge, far } of node.incidences.slice(0, 2 * MOST_SKEWED)) near |= edge.bit | far.bit;
      for (const { test } of [...(this.#testsOn.get(node.bit) ?? []), ...(this.#testsOn.get(bit) ?? [])])
        near |= test.needs;
    }
    return near;
  }

  /** What the plan has taken the answers to a probe to be. */
  expectationsOf({ name, variable, token, predicates }: PatternProbe): Map<string, number> {
    const { sizes } = this.#estimates;
    const count = sizes.count(entityKindOf(variable.type)!, token);
    const node = this.pattern.nodes.find((each) => each.variable === variable);
    return new Map([
      [name, predicates.reduce((rows, predicate) => rows * this.#estimates.selectivity(predicate), count)],
      ...(node?.incidences ?? []).map(
        (each) => [degreeName(each), sizes.degree(each.ends, this.#labels.get(node!))] as const,
      ),
    ]);
  }

  weighed(test: Test): WeighedTest {
    return this.#tests.get(test) ?? { test, share: 1, cost: 0 };
  }

  /** The cheap tests that become possible when `added` joins `bound`. */
  testsAfter(bound: Mask, added: Mask): WeighedTest[] {
    const after = bound | added;
    const ready: WeighedTest[] = [];
    for (const bit of bitsOf(added)) {
      for (const each of this.#testsOn.get(bit) ?? [])
        if (each.test.bit === 0n && covers(after, each.test.needs) && !ready.includes(each)) ready.push(each);
    }
    return ready;
  }

  /** The rows that one row becomes when `added` joins `bound`, before any test. `given` are the bits known from the start. */
  growth(bound: Mask, added: Mask, given: Mask): number {
    let rows = 1;
    const met = new Set<PatternNode>();
    for (const bit of bitsOf(added)) {
      const item = this.#items.get(bit);
      if (!item) continue;
      rows *= item.factor;
      for (const node of item.nodes) met.add(node);
    }
    for (const node of met) rows *= this.#skew(node, bound | added, given) / this.#skew(node, bound, given);
    return Math.min(rows, MOST_ROWS);
  }

  /** The share of rows that pass the cheap tests which become possible, and the costly ones among `added`. */
  share(bound: Mask, added: Mask): number {
    let rows = 1;
    for (const { share } of this.testsAfter(bound, added)) rows *= share;
    for (const test of this.pattern.costlyTests) if ((test.bit & added) !== 0n) rows *= this.weighed(test).share;
    return rows;
  }

  /** The relationships, or the steps of the walk, that following an edge from one row meets. */
  followed(incidence: Incidence, bound: Mask, given: Mask): number {
    const { node, edge, ends } = incidence;
    const degree = this.#estimates.sizes.degree(ends, this.#labels.get(node));
    const skew = this.#skew(node, bound | edge.bit, given) / this.#skew(node, bound, given);
    return Math.min(degree * skew * (this.#steps.get(edge) ?? 1), MOST_ROWS);
  }

  /** How many different nodes the variable can hold. */
  distinct(node: PatternNode): number {
    const own = (this.#testsOn.get(node.bit) ?? []).filter(({ test }) => test.needs === node.bit && test.bit === 0n);
    const count = own.reduce((rows, { share }) => rows * share, this.nodeCount(node));
    return Math.min(count, node.isOuter ? (this.#estimates.facts.of(node.variable).distinct ?? Infinity) : Infinity);
  }

  /** An unlabelled node is taken to have the labels that its relationships always meet. */
  #describeNode(node: PatternNode): void {
    const { facts, sizes } = this.#estimates;
    const known = [...node.labels, ...(node.isOuter ? (facts.of(node.variable).tokens ?? []) : [])];
    const hops = node.incidences.filter(({ edge }) => !edge.relationship.walk);
    const tokens = known.length > 0 || sizes.isSmall ? known : hops.flatMap(({ ends }) => sizes.labelsOfAll(ends));
    this.#labels.set(node, sizes.rarest(tokens));
    if (!node.isOuter) facts.update(node.variable, { tokens, arrival: undefined, isFound: true });
  }

  #takeAnswer({ name, variable, token, predicates }: PatternProbe): void {
    const { measured, sizes } = this.#estimates;
    const rows = this.planning.probes.answer(name);
    if (rows === undefined) return;
    const count = sizes.count(entityKindOf(variable.type)!, token);
    const guess = predicates.reduce((share, predicate) => share * this.#estimates.selectivity(predicate), 1);
    // A sample in which nothing passes shows only that the tests are rarely passed.
    const share = rows < 0 ? Math.min(guess, -rows / count) : Math.max(rows, 1) / count;
    predicates.forEach((predicate, i) => measured.set(predicate, i === 0 ? Math.min(share, 1) : 1));
  }

  #weighTests(): void {
    const { pattern } = this;
    const estimates = this.#estimates;
    /** The nodes that each variable's own tests leave. One is always taken to be left. */
    const left = new Map<Mask, number>(pattern.nodes.map((node) => [node.bit, this.nodeCount(node)]));
    for (const test of pattern.tests) {
      const { predicate, needs } = test;
      if (uniquenessPair(predicate)) continue;
      let share = this.#isLabelTest(predicate)
        ? 1
        : estimates.selectivity(predicate, (variable) => pattern.isOwn(variable));
      const own = needs & pattern.own;
      if (left.has(own) && needs === own) {
        share = Math.max(share, 1 / left.get(own)!);
        left.set(own, left.get(own)! * share);
      }
      const weighed = { test, share: Math.min(share, 1), cost: estimates.cost(predicate) };
      this.#tests.set(test, weighed);
      for (const bit of bitsOf(needs))
        this.#testsOn
          .set(bit, this.#testsOn.get(bit) ?? [])
          .get(bit)!
          .push(weighed);
    }
    for (const node of pattern.nodes)
      if (!node.isOuter) estimates.facts.update(node.variable, { distinct: this.distinct(node) });
  }

  /** The count of a node's label already allows for these. */
  #isLabelTest(predicate: Expr): boolean {
    if (predicate.kind !== "HasLabel") return operandsOf(predicate, "isPresent") !== undefined;
    return this.pattern.nodes.some(({ variable }) => labelRequiredBy(predicate, variable) !== undefined);
  }

  #pairShare(edge: Edge): number {
    const { sizes } = this.#estimates;
    const { left, right, relationship } = edge;
    const { ends } = edge.incidences[0];
    const [near, far] = [this.#labels.get(left), this.#labels.get(right)];
    const pairs = this.nodeCount(left) * this.nodeCount(right);
    const { walk } = relationship;
    if (!walk) return sizes.relationships(ends, near, far) / pairs;

    const total = sizes.relationships(ends);
    const onward =
      sizes.degree(ends) * sizes.skew(ends.map(otherEnd), ends) - (relationship.direction === "both" ? 1 : 0);
    const branching = Math.max(onward, 0.1) * 0.5 ** Math.min(walk.filters.length, 1);
    const min = this.#bound(walk.min) ?? 1;
    const typicalMax = Math.max(min, branching > 1.5 ? TYPICAL_DEPTH.branching : TYPICAL_DEPTH.narrow);
    const max = Math.min(this.#bound(walk.max) ?? typicalMax, LONGEST_WEIGHED_WALK);
    let [steps, paths] = [0, 0];
    for (let length = 1; length <= max; length++) {
      steps += branching ** (length - 1);
      if (length < Math.min(min, max)) continue;
      // Beyond one step, the labels at the two ends of a path have nothing to do with each other.
      const apart = (sizes.relationships(ends, near) * sizes.relationships(ends, undefined, far)) / total;
      paths += length === 1 ? sizes.relationships(ends, near, far) : apart * branching ** (length - 1);
    }
    if (min === 0) paths += near === far || !near || !far ? Math.min(this.nodeCount(left), this.nodeCount(right)) : 1;
    const isSearch = walk.algorithm !== "dfs";
    this.#steps.set(edge, isSearch ? Math.min(steps, sizes.nodes()) : steps);
    return Math.max(isSearch ? Math.min(paths, pairs) : paths, 0.1) / pairs;
  }

  #bound(expr: Expr | undefined): number | undefined {
    const value = expr && this.planning.valueOf(expr);
    return typeof value === "number" ? value : undefined;
  }

  #skew(node: PatternNode, bound: Mask, given: Mask): number {
    const { sizes, facts } = this.#estimates;
    const met: Incidence[] = [];
    let key = given & node.bit;
    for (const each of node.incidences) {
      if ((each.edge.bit & bound) === 0n) continue;
      key |= each.edge.bit;
      if (met.push(each) === MOST_SKEWED) break;
    }
    if (met.length === 0) return 1;
    const known = this.#skews.get(node) ?? this.#skews.set(node, new Map()).get(node)!;
    let skew = known.get(key);
    if (skew !== undefined) return skew;
    const label = this.#labels.get(node);
    const arrival = (given & node.bit) === 0n ? undefined : facts.of(node.variable).arrival;
    const earlier = arrival ? [arrival] : [];
    skew = 1;
    for (const each of met) {
      const measured = this.planning.probes.answer(degreeName(each));
      if (measured !== undefined) skew *= Math.max(measured, 0.5) / sizes.degree(each.ends, label);
      else if (earlier.length > 0) skew *= Math.max(...earlier.map((ends) => sizes.skew(ends, each.ends, label)));
      earlier.push(each.ends);
    }
    known.set(key, skew);
    return skew;
  }
}
