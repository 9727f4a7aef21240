/**
 * A MATCH as the search sees it. Each variable is one bit of a mask, and so is each costly predicate, since the search
 * decides when to test those. The variables that come from earlier clauses have bits too.
 */
import type { Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import {
  freeVariables,
  hasSubquery,
  operandsOf,
  someNode,
  type Expr,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import { expressionsOfStep, foundWith, inputsOf, lambdaVariablesOf } from "../../binder/tree/step-flow.ts";
import type { Match, PatternRelationship } from "../../binder/tree/steps.ts";
import { isVolatile, mayFailAsTest, uniquenessPair } from "../../rewrite/traits.ts";
import type { End } from "../../statistics/statistics.ts";
import { endsOf } from "../estimates/graph-sizes.ts";
import type { Assumption } from "../plan/probe.ts";
import { labelRequiredBy } from "./conditions.ts";
import type { Planning } from "./planning.ts";

export type Mask = bigint;

export type PatternNode = Readonly<{
  variable: Variable;
  bit: Mask;
  /** An earlier clause has bound it. */
  isOuter: boolean;
  /** The labels that the pattern asks for. */
  labels: readonly string[];
  incidences: Incidence[];
}>;

export type Edge = Readonly<{
  relationship: PatternRelationship;
  bit: Mask;
  left: PatternNode;
  right: PatternNode;
  /** What its types, bounds and lambdas read. */
  inputs: Mask;
  /** As seen from the left, then from the right. */
  incidences: Incidence[];
}>;

/** An edge as seen from one of its nodes. */
export type Incidence = Readonly<{
  edge: Edge;
  node: PatternNode;
  far: PatternNode;
  direction: Direction;
  ends: readonly End[];
  reversed: boolean;
}>;

export type Test = Readonly<{
  predicate: Expr;
  needs: Mask;
  /** Its place in the text. */
  place: number;
  /** Its own bit if it is costly, and otherwise 0: a cheap one is tested as soon as it can be. */
  bit: Mask;
}>;

const OPPOSITE: Record<Direction, Direction> = { out: "in", in: "out", both: "both" };

export class Pattern {
  readonly nodes: PatternNode[] = [];
  readonly edges: Edge[] = [];
  readonly tests: Test[] = [];
  readonly costlyTests: Test[] = [];
  /** Tested once for each complete match. */
  readonly lastPredicates: Expr[] = [];
  /** What the search must bind or test, and what is known when it starts. */
  readonly own: Mask;
  readonly outer: Mask;
  /** The outer variables that should keep one value for the whole query. */
  readonly steady: Mask;
  readonly #masks = new Map<Variable, Mask>();
  readonly #nodes = new Map<Variable, PatternNode>();
  readonly #needs = new Map<Expr, Mask>();
  readonly #testsOn = new Map<Mask, Test[]>();
  readonly #implied = new Map<Incidence, ReadonlyMap<string, Assumption[]>>();
  readonly #lambdaVariables: ReadonlySet<Variable>;
  #nextBit = 1n;
  #outer = 0n;

  constructor(
    readonly match: Match,
    private readonly planning: Planning,
  ) {
    const { nodes, relationships, paths, predicates } = match;
    this.#lambdaVariables = new Set(relationships.flatMap(lambdaVariablesOf));
    for (const variable of nodes) this.#masks.set(variable, this.#takeBit());
    for (const relationship of relationships) {
      const bit = this.#takeBit();
      for (const variable of foundWith(relationship)) this.#masks.set(variable, bit);
    }
    for (const { variable, value } of paths) this.#masks.set(variable, this.needs(value));
    for (const predicate of predicates) this.#addTest(predicate);
    for (const variable of nodes) this.#nodeOf(variable);
    for (const relationship of relationships) this.#addEdge(relationship);
    this.outer = this.#outer;
    this.own = (this.#nextBit - 1n) & ~this.outer;
    const outerVariables = this.outer === 0n ? [] : this.variablesIn(this.outer);
    this.steady = this.maskOf(outerVariables.filter((each) => planning.estimates.facts.isSteady(each)));
  }

  /** The bits of the variables that the expression reads. A path stands for its parts. */
  needs(expr: Expr): Mask {
    let mask = this.#needs.get(expr);
    if (mask === undefined) {
      mask = 0n;
      for (const variable of freeVariables([expr]))
        if (!this.#lambdaVariables.has(variable)) mask |= this.#maskOf(variable);
      this.#needs.set(expr, mask);
    }
    return mask;
  }

  /** Leaves out the variables that the pattern does not mention. */
  maskOf(variables: Iterable<Variable>): Mask {
    let mask = 0n;
    for (const variable of variables) mask |= this.#masks.get(variable) ?? 0n;
    return mask;
  }

  /** The variables whose bits are all in the mask, paths aside. */
  variablesIn(mask: Mask): Variable[] {
    const paths = this.match.paths.map(({ variable }) => variable);
    return [...this.#masks].flatMap(([variable, bit]) =>
      (bit & mask) === bit && !paths.includes(variable) ? variable : [],
    );
  }

  readsPath(expr: Expr): boolean {
    return this.match.paths.some(({ variable }) => freeVariables([expr]).has(variable));
  }

  isOwn(variable: Variable): boolean {
    return (this.maskOf([variable]) & this.own) !== 0n;
  }

  /** The tests that read the variable with this bit. */
  testsOn(bit: Mask): readonly Test[] {
    return this.#testsOn.get(bit) ?? [];
  }

  /** The labels that a node must have if it has this relationship, each with what that rests on. */
  labelsImpliedBy(incidence: Incidence): ReadonlyMap<string, Assumption[]> {
    if (!this.#implied.has(incidence)) this.#implied.set(incidence, this.#findImplied(incidence));
    return this.#implied.get(incidence)!;
  }

  #findImplied({ edge, ends }: Incidence): Map<string, Assumption[]> {
    const { planning } = this;
    const { walk } = edge.relationship;
    if (!planning.infersLabels) return new Map();
    const min = walk?.min && planning.valueOf(walk.min);
    if (walk?.min && !(typeof min === "number" && min >= 1)) return new Map();
    const labels = planning.estimates.sizes.labelsOfAll(ends);
    return new Map(labels.map((label) => [label, ends.map((end) => ({ end, label }))]));
  }

  #takeBit(): Mask {
    const bit = this.#nextBit;
    this.#nextBit <<= 1n;
    return bit;
  }

  #maskOf(variable: Variable): Mask {
    if (!this.#masks.has(variable)) this.#outer |= this.#masks.set(variable, this.#takeBit()).get(variable)!;
    return this.#masks.get(variable)!;
  }

  #addTest(predicate: Expr): void {
    const pair = uniquenessPair(predicate);
    // A large pattern has thousands of these.
    if (pair) return this.#keep(predicate, this.#maskOf(pair[0]) | this.#maskOf(pair[1]), false);
    const { isReadOnly, estimates } = this.planning;
    const [tested] = operandsOf(predicate, "isPresent") ?? [];
    if (isReadOnly && tested?.kind === "Variable" && estimates.facts.of(tested.variable).isFound) return;
    const needs = this.needs(predicate);
    if (isVolatile(predicate) || cannotBeTentative(predicate)) return void this.lastPredicates.push(predicate);
    const isCostly = someNode(predicate, ({ kind }) => kind === "Subquery" || kind === "ModuleCall");
    this.#keep(predicate, needs, isCostly);
  }

  #keep(predicate: Expr, needs: Mask, isCostly: boolean): void {
    const test = { predicate, needs, place: this.tests.length, bit: isCostly ? this.#takeBit() : 0n };
    this.tests.push(test);
    if (isCostly) this.costlyTests.push(test);
    for (const bit of bitsOf(needs))
      this.#testsOn
        .set(bit, this.#testsOn.get(bit) ?? [])
        .get(bit)!
        .push(test);
  }

  #nodeOf(variable: Variable): PatternNode {
    if (!this.#nodes.has(variable)) {
      const bit = this.#maskOf(variable);
      const labels = this.testsOn(bit).flatMap(({ predicate }) => labelRequiredBy(predicate, variable) ?? []);
      const node = { variable, bit, isOuter: (bit & this.#outer) !== 0n, labels, incidences: [] };
      this.#nodes.set(variable, node);
      this.nodes.push(node);
    }
    return this.#nodes.get(variable)!;
  }

  #addEdge(relationship: PatternRelationship): void {
    const [left, right] = [this.#nodeOf(relationship.left), this.#nodeOf(relationship.right)];
    const inputs = inputsOf(relationship).reduce((mask, expr) => mask | this.needs(expr), 0n);
    const edge: Edge = { relationship, bit: this.#maskOf(relationship.variable), left, right, inputs, incidences: [] };
    this.edges.push(edge);
    for (const [node, far, reversed] of [[left, right, false] as const, [right, left, true] as const]) {
      const direction = reversed ? OPPOSITE[relationship.direction] : relationship.direction;
      const incidence = { edge, node, far, direction, ends: endsOf(relationship.types, direction), reversed };
      for (const owner of [node, edge]) owner.incidences.push(incidence);
    }
  }
}

/** A tentative test is compiled twice. If it had such tests within it, the code would double with each level. */
function cannotBeTentative(predicate: Expr): boolean {
  const nests = (node: Expr): boolean =>
    node.kind === "Subquery" &&
    node.steps.some((step) => "body" in step || "branches" in step || expressionsOfStep(step).some(hasSubquery));
  return someNode(predicate, nests) && mayFailAsTest(predicate);
}

export function bitsOf(mask: Mask): Mask[] {
  const bits: Mask[] = [];
  for (let rest = mask; rest !== 0n; rest &= rest - 1n) bits.push(rest & -rest);
  return bits;
}

export function covers(mask: Mask, part: Mask): boolean {
  return (mask & part) === part;
}
