/**
 * The paths that a search has found, sharing their prefixes. An entry is a path: its last step, and
 * the entry that it extends. Entries are numbered as they are added, so the root is 0.
 *
 * Entries may also be chained as alternatives to one another. When those are the equally good ways
 * to one node, and only the first is extended, the tree holds all the best paths in linear space:
 *
 *     0:a <- 1:b <- 3:d <- 5:e        4 is an alternative to 3, so 5 stands
 *       ^--- 2:c <- 4:d               for both a-b-d-e and a-c-d-e
 */
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { Path } from "../../../core/values/value.ts";
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import { reserveList } from "../operators/allocation.ts";
import { doubled, NONE } from "../stores/growth.ts";
import type { PathSource, WalkContext } from "./walker.ts";

export const ROOT = 0;

const NODE = 0;
const RELATIONSHIP = 1;
const PARENT = 2;
const HOPS = 3;
const ALTERNATIVE = 4;
const RECORD = 5;

export class SearchTree implements PathSource {
  size = 0;
  /** The entry that `path` gives. Adding one moves it there. */
  focus = ROOT;
  #records = new Int32Array(3 * RECORD);

  constructor(private readonly context: WalkContext) {}

  /** Leaves only a root, at `node`. */
  reset(node: number): void {
    this.size = 0;
    this.add(NONE, NO_ENTITY, node);
  }

  add(parent: number, relationship: number, node: number): number {
    const at = this.size * RECORD;
    if (at === this.#records.length) this.#records = doubled(this.#records, this.context);
    const records = this.#records;
    records[at + NODE] = node;
    records[at + RELATIONSHIP] = relationship;
    records[at + PARENT] = parent;
    records[at + HOPS] = parent === NONE ? 0 : this.hopsOf(parent) + 1;
    records[at + ALTERNATIVE] = NONE;
    return (this.focus = this.size++);
  }

  removeLast(): void {
    this.size--;
  }

  nodeOf(entry: number): number {
    return this.#records[entry * RECORD + NODE];
  }

  relationshipOf(entry: number): number {
    return this.#records[entry * RECORD + RELATIONSHIP];
  }

  parentOf(entry: number): number {
    return this.#records[entry * RECORD + PARENT];
  }

  hopsOf(entry: number): number {
    return this.#records[entry * RECORD + HOPS];
  }

  /** The next in the chain, or `NONE`. */
  alternativeTo(entry: number): number {
    return this.#records[entry * RECORD + ALTERNATIVE];
  }

  setAlternative(entry: number, alternative: number): void {
    this.#records[entry * RECORD + ALTERNATIVE] = alternative;
  }

  /** Puts `alternative` into the chain, just after `entry`. */
  chain(entry: number, alternative: number): void {
    this.setAlternative(alternative, this.alternativeTo(entry));
    this.setAlternative(entry, alternative);
  }

  /** The entries from the root to `end`. */
  lineOf(end: number): number[] {
    reserveList(this.hopsOf(end) + 1, 2 * SLOT_BYTES, this.context);
    const line: number[] = [];
    for (let entry = end; entry !== NONE; entry = this.parentOf(entry)) line.push(entry);
    return line.reverse();
  }

  /** `line` starts at the root. */
  pathAlong(line: readonly number[]): Path {
    const nodes = [this.nodeOf(ROOT)];
    const relationships: number[] = [];
    for (let i = 1; i < line.length; i++) {
      nodes.push(this.nodeOf(line[i]));
      relationships.push(this.relationshipOf(line[i]));
    }
    return new Path(nodes, relationships);
  }

  path(): Path {
    return this.pathAlong(this.lineOf(this.focus));
  }
}
