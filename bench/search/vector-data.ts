/** The vectors that hnswlib_peer.py writes, and the recall of a search on them. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { installEnvironment, pythonIn, runPythonPeer } from "../harness/python.ts";
import { note } from "../harness/report.ts";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const ENVIRONMENT = fromRoot(".cache/bench-search");

export const NEIGHBOURS = 10;
export const WANTED_RECALL = 0.95;
export const DIMENSIONS = (process.env.DIMENSIONS ?? "384,1536").split(",").map(Number);
const CLUSTERED_COUNT = Number(process.env.VECTORS ?? 100_000);
const EMBEDDED = { count: 20_000, dimensions: 384 };
const NEAR_THE_BEST = 0.01;
const WIDTHS = [10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 128, 160, 200, 256, 400];

export async function askPeer<Answer>(...args: (string | number)[]): Promise<Answer> {
  await installEnvironment(ENVIRONMENT, fromRoot("bench/peers/search-requirements.txt"));
  return runPythonPeer("hnswlib_peer.py", args, pythonIn(ENVIRONMENT));
}

export class VectorData {
  readonly queries: number[][];

  private constructor(
    readonly name: string,
    readonly folder: string,
    readonly dimensions: number,
  ) {
    this.queries = [...this.batches("queries")].flatMap(({ vectors }) => vectors);
  }

  static async clustered(scratch: string, dimensions: number): Promise<VectorData> {
    const folder = join(scratch, `vectors-${dimensions}`);
    await askPeer("clustered", folder, CLUSTERED_COUNT, dimensions);
    return new VectorData(`${dimensions} dimensions`, folder, dimensions);
  }

  /** They take a minute to compute, so they are kept. */
  static async embedded(): Promise<VectorData> {
    const folder = fromRoot(".cache/bench-embeddings");
    note("embedding sentences");
    if (!existsSync(join(folder, "later-truth"))) await askPeer("embedded", folder, EMBEDDED.count);
    return new VectorData("Real embeddings", folder, EMBEDDED.dimensions);
  }

  *batches(file: "base" | "queries" | "replacements"): Generator<{ first: number; vectors: number[][] }> {
    const { dimensions } = this;
    const floats = new Float32Array(new Uint8Array(readFileSync(join(this.folder, file))).buffer);
    for (let first = 0, count = floats.length / dimensions; first < count; first += 1000) {
      const vectorAt = (_: unknown, i: number): number[] =>
        Array.from(floats.subarray((first + i) * dimensions, (first + i + 1) * dimensions));
      yield { first, vectors: Array.from({ length: Math.min(1000, count - first) }, vectorAt) };
    }
  }

  /** `search` gives the rows of the base that it finds. */
  async recallOf(search: (query: number[]) => Promise<readonly number[]>, file = "truth"): Promise<number> {
    const truth = new Int32Array(new Uint8Array(readFileSync(join(this.folder, file))).buffer);
    let found = 0;
    for (const [i, query] of this.queries.entries()) {
      const nearest = truth.subarray(i * NEIGHBOURS, (i + 1) * NEIGHBOURS);
      found += (await search(query)).filter((row) => nearest.includes(row)).length;
    }
    return found / truth.length;
  }

  /** The narrowest search that has the wanted recall. If none has, the narrowest that comes near the best. */
  async tune(
    search: (query: number[], width: number) => Promise<readonly number[]>,
  ): Promise<{ width: number; recall: number }> {
    const tried: { width: number; recall: number }[] = [];
    for (const width of WIDTHS) {
      const recall = await this.recallOf((query) => search(query, width));
      if (recall >= WANTED_RECALL) return { width, recall };
      tried.push({ width, recall });
    }
    note(`no search has a recall of ${WANTED_RECALL}: ${tried.map(({ recall }) => recall.toFixed(2)).join(" ")}`);
    return tried.find(({ recall }) => recall >= tried.at(-1)!.recall - NEAR_THE_BEST)!;
  }
}
