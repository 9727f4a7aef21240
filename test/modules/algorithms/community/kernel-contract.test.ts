import { describe, expect, test } from "vitest";
import { OverBudget } from "../../../../modules/algorithms/memory-budget.ts";
import { isTiny, runKernel } from "../../../../modules/runtime/pool/jobs.ts";
import { csrOf, kernelContext, randomEdges, TWO_TRIANGLES, upTo } from "../../graphs.ts";

// The weights are large enough to be rescaled, which takes memory too.
const graph = csrOf(
  2000,
  randomEdges(2000, 4000).map((edge, i) => [...edge, 1e200 * (i % 4)]),
);
const initial = Int32Array.from(upTo(2000), (node) => node % 3);
const fixed = Uint8Array.from(upTo(2000), (node) => +(node < 30));
const model = { objective: "signed", directed: true };
const agreeing = { runs: 3, delta: 0, maxRounds: 2 };

const bytesOf = (value) =>
  ArrayBuffer.isView(value)
    ? value.buffer.byteLength
    : Object.values(value).reduce((sum, part) => sum + bytesOf(part), 0);

describe.each([
  ["louvain", { restarts: 2, initial }],
  ["leiden", { restarts: 2, initial }],
  ["leidenHierarchy", { restarts: 1 }],
  ["generalCommunities", { method: "leiden", model, restarts: 2, initial, fixed, maxSize: 50 }],
  ["generalCommunities", { method: "louvain", model }],
  ["nestedCommunities", { maxSize: 10, restarts: 1 }],
  ["stableRanges", { least: 0.5, most: 2, steps: 3, similarity: 0.9, seed: 0, restarts: 1 }],
  ["blockModel", { restarts: 1 }],
  ["infomap", { directed: true, restarts: 1 }],
  ["labelPropagation", { initial }],
  ["fluid", { k: 5 }],
  ["fluid", { k: 5, initial }],
  ...["louvain", "leiden", "label_propagation", "infomap", "fast_greedy"].map((algorithm) => [
    "consensus",
    { ...agreeing, algorithm },
  ]),
])("%s (%#)", (name, options) => {
  const job = { name, graph, options };

  test("needs exactly its peak, keeps only its result, and reports rising progress", () => {
    const fractions: number[] = [];
    const context = kernelContext(Infinity, (fraction) => void fractions.push(fraction));
    const result = runKernel(job, context);
    expect(context.memory.used).toBe(bytesOf(result));
    expect(() => runKernel(job, kernelContext(context.memory.peak - 1))).toThrow(OverBudget);
    expect(fractions.filter((fraction, i) => !(fraction > (fractions[i - 1] ?? 0) - 1e-12 && fraction <= 1))).toEqual(
      [],
    );
    expect(fractions.at(-1)).toBeGreaterThan(0.7);
  });
});

test("many restarts on a tiny graph go to a worker, where they can be cancelled", () => {
  const job = (restarts) => ({ name: "louvain", graph: csrOf(6, TWO_TRIANGLES), options: { restarts } });
  expect([undefined, 1000].map((restarts) => isTiny(job(restarts)))).toEqual([true, false]);
});
