/** Turns the moves that a search has chosen into operators, with each test as early as it can stand. */
import { BOOLEAN, INTEGER } from "../../../core/values/types.ts";
import {
  connect,
  constant,
  freeVariables,
  hasSubquery,
  operandsOf,
  operator,
  reference,
  someNode,
  type Expr,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import { inputsOf } from "../../binder/tree/step-flow.ts";
import type { Assignment } from "../../binder/tree/steps.ts";
import { isRetestable, mayFailAsTest } from "../../rewrite/traits.ts";
import type { Facts } from "../estimates/facts.ts";
import type { AccessPath } from "../moves/access-paths.ts";
import { movesTo, type Move, type Problem, type State } from "../moves/moves.ts";
import { labelRequiredBy } from "../patterns/conditions.ts";
import { bitsOf, covers, type Edge, type Incidence, type Mask, type Test } from "../patterns/pattern.ts";
import { extended } from "../plan/extended.ts";
import type { Operator } from "../plan/plan.ts";

/** The product of the `weights` is the number of rows that each row stands for. */
export type Assembled = Readonly<{ operators: readonly Operator[]; weights: readonly Variable[] }>;

export function assemble(problem: Problem, state: State): Assembled {
  const assembly = new Assembly(problem, problem.runs, []);
  assembly.addMoves(state, true);
  return assembly;
}

class Assembly {
  readonly operators: Operator[] = [];
  readonly weights: Variable[] = [];
  /** The outer variables that its operators read. */
  #reads = 0n;
  #bound: Mask;
  #rows: number;
  /** The tests that no operator has made yet. */
  readonly #open: Set<Test>;
  readonly #unbuiltPaths: Set<Assignment>;

  /** `tentative` collects the predicates that have to be checked again at the end. */
  constructor(
    private readonly problem: Problem,
    private readonly runs: number,
    private readonly tentative: Expr[],
  ) {
    this.#bound = problem.given;
    this.#rows = runs;
    this.#open = new Set(problem.pattern.tests);
    this.#unbuiltPaths = new Set(problem.pattern.match.paths);
  }

  /** Unless it `isWhole`, these are the build side of a join. */
  addMoves(last: State, isWhole: boolean): void {
    const { pattern, planning } = this.problem;
    const states = movesTo(last);
    // These include the test that a known end is not null, which must come before any expansion.
    const first = this.#takeReady();
    if (isWhole) this.#filter(first, states.length === 0 && pattern.lastPredicates.length === 0);
    for (const { move, previous, rows } of states) {
      const isLast = isWhole && move === last.move && pattern.lastPredicates.length === 0;
      this.#rows = this.runs * previous.rows * move.found;
      if (isLast && (move.kind === "branch" || move.kind === "countHop")) this.#recheck();
      const made = this.#add(move);
      this.#bound |= move.adds;
      this.#rows = this.runs * rows;
      if (planning.uses("filterPushdown")) this.#filter([...this.#takeReady(move.adds), ...made], isLast);
    }
    if (!isWhole) return;
    this.#filter(
      [...this.#open].map(({ predicate }) => predicate),
      pattern.lastPredicates.length === 0,
    );
    this.#filter(pattern.lastPredicates, true);
    this.#recheck();
    for (const path of this.#unbuiltPaths) this.#push({ kind: "Project", assignments: [path] });
  }

  #push(...operators: readonly Operator[]): void {
    for (const each of operators)
      this.operators.push(extended(each, { estimate: each.kind === "UnwindDistinct" ? undefined : this.#rows }));
  }

  /** Gives the predicates that the move itself asks to have tested. */
  #add(move: Move): Expr[] {
    switch (move.kind) {
      case "access":
        this.#access(move.path);
        if ("relationship" in move.item) this.#ends(move.item);
        else this.#bind(move.item.variable, {});
        return [];
      case "expand":
        this.#expand(move.incidence, move.into);
        return [];
      case "test":
        if (!this.problem.planning.uses("filterPushdown")) return [];
        this.#close(move.test);
        return [move.test.predicate];
      case "countHop":
        this.#countHop(move);
        return [];
      case "branch":
        return this.#branch(move);
      case "join":
        this.#join(move);
        return [];
    }
  }

  #bind(variable: Variable, facts: Facts): void {
    const table = this.problem.planning.estimates.facts;
    if (this.problem.pattern.isOwn(variable))
      table.bind(variable, { ...table.of(variable), arrival: undefined, ...facts });
  }

  #close(test: Test): void {
    this.#open.delete(test);
    this.#reads |= test.needs;
  }

  #access({ operators, solves, assumes = [] }: AccessPath): void {
    this.problem.planning.assume(assumes);
    for (const test of solves.length > 0 ? this.#open : []) if (solves.includes(test.predicate)) this.#close(test);
    this.#push(...operators());
  }

  #ends({ relationship: { variable, left, right, direction, types }, ...edge }: Edge): void {
    const known = [edge.left, edge.right].filter(({ bit }) => (bit & this.#bound) !== 0n).map((node) => node.variable);
    const last = this.operators.at(-1)!;
    const isTyped = last.kind === "Scan" || (last.kind === "SeekIndex" && last.index.token !== null);
    const typeTests = types.map((label): Expr => ({
      kind: "HasLabel",
      subject: reference(variable),
      label,
      type: BOOLEAN,
    }));
    if (typeTests.length > 0 && !isTyped) this.#push({ kind: "Filter", predicates: [connect("Or", typeTests)] });
    this.#push({ kind: "Ends", relationship: variable, left, right, direction, known });
    this.#reads |= edge.inputs | edge.left.bit | edge.right.bit;
    for (const { node, ends } of edge.incidences)
      if (!known.includes(node.variable)) this.#bind(node.variable, { arrival: ends });
  }

  #expand(incidence: Incidence, into: boolean): void {
    const { edge, node, far, direction, reversed } = incidence;
    const { variable: relationship, types, walk } = edge.relationship;
    const hop = { from: node.variable, relationship, to: far.variable, direction, types, into };
    this.#buildPathsFor(inputsOf(edge.relationship));
    this.#reads |= edge.inputs | node.bit | far.bit;
    if (!into) this.#bind(far.variable, { arrival: edge.incidences.find((each) => each !== incidence)!.ends });
    if (walk) return this.#push({ kind: "ExpandVariable", ...hop, walk, reversed });
    const rankOf = (variable: Variable): number => this.problem.planning.estimates.facts.of(variable).rank ?? 0;
    const anchor = rankOf(hop.from) < rankOf(hop.to) ? hop.from : hop.to;
    // Searching a short run is as quick as looking at a mark.
    const { cardinality, given, planning } = this.problem;
    const isShort =
      planning.uses("costModel") &&
      !planning.estimates.sizes.isSmall &&
      node.variable !== anchor &&
      cardinality.followed(incidence, this.#bound, given) < 2;
    this.#push({ kind: "Expand", ...hop, ...(into && !isShort && { anchor }) });
  }

  #countHop({
    incidence: { edge, node, far, direction },
    tests,
    unlike,
    adds,
  }: Extract<Move, { kind: "countHop" }>): void {
    const { variable: relationship, types } = edge.relationship;
    const variable = this.problem.planning.newVariable(INTEGER);
    const predicates = inTestingOrder(this.#unlessImplied(tests, this.#bound | adds));
    const recurs = this.operators.some(({ kind }) => ["Expand", "ExpandVariable", "Ends", "HashJoin"].includes(kind));
    for (const test of this.#open) if ((test.needs & adds) !== 0n) this.#close(test);
    const hop = { from: node.variable, relationship, to: far.variable, direction, types, into: false };
    this.#push({
      kind: "CountHops",
      ...hop,
      predicates,
      unlike,
      recurs: recurs || (node.isOuter && this.runs > 1),
      variable,
    });
    this.weights.push(variable);
  }

  #branch({ subquery, adds, runs }: Extract<Move, { kind: "branch" }>): Expr[] {
    const { planning } = this.problem;
    for (const test of this.#open) if ((test.needs & adds) !== 0n) this.#close(test);
    planning.expectRuns(subquery, runs);
    if (subquery.form === "exists") return [subquery];
    const variable = planning.newVariable(INTEGER);
    this.#push({ kind: "Project", assignments: [{ variable, value: subquery }] });
    this.weights.push(variable);
    return [operator("greater", BOOLEAN, reference(variable), constant(0))];
  }

  #join({ build, given, keys }: Extract<Move, { kind: "join" }>): void {
    const { pattern, planning } = this.problem;
    const shared = pattern.nodes.filter(({ bit }) => (bit & build.bound & this.#bound & ~given) !== 0n);
    const nodes = shared.map(({ variable }) => variable);
    const { facts } = planning.estimates;
    const before = nodes.map((node) => facts.of(node));
    const inner = new Assembly({ ...this.problem, given }, 1, this.tentative);
    inner.addMoves(build, false);
    nodes.forEach((node, i) => facts.update(node, before[i]));
    for (const test of this.#open) if (!inner.#open.has(test)) this.#open.delete(test);
    for (const path of this.#unbuiltPaths) if (!inner.#unbuiltPaths.has(path)) this.#unbuiltPaths.delete(path);
    const reads = keys.reduce((mask, key) => mask | pattern.needs(key.build), inner.#reads);
    const context = pattern.variablesIn(reads & given);
    this.#push({ kind: "HashJoin", body: planning.finish(inner.operators), nodes, keys, context });
  }

  /** The cheap tests that have become possible. */
  #takeReady(added?: Mask): Expr[] {
    const { pattern } = this.problem;
    const candidates = added === undefined ? this.#open : new Set<Test>();
    for (const bit of bitsOf(added ?? 0n)) for (const test of pattern.testsOn(bit)) candidates.add(test);
    const ready = [...candidates].filter(
      (test) => test.bit === 0n && this.#open.has(test) && covers(this.#bound, test.needs),
    );
    ready.sort((a, b) => a.place - b.place);
    for (const test of ready) {
      // A build side leaves those of its given variables to the rows that it is joined with.
      if (this.#bound === this.problem.given) this.#open.delete(test);
      else this.#close(test);
    }
    return this.#unlessImplied(ready, this.#bound);
  }

  /** A label needs no test if a relationship that is followed anyway always meets it. */
  #unlessImplied(tests: readonly Test[], bound: Mask): Expr[] {
    const { pattern, planning, given } = this.problem;
    return tests.flatMap(({ predicate, needs }) => {
      const isOfNode = predicate.kind === "HasLabel" || operandsOf(predicate, "isPresent");
      const node = isOfNode && pattern.nodes.find(({ bit }) => bit === needs);
      if (!node) return predicate;
      if (operandsOf(predicate, "isPresent") && (node.bit & given) === 0n && node.isOuter) return [];
      const label = labelRequiredBy(predicate, node.variable);
      for (const incidence of label === undefined ? [] : node.incidences) {
        const isFollowed = (incidence.edge.bit & bound) !== 0n || (node.bit & given) !== 0n;
        const assumptions = isFollowed ? pattern.labelsImpliedBy(incidence).get(label!) : undefined;
        if (!assumptions) continue;
        planning.assume(assumptions);
        return [];
      }
      return predicate;
    });
  }

  #filter(given: readonly Expr[], isLast: boolean): void {
    if (given.length === 0) return;
    const predicates = inTestingOrder(given);
    const early = isLast ? [] : predicates.filter(isRetestable);
    this.tentative.push(...early);
    this.#buildPathsFor(predicates);
    this.#push({ kind: "Filter", predicates, ...(early.length > 0 && { isTentative: true }) });
  }

  #recheck(): void {
    const written = this.problem.pattern.match.predicates;
    const placeOf = (predicate: Expr): number => written.indexOf(predicate) >>> 0;
    const predicates = [...new Set(this.tentative.splice(0))].sort((a, b) => placeOf(a) - placeOf(b));
    if (predicates.length > 0) this.#push({ kind: "Recheck", predicates });
  }

  #buildPathsFor(expressions: readonly Expr[]): void {
    if (this.#unbuiltPaths.size === 0) return;
    const reads = freeVariables(expressions);
    for (const path of this.#unbuiltPaths)
      if (reads.has(path.variable) && this.#unbuiltPaths.delete(path))
        this.#push({ kind: "Project", assignments: [path] });
  }
}

/** Cheap tests that cannot fail go first. The others keep their order, as one may guard the next: `x <> 0 AND 1 / x > y`. */
function inTestingOrder(predicates: readonly Expr[]): Expr[] {
  const readsNothingStored = (test: Expr): boolean => !someNode(test, ({ kind }) => kind === "Property");
  const rankOf = (test: Expr): number =>
    hasSubquery(test) ? 3 : mayFailAsTest(test) ? 2 : readsNothingStored(test) ? 0 : 1;
  return predicates
    .map((test) => ({ test, rank: rankOf(test) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ test }) => test);
}
