import type { Task } from "../../../core/task.ts";
import { scoreOf } from "./bm25.ts";
import { Matches } from "./matches.ts";
import { firstFrom, intersect, positionsOf } from "./postings.ts";
import type { Segment } from "./segment.ts";
import { NO_ENTRY, type Weighed } from "./weighing.ts";

const STEPS_PER_PAUSE = 65_536;
const SEEK_STEPS = 16;

type Phrase = Extract<Weighed, { kind: "phrase" }>;

/**
 * Finds the documents that have all the terms, led by the rarest, and counts where they stand as in the phrase. It may pass
 * over those that score less than `least`.
 */
export function* matchPhrase(
  phrase: Phrase,
  segment: Segment,
  place: number,
  within?: Matches,
  least = 0,
): Task<Matches> {
  const matches = Matches.take();
  const entries = phrase.entries[place];
  if (entries.includes(NO_ENTRY)) return matches;
  const { postingStarts, documents, frequencies } = segment;
  const spans = entries.map((entry) => [postingStarts[entry] | 0, postingStarts[entry + 1] | 0]);
  let steps = 0;
  for (const [i, [start, end]] of spans.sort((a, b) => a[1] - a[0] - (b[1] - b[0])).entries()) {
    if (i === 0 && within === undefined) {
      matches.documents.set(documents.subarray(start, end));
      matches.scores.set(frequencies.subarray(start, end));
      matches.count = end - start;
    } else {
      const pairs = intersect(documents, start, end, i === 0 ? within! : matches);
      narrow(matches, pairs, phrase, segment, i === 0, i === spans.length - 1 ? least : 0);
    }
    if (matches.count === 0) return matches;
    if ((steps += end - start) >= STEPS_PER_PAUSE) yield void (steps = 0);
  }
  const matcher = new PhraseMatcher(phrase, segment, entries, matches);
  while (matcher.advance()) yield;
  return matches;
}

/** Keeps the matches that have one more term. Their scores are meanwhile the most times that they can have the phrase. */
function narrow(
  matches: Matches,
  pairs: Int32Array,
  { weight, damping, slop }: Phrase,
  { documents, frequencies, norms }: Segment,
  isFirst: boolean,
  least: number,
): void {
  const { scores } = matches;
  let kept = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const posting = pairs[i + 1];
    const own = frequencies[posting];
    // Each window of a sloppy phrase uses up one position, and the last one a position of every term.
    const most = isFirst ? own : slop === 0 ? Math.min(scores[pairs[i]], own) : scores[pairs[i]] + own - 1;
    matches.documents[kept] = documents[posting];
    scores[kept] = most;
    kept += +(least <= 0 || weight * most >= least * (most + damping[norms[posting]]));
  }
  matches.count = kept;
}

/** Scores the matches, which have all the terms, and keeps those that have the phrase. */
class PhraseMatcher {
  /** By term: its posting, the end of its postings, and where the positions of that posting begin. */
  readonly #postings: number[];
  readonly #ends: number[];
  readonly #firstPositions: number[];
  /** By term, within one document: its present position, and the end of its positions. */
  readonly #at: number[];
  readonly #stops: number[];
  readonly #hasRepeats: boolean;
  #next = 0;
  #kept = 0;

  constructor(
    private readonly phrase: Phrase,
    private readonly segment: Segment,
    private readonly entries: readonly number[],
    private readonly matches: Matches,
  ) {
    this.#postings = entries.map((entry) => segment.postingStarts[entry] | 0);
    this.#ends = entries.map((entry) => segment.postingStarts[entry + 1] | 0);
    this.#firstPositions = entries.map((entry) => segment.positionStarts[entry] | 0);
    this.#at = entries.map(() => 0);
    this.#stops = entries.map(() => 0);
    this.#hasRepeats = new Set(entries).size < entries.length;
  }

  /** False at the end. */
  advance(): boolean {
    const { matches, segment } = this;
    const { documents, frequencies, norms } = segment;
    const { weight, damping, slop } = this.phrase;
    const [postings, ends, firstPositions] = [this.#postings, this.#ends, this.#firstPositions];
    for (let steps = 0; this.#next < matches.count; this.#next++) {
      if (steps >= STEPS_PER_PAUSE) return true;
      const document = matches.documents[this.#next];
      let occurrences = 0;
      for (let term = 0; term < postings.length; term++) {
        const posting = firstFrom(documents, postings[term], ends[term], document);
        const first = positionsOf(segment, posting, ends[term], postings[term], firstPositions[term]);
        postings[term] = posting;
        this.#at[term] = firstPositions[term] = first;
        this.#stops[term] = first + frequencies[posting];
        occurrences += frequencies[posting];
      }
      steps += occurrences + SEEK_STEPS * postings.length;
      const isSimple = occurrences === postings.length && !this.#hasRepeats;
      const frequency = slop === 0 ? this.#countExact() : isSimple ? this.#countOnlyWindow() : this.#countSloppy();
      if (frequency === 0) continue;
      matches.documents[this.#kept] = document;
      matches.scores[this.#kept++] = scoreOf(weight, frequency, damping[norms[postings[0]]]);
    }
    matches.count = this.#kept;
    return false;
  }

  /** As `#countSloppy`, where each term occurs once. */
  #countOnlyWindow(): number {
    const { offsets, slop } = this.phrase;
    let first = this.segment.positions[this.#at[0]] - offsets[0];
    let last = first;
    for (let term = 1; term < offsets.length; term++) {
      const start = this.segment.positions[this.#at[term]] - offsets[term];
      first = Math.min(first, start);
      last = Math.max(last, start);
    }
    return last - first <= slop ? 1 / (1 + last - first) : 0;
  }

  #countExact(): number {
    const { positions } = this.segment;
    const { offsets } = this.phrase;
    const [at, stops] = [this.#at, this.#stops];
    let count = 0;
    for (let first = at[0]; first < stops[0]; first++) {
      const start = positions[first] - offsets[0];
      let term = 1;
      for (; term < at.length; term++) {
        while (at[term] < stops[term] && positions[at[term]] < start + offsets[term]) at[term]++;
        if (at[term] === stops[term]) return count;
        if (positions[at[term]] !== start + offsets[term]) break;
      }
      if (term === at.length) count++;
    }
    return count;
  }

  /** Each term says where the phrase would start. A window of such starts counts the less, the wider it is. */
  #countSloppy(): number {
    const { positions } = this.segment;
    const { offsets, slop } = this.phrase;
    const { entries } = this;
    const [at, stops] = [this.#at, this.#stops];
    const startOf = (term: number, ahead = 0): number => positions[at[term] + ahead] - offsets[term];
    for (let frequency = 0; ;) {
      // One word of the text cannot stand for two of the phrase.
      for (let term = 1; term < at.length; term++) {
        const twin = entries.lastIndexOf(entries[term], term - 1);
        if (twin >= 0 && at[term] <= at[twin] && (at[term] = at[twin] + 1) >= stops[term]) return frequency;
      }
      let [first, second, last] = [0, Infinity, startOf(0)];
      for (let term = 1; term < at.length; term++) {
        const start = startOf(term);
        second = Math.min(second, Math.max(start, startOf(first)));
        if (start < startOf(first)) first = term;
        last = Math.max(last, start);
      }
      const isRepeated = entries.includes(entries[first], first + 1);
      while (!isRepeated && at[first] + 1 < stops[first] && startOf(first, 1) <= second) at[first]++;
      const width = last - startOf(first);
      if (width <= slop) frequency += 1 / (1 + width);
      if (++at[first] === stops[first]) return frequency;
    }
  }
}
