/**
 * What readers have learnt of a hub's array whose entries they must test for visibility. Without it, deleting a hub's
 * first relationship, or adding one and asking for the degree, would be quadratic when repeated.
 *
 *     for everyone       | gone |            settled            | unknown             |
 *     for one snapshot   |     hidden     |            visible            | unknown   |
 *
 * Entries never move within an array. A hidden one stays hidden, and a visible one stays so until it is deleted.
 */
import type { Run } from "../adjacency/adjacency-page.ts";
import { ENTRY, GONE } from "../adjacency/entry.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import type { Writer } from "../mvcc/undo-log.ts";

/** Bounds the work of one `open`. */
const LONGEST_STEP = 2 ** 16 * ENTRY;
const FREE_STEP = 8 * ENTRY;

/** The entries before `start` are not to be read, and those from there up to `end` need no test. */
class Stretch {
  start = 0;
  end = 0;
  /** The table's `deletions` when `end` was last known to hold. */
  deletions = 0;

  constructor(readonly time = 0) {}
}

const readings = new WeakMap<Int32Array, HubReading>();

export class HubReading {
  /** The integers that readers have tested for themselves. They pay for work that spares further tests. */
  credit = 0;
  readonly #shared = new Stretch();
  /** A transaction has a new `Writer` for each snapshot. */
  readonly #bySnapshot = new WeakMap<Writer, Stretch>();

  static of(entries: Int32Array): HubReading {
    if (!readings.has(entries)) readings.set(entries, new HubReading());
    return readings.get(entries)!;
  }

  /** Moves the start of `run`, which holds only `types`, past the hidden entries. True if the rest are sure to be visible. */
  trim(view: ReadView, run: Run, types: readonly number[] | null): boolean {
    const { relationships, writer, time } = view;
    if (this.#bySnapshot.get(writer)?.time !== time) this.#bySnapshot.set(writer, new Stretch(time));
    const [shared, own] = [this.#shared, this.#bySnapshot.get(writer)!];
    for (const stretch of [shared, own]) {
      if (relationships.latestDeletion(types) > stretch.deletions) stretch.end = 0;
      stretch.deletions = relationships.deletions;
    }
    const skip = (from: number, passes: (id: number) => boolean, most = LONGEST_STEP): number => {
      let at = from;
      for (const stop = Math.min(run.end, from + most); at < stop && passes(run.entries[at + 1]);) at += ENTRY;
      view.budget.charge((at - from) / ENTRY);
      return at;
    };
    const verify = (from: number, passes: (id: number) => boolean): number => {
      const end = skip(from, passes, Math.min(this.credit + FREE_STEP, LONGEST_STEP));
      this.credit = Math.max(0, this.credit - (end - from));
      return end;
    };
    shared.start = skip(shared.start, (id) => relationships.typeOfEntry(id) === GONE);
    shared.end = verify(Math.max(shared.start, shared.end), (id) => relationships.isSettled(id));
    own.start = skip(Math.max(own.start, shared.start), (id) => !view.hasRelationship(id));
    own.end = verify(Math.max(own.start, own.end, shared.end), (id) => view.hasRelationship(id));
    run.start = own.start;
    return own.end === run.end;
  }
}
