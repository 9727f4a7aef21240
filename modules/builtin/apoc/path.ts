/** The part of the graph within reach of some nodes, under APOC's filters. */
import type { Task } from "../../../core/task.ts";
import { OBJECT_BYTES } from "../../../core/values/size.ts";
import { NodeRef, RelationshipRef, type Value } from "../../../core/values/value.ts";
import {
  Exact,
  IdMap,
  NODE,
  nullable,
  readProcedure,
  type BuiltinGraph,
  type ValueMap,
} from "../../builtin-sdk/index.ts";
import { configArgument, count, readConfig, toggle, type Setting } from "../arguments/settings.ts";
import { nodeIdsIn, NODES_DOC } from "./entities.ts";

const FILTER: Setting<string> = {
  fallback: "",
  expected: "names joined by |, with no sequence",
  read: (given) => (typeof given === "string" && !given.includes(",") ? given : undefined),
};

const SETTINGS = {
  relationshipFilter: FILTER,
  labelFilter: FILTER,
  minLevel: count(0, -1, 1),
  maxLevel: count(-1, -1),
  limit: count(-1, -1),
  filterStartNode: toggle(false),
  bfs: toggle(true),
};

const ARGS = [
  { name: "startNode", type: nullable(Exact.ANY), doc: NODES_DOC },
  configArgument(SETTINGS, "libraries.md#apoc"),
] as const;

export const subgraphNodes = readProcedure({
  doc: "Yields each node within reach, the nearest first.",
  args: ARGS,
  yields: { node: NODE },
  example:
    "MATCH (n {name: 'Ada'})\nCALL apoc.path.subgraphNodes(n, {relationshipFilter: 'KNOWS>', maxLevel: 1}) YIELD node\nRETURN node.name",
  *run(graph: BuiltinGraph, { startNode, config }) {
    const reached = yield* reach(graph, startNode, config);
    for (let i = 0; i < reached.size; i++) yield { node: new NodeRef(reached.keyAt(i)) };
  },
});

export const subgraphAll = readProcedure({
  doc: "Yields the nodes of `subgraphNodes`, and every relationship between two of them, whatever its type.",
  args: ARGS,
  yields: { nodes: Exact.LIST, relationships: Exact.LIST },
  example:
    "MATCH (n {name: 'Ada'})\nCALL apoc.path.subgraphAll(n, {maxLevel: 1}) YIELD nodes, relationships\nRETURN size(nodes), size(relationships)",
  *run(graph: BuiltinGraph, { startNode, config }) {
    const reached = yield* reach(graph, startNode, config);
    const relationships: RelationshipRef[] = [];
    const links = graph.view.linkCursor();
    for (let i = 0; i < reached.size; i++) {
      for (links.open(reached.keyAt(i), "out"); links.advance();) {
        const before = relationships.length;
        for (let j = 0; j < links.count; j++)
          if (reached.has(links.neighbors[j])) relationships.push(new RelationshipRef(links.ids[j]));
        graph.reserve(OBJECT_BYTES * (relationships.length - before));
        if (graph.shouldPause(1 + links.count)) yield;
      }
    }
    yield {
      nodes: yield* graph.buildList(reached.size, OBJECT_BYTES, (i) => new NodeRef(reached.keyAt(i))),
      relationships,
    };
  },
});

/** Breadth first. Its keys are the nodes to yield, in order. */
function* reach(graph: BuiltinGraph, start: Value, given: ValueMap): Task<IdMap> {
  const { view } = graph;
  const { minLevel, maxLevel, limit, filterStartNode, ...filters } = readConfig(SETTINGS, given);
  const judge = labelJudge(filters.labelFilter);
  const steps = stepsOf(filters.relationshipFilter).map(({ type, direction }) => ({
    direction,
    links: view.linkCursor(type ? [type] : undefined),
  }));
  const [levels, reached] = [new IdMap(graph.account), new IdMap(graph.account)];
  for (const id of nodeIdsIn(graph, start)) levels.set(id, 0);
  for (let next = 0; next < levels.size && reached.size !== limit; next++) {
    const [node, level] = [levels.keyAt(next), levels.valueAt(next)];
    const { isYielded, goesOn } = judge(view.labelsOf(node), level > 0 || filterStartNode);
    if (isYielded && level >= minLevel) reached.add(node, level);
    if (graph.shouldPause()) yield;
    for (const { links, direction } of goesOn && level !== maxLevel ? steps : []) {
      for (links.open(node, direction); links.advance();) {
        for (let i = 0; i < links.count; i++)
          if (!levels.has(links.neighbors[i])) levels.add(links.neighbors[i], level + 1);
        if (graph.shouldPause(1 + links.count)) yield;
      }
    }
  }
  return reached;
}

function partsOf(filter: string): string[] {
  return filter.split("|").flatMap((part) => part.trim() || []);
}

/** `A>|<B|C` */
function stepsOf(filter: string): { type: string; direction: "out" | "in" | "both" }[] {
  return (filter.trim() ? partsOf(filter) : [""]).map((part) => ({
    type: part.replace(/^[<>:]+|[<>]+$/g, "").replace(/^`(.*)`$/, "$1"),
    direction: part.includes("<") === part.includes(">") ? "both" : part.includes(">") ? "out" : "in",
  }));
}

/** `+Allowed|-Denied|/Terminator|>End`. A name without a sign is allowed, and `A:B` needs both labels. */
function labelJudge(
  filter: string,
): (labels: readonly string[], isFiltered: boolean) => { isYielded: boolean; goesOn: boolean } {
  const rules = partsOf(filter).map((part) => ({
    sign: /^[-/>]/.exec(part)?.[0] ?? "+",
    names: part.replace(/^[-+/>]?:?/, "").split(":"),
  }));
  const hasEnds = rules.some(({ sign }) => sign === "/" || sign === ">");
  const allowsAll = rules.every(({ sign }) => sign !== "+");
  return (labels, isFiltered) => {
    if (!isFiltered) return { isYielded: !hasEnds, goesOn: true };
    const is = (wanted: string): boolean =>
      rules.some(({ sign, names }) => sign === wanted && names.every((name) => name === "*" || labels.includes(name)));
    if (is("-")) return { isYielded: false, goesOn: false };
    if (is("/") || is(">")) return { isYielded: true, goesOn: !is("/") };
    const isAllowed = allowsAll || is("+");
    return { isYielded: isAllowed && !hasEnds, goesOn: isAllowed };
  };
}
