/**
 * A stable merge sort in small steps: rows are sorted in runs as they arrive, and the runs merged as they are read.
 * A row starts with its keys. Large keys make comparisons slow, so they are weighed, and compared with pauses.
 */
import type { Pause, Task } from "../../../core/task.ts";
import { order } from "../../../core/values/compare.ts";
import { LIST_BYTES, sizeOf, SLOT_BYTES } from "../../../core/values/size.ts";
import { isMoment } from "../../../core/values/temporal.ts";
import type { List, Value } from "../../../core/values/value.ts";
import { orderPaced } from "../sliced/compare.ts";
import { Pace, weigh, type Pacer } from "../sliced/pace.ts";
import { sortSliced, type Sign } from "../sliced/sort.ts";
import { ITEM_WORK, STEP_WORK } from "../sliced/work.ts";
import { Account, type Holder } from "./account.ts";
import { LeastKeys } from "./least-keys.ts";

const RUN_LENGTH = 2048;
/** Keeping the best rows sorts twice as many at a time. Beyond this, that step would take too long. */
const MOST_KEPT = 8192;
/**
 * Once it has the best rows so far, it takes this much of new ones before it sorts again. When the newest rows are wanted,
 * every row beats the earlier ones, and a long batch that is in order takes one comparison for each.
 */
const BATCH_BYTES = 48 * 1024;
/** Rows whose keys together weigh no more than this are sorted in one step. */
const RUN_WORK = 4 * STEP_WORK;
/** While no row's keys weigh more than this, choosing the next row of the merge needs no pause. */
const LIGHT_ROW_WORK = STEP_WORK / 64;

type Cursor = { readonly run: readonly List[]; readonly rank: number; next: number };

export class Sorter {
  /** The first key of the last of the rows that are kept, or null while there is no such row. */
  lastKey: Value = null;
  readonly #account: Account;
  #runs: List[][] = [];
  #rows: List[] = [];
  #wanted = Infinity;
  #kept = Infinity;
  /** Follows the rows from the first call of `isPast` on. */
  #firstKeys: LeastKeys | undefined;
  /** The last of the rows that are kept. No row that sorts after it matters. */
  #cutoff: List | undefined;
  /** The weight of the keys in `#rows`. */
  #work = 0;
  #unsortedBytes = 0;
  #hasHeavyRow = false;

  /** `compare` orders two rows at once. `descending` has the direction of each key, for doing so in steps. */
  constructor(
    private readonly query: Holder & Pacer & { fuel: number },
    private readonly compare: (a: List, b: List) => number,
    private readonly descending: readonly boolean[],
  ) {
    this.#account = new Account(query);
  }

  /** Only the first `count` rows will be read. */
  keepOnly(count: number): void {
    this.#wanted = count;
    this.#kept = count <= MOST_KEPT ? count : Infinity;
  }

