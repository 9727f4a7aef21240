/**
 * Finds the entities whose vectors are nearest to a given one. The spaces give candidates from their rough copies, and the
 * stored vectors then decide. So a search may miss a near vector, but every distance that it gives is exact.
 */
import { argumentError } from "../../../core/errors.ts";
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import { centred, dot, flawOf, METRICS, numbersIn, type Metric } from "../../../core/vectors/vectors.ts";
import { numbersOfCell } from "../../columns/cell-parts.ts";
import { SLOT_MASK } from "../../columns/page.ts";
import { NO_VALUES } from "../../columns/value-page.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import { describeIndex, type IndexDefinition } from "../definition.ts";
import type { IndexKind, IndexSource } from "../index-kind.ts";
import { HitHeap, type Hits } from "../search/hit-heap.ts";
import { IdTable } from "../search/id-table.ts";
import { SearchIndex } from "../search/search-index.ts";
import { vectorSettingsOf, type VectorSettings } from "./settings.ts";
import { SpaceSet } from "./space-set.ts";
import type { Approach, Space } from "./space.ts";

export const VECTOR: IndexKind<VectorIndex> = {
  name: "vector",
  create: (definition, meter, source) => new VectorIndex(definition, meter, source),
};

export type VectorQuery = Readonly<{
  /** It has no flaw. */
  vector: Float64Array;
  count: number;
  /** How many candidates a walk keeps. More find more of the nearest, and take longer. */
  width?: number;
  filter?: (id: number) => boolean;
  /** If given, has every entity that passes the filter, each once. */
  candidates?: readonly number[];
}>;

const DEFAULT_WIDTH = { least: 64, perHit: 2 };
/** So many candidates beyond those asked for are always measured exactly, which shows how rough the copies are. */
const LEAST_SPARE_CHECKS = 3;
/** The squares of components between these stay within the range of a 32-bit float. */
const MAGNITUDE = { least: 1e-15, most: 1e15 };
/** Bytes give way to floats once so many searches, and such a share of all, had to be repeated. */
const TOO_COARSE = { searches: 8, share: 1 / 4 };
const COMPONENTS_PER_PAUSE = 2 ** 15;

export class VectorIndex extends SearchIndex {
  readonly settings: VectorSettings;
  readonly #spaces: SpaceSet;
  /** The entities whose vectors no space can hold. Every search measures each of them. */
  readonly #unplaced: IdTable;
  #searchCount = 0;
  #repeatCount = 0;

  constructor(definition: IndexDefinition, meter: MemoryMeter, source: IndexSource) {
    super(definition, meter, source);
    this.settings = vectorSettingsOf(definition);
    this.#spaces = new SpaceSet(this.settings, meter);
    this.#unplaced = new IdTable(meter);
  }

  get size(): number {
    return this.#spaces.size + this.#unplaced.size;
  }

  protected get untidy(): number {
    return this.#spaces.untidy;
  }

  /** An empty list stands for a vector that is still to come. */
  verify(id: number, value?: Value): void {
    const { table, keys } = this.source;
    if (value === undefined ? !table.pageOf(id).columns[keys[0]]?.has(id & SLOT_MASK) : value === null) return;
    const vector = value === undefined ? this.#read(id) : numbersIn(value);
    const flaw = vector?.length === 0 ? undefined : flawOf(vector, this.settings.dimensions);
    if (flaw === undefined) return;
    throw argumentError(
      `The ${describeIndex(this.definition)} cannot take the ${table.kind} with id ${id}: its value ${flaw}. ` +
        "Correct the value, or keep it in another property.",
    );
  }

