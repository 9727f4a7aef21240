/** Finds and scores the documents of one segment, a term at a time. Removed documents are among the matches. */
import { unreachable } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { scoreOf } from "./bm25.ts";
import { Matches, Sums } from "./matches.ts";
import { matchPhrase } from "./phrases.ts";
import { intersect, POSTINGS_PER_PAUSE } from "./postings.ts";
import type { Segment } from "./segment.ts";
import { NO_ENTRY, type Weighed } from "./weighing.ts";

type Of<Kind extends Weighed["kind"]> = Extract<Weighed, { kind: Kind }>;

/** A step of a query costs about as much as this many postings. */
const STEP_POSTINGS = 64;
/** So few lists, or lists with so few matches, are merged in turn. More are added up by document. */
const MOST_MERGED = { lists: 2, matches: 1024 };

export class Matcher {
  #work = 0;

  /** `place` is that of the segment among those for which the query was weighed. */
  constructor(
    readonly segment: Segment,
    private readonly place: number,
  ) {}

  /** The caller releases the result. The documents that are not `within` may be absent, or score too little. */
  *match(query: Weighed, within?: Matches): Task<Matches> {
    if (this.#isPauseDue(within?.count ?? 0)) yield;
    switch (query.kind) {
      case "term":
        return this.#term(query, within);
      case "phrase":
        this.#work += this.costOf(query);
        return yield* matchPhrase(query, this.segment, this.place, within);
      case "constant":
        return yield* this.#constant(query);
      case "all": {
        const matches = Matches.take();
        this.#work += matches.count = this.segment.ids.length;
        for (let document = 0; document < matches.count; document++) matches.documents[document] = document;
        matches.scores.fill(query.score, 0, matches.count);
        return matches;
      }
      case "boolean":
        return yield* this.#boolean(query, within);
      default:
        return unreachable(query);
    }
  }

  *#boolean({ must, should, mustNot }: Of<"boolean">, within: Matches | undefined): Task<Matches> {
    const required = must.map((query) => ({ query, cost: this.costOf(query) })).sort((a, b) => a.cost - b.cost);
    const matches = yield* must.length > 0 ? this.match(required[0].query, within) : this.#union(should, within);
    const others = [
      ...required.slice(1).map(({ query }) => [query, "shared"] as const),
      ...mustNot.map((query) => [query, "unshared"] as const),
      ...(must.length > 0 ? should : []).map((query) => [query, "all"] as const),
    ];
    for (const [query, keeps] of others) {
      if (matches.count === 0) break;
      const other = yield* this.match(query, matches);
      matches.combine(other, keeps);
      other.release();
    }
    return matches;
  }

  *#union(queries: readonly Weighed[], within: Matches | undefined): Task<Matches> {
    if (
      queries.length <= MOST_MERGED.lists ||
      (within !== undefined && within.count * queries.length < MOST_MERGED.matches)
    ) {
      let united = Matches.take();
      for (const query of queries) united = united.unite(yield* this.match(query, within));
      return united;
    }
    const sums = Sums.take();
    for (const query of queries) {
      if (query.kind === "term" && within === undefined) {
        if (this.#isPauseDue(this.#addTerm(query, sums))) yield;
      } else {
        const matches = yield* this.match(query, within);
        sums.add(matches);
        matches.release();
      }
    }
    return sums.toMatches(this.segment.ids.length);
  }

  /** Gives the number of postings. */
  #addTerm(term: Of<"term">, sums: Sums): number {
    const { postingStarts } = this.segment;
    const entry = term.entries[this.place];
    if (entry === NO_ENTRY) return 0;
    sums.addPostings(this.segment, postingStarts[entry] | 0, postingStarts[entry + 1] | 0, term);
    return postingStarts[entry + 1] - postingStarts[entry];
  }

  #term({ entries, weight, damping }: Of<"term">, within: Matches | undefined): Matches {
    const { postingStarts, documents, frequencies, norms } = this.segment;
    const matches = Matches.take();
    const entry = entries[this.place];
    if (entry === NO_ENTRY) return matches;
    const start = postingStarts[entry] | 0;
    const end = postingStarts[entry + 1] | 0;
    const pairs = within && intersect(documents, start, end, within);
    const count = (matches.count = pairs ? pairs.length >> 1 : end - start);
    for (let i = 0; i < count; i++) {
      const posting = pairs ? pairs[2 * i + 1] : start + i;
      matches.documents[i] = documents[posting];
      matches.scores[i] = scoreOf(weight, frequencies[posting], damping[norms[posting]]);
    }
    this.#work += end - start;
    return matches;
  }

  *#constant({ entries, score }: Of<"constant">): Task<Matches> {
    const { postingStarts, documents, ids } = this.segment;
    const sums = Sums.take();
    const { bits } = sums;
    for (const entry of entries[this.place]) {
      const [start, end] = [postingStarts[entry] | 0, postingStarts[entry + 1] | 0];
      for (let posting = start; posting < end; posting++) bits[documents[posting] >> 5] |= 1 << documents[posting];
      if (this.#isPauseDue(end - start)) yield;
    }
    return sums.toMatches(ids.length, score);
  }

  /** About how many documents may match. */
  costOf(query: Weighed): number {
    const { postingStarts, ids } = this.segment;
    const postingsOf = (entry: number): number =>
      entry === NO_ENTRY ? 0 : postingStarts[entry + 1] - postingStarts[entry];
    if (query.kind === "term") return postingsOf(query.entries[this.place]);
    if (query.kind === "phrase") return Math.min(...query.entries[this.place].map(postingsOf));
    if (query.kind === "constant") return query.entries[this.place].reduce((sum, entry) => sum + postingsOf(entry), 0);
    if (query.kind === "all") return ids.length;
    if (query.must.length > 0) return Math.min(...query.must.map((part) => this.costOf(part)));
    return query.should.reduce((sum, part) => sum + this.costOf(part), 0);
  }

  #isPauseDue(postings: number): boolean {
    if ((this.#work += postings + STEP_POSTINGS) < POSTINGS_PER_PAUSE) return false;
    this.#work = 0;
    return true;
  }
}
