import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { runPythonPeer } from "../harness/python.ts";
import { writeGraphFile } from "./graph-file.ts";

export type IgraphRun = Readonly<{ seconds: number; modularity: number; version: string }>;

export type IgraphCommunities = Readonly<{ seconds: number; groupOf: number[]; version: string }>;

/** One graph in python-igraph. Its times leave out starting Python and reading the graph. */
export class Igraph {
  readonly #graphFile: string;
  readonly #groupsFile: string;

  constructor(edges: EdgeList, scratch: string) {
    this.#graphFile = join(scratch, "graph.bin");
    this.#groupsFile = join(scratch, "groups.bin");
    writeGraphFile(this.#graphFile, edges);
  }

  multilevel(seed: number): Promise<IgraphRun> {
    return runPythonPeer("igraph_peer.py", ["multilevel", this.#graphFile, seed]);
  }

  /** Runs `community_<method>` with these keyword arguments. */
  communities(method: string, seed: number, options: object = {}): Promise<IgraphCommunities> {
    return runPythonPeer("igraph_peer.py", ["communities", this.#graphFile, JSON.stringify({ method, seed, options })]);
  }

  async modularity(groupOf: Int32Array): Promise<number> {
    writeFileSync(this.#groupsFile, groupOf);
    const args = ["modularity", this.#graphFile, this.#groupsFile];
    return (await runPythonPeer<{ modularity: number }>("igraph_peer.py", args)).modularity;
  }
}
