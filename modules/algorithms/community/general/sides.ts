import type { Csr } from "../../csr.ts";
import { NODES_PER_REPORT, type KernelContext } from "../../kernel.ts";
import { singletons } from "../../partition.ts";

/** `conflict` has the ends of an edge within one side, if there is one. */
export type Sides = Readonly<{ sides: Uint8Array; conflict?: readonly [number, number] }>;

/**
 * Checks the `given` sides of a two-mode graph, or else finds them. In each component, the earliest node at which an edge
 * starts is then on side 0. The CSR has each edge once. Nearly O(n + m) time.
 */
export function twoModeSides(arcs: Csr, { given }: Readonly<{ given?: Uint8Array }>, context: KernelContext): Sides {
  const { nodeCount, offsets, targets } = arcs;
  const sides = context.memory.shared<Uint8Array>(Uint8Array, nodeCount);
  if (given) sides.set(given);
  else context.memory.scratch(() => colour(arcs, sides, context));
  for (let node = 0; node < nodeCount; node++)
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++)
      if (sides[targets[slot]] === sides[node]) return { sides, conflict: [node, targets[slot]] };
  return { sides };
}

/** A union-find in which `sides` says whether a node is opposite its parent. An edge that closes a cycle is passed over. */
function colour({ nodeCount, offsets, targets }: Csr, sides: Uint8Array, { memory, progress }: KernelContext): void {
  const parents = singletons(nodeCount, memory);
  /** Afterwards the node is the root or its child. */
  const rootOf = (node: number): number => {
    let [root, side] = [node, 0];
    for (; parents[root] !== root; root = parents[root]) side ^= sides[root];
    for (let at = node; at !== root;) {
      const [parent, step] = [parents[at], sides[at]];
      [parents[at], sides[at]] = [root, side];
      [at, side] = [parent, side ^ step];
    }
    return root;
  };
  const rank = (root: number): number => (offsets[root] < offsets[root + 1] ? root : nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    if (node % NODES_PER_REPORT === 0) progress(node / nodeCount);
    for (let slot = offsets[node]; slot < offsets[node + 1]; slot++) {
      const target = targets[slot];
      const [a, b] = [rootOf(node), rootOf(target)];
      if (a === b) continue;
      const child = rank(a) < rank(b) ? b : a;
      sides[child] = sides[node] ^ sides[target] ^ 1;
      parents[child] = a + b - child;
    }
  }
  for (let node = 0; node < nodeCount; node++) rootOf(node);
}
