/** The two forms in which the documents of one segment are collected: a list in order, and sums by document. */
import { scoreOf } from "./bm25.ts";
import { MOST_DOCUMENTS, type Segment } from "./segment.ts";
import type { Weight } from "./weighing.ts";

/** Each takes hundreds of kilobytes, so searches pass them on. */
const MOST_SPARES = 6;

export class Matches {
  static readonly #spares: Matches[] = [];
  readonly documents = new Uint16Array(MOST_DOCUMENTS);
  readonly scores = new Float32Array(MOST_DOCUMENTS);
  count = 0;

  static take(): Matches {
    return Matches.#spares.pop() ?? new Matches();
  }

  release(): void {
    this.count = 0;
    if (Matches.#spares.length < MOST_SPARES) Matches.#spares.push(this);
  }

  keepReaching(least: number): void {
    const { documents, scores, count } = this;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      documents[kept] = documents[i];
      kept += +((scores[kept] = scores[i]) >= least);
    }
    this.count = kept;
  }

  /** The documents of either, with the sums of their scores. It takes the place of both. */
  unite(other: Matches): Matches {
    if (this.count === 0 || other.count === 0) {
      const [empty, rest] = other.count === 0 ? [other, this] : [this, other];
      empty.release();
      return rest;
    }
    const united = Matches.take();
    const { documents, scores } = united;
    let count = 0;
    for (let i = 0, j = 0; i < this.count || j < other.count; count++) {
      const own = i < this.count ? this.documents[i] : MOST_DOCUMENTS;
      const theirs = j < other.count ? other.documents[j] : MOST_DOCUMENTS;
      documents[count] = Math.min(own, theirs);
      scores[count] = (own <= theirs ? this.scores[i++] : 0) + (theirs <= own ? other.scores[j++] : 0);
    }
    united.count = count;
    this.release();
    other.release();
    return united;
  }

  /** Adds the scores of `other` to its own documents. `keeps` says which of those stay. */
  combine(other: Matches, keeps: "all" | "shared" | "unshared"): void {
    const { documents, scores } = this;
    let kept = 0;
    for (let i = 0, j = 0; i < this.count; i++) {
      const document = documents[i];
      while (j < other.count && other.documents[j] < document) j++;
      const isShared = j < other.count && other.documents[j] === document;
      if (keeps === (isShared ? "unshared" : "shared")) continue;
      documents[kept] = document;
      scores[kept++] = scores[i] + (isShared ? other.scores[j] : 0);
    }
    this.count = kept;
  }
}

/** Invariant: a spare one is all zeros. */
export class Sums {
  static readonly #spares: Sums[] = [];
  readonly scores = new Float32Array(MOST_DOCUMENTS + 1);
  /** A bit for each document that matches, since a score may be 0. */
  readonly bits = new Int32Array((MOST_DOCUMENTS + 1) / 32);

  static take(): Sums {
    return Sums.#spares.pop() ?? new Sums();
  }

  add({ documents, scores, count }: Matches): void {
    for (let i = 0; i < count; i++) {
      this.scores[documents[i]] += scores[i];
      this.bits[documents[i] >> 5] |= 1 << documents[i];
    }
  }

  addPostings(
    { documents, frequencies, norms }: Segment,
    start: number,
    end: number,
    { weight, damping }: Weight,
  ): void {
    const { scores, bits } = this;
    for (let posting = start; posting < end; posting++) {
      const document = documents[posting];
      // Rounded as in a list of matches, so that both ways give the same sum.
      scores[document] += Math.fround(scoreOf(weight, frequencies[posting], damping[norms[posting]]));
      bits[document >> 5] |= 1 << document;
    }
  }

  /** Empties and releases itself. Each document also gets the `bonus`, and is left out if it has less than `least`. */
  toMatches(documentCount: number, bonus = 0, least = -Infinity): Matches {
    const matches = Matches.take();
    const { bits, scores } = this;
    let count = 0;
    for (let word = 0, end = (documentCount + 31) >> 5; word < end; word++) {
      if (bits[word] === 0) continue;
      for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
        const document = 32 * word + 31 - Math.clz32(rest & -rest);
        const score = scores[document] + bonus;
        scores[document] = 0;
        if (score < least) continue;
        matches.documents[count] = document;
        matches.scores[count++] = score;
      }
      bits[word] = 0;
    }
    matches.count = count;
    if (Sums.#spares.length < MOST_SPARES) Sums.#spares.push(this);
    return matches;
  }
}
