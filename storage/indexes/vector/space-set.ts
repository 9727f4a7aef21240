/**
 * The entries of a vector index. They are in one space, unless the vectors differ in dimension or outgrow its memory.
 *
 * A graph is never repaired. Once a third of a space is removed, or its bytes have proved too coarse, its vectors move
 * one by one to a new space, and searches use both. So a graph is always as good as a new one, and memory comes back.
 */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import { IdTable } from "../search/id-table.ts";
import { REMOVED } from "./records.ts";
import { loadSpaces, saveSpace } from "./saved-spaces.ts";
import type { VectorSettings } from "./settings.ts";
import { Space } from "./space.ts";

/** A place is the number of a space times this, plus a slot. */
const SLOTS = 2 ** 26;
/** Up to here a byte is too coarse for a component, and floats cost little. */
const MOST_UNQUANTISED_DIMENSIONS = 64;
/** Each space reserves gigabytes of addresses. */
const MOST_DIMENSIONS_WITH_SPACES = 8;
const MOST_REMOVED = { share: 1 / 3, records: 64 };
/** Higher settings would make a single step of the build too long. */
const MOST = { links: 64, buildWidth: 1000 };
const SKIPPED_PER_STEP = 1024;

export class SpaceSet {
  /** Replaced and never changed, so that a search can hold on to it. */
  all: readonly Space[] = [];
  readonly #places: IdTable;
  #hasFloats: boolean;
  #spaceCount = 0;
  #savers = 0;

  constructor(
    private readonly settings: VectorSettings,
    private readonly meter: MemoryMeter,
  ) {
    this.#places = new IdTable(meter);
    this.#hasFloats = !settings.mayQuantise;
  }

  get size(): number {
    return this.#places.size;
  }

  /** How many vectors have yet to be linked or moved. */
  get untidy(): number {
    return this.all.reduce(
      (sum, space) => sum + (this.#isWorn(space) ? space.live + 1 : space.records.count - space.graph.linked),
      0,
    );
  }

  ids(): Iterable<number> {
    return this.#places.ids();
  }

  /** 0 if the entity is not in that space. */
  slotIn({ number }: Space, id: number): number {
    const slot = this.#places.get(id) - number * SLOTS;
    return slot > 0 && slot < SLOTS ? slot : 0;
  }

  /** Whether the entity's entry is that of this vector. */
  holds(id: number, vector: Float64Array): boolean {
    const place = this.#places.get(id);
    return this.#spaceAt(place)?.holds(place % SLOTS, vector) === true;
  }

  /** False if there is no space for its dimension. */
  add(id: number, vector: Float64Array): boolean {
    const { length } = vector;
    let space = this.all.find(
      ({ records, movedUpTo }) => records.layout.dimensions === length && movedUpTo === undefined && !records.isFull,
    );
    if (space === undefined) {
      const dimensions = new Set([length, ...this.all.map(({ records }) => records.layout.dimensions)]);
      if (dimensions.size > MOST_DIMENSIONS_WITH_SPACES) return false;
      space = this.#create(length, this.#hasFloats || length <= MOST_UNQUANTISED_DIMENSIONS);
    }
    this.#places.set(id, space.number * SLOTS + space.add(id, vector));
    return true;
  }

  remove(id: number): void {
    const place = this.#places.get(id);
    this.#spaceAt(place)?.remove(place % SLOTS);
    this.#places.set(id, 0);
  }

  /** From now on every vector is kept as floats. */
  stopQuantising(): void {
    this.#hasFloats = true;
  }

  /** Links one vector, or has `move` add one anew. False if there was nothing to do. */
  tidy(move: (id: number) => void): boolean {
    if (this.#savers > 0) return false;
    for (const space of this.all) {
      if (this.#isWorn(space)) space.movedUpTo ??= 0;
      else if (space.graph.linked < space.records.count) {
        space.graph.linkNext(Math.min(this.settings.buildWidth, MOST.buildWidth));
        return true;
      }
    }
    const worn = this.all.find(({ movedUpTo }) => movedUpTo !== undefined);
    if (worn === undefined) return false;
    if (worn.live === 0) {
      worn.release();
      this.all = this.all.filter((space) => space !== worn);
      return true;
    }
    let id = REMOVED;
    for (let step = 0; id === REMOVED && step < SKIPPED_PER_STEP; step++) id = worn.records.idAt(++worn.movedUpTo!);
    if (id !== REMOVED) move(id);
    return true;
  }

  *save(): Generator<Buffer, void, void> {
    this.#savers++;
    try {
      for (const space of this.all) yield* saveSpace(space);
    } finally {
      this.#savers--;
    }
  }

  *restore(chunks: readonly Buffer[]): Task {
    yield* loadSpaces(chunks, (dimensions, hasFloats) => {
      this.#hasFloats ||= hasFloats && dimensions > MOST_UNQUANTISED_DIMENSIONS;
      return this.#create(dimensions, hasFloats);
    });
    for (const space of this.all) {
      for (let slot = 1; slot <= space.records.count; slot++) {
        const id = space.records.idAt(slot);
        if (id === REMOVED) continue;
        // An entity that changed while it was being saved may be there twice.
        this.remove(id);
        this.#places.set(id, space.number * SLOTS + slot);
        if (++space.live % SKIPPED_PER_STEP === 0) yield;
      }
    }
  }

  clear(): void {
    for (const space of this.all) space.release();
    this.all = [];
    this.#places.clear();
  }

  #spaceAt(place: number): Space | undefined {
    return this.all.find(({ number }) => number === Math.floor(place / SLOTS));
  }

  #isWorn({ records, live, movedUpTo }: Space): boolean {
    if (movedUpTo !== undefined || live === 0 || (this.#hasFloats && !records.layout.hasFloats)) return true;
    return records.count - live > Math.max(MOST_REMOVED.records, MOST_REMOVED.share * records.count);
  }

  #create(dimensions: number, hasFloats: boolean): Space {
    const { metric, links } = this.settings;
    const mostLinks = 2 * Math.max(2, Math.min(links, MOST.links));
    const layout = { dimensions, hasFloats, isInnerProduct: metric === "ip", mostLinks };
    const space = new Space(++this.#spaceCount, layout, this.meter);
    this.all = [...this.all, space];
    return space;
  }
}
