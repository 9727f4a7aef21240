import type { Csr } from "../csr.ts";
import type { KernelContext } from "../kernel.ts";
import { withoutRepeats } from "../simple-graph.ts";
import { WorkMeter } from "../work-meter.ts";
import { STRATEGIES, type Strategy } from "./strategies.ts";

export type Colouring = Readonly<{ order: Int32Array; colours: Int32Array }>;

const UNCOLOURED = -1;

/**
 * Gives each node in turn the least colour that no neighbour has. The CSR has both directions, and loops are ignored.
 * With `interchange`, a node that would need a new colour first tries to free an old one, by swapping two colours in the
 * parts of the graph that they span around it. O(n + m) time after the ordering, and O(k^2 m) for each such try.
 * @see M. M. Sysło, N. Deo and J. S. Kowalik, "Discrete Optimization Algorithms", 1983.
 */
export function greedyColouring(
  input: Csr,
  options: Readonly<{ strategy: Strategy; interchange: boolean }>,
  context: KernelContext,
): Colouring {
  const graph = withoutRepeats(input, context);
  const { nodeCount, offsets, targets } = graph;
  const meter = new WorkMeter(context);
  const order = STRATEGIES[options.strategy](graph, context);
  const [colours, queue] = [0, 0].map(() => context.memory.int32(nodeCount).fill(UNCOLOURED));
  /** By colour plus one, so that an uncoloured neighbour needs no branch. */
  const takenNear = context.memory.int32(nodeCount + 1).fill(-1);
  const inChain = context.memory.uint8(nodeCount);

  /** Swaps the two in all that the node's neighbours of colour `a` reach through them, unless that has a neighbour of colour `b`. */
  const frees = (node: number, a: number, b: number): boolean => {
    const neighbours = targets.subarray(offsets[node], offsets[node + 1]);
    let tail = 0;
    for (const neighbour of neighbours) if (colours[neighbour] === a) inChain[(queue[tail++] = neighbour)] = 1;
    for (let head = 0; head < tail; head++) {
      const member = queue[head];
      for (let slot = offsets[member]; slot < offsets[member + 1]; slot++) {
        if (!inChain[targets[slot]] && colours[targets[slot]] === a + b - colours[member])
          inChain[(queue[tail++] = targets[slot])] = 1;
      }
      meter.add(1 + offsets[member + 1] - offsets[member]);
    }
    const isFree = !neighbours.some((neighbour) => inChain[neighbour] && colours[neighbour] === b);
    for (const member of queue.subarray(0, tail)) {
      inChain[member] = 0;
      if (isFree) colours[member] = a + b - colours[member];
    }
    return isFree;
  };
  const freedColour = (node: number, used: number): number => {
    for (let a = 0; a < used; a++) for (let b = a + 1; b < used; b++) if (frees(node, a, b)) return a;
    return used;
  };

  let used = 0;
  order.forEach((node, turn) => {
    for (let slot = offsets[node] | 0, end = offsets[node + 1] | 0; slot < end; slot++)
      takenNear[colours[targets[slot]] + 1] = node;
    let colour = 0;
    while (takenNear[colour + 1] === node) colour++;
    colours[node] = colour === used && options.interchange ? freedColour(node, used) : colour;
    used = Math.max(used, colours[node] + 1);
    meter.fraction = turn / nodeCount;
    meter.add(1 + offsets[node + 1] - offsets[node]);
  });
  return { order, colours };
}
