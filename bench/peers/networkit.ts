import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { PythonDialogue } from "../harness/python.ts";
import { writeGraphFile } from "./graph-file.ts";

export type PlmRun = Readonly<{ seconds: number; groupOf: Int32Array; version: string }>;

/** One graph in NetworKit, which keeps it between runs. Its times leave out reading the graph. */
export class Networkit {
  readonly #groupsFile: string;
  readonly #peer: PythonDialogue;

  constructor(edges: EdgeList, scratch: string) {
    const graphFile = join(scratch, "graph.bin");
    this.#groupsFile = join(scratch, "groups.bin");
    writeGraphFile(graphFile, edges);
    this.#peer = new PythonDialogue("networkit_peer.py", [graphFile, this.#groupsFile]);
  }

  async plm(threads: number): Promise<PlmRun> {
    const run = await this.#peer.ask<Omit<PlmRun, "groupOf">>(threads);
    return { ...run, groupOf: new Int32Array(Uint8Array.from(readFileSync(this.#groupsFile)).buffer) };
  }

  close(): void {
    this.#peer.close();
  }
}
