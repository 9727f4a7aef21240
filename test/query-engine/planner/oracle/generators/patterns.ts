/** Patterns are drawn along walks in the graph, so most of them have a match. */
import { Evaluation, NoAnswer } from "../evaluator/evaluation.ts";
import { matchPatterns } from "../evaluator/patterns.ts";
import { KEYS, type Entity, type Graph, type Node, type Relationship } from "../graph.ts";
import { property, variable, type Hop, type NodePattern, type Pattern, type PropertyMap } from "../model.ts";
import { LABELS, TYPES } from "./graphs.ts";
import type { Scope, Variable } from "./scope.ts";

export type PatternOptions = Readonly<{
  hops: number;
  /** The variables from before the clause. Property maps read only these. */
  earlier: readonly Variable[];
  /** The chance that the pattern touches a node that is already in scope. */
  connection: number;
  /** A pattern predicate declares no variable. */
  isAnonymous?: boolean;
  isOptional?: boolean;
}>;

const MOST_WALKING_STEPS = 5000;

/** Declares the pattern's variables in `scope`. */
export function drawPattern(scope: Scope, options: PatternOptions): Pattern {
  const { draw, graph } = scope.source;
  const { isAnonymous, isOptional } = options;
  const anchor = draw.chance(options.connection) ? scope.pick("node") : undefined;
  let at = (anchor?.witness as Node | undefined) ?? draw.pick(graph.relationships)?.start ?? draw.pick(graph.nodes);
  const start = drawNode(scope, at, anchor, options, true);
  const hops: Hop[] = [];
  const walked = new Set<Relationship>();
  while (hops.length < options.hops) {
    const steps = at.relationships.filter((each) => !walked.has(each));
    if (steps.length === 0 && hops.length > 0) break;
    const relationship: Relationship | undefined = draw.pick(steps);
    const hop = drawHop(scope, at, relationship, options);
    if (relationship) {
      walked.add(relationship);
      at = relationship.start === at ? relationship.end : relationship.start;
    }
    // Ending at a known node closes a cycle.
    const known = draw.oneOf<Variable | undefined>(
      [4, () => scope.variables.find(({ type, witness }) => type === "node" && witness === at)],
      [isAnonymous || hop.length ? 3 : 1, () => scope.pick("node")],
      [3, () => undefined],
    );
    hops.push({ ...hop, to: drawNode(scope, at, known, options, false) });
    at = (known?.witness as Node | undefined) ?? at;
  }
  const isNamed = !isAnonymous && draw.chance(hops.some(({ length }) => length) ? 0.35 : 0.04);
  const pattern = { variable: isNamed ? scope.declare({ type: "path", isOptional }).name : undefined, start, hops };
  return draw.chance(0.25) ? reversed(pattern) : pattern;
}

function drawNode(
  scope: Scope,
  witness: Node,
  known: Variable | undefined,
  options: PatternOptions,
  isStart: boolean,
): NodePattern {
  const { draw } = scope;
  const { isAnonymous, isOptional } = options;
  const isNamed = !isAnonymous && (isStart || draw.chance(0.8));
  const name = known?.name ?? (isNamed ? scope.declare({ type: "node", witness, isOptional }).name : undefined);
  if (known && draw.chance(0.85)) return { variable: name, labels: [], properties: [] };
  const labels = draw.oneOf<Pick<NodePattern, "labels" | "anyLabel">>(
    [8, () => ({ labels: [] })],
    [10, () => ({ labels: draw.some(witness.labels, 0.85) })],
    [1, () => ({ labels: [draw.pick(LABELS)] })],
    [1, () => ({ labels: [...new Set([...witness.labels, draw.pick(LABELS)])], anyLabel: true })],
  );
  return { variable: name, ...labels, properties: drawPropertyMap(scope, witness, options, isStart ? 0.2 : 0.08) };
}

function drawHop(
  scope: Scope,
  from: Node,
  witness: Relationship | undefined,
  options: PatternOptions,
): Omit<Hop, "to"> {
  const { draw } = scope;
  const { isAnonymous, isOptional, earlier } = options;
  const type = witness?.type ?? draw.pick(TYPES);
  const types = draw.oneOf<string[]>([6, () => [type]], [2, () => []], [1.5, () => [type, draw.pick(TYPES)]]);
  const direction = draw.chance(0.2) ? "both" : witness?.start === from ? "out" : "in";
  const length = draw.chance(0.14) ? drawLength(scope, types, direction) : undefined;
  const properties = drawPropertyMap(scope, witness, options, 0.05);
  const hop: Omit<Hop, "to"> = { types: [...new Set(types)], direction, length, properties };
  if (isAnonymous || draw.chance(0.6)) return hop;
  if (length) return { ...hop, variable: scope.declare({ type: "relationships", isOptional }).name };
  const known = earlier.find((each) => each.type === "relationship" && each.witness === witness);
  return { ...hop, variable: (known ?? scope.declare({ type: "relationship", witness, isOptional })).name };
}

function drawLength(scope: Scope, types: string[], direction: Hop["direction"]): Hop["length"] {
  const { draw, graph } = scope.source;
  const min = draw.pick([0, 0, 1, 1, 1, 2]);
  const isUnbounded = draw.chance(0.35) && hasFewWalks(graph, types, direction);
  return isUnbounded ? { min } : { min, max: Math.max(min, draw.between(1, 3)) };
}

/** A plan may start an unbounded walk at nodes that the evaluator never tries, so it must be cheap from all of them. */
function hasFewWalks(graph: Graph, types: string[], direction: Hop["direction"]): boolean {
  const anyNode = { labels: [], properties: [] };
  const hop = { types, direction, length: { min: 0 }, properties: [], to: anyNode };
  try {
    matchPatterns([{ start: anyNode, hops: [hop] }], {}, new Evaluation(graph, MOST_WALKING_STEPS));
    return true;
  } catch (error) {
    if (error instanceof NoAnswer) return false;
    throw error;
  }
}

function drawPropertyMap(
  scope: Scope,
  witness: Entity | undefined,
  { earlier }: PatternOptions,
  probability: number,
): PropertyMap {
  const { draw } = scope;
  if (!draw.chance(probability)) return [];
  const other: Variable | undefined = draw.pick(earlier);
  if (other?.type === "scalar") return [[other.key!, variable(other.name)]];
  const keys = new Set(draw.several(1, draw.pick([1, 1, 2]), () => draw.pick(KEYS)));
  const isJoin = (other?.type === "node" || other?.type === "relationship") && draw.chance(0.5);
  return [...keys].map((key) => [key, isJoin ? property(other.name, key) : scope.constantFor(key, witness)]);
}

function reversed({ variable, start, hops }: Pattern): Pattern {
  const nodes = [start, ...hops.map(({ to }) => to)];
  const opposite = { out: "in", in: "out", both: "both" } as const;
  const turned = hops.map((hop, i) => ({ ...hop, direction: opposite[hop.direction], to: nodes[i] }));
  return { variable, start: nodes.at(-1)!, hops: turned.reverse() };
}
