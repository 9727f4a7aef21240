/** Components, cliques, cores and triangles. Direction is ignored, except by strong components and co-occurrence. */
import { arithmeticError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { MAX_INTEGER } from "../../../core/values/value.ts";
import { groupSizes } from "../../algorithms/partition.ts";
import { density as densityOf, simpleGraph } from "../../algorithms/simple-graph.ts";
import { CliqueSearch, type SizeBounds } from "../../algorithms/structure/cliques.ts";
import { clustering as clusteringOf, type Triangles } from "../../algorithms/structure/triangles.ts";
import {
  FLOAT,
  INTEGER,
  listOf,
  NODE,
  readProcedure,
  type BuiltCsr,
  type BuiltinGraph,
  type ValueMap,
} from "../../builtin-sdk/index.ts";
import {
  configArgument,
  count,
  csrRequest,
  readConfig,
  SELECTION,
  SHARED,
  toggle,
  type Config,
} from "../community/config.ts";

export { cooccurrence } from "./cooccurrence.ts";

const COMPONENTS = { ...SELECTION, min_size: SHARED.min_size };

function components(kind: "weak" | "strong", meaning: string) {
  return readProcedure({
    doc: `Yields each node with its ${kind} component: ${meaning}. Components are numbered from 0 by their earliest node.`,
    args: [configArgument(COMPONENTS)],
    yields: { node: NODE, component_id: INTEGER },
    example: `CALL structure.${kind}_components() YIELD node, component_id\nRETURN component_id, count(node) AS size`,
    *run(graph: BuiltinGraph, args) {
      const config = readConfig(COMPONENTS, args.config);
      const { csr, nodeAt } = yield* graph.csr({ ...csrRequest(config), direction: "out" });
      const found = yield* graph.compute(`${kind}Components`, csr, {});
      let kept = 0;
      const idOf = groupSizes(found, graph.memory).map((size) => (size >= config.min_size ? kept++ : -1));
      for (let index = 0; index < csr.nodeCount; index++) {
        const id = idOf[found.groupOf[index]];
        yield id < 0 ? undefined : { node: nodeAt(index), component_id: id };
      }
    },
  });
}

export const weak_components = components("weak", "the nodes that it reaches when direction is ignored");
export const strong_components = components("strong", "the nodes that it reaches and that reach it");

const CLIQUES = { ...SELECTION, min_size: SHARED.min_size, max_size: count(null) };

function boundsOf({ min_size, max_size }: Config<typeof CLIQUES>): SizeBounds {
  return { minSize: min_size, maxSize: max_size ?? Infinity };
}

const CLIQUE_KINDS = {
  all: { name: "cliques", meaning: "sets of nodes that are adjacent in pairs, single nodes and edges included" },
  maximal: { name: "maximal_cliques", meaning: "cliques that are part of no larger one" },
} as const;

function cliqueList(kind: keyof typeof CLIQUE_KINDS) {
  const { name, meaning } = CLIQUE_KINDS[kind];
  return readProcedure({
    doc: `Streams the ${meaning}. A \`LIMIT\` ends the search.`,
    args: [configArgument(CLIQUES)],
    yields: { nodes: listOf(NODE), size: INTEGER },
    example: `CALL structure.${name}({min_size: 3}) YIELD nodes\nRETURN [n IN nodes | n.name] AS names`,
    *run(graph: BuiltinGraph, args) {
      const config = readConfig(CLIQUES, args.config);
      const { csr, nodeAt } = yield* graph.csr(csrRequest(config));
      const search = new CliqueSearch(
        yield* graph.compute("peeledGraph", csr, {}),
        kind,
        boundsOf(config),
        graph.memory,
      );
      for (const clique of search.cliques()) {
        if (clique === undefined) graph.reportProgress(search.fraction);
        yield clique && { nodes: Array.from(clique.toSorted(), nodeAt), size: clique.length };
      }
    },
  });
}

function cliqueCount(kind: keyof typeof CLIQUE_KINDS) {
  const { name, meaning } = CLIQUE_KINDS[kind];
  return readProcedure({
    doc: `Counts the ${meaning}, without listing them. \`largest\` is the size of the largest that was counted.`,
    args: [configArgument(CLIQUES)],
    yields: { count: INTEGER, largest: INTEGER },
    example: `CALL structure.count_${name}({min_size: 2}) YIELD count, largest`,
    *run(graph: BuiltinGraph, args) {
      const config = readConfig(CLIQUES, args.config);
      const { csr } = yield* graph.csr(csrRequest(config));
      const counted = yield* graph.compute("countCliques", csr, { ...boundsOf(config), maximal: kind === "maximal" });
      if (counted.count > MAX_INTEGER)
        throw arithmeticError(`There are ${counted.count} cliques, which is too many for an INTEGER. Set max_size.`);
      yield counted;
    },
  });
}

export const cliques = cliqueList("all");
export const maximal_cliques = cliqueList("maximal");
export const count_cliques = cliqueCount("all");
export const count_maximal_cliques = cliqueCount("maximal");

const CORES = { ...SELECTION, simple: toggle(false) };

export const coreness = readProcedure({
  doc:
    "Yields for each node the largest k such that it lies in a subgraph whose every node has degree k or more. Each " +
    "relationship counts, so a mutual pair counts twice, unless `simple` is set. Loops never count.",
  args: [configArgument(CORES)],
  yields: { node: NODE, coreness: INTEGER },
  example: "CALL structure.coreness() YIELD node, coreness\nRETURN node.name, coreness",
  *run(graph: BuiltinGraph, args) {
    const config = readConfig(CORES, args.config);
    const { csr, nodeAt } = yield* graph.csr(csrRequest(config));
    const found = yield* graph.compute("cores", csr, { simple: config.simple });
    for (let index = 0; index < csr.nodeCount; index++) yield { node: nodeAt(index), coreness: found.coreness[index] };
  },
});

function* countTriangles(graph: BuiltinGraph, config: ValueMap): Task<BuiltCsr & Triangles> {
  const built = yield* graph.csr(csrRequest(readConfig(SELECTION, config)));
  return { ...built, ...(yield* graph.compute("triangles", built.csr, {})) };
}

export const triangles = readProcedure({
  doc: "Yields the number of triangles that each node is in. `structure.transitivity` has their total.",
  args: [configArgument(SELECTION)],
  yields: { node: NODE, triangles: INTEGER },
  example: "CALL structure.triangles() YIELD node, triangles\nRETURN node.name, triangles",
  *run(graph: BuiltinGraph, { config }) {
    const { counts, nodeAt } = yield* countTriangles(graph, config);
    for (let index = 0; index < counts.length; index++) yield { node: nodeAt(index), triangles: counts[index] };
  },
});

export const clustering = readProcedure({
  doc: "Yields for each node the share of the pairs of its neighbours that are adjacent, or 0 under two neighbours.",
  args: [configArgument(SELECTION)],
  yields: { node: NODE, clustering: FLOAT },
  example: "CALL structure.clustering() YIELD node, clustering\nRETURN node.name, clustering",
  *run(graph: BuiltinGraph, { config }) {
    const found = yield* countTriangles(graph, config);
    for (let index = 0; index < found.counts.length; index++)
      yield { node: found.nodeAt(index), clustering: clusteringOf(found, index) };
  },
});

export const transitivity = readProcedure({
  doc: "Yields the share of paths of two edges that close to a triangle, the number of triangles, and the mean clustering.",
  args: [configArgument(SELECTION)],
  yields: { transitivity: FLOAT, triangles: INTEGER, average_clustering: FLOAT },
  example: "CALL structure.transitivity() YIELD transitivity, triangles, average_clustering",
  *run(graph: BuiltinGraph, { config }) {
    const found = yield* countTriangles(graph, config);
    const sum = found.counts.reduce((total, _, index) => total + clusteringOf(found, index), 0);
    yield {
      transitivity: found.transitivity,
      triangles: found.total,
      average_clustering: sum / (found.counts.length || 1),
    };
  },
});

export const density = readProcedure({
  doc: "Yields the share of all pairs of nodes that are adjacent, or 0 under two nodes. `edges` counts those pairs.",
  args: [configArgument(SELECTION)],
  yields: { density: FLOAT, nodes: INTEGER, edges: INTEGER },
  example: "CALL structure.density() YIELD density, nodes, edges",
  *run(graph: BuiltinGraph, { config }) {
    const { csr } = yield* graph.csr(csrRequest(readConfig(SELECTION, config)));
    const edges = (yield* simpleGraph(csr, graph.memory)).targets.length / 2;
    yield { density: densityOf(csr.nodeCount, edges), nodes: csr.nodeCount, edges };
  },
});
