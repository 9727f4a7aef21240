/** Each kernel against its definition, worked out by brute force over the sets of nodes of a small graph. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { score } from "../../../modules/algorithms/community/general/score.ts";
import { agreement } from "../../../modules/algorithms/community/judging/agreement.ts";
import { groupTotals } from "../../../modules/algorithms/community/judging/totals.ts";
import { cliquePercolation } from "../../../modules/algorithms/community/overlapping/clique-percolation.ts";
import { localCommunity } from "../../../modules/algorithms/community/overlapping/local-community.ts";
import { strongComponents } from "../../../modules/algorithms/components/strong-components.ts";
import { partitionAsCover } from "../../../modules/algorithms/cover.ts";
import { finish } from "../../../modules/algorithms/kernel.ts";
import { numberByEarliestNode } from "../../../modules/algorithms/partition.ts";
import { CliqueSearch, countCliques } from "../../../modules/algorithms/structure/cliques.ts";
import { cores } from "../../../modules/algorithms/structure/cores.ts";
import { peeledGraph } from "../../../modules/algorithms/structure/later-neighbours.ts";
import { resistance } from "../../../modules/algorithms/structure/resistance.ts";
import { triangles } from "../../../modules/algorithms/structure/triangles.ts";
import { anyGraph, csrOf, kernelContext, modularityOf, upTo } from "../graphs.ts";

const denseGraph = fc.integer({ min: 1, max: 9 }).chain((nodeCount) => {
  const node = fc.nat(nodeCount - 1);
  return fc.record({
    nodeCount: fc.constant(nodeCount),
    edges: fc.array(fc.tuple(node, node), { maxLength: 50, size: "max" }),
  });
});

function cliquesOf({ nodeCount, edges }) {
  const adjacent = (a, b) => edges.some(([x, y]) => (x === a && y === b) || (x === b && y === a));
  const sets = upTo(2 ** nodeCount).map((bits) => upTo(nodeCount).filter((node) => bits & (1 << node)));
  return sets.filter((set) => set.length > 0 && set.every((a) => set.every((b) => a === b || adjacent(a, b))));
}

const asTexts = (sets) => Array.from(sets, (set) => [...set].sort().join()).sort();
const complete = (size) => upTo(size).flatMap((a) => upTo(a).map((b) => [a, b]));

test("cliques are listed and counted within their bounds", () => {
  fc.assert(
    fc.property(
      denseGraph,
      fc.nat(4),
      fc.constantFrom(1, 2, 3, 4, Infinity),
      fc.boolean(),
      (graph, minSize, maxSize, maximal) => {
        const all = cliquesOf(graph);
        const isMaximal = (set) =>
          !all.some((other) => other.length > set.length && set.every((node) => other.includes(node)));
        const expected = all.filter(
          (set) => set.length >= minSize && set.length <= maxSize && (!maximal || isMaximal(set)),
        );
        const [csr, context] = [csrOf(graph.nodeCount, graph.edges), kernelContext()];
        const search = new CliqueSearch(
          peeledGraph(csr, {}, context),
          maximal ? "maximal" : "all",
          { minSize, maxSize },
          context.memory,
        );
        expect(asTexts(Array.from(search.cliques(), (clique) => clique?.slice()).filter(Boolean))).toEqual(
          asTexts(expected),
        );
        const largest = Math.max(0, ...expected.map((set) => set.length));
        expect(countCliques(csr, { minSize, maxSize, maximal }, context)).toEqual({
          count: BigInt(expected.length),
          largest,
        });
      },
    ),
  );
});

test.each([32, 33, 70])("the complete graph on %i nodes has 2^n - 1 cliques, and n^(n-2) spanning trees", (size) => {
  const csr = csrOf(size, complete(size));
  const counted = (maximal) => countCliques(csr, { minSize: 1, maxSize: Infinity, maximal }, kernelContext()).count;
  expect([counted(false), counted(true)]).toEqual([2n ** BigInt(size) - 1n, 1n]);
  const { logSpanningTrees, sums } = resistance(csr, kernelContext());
  expect(logSpanningTrees).toBeCloseTo((size - 2) * Math.log(size), 9);
  for (const sum of sums) expect(sum).toBeCloseTo((2 * (size - 1)) / size, 9);
});

test("triangles are the cliques of three", () => {
  fc.assert(
    fc.property(denseGraph, (graph) => {
      const expected = cliquesOf(graph).filter((set) => set.length === 3);
      const { counts, total } = triangles(csrOf(graph.nodeCount, graph.edges), {}, kernelContext());
      expect([total, ...counts]).toEqual([
        expected.length,
        ...upTo(graph.nodeCount).map((node) => expected.filter((set) => set.includes(node)).length),
      ]);
    }),
  );
});

test("clique percolation joins the cliques that share all but one node", () => {
  fc.assert(
    fc.property(denseGraph, fc.integer({ min: 2, max: 5 }), (graph, k) => {
      let groups = [];
      for (const clique of cliquesOf(graph).filter((set) => set.length === k)) {
        const touches = (group) =>
          group.some((other) => other.filter((node) => clique.includes(node)).length === k - 1);
        groups = [...groups.filter((group) => !touches(group)), [clique, ...groups.filter(touches).flat()]];
      }
      const { starts, members, count } = cliquePercolation(csrOf(graph.nodeCount, graph.edges), { k }, kernelContext());
      const found = upTo(count).map((i) => members.subarray(starts[i], starts[i + 1]));
      expect(asTexts(found)).toEqual(asTexts(groups.map((group) => new Set(group.flat()))));
      expect(found.map(([first]) => first)).toEqual(found.map(([first]) => first).sort());
    }),
  );
});

test("coreness is the last k at which peeling leaves a node", () => {
  fc.assert(
    fc.property(anyGraph, fc.boolean(), ({ nodeCount, edges }, simple) => {
      const expected = upTo(nodeCount).fill(0);
      const degree = (node, left) => {
        const ends = edges
          .flatMap(([a, b]) => (a === b ? [] : a === node ? b : b === node ? a : []))
          .filter((end) => left.includes(end));
        return simple ? new Set(ends).size : ends.length;
      };
      for (let k = 1, left = upTo(nodeCount); left.length > 0; k++) {
        while (left.some((node) => degree(node, left) < k)) left = left.filter((node) => degree(node, left) >= k);
        for (const node of left) expected[node] = k;
      }
      expect([...cores(csrOf(nodeCount, edges), { simple }, kernelContext()).coreness]).toEqual(expected);
    }),
  );
});

test("a strong component is the nodes that reach each other", () => {
  fc.assert(
    fc.property(anyGraph, ({ nodeCount, edges }) => {
      const reach = upTo(nodeCount).map((start) => {
        const reached = new Set([start]);
        for (const node of reached) for (const [a, b] of edges) if (a === node) reached.add(b);
        return reached;
      });
      const earliest = Int32Array.from(reach, (_, a) => reach.findIndex((from, b) => from.has(a) && reach[a].has(b)));
      const context = kernelContext();
      expect(strongComponents(csrOf(nodeCount, edges, "out"), {}, context)).toEqual(
        numberByEarliestNode(earliest, context.memory),
      );
    }),
  );
  const cycle = upTo(200_000).map((node) => [node, (node + 1) % 200_000]);
  expect(strongComponents(csrOf(cycle.length, cycle, "out"), {}, kernelContext()).count).toBe(1);
});

test("a partition's modularity counts a node without a group as alone", () => {
  fc.assert(
    fc.property(anyGraph, fc.infiniteStream(fc.integer({ min: -1, max: 2 })), ({ nodeCount, edges }, groups) => {
      const groupOf = Int32Array.from(groups.take(nodeCount));
      const [graph, context] = [csrOf(nodeCount, edges), kernelContext()];
      const cover = partitionAsCover({ groupOf, count: 3 }, context.memory);
      const totals = groupTotals(graph, { groups: cover.byGroup }, context);
      expect(score(graph, { cover, resolution: 2 }, context)).toBeCloseTo(
        modularityOf(
          edges,
          groupOf.map((group, node) => (group < 0 ? 3 + node : group)),
          2,
        ),
        12,
      );
      const withEnds = (ends) =>
        upTo(3).map(
          (group) => edges.filter(([a, b]) => +(groupOf[a] === group) + +(groupOf[b] === group) === ends).length,
        );
      expect([[...totals.innerEdges], [...totals.outerEdges]]).toEqual([withEnds(2), withEnds(1)]);
    }),
  );
});

test.each([
  ["0011", "1100", 1, 1],
  ["0000", "0123", 0, 0],
  ["0011", "0101", 0, -0.5],
  ["0011", "0012", 0.8, 4 / 7],
])("the partitions %s and %s have NMI %f and adjusted Rand %f", (first, second, nmi, adjustedRand) => {
  const [a, b] = [first, second].map((digits) => ({ groupOf: Int32Array.from(digits, Number), count: 4 }));
  const context = kernelContext();
  expect(finish(agreement(a, b, context.memory), context)).toEqual({
    nodes: 4,
    nmi: expect.closeTo(nmi, 12),
    adjustedRand: expect.closeTo(adjustedRand, 12),
  });
});

test("a local community keeps its seed, and no single change makes it fitter", () => {
  fc.assert(
    fc.property(anyGraph, fc.constantFrom(0.5, 1, 1.5), ({ edges }, alpha) => {
      const weightWithin = (set, isInner) =>
        edges.reduce(
          (sum, [a, b, w = 1]) => sum + w * (isInner ? 2 * +(set.has(a) && set.has(b)) : +set.has(a) + +set.has(b)),
          0,
        );
      const fitnessOf = (set) => weightWithin(set, true) / weightWithin(set, false) ** alpha || 0;
      function* edgesOf(node, visit) {
        for (const [a, b, weight = 1] of edges) if (a === node || b === node) visit(a + b - node, weight);
        yield;
      }
      const context = kernelContext();
      const { members, fitness } = finish(
        localCommunity([0], edgesOf, { alpha, maxIterations: 1000 }, context.memory),
        context,
      );
      expect([members[0], fitness]).toEqual([0, expect.closeTo(fitnessOf(new Set(members)), 9)]);
      const near = edges
        .filter(([a, b, w]) => w !== 0 && (members.includes(a) || members.includes(b)))
        .flatMap(([a, b]) => [a, b]);
      for (const node of near.filter((each) => each !== 0)) {
        const changed = new Set(members);
        if (!changed.delete(node)) changed.add(node);
        expect(fitnessOf(changed)).toBeLessThan(fitness + 1e-9);
      }
    }),
  );
});