  /** True if a row with this first key cannot be among those kept, so that it need not be built. */
  excludes(firstKey: Value): boolean {
    const last = this.lastKey;
    if (typeof firstKey === "number" && typeof last === "number") {
      return this.descending[0] ? firstKey < last : firstKey > last;
    }
    if (this.#cutoff === undefined || weighKey(firstKey) > LIGHT_ROW_WORK) return false;
    return (this.descending[0] ? order(last, firstKey) : order(firstKey, last)) > 0;
  }

  /**
   * True if it has as many rows as `keepOnly` asked for whose first keys all sort strictly before this one. A scan in the
   * order of the first key may then stop. Unlike `excludes`, it is never late.
   */
  isPast(firstKey: Value): boolean {
    if (this.#wanted === Infinity) return false;
    if (this.#firstKeys === undefined) {
      this.#firstKeys = new LeastKeys(this.#wanted, this.descending[0] ? -1 : 1, this.#account, this.query);
      for (const run of [...this.#runs, this.#rows]) for (const row of run) this.#firstKeys.add(row[0]);
    }
    return this.#firstKeys.precede(firstKey);
  }

  /** May defer its work. */
  add(row: List): void {
    const work = this.#weigh(row);
    if (work > LIGHT_ROW_WORK) return this.query.defer(this.#addHeavy(row, work));
    if (this.#cutoff !== undefined && this.compare(row, this.#cutoff) >= 0) return;
    if (!this.#append(row, work)) return;
    if (this.#work > RUN_WORK) return this.query.defer(this.#sortRowsSliced());
    this.#endRun(this.#rows.sort(this.compare));
  }

  /** Call after the last row and before `sorted`. May defer its work. */
  finish(): void {
    if (this.#work > RUN_WORK) this.query.defer(this.#sortRowsSliced(true));
    else if (this.#rows.length > 0) this.#endRun(this.#rows.sort(this.compare), true);
  }

  /** The rows, with pauses among them. */
  sorted(): Iterable<List | Pause> {
    return this.#runs.length > 1 ? this.#merge() : (this.#runs[0] ?? []);
  }

  clear(): void {
    this.#runs = [];
    this.#rows = [];
    this.#cutoff = this.#firstKeys = undefined;
    this.lastKey = null;
    this.#work = this.#unsortedBytes = 0;
    this.#hasHeavyRow = false;
    this.#account.clear();
  }

  #weigh(row: List): number {
    let work = 0;
    for (let i = 0; i < this.descending.length; i++) work += weighKey(row[i]);
    // Weighing stops early, so a key above one step may have any size.
    return work > STEP_WORK ? Infinity : work;
  }

  *#addHeavy(row: List, work: number): Task {
    this.#hasHeavyRow = true;
    if (this.#cutoff !== undefined && (yield* this.#compareSliced(row, this.#cutoff, new Pace())) >= 0) return;
    if (this.#append(row, work)) yield* this.#sortRowsSliced();
  }

  /** True when it is time to sort the rows. */
  #append(row: List, work: number): boolean {
    const bytes = bytesOf(row);
    this.#account.hold(bytes);
    this.#unsortedBytes += bytes;
    this.#firstKeys?.add(row[0]);
    this.#work += work;
    const count = this.#rows.push(row);
    if (this.#kept === Infinity) return count >= RUN_LENGTH;
    return count >= 2 * this.#kept + 32 && (this.#cutoff === undefined || this.#unsortedBytes >= BATCH_BYTES);
  }

  *#sortRowsSliced(isLast = false): Task {
    const pace = new Pace();
    this.#endRun(yield* sortSliced(this.#rows, (a, b) => this.#comparePaced(a, b, pace), pace), isLast);
  }

  /** When only the best rows are wanted, they stay to be sorted again with the next ones. */
  #endRun(sorted: List[], isLast = false): void {
    this.query.fuel -= sorted.length;
    this.#unsortedBytes = 0;
    if (isLast || this.#kept === Infinity) {
      this.#runs.push(sorted);
      this.#rows = [];
      this.#work = 0;
      return;
    }
    for (const dropped of sorted.splice(this.#kept)) this.#account.release(bytesOf(dropped));
    this.#rows = sorted;
    this.#cutoff = sorted.at(-1);
    this.lastKey = this.#cutoff?.[0] ?? null;
    this.#work = 0;
    for (let i = 0; i < sorted.length && this.#work <= RUN_WORK; i++) this.#work += this.#weigh(sorted[i]);
  }

  #comparePaced(a: List, b: List, pace: Pace): Sign {
    return pace.affords(this.#weigh(a) + this.#weigh(b)) ? this.compare(a, b) : this.#compareSliced(a, b, pace);
  }

  *#compareSliced(a: List, b: List, pace: Pace): Task<number> {
    for (const [i, isDescending] of this.descending.entries()) {
      const sign = orderPaced(a[i], b[i], pace);
      const result = typeof sign === "number" ? sign : yield* sign;
      if (pace.spend(0)) yield;
      if (result !== 0) return isDescending ? -result : result;
    }
    return 0;
  }

  *#merge(): Generator<List | Pause, void, void> {
    const pace = new Pace();
    const isHeavy = this.#hasHeavyRow;
    const rank = (a: Cursor, b: Cursor): number => this.compare(a.run[a.next], b.run[b.next]) || a.rank - b.rank;
    const cursors = this.#runs.map((run, i): Cursor => ({ run, rank: i, next: 0 }));
    // A sorted array is a heap.
    const heap = yield* sortSliced(cursors, (a, b) => this.#comparePaced(a.run[0], b.run[0], pace), pace);
    while (heap.length > 0) {
      let sinking = heap[0];
      yield sinking.run[sinking.next];
      if (++sinking.next === sinking.run.length) {
        sinking = heap.pop()!;
        if (heap.length === 0) return;
      }
      let at = 0;
      for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
        if (child + 1 < heap.length) {
          const left = heap[child];
          const right = heap[child + 1];
          if ((isHeavy ? yield* this.#rankSliced(right, left, pace) : rank(right, left)) < 0) child++;
        }
        if ((isHeavy ? yield* this.#rankSliced(sinking, heap[child], pace) : rank(sinking, heap[child])) < 0) break;
        heap[at] = heap[child];
      }
      heap[at] = sinking;
    }
  }

  *#rankSliced(a: Cursor, b: Cursor, pace: Pace): Task<number> {
    return (yield* this.#compareSliced(a.run[a.next], b.run[b.next], pace)) || a.rank - b.rank;
  }
}

function weighKey(key: Value): number {
  return isMoment(key) ? ITEM_WORK : weigh(key);
}

function bytesOf(row: List): number {
  let bytes = SLOT_BYTES + LIST_BYTES;
  for (let i = 0; i < row.length; i++) bytes += sizeOf(row[i]);
  return bytes;
}