  /** The costs are distances. Undefined if the index was dropped meanwhile. */
  *search(view: ReadView, query: VectorQuery): Task<Hits | undefined> {
    const { vector, filter } = query;
    const hits = new HitHeap(query.count);
    const { distance } = METRICS[this.settings.metric];
    const judge = (id: number): number => distance(vector, this.#read(id, view)!);
    const judgeAll = (ids: Iterable<number>, accepts: (id: number) => boolean): Task =>
      this.#forEach(ids, vector.length, (id) => {
        const stored = accepts(id) && (!filter || filter(id)) ? this.#read(id, view) : undefined;
        if (stored && flawOf(stored, vector.length) === undefined) hits.offer(id, distance(vector, stored));
      });
    const isWhole = yield* this.run({
      view,
      hits,
      amongEntries: (isRight) => this.#searchEntries(query, { isRight, judge, judgeAll }, hits),
      amongExceptions: (ids) => judgeAll(ids, (id) => this.source.includes(id, view)),
    });
    return isWhole ? yield* hits.sort() : undefined;
  }

  save(): Iterable<Buffer> {
    return this.#spaces.save();
  }

  *restore(chunks: readonly Buffer[]): Task {
    yield* this.#spaces.restore(chunks);
    const { nextId } = this.source.table;
    yield* this.#forEach(this.#spaces.ids(), 1, (id) => (id < nextId ? this.add(id) : this.#spaces.remove(id)));
  }

  protected absorb(ids: readonly number[]): Task {
    return this.#forEach(ids, 4 * (this.settings.dimensions ?? 1024), (id) => this.#enter(id, false));
  }

  protected tidy(): boolean {
    const hasWorked = this.#spaces.tidy(this.#move);
    if (hasWorked) this.progress++;
    return hasWorked;
  }

  protected release(): void {
    this.#spaces.clear();
    this.#unplaced.clear();
  }

  readonly #move = (id: number): void => {
    this.noteChange(id);
    this.#enter(id, true);
  };

  #enter(id: number, isMoving: boolean): void {
    const stored = this.source.includes(id) ? this.#read(id) : undefined;
    const vector = flawOf(stored, this.settings.dimensions) === undefined ? stored : undefined;
    const placed = vector && placeable(vector, this.settings.metric);
    this.progress++;
    if (placed && !isMoving && this.#spaces.holds(id, placed)) return;
    this.#spaces.remove(id);
    this.#unplaced.set(id, vector && !(placed && this.#spaces.add(id, placed)) ? 1 : 0);
  }

  /** As `view` reads it, or in its newest state. */
  #read(id: number, view?: ReadView): Float64Array | undefined {
    const { table, keys } = this.source;
    if (view === undefined) return numbersOfCell(table.pageOf(id).columns[keys[0]] ?? NO_VALUES, id & SLOT_MASK);
    const column = table.kind === "node" ? view.nodeColumn(id, keys[0]) : view.relationshipColumn(id, keys[0]);
    return numbersOfCell(column, view.slot);
  }

  *#searchEntries(query: VectorQuery, { isRight, judge, judgeAll }: Judges, hits: HitHeap): Task {
    const { filter, candidates } = query;
    const vector = placeable(query.vector, this.settings.metric);
    const spaces = this.#spaces;
    const accepts = filter ? (id: number) => isRight(id) && filter(id) : isRight;
    if (vector === undefined) yield* judgeAll(spaces.ids(), isRight);
    for (const space of vector ? spaces.all : []) {
      if (space.records.layout.dimensions !== query.vector.length) continue;
      const slots: number[] | undefined = candidates && [];
      if (slots)
        yield* this.#forEach(candidates!, 16, (id) => {
          const slot = spaces.slotIn(space, id);
          if (slot > 0) slots.push(slot);
        });
      const approach = { vector: vector!, accepts, isFiltered: filter !== undefined, slots, mayWalk: true };
      yield* this.#searchSpace(space, approach, query, judge, hits);
    }
    if (this.#unplaced.size > 0) yield* judgeAll(this.#unplaced.ids(), isRight);
  }

  /**
   * Measures the candidates exactly, the likeliest first, until the rest are further off than the copies have erred. If
   * they run out before that, the copies cannot tell the nearest apart, and a scan gives more.
   */
  *#searchSpace(space: Space, first: Approach, query: VectorQuery, judge: Judges["judge"], hits: HitHeap): Task {
    const { count } = query;
    const defaultWidth = Math.max(DEFAULT_WIDTH.least, DEFAULT_WIDTH.perHit * count);
    const { metric } = this.settings;
    for (let width = Math.max(count, query.width ?? defaultWidth), approach = first; ; width *= 8) {
      const rough = new HitHeap(width);
      yield* space.approach(approach, rough);
      const { ids, costs } = yield* rough.sort();
      const exact = new HitHeap(count);
      let error = 0;
      let next = 0;
      for (; next < ids.length; next++) {
        const estimate = metric === "l2sq" ? costs[next] : costs[next] / 2 + Number(metric === "ip");
        if (next >= count + LEAST_SPARE_CHECKS && estimate - 2 * error >= exact.bound) break;
        const distance = judge(ids[next]);
        error = Math.max(error, Math.abs(distance - estimate));
        exact.offer(ids[next], distance);
        if (next % 32 === 31) yield;
      }
      // Equal vectors have equal copies, and no width would tell them apart.
      const isSettled =
        next < width ||
        query.width !== undefined ||
        (costs[width - 1] === costs[count - 1] && judge(ids[width - 1]) === judge(ids[count - 1]));
      if (approach === first) this.#noteSearch(isSettled);
      if (isSettled) {
        for (let i = 0; i < exact.size; i++) hits.offer(exact.ids[i], exact.costs[i]);
        return;
      }
      approach = { ...first, mayWalk: false };
    }
  }

  #noteSearch(wasSettled: boolean): void {
    this.#searchCount++;
    if (!wasSettled && ++this.#repeatCount >= Math.max(TOO_COARSE.searches, TOO_COARSE.share * this.#searchCount))
      this.#spaces.stopQuantising();
  }

  /** Each visit costs about as much as reading so many components. */
  *#forEach(ids: Iterable<number>, components: number, visit: (id: number) => void): Task {
    let work = 0;
    for (const id of ids) {
      visit(id);
      if ((work += components + 32) < COMPONENTS_PER_PAUSE) continue;
      work = 0;
      yield;
    }
  }
}

type Judges = Readonly<{
  isRight: (id: number) => boolean;
  /** Gives the exact distance of an entity whose entry is right. */
  judge: (id: number) => number;
  /** Offers the hits each entity that it `accepts` and that passes the filter. */
  judgeAll: (ids: Iterable<number>, accepts: (id: number) => boolean) => Task;
}>;

/** The vector whose squared distances, or inner products, order as the metric does. Undefined if there is none. */
function placeable(vector: Float64Array, metric: Metric): Float64Array | undefined {
  const source = metric === "pearson" ? centred(vector) : vector;
  const length = Math.sqrt(dot(source, source));
  const isModerate = length >= MAGNITUDE.least && length <= MAGNITUDE.most;
  if (metric === "l2sq" || metric === "ip") return isModerate || length === 0 ? vector : undefined;
  if ((metric !== "cos" && metric !== "pearson") || !isModerate) return undefined;
  const unit = new Float64Array(source.length);
  for (let i = 0, inverse = 1 / length; i < unit.length; i++) unit[i] = source[i] * inverse;
  return unit;
}
