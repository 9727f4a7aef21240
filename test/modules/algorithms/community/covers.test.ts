import fc from "fast-check";
import { expect, test } from "vitest";
import { coverAgreement } from "../../../../modules/algorithms/community/judging/cover-agreement.ts";
import { coverOf } from "../../../../modules/algorithms/cover.ts";
import { cooccurrences } from "../../../../modules/algorithms/structure/cooccurrence.ts";
import { anyGraph, csrOf, kernelContext, upTo } from "../../graphs.ts";
import { sum } from "./objective-definitions.ts";

const GROUPS = 5;

function omegaOf(first, second) {
  const pairs = upTo(first.length).flatMap((i) =>
    upTo(i).map((j) => [first, second].map((lists) => lists[i].filter((group) => lists[j].includes(group)).length)),
  );
  const shareOf = (test) => pairs.filter(test).length / pairs.length;
  const expected = sum(
    upTo(GROUPS + 1).map((count) => shareOf(([a]) => a === count) * shareOf(([, b]) => b === count)),
  );
  return shareOf(([a, b]) => a === b) === 1 ? 1 : (shareOf(([a, b]) => a === b) - expected) / (1 - expected);
}

function overlappingNmiOf(first, second) {
  const h = (test) => {
    const count = upTo(first.length).filter(test).length;
    return count && -count * Math.log(count / first.length);
  };
  const columnsOf = (lists) => upTo(GROUPS).map((group) => lists.map((list) => list.includes(group)));
  const entropy = (x) => h((node) => x[node]) + h((node) => !x[node]);
  const given = (x, y) => {
    const [a, b, c, d] = [0, 1, 2, 3].map((cell) => h((node) => 2 * x[node] + y[node] === cell));
    return a + d >= b + c ? a + b + c + d - entropy(y) : entropy(x);
  };
  const [xs, ys] = [first, second].map(columnsOf);
  const explained = (some, others) => sum(some.map((x) => entropy(x) - Math.min(...others.map((y) => given(x, y)))));
  const most = Math.max(sum(xs.map(entropy)), sum(ys.map(entropy)));
  return most === 0 ? 1 : (explained(xs, ys) + explained(ys, xs)) / 2 / most;
}

test("the agreement of two covers is that of the definitions", () => {
  const lists = fc.uniqueArray(fc.nat(GROUPS - 1), { maxLength: 3 });
  fc.assert(
    fc.property(fc.array(fc.tuple(lists, lists), { minLength: 2, maxLength: 40, size: "max" }), (nodes) => {
      const context = kernelContext();
      const sides = [0, 1].map((side) => nodes.map((each) => each[side]));
      const [first, second] = sides.map((side) => {
        const owners = Int32Array.from(side.flatMap((list, node) => list.map(() => node)));
        return coverOf(owners, Int32Array.from(side.flat()), { nodes: nodes.length, groups: GROUPS }, context.memory);
      });
      const counted = new Uint8Array(nodes.length).fill(1);
      const { nmi, omega } = coverAgreement(csrOf(nodes.length, []), { first, second, counted }, context);
      expect(omega).toBeCloseTo(omegaOf(...sides), 9);
      expect(nmi).toBeCloseTo(overlappingNmiOf(...sides), 9);
    }),
  );
});

test("co-occurrence gives each pair with a common neighbour once", () => {
  fc.assert(
    fc.property(anyGraph, fc.boolean(), fc.constantFrom(3, Infinity), ({ nodeCount, edges }, hasSides, maxDegree) => {
      const isPaired = hasSides ? Uint8Array.from(upTo(nodeCount), (node) => node % 2) : undefined;
      const leads = (node, via) =>
        hasSides
          ? isPaired[node] > isPaired[via] &&
            edges.some(([a, b]) => (a === node && b === via) || (a === via && b === node))
          : node !== via && edges.some(([a, b]) => a === node && b === via);
      const holders = upTo(nodeCount).map((via) => upTo(nodeCount).filter((node) => leads(node, via)));
      const expected = upTo(nodeCount).flatMap((source) =>
        upTo(nodeCount).flatMap((target) => {
          const common = holders.filter(
            (nodes) => nodes.length <= maxDegree && nodes.includes(source) && nodes.includes(target),
          );
          const weight = expect.closeTo(sum(common.map(({ length }) => 1 / (length - 1))), 9);
          return source < target && common.length > 0 ? [{ source, target, shared: common.length, weight }] : [];
        }),
      );
      const options = { isPaired, weighting: "newman", maxDegree, minShared: 1 };
      const found = Array.from(
        cooccurrences(csrOf(nodeCount, edges, hasSides ? "both" : "out"), options, kernelContext().memory),
        (pair) => pair && { ...pair },
      );
      expect(found.filter(Boolean).sort((a, b) => a.source - b.source || a.target - b.target)).toEqual(expected);
    }),
  );
});
