import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { nestedCommunities } from "../../../../modules/algorithms/community/general/nested.ts";
import { stableRanges } from "../../../../modules/algorithms/community/general/resolutions.ts";
import { score } from "../../../../modules/algorithms/community/general/score.ts";
import { generalCommunities } from "../../../../modules/algorithms/community/general/search.ts";
import { twoModeSides } from "../../../../modules/algorithms/community/general/sides.ts";
import { infomap } from "../../../../modules/algorithms/community/infomap/infomap.ts";
import { coverOf } from "../../../../modules/algorithms/cover.ts";
import { anyGraph, csrOf, kernelContext, upTo } from "../../graphs.ts";
import { objectiveOf, partitionsOf, problemOf, sum } from "./objective-definitions.ts";

const KINDS = {
  plain: { objective: "modularity" },
  directed: { objective: "modularity", directed: true },
  "two-mode": { objective: "bipartite" },
  signed: { objective: "signed" },
  "signed and directed": { objective: "signed", directed: true },
  layered: { objective: "modularity", layerWeights: [2, 0.5, 1] },
  "with a negative layer": { objective: "modularity", directed: true, layerWeights: [2, -1, 0] },
  "constant Potts": { objective: "cpm" },
  "directed and layered constant Potts": { objective: "cpm", directed: true, layerWeights: [1, 3, 0.5] },
};

/** With loops, parallel edges, isolated nodes and zero weights. */
function graphsOf(kind, mostNodes) {
  return fc.integer({ min: 2, max: mostNodes }).chain((nodeCount) => {
    const node = fc.nat(nodeCount - 1);
    const weight = fc.constantFrom(0, 0.5, 1, 1, 3, ...(kind.objective === "signed" ? [-1, -1, -2.5] : []));
    return fc.array(fc.tuple(node, node, weight, fc.nat(2)), { maxLength: 3 * nodeCount, size: "max" }).map((all) => {
      const sides = kind.objective === "bipartite" ? upTo(nodeCount).map((each) => each % 2) : undefined;
      const edges = all.filter(([a, b]) => !sides || sides[a] !== sides[b]);
      const valueOf = (groupOf) =>
        objectiveOf(nodeCount, edges, { ...kind, sides }, (i, j) => +(groupOf[i] === groupOf[j]), 0.8);
      return {
        nodeCount,
        edges,
        definition: { ...kind, sides },
        valueOf,
        ...problemOf(nodeCount, edges, { ...kind, sides }),
      };
    });
  });
}

const find = ({ arcs, model }, options) =>
  generalCommunities(arcs, { method: "leiden", model, resolution: 0.8, ...options }, kernelContext());
const sizesOf = ({ groupOf, count }) => upTo(count).map((group) => groupOf.filter((each) => each === group).length);

describe.each(Object.entries(KINDS))("%s", (_, kind) => {
  test("the score of a cover is the definition's", () => {
    const lists = fc.array(fc.uniqueArray(fc.nat(3), { maxLength: 3 }), { minLength: 9, maxLength: 9 });
    fc.assert(
      fc.property(graphsOf(kind, 9), lists, ({ nodeCount, edges, definition, arcs, model }, all) => {
        const pairs = upTo(nodeCount).flatMap((node) => all[node].map((group) => [node, group]));
        const context = kernelContext();
        const [nodes, groups] = [0, 1].map((i) => Int32Array.from(pairs, (pair) => pair[i]));
        const cover = coverOf(nodes, groups, { nodes: nodeCount, groups: 4 }, context.memory);
        const own = all.map((list, node) => (list.length > 0 ? list : [4 + node]));
        const together = (i, j) =>
          own[i].filter((group) => own[j].includes(group)).length / own[i].length / own[j].length;
        const expected = objectiveOf(nodeCount, edges, definition, together, 0.8);
        expect(score(arcs, { cover, model, resolution: 0.8 }, context)).toBeCloseTo(expected, 10);
        if (kind === KINDS.plain)
          expect(score(csrOf(nodeCount, edges), { cover, resolution: 0.8 }, context)).toBeCloseTo(expected, 10);
      }),
      { numRuns: 40 },
    );
  });

  test("Leiden nearly always finds the best partition of a tiny graph", () => {
    const shortfalls = fc.sample(graphsOf(kind, 5), { seed: 1, numRuns: 25 }).map((graph) => {
      const best = Math.max(...Array.from(partitionsOf(graph.nodeCount), graph.valueOf));
      return best - graph.valueOf(find(graph).groupOf);
    });
    expect(Math.min(...shortfalls)).toBeGreaterThan(-1e-9);
    expect(shortfalls.filter((each) => each > 1e-9).length).toBeLessThanOrEqual(1);
  });

  test.each(["louvain", "leiden"])("%s keeps to the largest size, and leaves fixed nodes where they were", (method) => {
    const start = fc.array(fc.tuple(fc.nat(1), fc.boolean()), { minLength: 20, maxLength: 20 });
    fc.assert(
      fc.property(graphsOf(kind, 20), start, fc.integer({ min: 1, max: 6 }), (graph, starts, maxSize) => {
        const initial = Int32Array.from(upTo(graph.nodeCount), (node) => starts[node][0]);
        const counts = [0, 0];
        const fixed = Uint8Array.from(initial, (group, node) => +(starts[node][1] && counts[group]++ < maxSize));
        const found = find(graph, { method, initial, fixed, maxSize });
        expect(Math.max(...sizesOf(found))).toBeLessThanOrEqual(maxSize);
        const pinned = upTo(graph.nodeCount).filter((node) => fixed[node]);
        const sameness = (labels) => pinned.flatMap((a) => pinned.map((b) => labels[a] === labels[b]));
        expect(sameness(found.groupOf)).toEqual(sameness(initial));
      }),
      { numRuns: 30 },
    );
  });
});

