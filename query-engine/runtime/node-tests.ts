/** What a query that only reads may remember of nodes. Each begins to only once that has paid for its memory. */
import { ENTRY } from "../../storage/adjacency/entry.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { type AdjacencyCursor, SIDES, type Direction } from "../../storage/cursors/adjacency-cursor.ts";
import type { QueryContext } from "./query-context.ts";

/** Generated code counts on `Passes` being one more than `Fails`. */
export const Verdict = { Unknown: 0, Fails: 1, Passes: 2 } as const;

/** One test costs about as much as clearing so many bytes. */
const BYTES_PER_TEST = 64;
const NO_BYTES = new Uint8Array(0);

function byteForEachNode(query: QueryContext): Uint8Array<ArrayBuffer> {
  const { nextId } = query.graph.nodes;
  query.hold(nextId);
  return new Uint8Array(nextId);
}

export class NodeVerdicts {
  #verdicts = NO_BYTES;
  #tests = 0;

  constructor(private readonly query: QueryContext) {}

  get(node: number): number {
    return node < this.#verdicts.length ? this.#verdicts[node] : Verdict.Unknown;
  }

  set(node: number, verdict: number): void {
    if (node < this.#verdicts.length) this.#verdicts[node] = verdict;
    else if (this.#verdicts === NO_BYTES && ++this.#tests * BYTES_PER_TEST > this.query.graph.nodes.nextId)
      this.#verdicts = byteForEachNode(this.query);
  }
}

/** Searching a run for one node costs about as much as marking so many. */
const MARKS_PER_SEARCH = 8;

type Run = Readonly<{ entries: Int32Array; start: number; end: number }>;

/** Marks the neighbours of one anchor at a time. It ignores types and versions, so a mark proves nothing. */
export class NeighbourMarks {
  #marks = NO_BYTES;
  #searches = 0;
  #latest = NO_ENTITY;
  #anchor = NO_ENTITY;
  #runs: Run[] = [];
  /** The anchor's runs, less what searches have cost so far. */
  #debt = 0;
  #marked = NO_ENTITY;
  readonly #cursor: AdjacencyCursor;

  constructor(
    private readonly query: QueryContext,
    private readonly direction: Direction,
    types: readonly number[] | null,
  ) {
    this.#cursor = query.graph.adjacency(types);
  }

  mayJoin(anchor: number, node: number): boolean {
    if (anchor === this.#marked) return this.#marks[node] !== 0;
    this.#noteSearch(anchor);
    return true;
  }

  #noteSearch(anchor: number): void {
    if (this.#marks === NO_BYTES) {
      if (++this.#searches * BYTES_PER_TEST * MARKS_PER_SEARCH < this.query.graph.nodes.nextId) return;
      this.#marks = byteForEachNode(this.query);
    }
    // An anchor that meets only one node is not worth a look at its runs.
    const isRepeated = anchor === this.#latest;
    this.#latest = anchor;
    if (!isRepeated) return;
    if (anchor !== this.#anchor) this.#turnTo(anchor);
    if ((this.#debt -= MARKS_PER_SEARCH) > 0) return;
    this.#paint(1);
    this.#marked = anchor;
  }

  #turnTo(anchor: number): void {
    if (this.#marked !== NO_ENTITY) this.#paint(0);
    const cursor = this.#cursor;
    this.#marked = NO_ENTITY;
    this.#anchor = anchor;
    this.#debt = 0;
    this.#runs = SIDES[this.direction].map((side) => {
      cursor.open(anchor, side);
      this.#debt += (cursor.end - cursor.start) / ENTRY;
      return { entries: cursor.entries, start: cursor.start, end: cursor.end };
    });
  }

  #paint(mark: number): void {
    const marks = this.#marks;
    for (const { entries, start, end } of this.#runs) for (let i = start; i < end; i += ENTRY) marks[entries[i]] = mark;
  }
}
