import fc from "fast-check";
import { expect, test } from "vitest";
import { runNow } from "../../../../core/task.ts";
import { blockModel } from "../../../../modules/algorithms/community/blocks/block-model.ts";
import { BlockState } from "../../../../modules/algorithms/community/blocks/block-state.ts";
import { logPartitions } from "../../../../modules/algorithms/community/blocks/combinatorics.ts";
import { PairCounts } from "../../../../modules/algorithms/community/blocks/pair-counts.ts";
import { agreement } from "../../../../modules/algorithms/community/judging/agreement.ts";
import { membersByGroup, numberByEarliestNode } from "../../../../modules/algorithms/partition.ts";
import { Random } from "../../../../modules/algorithms/random.ts";
import { WorkMeter } from "../../../../modules/algorithms/work-meter.ts";
import { anyGraph, csrOf, kernelContext, randomEdges, upTo } from "../../graphs.ts";

const { memory } = kernelContext();

test("the count of an integer's partitions is within a third of a nat", () => {
  // After the turn for `parts`, each total has its number of ways with at most so many.
  const ways = upTo(2001).map((total) => +(total === 0));
  for (let parts = 1; parts <= 300; parts++) {
    for (let total = parts; total < ways.length; total++) ways[total] += ways[total - parts];
    for (const total of [5, 30, 200, 2000])
      expect(Math.abs(logPartitions(total, parts) - Math.log(ways[total]))).toBeLessThan(1 / 3);
  }
});

test("a sparse matrix keeps its counts while entries come and go", () => {
  const [counts, model, random] = [new PairCounts(5000, 5000, 40, memory), new Map(), new Random(1)];
  for (let step = 0; step < 5000; step++) {
    const key = model.size < 40 ? random.below(300) : [...model.keys()][random.below(40)];
    const amount = model.has(key) && random.below(2) === 0 ? -model.get(key) : 1;
    counts.add(key % 17, key, amount);
    if (model.set(key, (model.get(key) ?? 0) + amount).get(key) === 0) model.delete(key);
  }
  expect(upTo(300).map((key) => counts.get(key % 17, key))).toEqual(upTo(300).map((key) => model.get(key) ?? 0));
});

test("a move and a merge change the description length by what was foretold", () => {
  fc.assert(
    fc.property(
      anyGraph,
      fc.infiniteStream(fc.nat(3)),
      fc.nat(),
      fc.boolean(),
      ({ nodeCount, edges }, groups, pick, isWhole) => {
        const graph = csrOf(nodeCount, edges);
        const degrees = upTo(nodeCount).map((node) => graph.offsets[node + 1] - graph.offsets[node]);
        const classes = numberByEarliestNode(
          Int32Array.from(degrees, (degree) => degrees.indexOf(degree)),
          memory,
        );
        const open = (labels) => {
          const partition = numberByEarliestNode(Int32Array.from(labels), memory);
          const state = new BlockState({ graph, classes }, partition, new WorkMeter(kernelContext()), memory);
          const { starts, members } = membersByGroup(partition, memory);
          return { state, nats: state.descriptionLength(starts, members) };
        };
        const { state, nats } = open(Array.from(groups.take(nodeCount), (group) => group % nodeCount));
        fc.pre(state.count > 1);
        const { blockOf } = state;
        const node = pick % nodeCount;
        const moved = Int32Array.from(
          upTo(nodeCount).filter((each) => (isWhole ? blockOf[each] === blockOf[node] : each === node)),
        );
        const target = (blockOf[node] + 1) % state.count;
        const after = blockOf.map((block, each) => (moved.includes(each) ? target : block));
        state.select(moved, 0, moved.length);
        expect(state.changeOfMove(target)).toBeCloseTo(open(after).nats - nats, 8);
        if (isWhole) return;
        state.move(node, target);
        const { starts, members } = membersByGroup({ groupOf: blockOf, count: state.sizes.length }, memory);
        expect(state.descriptionLength(starts, members)).toBeCloseTo(open(after).nats, 8);
      },
    ),
  );
});

test("a random graph is one block", () => {
  expect(blockModel(csrOf(400, randomEdges(400, 2000)), { restarts: 1 }, kernelContext()).count).toBe(1);
});

test.each([
  ["within themselves", (block) => block],
  ["to one other block", (block) => block ^ 1],
])("blocks that link mostly %s are recovered", (_, partnerOf) => {
  const random = new Random(2);
  const edges = upTo(3000).map((i) => [
    i % 400,
    random.below(10) === 0 ? random.below(400) : 4 * random.below(100) + partnerOf(i % 4),
  ]);
  const found = blockModel(csrOf(400, edges), { restarts: 1 }, kernelContext());
  const planted = { groupOf: Int32Array.from(upTo(400), (node) => node % 4), count: 4 };
  expect(found.count).toBe(4);
  expect(runNow(agreement(found, planted, memory)).nmi).toBeGreaterThan(0.95);
});
