/** Vectors of one dimension and precision, with their graph. It finds near ones by a walk or a scan, whichever is cheaper. */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import type { HitHeap } from "../search/hit-heap.ts";
import { Hnsw } from "./hnsw.ts";
import { LIST_LENGTH, PROBE, Records, REMOVED, type Layout } from "./records.ts";

/** In units of measuring one vector in a walk. */
const COST = { walk: 200, walkPerWidth: 10, scanned: 0.5, tested: 0.15 };
const SAMPLED_SLOTS = 128;

export type Approach = Readonly<{
  vector: Float64Array;
  accepts: (id: number) => boolean;
  /** Whether `accepts` may refuse many. */
  isFiltered: boolean;
  /** If given, no other slot is accepted. */
  slots?: readonly number[];
  mayWalk: boolean;
}>;

export class Space {
  readonly records: Records;
  readonly graph: Hnsw;
  /** How many records are not removed. */
  live = 0;
  /** Set once it takes no more vectors and hands its own to another space: the last slot that it has dealt with. */
  movedUpTo: number | undefined;

  constructor(
    readonly number: number,
    layout: Layout,
    meter: MemoryMeter,
  ) {
    this.records = new Records(layout, meter);
    this.graph = new Hnsw(this.records, layout.mostLinks / 2, meter);
  }

  add(id: number, vector: Float64Array): number {
    const slot = this.records.append(id, vector);
    this.live++;
    return slot;
  }

  remove(slot: number): void {
    this.records.setId(slot, REMOVED);
    this.live--;
  }

  holds(slot: number, vector: Float64Array): boolean {
    const { records } = this;
    if (vector.length !== records.layout.dimensions) return false;
    records.write(PROBE, vector);
    return records.areTwins(PROBE, slot);
  }

  release(): void {
    this.records.release();
    this.graph.release();
  }

  /** Fills the empty `found` with ids, and their distances as far as the records tell. */
  *approach(request: Approach, found: HitHeap): Task {
    const { vector, accepts, slots } = request;
    const { records, graph } = this;
    const { count } = records;
    const budget = this.#budgetForWalk(request, found.capacity);
    if (budget > 0) {
      records.write(PROBE, vector);
      // A walk cannot reach every record, so one that finds too few proves nothing.
      if (graph.search(found, accepts, budget) && found.size === found.capacity) {
        const { linked } = graph;
        return yield* this.#scan(request, count - linked, (i) => linked + 1 + i, found);
      }
      found.size = 0;
    }
    yield* this.#scan(request, slots?.length ?? count, slots ? (i) => slots[i] : (i) => i + 1, found);
  }

  /** As many vectors as a scan would cost, or 0 if a walk is expected to need more. */
  #budgetForWalk({ accepts, isFiltered, slots, mayWalk }: Approach, width: number): number {
    if (!mayWalk) return 0;
    const { count } = this.records;
    const accepted = slots?.length ?? (isFiltered ? count * this.#sampleShare(accepts) : this.live);
    const scanCost = accepted * COST.scanned + (slots?.length ?? (isFiltered ? count : 0)) * COST.tested;
    const budget = Math.min(scanCost, this.graph.mostVisits);
    return COST.walk + (COST.walkPerWidth * width * count) / accepted < budget ? budget : 0;
  }

  #sampleShare(accepts: (id: number) => boolean): number {
    const { records } = this;
    let accepted = 0;
    for (let i = 0; i < SAMPLED_SLOTS; i++) {
      // Steps of the golden ratio spread evenly, and fall in with no period of the data.
      const id = records.idAt(1 + Math.floor(((i * 0.618033988749895) % 1) * records.count));
      if (id !== REMOVED && accepts(id)) accepted++;
    }
    return accepted / SAMPLED_SLOTS;
  }

  *#scan(request: Approach, length: number, slotAt: (index: number) => number, found: HitHeap): Task {
    const { vector, accepts, isFiltered } = request;
    const { records } = this;
    for (let next = 0; next < length;) {
      // Another search may have used the probe during the pause.
      if (next > 0) yield;
      records.write(PROBE, vector);
      for (let rounds = 0; rounds < 4 && next < length; rounds++) {
        const { words, distances } = records;
        let count = 0;
        for (const end = Math.min(length, next + LIST_LENGTH); next < end; next++) {
          const slot = slotAt(next);
          const id = records.idAt(slot);
          if (id !== REMOVED && (!isFiltered || accepts(id))) words[count++] = slot;
        }
        records.kernels.measure(PROBE, count);
        for (let i = 0; i < count; i++) {
          if (distances[i] > found.bound) continue;
          const id = records.idAt(words[i]);
          if (isFiltered || accepts(id)) found.offer(id, distances[i]);
        }
      }
    }
  }
}
