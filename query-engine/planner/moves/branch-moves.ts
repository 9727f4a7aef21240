/**
 * What is only counted or tested for existence is not enumerated. Once some variables are bound, the rest of a pattern
 * may fall into branches that have nothing to do with each other. A branch whose variables nobody reads becomes a number:
 *
 *     (t)<-[:TAGS]-(m)<-[:LIKES]-(p)  RETURN t, count(*)
 *
 *     for each t:  weight = the sum, over its m, of that m's likes            each m is counted only once
 *
 * The weights of several branches multiply. A branch is planned as a subquery, so it is factorised in turn.
 */
import { BOOLEAN, INTEGER } from "../../../core/values/types.ts";
import { computed, type ExprOf } from "../../binder/tree/bound-expression.ts";
import { capturesOf } from "../../binder/tree/step-flow.ts";
import type { Match } from "../../binder/tree/steps.ts";
import { isPure, mayFailOnSomeRows, stepMayFail, uniquenessPair } from "../../rewrite/traits.ts";
import { COST } from "../estimates/costs.ts";
import { labelRequiredBy } from "../patterns/conditions.ts";
import { bitsOf, covers, type Incidence, type Mask, type Test } from "../patterns/pattern.ts";
import type { EarlierHop } from "../plan/plan.ts";
import { distinctRows, type Move, type Problem, type State } from "./moves.ts";
import type { ReadingCosts } from "./reading-costs.ts";

type Branch = Readonly<{ subquery: ExprOf<"Subquery">; name: string; captures: Mask; mayFail: boolean }>;

export class BranchMoves {
  /** What has to be enumerated. */
  readonly #needed: Mask;
  /** Each is a set of bits that an edge or a test ties together. */
  #links: Mask[] | undefined;
  /** The hops that could be counted. */
  #leaves: Incidence[] | undefined;
  readonly #branches = new Map<Mask, Branch>();

  constructor(
    private readonly problem: Problem,
    private readonly costs: ReadingCosts,
  ) {
    const { pattern, demand, planning } = problem;
    const { match } = pattern;
    const isPossible = demand.repeats !== "kept" && planning.uses("filterPushdown") && isPure(match);
    const kept = [...demand.needed, ...match.paths.map(({ variable }) => variable)];
    const lastNeeds = pattern.lastPredicates.reduce((mask, predicate) => mask | pattern.needs(predicate), 0n);
    this.#needed = isPossible ? pattern.maskOf(kept) | lastNeeds : pattern.own;
  }

