/** The segments of a text index, where each entity is in them, and the totals that BM25 needs. */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import { IdTable } from "../search/id-table.ts";
import type { FieldTotals } from "./bm25.ts";
import { chooseMerge, merge } from "./merging.ts";
import { MOST_DOCUMENTS, REMOVED, SEGMENT_OVERHEAD_BYTES, type Segment } from "./segment.ts";

/** A place is the number of a segment times this, plus a document. */
const DOCUMENTS = MOST_DOCUMENTS + 1;
const FIELD_BYTES = 120;

export class SegmentSet {
  /** Replaced and never changed, so that a search can hold on to it. */
  all: readonly Segment[] = [];
  /** Each property that has ever been indexed, with its number. */
  readonly fields = new Map<string, number>();
  readonly totals: FieldTotals[] = [];
  readonly #byNumber = new Map<number, Segment>();
  readonly #places: IdTable;
  #lastNumber = 0;
  #fieldBytes = 0;
  #merging: Task | undefined;
  #mayNeedMerge = false;

  constructor(private readonly meter: MemoryMeter) {
    this.#places = new IdTable(meter);
  }

  get size(): number {
    return this.#places.size;
  }

  get isTidy(): boolean {
    return this.#merging === undefined && !this.#mayNeedMerge;
  }

  fieldNamed(name: string): number {
    const known = this.fields.get(name);
    if (known !== undefined) return known;
    this.#fieldBytes += FIELD_BYTES + 2 * name.length;
    this.meter.addOnHeap(FIELD_BYTES + 2 * name.length);
    this.fields.set(name, this.totals.length);
    return this.totals.push({ documents: 0, terms: 0 }) - 1;
  }

  /** Its entities must be in no other segment. */
  add(segment: Segment): void {
    for (let document = 0; document < segment.ids.length; document++) this.#count(segment, document, 1);
    this.#install(segment);
  }

  remove(id: number): void {
    const place = this.#places.get(id);
    if (place === 0) return;
    const segment = this.#byNumber.get(Math.floor(place / DOCUMENTS))!;
    this.#count(segment, place % DOCUMENTS, -1);
    segment.ids[place % DOCUMENTS] = REMOVED;
    segment.live--;
    this.#places.set(id, 0);
    this.#mayNeedMerge = true;
  }

  /** One step of merging. False if there is nothing to merge. */
  tidy(): boolean {
    if (this.isTidy) return false;
    const merging = this.#merging ?? this.#mergeNext();
    // One that throws is over too.
    this.#merging = undefined;
    if (!merging.next().done) this.#merging = merging;
    return true;
  }

  clear(): void {
    this.#merging = undefined;
    this.#uninstall(this.all);
    this.#places.clear();
    this.meter.addOnHeap(-this.#fieldBytes);
    this.#fieldBytes = 0;
  }

  *#mergeNext(): Task {
    this.#mayNeedMerge = false;
    const sources = chooseMerge(this.all);
    if (sources.length === 0) return;
    const { merged, numbers } = yield* merge(sources);
    for (const [i, { ids }] of sources.entries()) {
      numbers[i].forEach((number, document) => {
        if (number === REMOVED || ids[document] !== REMOVED) return;
        merged.ids[number] = REMOVED;
        merged.live--;
      });
    }
    this.#uninstall(sources);
    this.#mayNeedMerge = true;
    if (merged.live > 0) this.#install(merged);
  }

  #install(segment: Segment): void {
    const first = DOCUMENTS * (segment.number = ++this.#lastNumber);
    segment.ids.forEach((id, document) => id !== REMOVED && this.#places.set(id, first + document));
    segment.leastId = segment.ids.reduce((least, id) => (id === REMOVED ? least : Math.min(least, id)), Infinity);
    this.all = [...this.all, segment];
    this.#byNumber.set(segment.number, segment);
    this.#mayNeedMerge = true;
    this.meter.bytes += segment.bytes;
    this.meter.addOnHeap(SEGMENT_OVERHEAD_BYTES);
  }

  #uninstall(segments: readonly Segment[]): void {
    this.all = this.all.filter((segment) => !segments.includes(segment));
    for (const segment of segments) {
      this.#byNumber.delete(segment.number);
      this.meter.bytes -= segment.bytes;
      this.meter.addOnHeap(-SEGMENT_OVERHEAD_BYTES);
    }
  }

  #count({ valueStarts, valueFields, valueLengths }: Segment, document: number, sign: number): void {
    for (let value = valueStarts[document]; value < valueStarts[document + 1]; value++) {
      const totals = this.totals[valueFields[value]];
      totals.documents += sign;
      totals.terms += sign * valueLengths[value];
    }
  }
}