test("the sides that are found are those of a two-colouring, if there is one", () => {
  fc.assert(
    fc.property(graphsOf(KINDS.plain, 7), ({ nodeCount, edges: all }) => {
      const edges = all.slice(0, nodeCount);
      const { sides, conflict } = twoModeSides(csrOf(nodeCount, edges, "out"), {}, kernelContext());
      const isColouring = (sideOf) => edges.every(([a, b]) => sideOf(a) !== sideOf(b));
      expect(conflict === undefined).toBe(
        upTo(2 ** nodeCount).some((bits) => isColouring((node) => (bits >> node) & 1)),
      );
      expect(isColouring((node) => sides[node])).toBe(conflict === undefined);
    }),
  );
});

/** A ring of cliques, each joined to the next by one edge. */
function ringOfCliques(count, size) {
  const cliques = upTo(count * size).flatMap((node) => upTo(node % size).map((back) => [node, node - back - 1]));
  return [...cliques, ...upTo(count).map((clique) => [clique * size, ((clique + 1) % count) * size + 1])];
}

describe("nested communities", () => {
  test.each(["modularity", "cpm"])("of %s divide exactly the communities that are too large", (objective) => {
    fc.assert(
      fc.property(anyGraph, fc.integer({ min: 1, max: 8 }), ({ nodeCount, edges }, maxSize) => {
        const options = { objective, maxSize, resolution: objective === "cpm" ? 0.05 : 1 };
        let open = upTo(nodeCount);
        const parentOf = open.map(() => "all");
        for (const level of nestedCommunities(csrOf(nodeCount, edges), options, kernelContext())) {
          expect([...level.nodes]).toEqual(open);
          const sizes = sizesOf(level);
          expect(new Set(open.map((node, i) => `${parentOf[node]} ${level.groupOf[i]}`)).size).toBe(level.count);
          open.forEach((node, i) => (parentOf[node] = level.groupOf[i]));
          open = open.filter((_, i) => sizes[level.groupOf[i]] > maxSize);
        }
        expect(open).toEqual([]);
      }),
    );
  });

  test("find the cliques that modularity joins in a large ring", () => {
    const levels = nestedCommunities(csrOf(500, ringOfCliques(100, 5)), { maxSize: 5 }, kernelContext());
    expect(levels[0].count).toBeLessThan(60);
    expect(levels.flatMap(sizesOf).filter((size) => size <= 5)).toEqual(upTo(100).map(() => 5));
  });
});

test("the stable ranges cover all resolutions, and end where the ring's cliques part", () => {
  const options = { least: 0.1, most: 10, steps: 21, similarity: 1, seed: 0 };
  const ranges = stableRanges(csrOf(40, ringOfCliques(8, 5)), options, kernelContext());
  expect([0.1, ...ranges.map(({ most }) => most)]).toEqual([...ranges.map(({ least }) => least), 10]);
  // Two cliques of degree 22 gain 1 - resolution * 22 * 22 / 176 by joining.
  expect(ranges.find(({ communities }) => communities === 8).least).toBeCloseTo(176 / 484, 9);
});

test("directed Infomap gives the length of the map equation, and no longer a one than any partition's", () => {
  const edges = [
    [0, 1, 1],
    [1, 2, 2],
    [2, 0, 1],
    [2, 3, 0.2],
    [3, 4, 1],
    [4, 5, 1],
    [5, 3, 3],
    [5, 5, 1],
    [4, 6, 0.1],
    [5, 0, 0.1],
  ];
  const strengths = upTo(7).map((node) => sum(edges.filter(([a]) => a === node).map((edge) => edge[2])));
  let rates = strengths.map((each) => each / sum(strengths));
  const along = ([a, , weight]) => (rates[a] * weight) / strengths[a];
  for (let step = 0; step < 300; step++) {
    const followed = upTo(7).map((node) => 0.85 * sum(edges.filter(([, b]) => b === node).map(along)));
    rates = followed.map((rate, node) => rate + ((1 - sum(followed)) * strengths[node]) / sum(strengths));
  }
  const flowOf = (test) => sum(edges.filter(test).map(along)) / sum(edges.map(along));
  const bitsOf = (parts) => -sum(parts.map((part) => part && part * Math.log2(part / sum(parts))));
  const lengthOf = (groupOf) => {
    const groups = [...new Set(groupOf)];
    const crossing = (group, end) => flowOf((edge) => groupOf[edge[end]] === group && groupOf[edge[1 - end]] !== group);
    const visits = (group) => upTo(7).map((node) => flowOf(([, b]) => b === node && groupOf[b] === group));
    return (
      bitsOf(groups.map((group) => crossing(group, 1))) +
      sum(groups.map((group) => bitsOf([crossing(group, 0), ...visits(group)])))
    );
  };
  const found = infomap(csrOf(7, edges, "out"), { directed: true }, kernelContext());
  expect(found.codelength).toBeCloseTo(lengthOf(found.groupOf), 7);
  expect(found.codelength).toBeCloseTo(Math.min(...Array.from(partitionsOf(7), lengthOf)), 7);
});
