/** Levenshtein's table between one word and many terms. Sorted terms share their beginnings, and so the first rows. */
import type { Task } from "../../../core/task.ts";
import type { Segment } from "./segment.ts";
import type { Fuzziness } from "./parsing/text-query.ts";

const ROWS_PER_PAUSE = 2048;
const NO_UNIT = 0x10000;

export class EditTable {
  /** Row i has the distances of the term's first i units from each beginning of the word. */
  readonly #rows: Int32Array;
  readonly #width: number;
  /** The units that the rows are for, and by row the least distance of the whole word from a beginning of them. */
  readonly #units: Uint16Array;
  readonly #prefixDistances: Int32Array;
  #depth = 0;
  /** After `measure`: whether the unit after `#depth` rules out every term that begins so. */
  #isRuledOut = false;
  #rowCount = 0;

  constructor(
    private readonly word: string,
    private readonly fuzziness: Fuzziness,
  ) {
    const height = word.length + fuzziness.edits + 2;
    this.#width = word.length + 1;
    this.#rows = new Int32Array(height * this.#width);
    this.#units = new Uint16Array(height);
    this.#prefixDistances = new Int32Array(height);
    for (let i = 0; i <= word.length; i++) this.#rows[i] = i;
    this.#prefixDistances[0] = word.length;
  }

  /** Infinite if it is more than the edits allow. */
  distanceTo(term: string): number {
    return this.#measure(
      new Uint16Array(term.length).map((_, i) => term.charCodeAt(i)),
      0,
      term.length,
    );
  }

  /** Calls `visit` for each entry that is near enough. It skips all that begin in a way that is too far off. */
  *search(segment: Segment, first: number, visit: (entry: number, distance: number) => void): Task {
    const { characters, termStarts, entryCount } = segment;
    for (let entry = first; entry < entryCount;) {
      const distance = this.#measure(characters, termStarts[entry], termStarts[entry + 1]);
      if (distance < Infinity) visit(entry, distance);
      entry = !this.#isRuledOut ? entry + 1 : firstWith(segment, entry, this.#depth, this.#nextHopefulUnit());
      if (++this.#rowCount < ROWS_PER_PAUSE) continue;
      this.#rowCount = 0;
      yield;
    }
  }

  #measure(characters: Uint16Array, from: number, to: number): number {
    const { edits, isPrefix } = this.fuzziness;
    const length = to - from;
    let depth = 0;
    while (depth < this.#depth && depth < length && this.#units[depth] === characters[from + depth]) depth++;
    let isHopeless = false;
    for (; depth < length && !isHopeless; depth++) isHopeless = this.#fillRow(depth, characters[from + depth]) > edits;
    this.#depth = isHopeless ? depth - 1 : depth;
    const whole = isHopeless ? Infinity : this.#rows[(depth + 1) * this.#width - 1];
    const distance = isPrefix ? this.#prefixDistances[depth] : whole;
    this.#isRuledOut = isHopeless && distance > edits;
    return distance <= edits ? distance : Infinity;
  }

  /** All edits are spent, so only the word's own units can follow. Gives the least after the one that was ruled out. */
  #nextHopefulUnit(): number {
    const { word } = this;
    const row = this.#depth * this.#width;
    let next = NO_UNIT;
    for (let i = 0; i < word.length; i++) {
      const unit = word.charCodeAt(i);
      if (this.#rows[row + i] <= this.fuzziness.edits && unit > this.#units[this.#depth] && unit < next) next = unit;
    }
    return next;
  }

  /** Fills the row after `depth`, and gives its least distance. */
  #fillRow(depth: number, unit: number): number {
    const { word } = this;
    const [rows, width] = [this.#rows, this.#width];
    const row = (depth + 1) * width;
    const previous = this.fuzziness.transposes && depth > 0 ? this.#units[depth - 1] : -1;
    let least = (rows[row] = depth + 1);
    for (let i = 1; i < width; i++) {
      const own = word.charCodeAt(i - 1);
      let distance = Math.min(
        rows[row + i - 1] + 1,
        rows[row - width + i] + 1,
        rows[row - width + i - 1] + +(own !== unit),
      );
      if (own === previous && i > 1 && word.charCodeAt(i - 2) === unit)
        distance = Math.min(distance, rows[row - 2 * width + i - 2] + 1);
      rows[row + i] = distance;
      if (distance < least) least = distance;
    }
    this.#units[depth] = unit;
    this.#prefixDistances[depth + 1] = Math.min(this.#prefixDistances[depth], rows[row + width - 1]);
    this.#rowCount++;
    return least;
  }
}

/** The first later entry that differs within `length` units, or has at least `unit` next. It is seldom far, so the steps start small. */
function firstWith(
  { characters, termStarts, entryCount }: Segment,
  entry: number,
  length: number,
  unit: number,
): number {
  const start = termStarts[entry] | 0;
  let low = entry;
  let high = entryCount;
  for (let step = 2; low + 1 < high; step = Math.min(4 * step, entryCount)) {
    const other = Math.min(low + step, (low + high) >> 1);
    const otherStart = termStarts[other] | 0;
    let same = termStarts[other + 1] - otherStart > length && characters[otherStart + length] < unit ? length : -1;
    while (same > 0 && characters[otherStart + same - 1] === characters[start + same - 1]) same--;
    if (same === 0) low = other;
    else high = other;
  }
  return high;
}
