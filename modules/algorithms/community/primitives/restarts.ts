import type { Csr } from "../../csr.ts";
import { stage, type KernelContext } from "../../kernel.ts";
import type { Partition } from "../../partition.ts";
import { worth, type Problem } from "./objective.ts";

/** The default restarts together handle about this many nodes and slots. */
const RESTART_WORK = 400_000;
const MOST_DEFAULT_RESTARTS = 8;

/** A small graph gets several, since luck matters most there and they cost little. `thrift` divides the work. */
export function defaultRestarts({ nodeCount, targets }: Csr, thrift = 1): number {
  const affordable = Math.floor(RESTART_WORK / thrift / (nodeCount + targets.length));
  return Math.max(1, Math.min(MOST_DEFAULT_RESTARTS, affordable));
}

/** The partition of highest `worth` among `restarts` runs, or the first of several such. */
export function bestOf(
  restarts: number,
  { finest, objective }: Problem,
  context: KernelContext,
  run: (context: KernelContext) => Partition,
): Partition {
  if (restarts === 1) return run(context);
  let best: Partition | undefined;
  let bestWorth = -Infinity;
  for (let index = 0; index < restarts; index++) {
    const share = stage(context, index / restarts, (index + 1) / restarts);
    let found: Partition | undefined = run(stage(share, 0, 0.95));
    const foundWorth = worth(finest, found, objective, stage(share, 0.95, 1));
    if (best === undefined || foundWorth > bestWorth) [best, bestWorth, found] = [found, foundWorth, best];
    if (found !== undefined) context.memory.release(found.groupOf);
  }
  return best!;
}
