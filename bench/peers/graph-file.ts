import { writeFileSync } from "node:fs";
import type { EdgeList } from "../../modules/algorithms/csr.ts";

/** For a Python peer, in 32-bit integers: the node count, every source, then every target. */
export function writeGraphFile(path: string, { nodeCount, sources, targets }: EdgeList): void {
  writeFileSync(path, Int32Array.of(nodeCount));
  for (const ends of [sources, targets]) writeFileSync(path, ends, { flag: "a" });
}
