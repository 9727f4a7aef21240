/**
 * Moves single nodes to where they raise the objective most, in sweeps over all nodes.
 *
 * Invariant: every move raises the objective, so the sweeps end.
 */
import type { KernelContext } from "../../kernel.ts";
import type { Random } from "../../random.ts";
import type { Level, Objective } from "../primitives/objective.ts";
import { Sweeps } from "../primitives/sweeps.ts";
import { suitsBatches, sweepInBatches } from "./batched-moving.ts";
import { MoveChooser, type Standing } from "./move-chooser.ts";
import { Mover, type Repeat } from "./mover.ts";

export type MovingOptions = Readonly<{
  objective: Objective;
  /** A sweep that raises the partition's `worth` by no more than this is the last. */
  tolerance: number;
  random: Random;
}>;

/**
 * Improves `communityOf`, whose labels are below the number of nodes, and returns the rise in its `worth`.
 * The first sweep visits every node, a later one at least those whose neighbours moved.
 */
export function moveNodes(
  { graph, masses }: Level,
  communityOf: Int32Array,
  options: MovingOptions,
  context: KernelContext,
): number {
  const { objective, tolerance, random } = options;
  const { memory } = context;
  const { length } = communityOf;
  return memory.scratch(() => {
    const communityMasses = memory.shared<Float64Array>(Float64Array, length);
    const sizes = memory.shared<Int32Array>(Int32Array, length);
    const settled = memory.shared<Uint8Array>(Uint8Array, length);
    const standing = { graph, masses, objective, communityOf, communityMasses, sizes, settled };
    const mover = new Mover(standing, memory);
    const repeat: Repeat = (sweep) => {
      let total = 0;
      for (let gain = Infinity; gain > tolerance; total += gain) {
        mover.startSweep();
        gain = sweep() / (objective.totalWeight || 1);
      }
      return total;
    };
    return (suitsBatches(graph) ? sweepInBatches : sweepSingly)(standing, mover, random, repeat, context);
  });
}

/** Each node sees every move before it. */
function sweepSingly(standing: Standing, mover: Mover, random: Random, repeat: Repeat, context: KernelContext): number {
  const { settled } = standing;
  const chooser = new MoveChooser(standing, context.memory);
  const sweeps = new Sweeps(settled.length, random, context);
  const visit = (from: number, to: number): number => {
    let gain = 0;
    for (let node = from; node < to; node++) {
      if (settled[node] === 1) continue;
      gain += mover.reconsider(node, chooser);
      settled[node] = 1;
    }
    return gain;
  };
  return repeat(() => {
    mover.expect(settled.length);
    return sweeps.next({ visit });
  });
}