  get arePossible(): boolean {
    return (this.problem.pattern.own & ~this.#needed) !== 0n && this.problem.planning.uses("countedBranches");
  }

  /** A single hop is counted by an operator of its own, which can take a degree. */
  hopsFrom(state: State): Move[] {
    const { pattern, demand, planning } = this.problem;
    if (demand.repeats !== "counted" || !planning.uses("countedHops")) return [];
    this.#leaves ??= pattern.edges.flatMap(({ incidences }) => incidences.filter((each) => this.#endsInLeaf(each)));
    const moves: Move[] = [];
    for (const incidence of this.#leaves) {
      const isReady = (incidence.node.bit & state.bound) !== 0n && (incidence.far.bit & state.bound) === 0n;
      const move = isReady ? this.#countHop(incidence, state) : undefined;
      if (move) moves.push(move);
    }
    return moves;
  }

  branchesFrom(state: State): Move[] {
    const { pattern, planning } = this.problem;
    const open = pattern.own & ~state.bound;
    if ((open & ~this.#needed) === 0n || !planning.uses("countedBranches")) return [];
    return this.#components(open).flatMap((part) => {
      const isTest = pattern.costlyTests.some(({ bit }) => bit === part);
      if ((part & this.#needed) !== 0n || part === pattern.own || isTest) return [];
      const branch = this.#branchOf(part);
      // A count cannot be tentative, so one that may fail waits until every other test has passed.
      return branch.mayFail && branch.subquery.form === "count" && !this.#isLast(part, state)
        ? []
        : [this.#branchMove(branch, part, state)];
    });
  }

  #isLast(adds: Mask, { bound }: State): boolean {
    const { own, lastPredicates } = this.problem.pattern;
    return covers(bound | adds, own) && lastPredicates.length === 0;
  }

  #endsInLeaf({ edge, far }: Incidence): boolean {
    const adds = edge.bit | far.bit;
    const { walk, types } = edge.relationship;
    if ((adds & this.#needed) !== 0n || far.incidences.length > 1 || walk || computed(types).length > 0) return false;
    return !this.problem.pattern.edges.some(({ inputs }) => (inputs & adds) !== 0n);
  }

  #countHop(incidence: Incidence, state: State): Move | undefined {
    const { pattern, cardinality, given, runs } = this.problem;
    const { edge, node, far, direction } = incidence;
    const { bound } = state;
    const adds = edge.bit | far.bit;
    // The relationships that it must differ from have to be known.
    if (pattern.testsOn(edge.bit).some(({ needs }) => !covers(bound | adds, needs))) return undefined;
    const tests: Test[] = [];
    const unlike = new Map<Mask, EarlierHop>();
    const isLast = this.#isLast(adds, state);
    for (const test of new Set([...pattern.testsOn(edge.bit), ...pattern.testsOn(far.bit)])) {
      const other = uniquenessPair(test.predicate) && pattern.edges.find(({ bit }) => bit === (test.needs & ~adds));
      if (other && (other.bit & bound) !== 0n) {
        const { variable: relationship, left: from, right: to, direction } = other.relationship;
        unlike.set(other.bit, { from, relationship, to, direction });
      } else if (
        test.bit === 0n &&
        covers(adds | node.bit, test.needs) &&
        (isLast || !mayFailOnSomeRows(test.predicate))
      ) {
        tests.push(test);
      } else return undefined;
    }
    const implied = pattern.labelsImpliedBy(edge.incidences.find((each) => each !== incidence)!);
    const isDegree =
      direction !== "both" && tests.every(({ predicate }) => implied.has(labelRequiredBy(predicate, far.variable)!));
    const rows = Math.max(state.rows * runs, 1);
    const counting = cardinality.followed(incidence, bound, 0n) * (COST.entry + this.costs.ofTests(bound, adds));
    const cost = isDegree
      ? COST.run
      : COST.remembered + ((COST.run + counting) * distinctRows(node.bit, rows, this.problem)) / rows;
    const matched = Math.min(1, cardinality.growth(bound, adds, given) * cardinality.share(bound, adds));
    return {
      kind: "countHop",
      incidence,
      tests,
      unlike: [...unlike.values()],
      adds,
      cost,
      found: matched,
      rows: matched,
    };
  }

  #branchMove({ subquery, name, captures }: Branch, part: Mask, state: State): Move {
    const { pattern, cardinality, planning, given, runs } = this.problem;
    const rows = Math.max(state.rows * runs, 1);
    const evaluations = distinctRows(captures, rows, this.problem);
    const { facts } = planning.estimates;
    const { cost } = facts.tentatively(() => {
      // A branch that runs for each row meets a node as often as paths lead there, so it meets the hubs most.
      for (const { bit, variable, incidences } of evaluations === rows ? pattern.nodes : []) {
        const met = (bit & captures) !== 0n && incidences.find(({ edge }) => (edge.bit & state.bound) !== 0n);
        if (met) facts.update(variable, { arrival: met.ends });
      }
      return planning.estimateSubquery(subquery, evaluations, name);
    });
    const matched = Math.min(1, cardinality.growth(state.bound, part, given) * cardinality.share(state.bound, part));
    const each = COST.remembered + ((cost + COST.remembered) * evaluations) / rows;
    return { kind: "branch", subquery, runs: evaluations, adds: part, cost: each, found: matched, rows: matched };
  }

  #components(open: Mask): Mask[] {
    const { edges, tests } = this.problem.pattern;
    this.#links ??= [
      ...edges.map(({ bit, left, right, inputs }) => bit | left.bit | right.bit | inputs),
      ...tests.map(({ bit, needs }) => bit | needs),
    ];
    let parts = bitsOf(open);
    for (const link of this.#links) {
      const touched = parts.filter((part) => (part & link) !== 0n);
      if (touched.length > 1)
        parts = [...parts.filter((part) => (part & link) === 0n), touched.reduce((a, b) => a | b)];
    }
    return parts;
  }

  #branchOf(part: Mask): Branch {
    if (this.#branches.has(part)) return this.#branches.get(part)!;
    const { pattern, demand } = this.problem;
    const match: Match = {
      kind: "Match",
      nodes: pattern.nodes.filter(({ bit }) => (bit & part) !== 0n).map(({ variable }) => variable),
      relationships: pattern.edges.filter(({ bit }) => (bit & part) !== 0n).map(({ relationship }) => relationship),
      paths: [],
      predicates: pattern.tests.filter(({ needs }) => (needs & part) !== 0n).map(({ predicate }) => predicate),
    };
    const [form, type] = demand.repeats === "counted" ? (["count", INTEGER] as const) : (["exists", BOOLEAN] as const);
    const captures = capturesOf([match]);
    const branch = {
      subquery: { kind: "Subquery", form, steps: [match], captures, type } as const,
      name: `${form} ${pattern
        .variablesIn(part)
        .map(({ id }) => id)
        .sort()}`,
      captures: pattern.maskOf(captures),
      mayFail: match.predicates.some(mayFailOnSomeRows) || stepMayFail({ ...match, predicates: [] }),
    };
    this.#branches.set(part, branch);
    return branch;
  }
}
