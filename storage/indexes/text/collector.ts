/** Offers a query's matches to its hits. Once there are enough hits, it passes over what cannot beat the worst. */
import type { Task } from "../../../core/task.ts";
import type { HitHeap } from "../search/hit-heap.ts";
import { areTerms, findContenders } from "./contenders.ts";
import type { Matches } from "./matches.ts";
import { Matcher } from "./matching.ts";
import { matchPhrase } from "./phrases.ts";
import { REMOVED, type Segment } from "./segment.ts";
import { isSum, type Weighed } from "./weighing.ts";

type Rules = Readonly<{
  isRight: (id: number) => boolean;
  filter: ((id: number) => boolean) | undefined;
  hold: (bytes: number) => void;
}>;

const HITS_PER_PAUSE = 1024;
const HIT_BYTES = 24;
/** Contenders are scored twice, which pays when there are so many postings, and so many for each hit. */
const WORTH_PRUNING = { postings: 512, perHit: 16 };
/** The first windows are small, so that the later ones have a high score to beat. Each has so many times the postings before it. */
const WINDOW_GROWTH = 4;
/** Scores are sums of 32-bit floats, so they depend a little on the order of the terms. */
const ROUNDING = 1e-4;

export class Collector {
  #offered = 0;
  #postings = 0;

  constructor(
    private readonly query: Weighed,
    private readonly hits: HitHeap,
    private readonly rules: Rules,
  ) {}

  /** Searches the segments from `first` on. The query was weighed for all. */
  *collect(segments: readonly Segment[], first: number): Task {
    const { query, hits } = this;
    const parts = isSum(query) ? query.should : [query];
    const highest = highestScoreOf(query);
    for (let place = first; place < segments.length; place++) {
      const segment = segments[place];
      if (!hits.wouldTake(segment.leastId, -highest)) continue;
      const matcher = new Matcher(segment, place);
      const costs = parts.map((part) => matcher.costOf(part));
      const cost = costs.reduce((sum, each) => sum + each, 0);
      const phrase = parts.find((_, i) => 2 * costs[i] > cost);
      if (cost >= this.#leastCost && areTerms(parts)) {
        for (const window of this.#windows(segment.ids.length, cost))
          yield* this.#rescore(yield* findContenders(parts, segment, place, window, this.#leastScore), matcher);
      } else if (cost >= this.#leastCost && phrase?.kind === "phrase" && this.#leastScore > 0) {
        let contenders = yield* matchPhrase(phrase, segment, place, undefined, this.#leastScore);
        for (const part of parts) if (part !== phrase) contenders = contenders.unite(yield* matcher.match(part));
        yield* this.#rescore(contenders, matcher);
      } else {
        this.#postings += cost;
        yield* this.#offer(yield* matcher.match(query), segment);
      }
    }
  }

  get #leastCost(): number {
    return Math.max(WORTH_PRUNING.postings, WORTH_PRUNING.perHit * this.hits.capacity);
  }

  get #leastScore(): number {
    return Math.max(0, -this.hits.bound * (1 - ROUNDING));
  }

  /** Ranges of a segment's documents, which have `cost` postings in all. */
  *#windows(length: number, cost: number): Generator<[from: number, to: number], void, void> {
    for (let from = 0, to; from < length; from = to) {
      const postings = Math.max(this.#leastCost, WINDOW_GROWTH * this.#postings);
      to = Math.min(length, from + Math.ceil((length * postings) / cost));
      this.#postings += (cost * (to - from)) / length;
      yield [from, to];
    }
  }

  /** Adds up their scores in the query's own order, so that a score does not depend on the limit. Releases them. */
  *#rescore(contenders: Matches, matcher: Matcher): Task {
    if (contenders.count > 0) yield* this.#offer(yield* matcher.match(this.query, contenders), matcher.segment);
    contenders.release();
    yield;
  }

  /** Releases the matches. */
  *#offer(matches: Matches, { ids }: Segment): Task {
    const { hits } = this;
    const { isRight, filter, hold } = this.rules;
    const { documents, scores, count } = matches;
    hold(HIT_BYTES * Math.min(count, hits.capacity - hits.size));
    for (let i = 0; (i = firstReaching(scores, i, count, -hits.bound)) < count; i++) {
      const id = ids[documents[i]];
      if (id === REMOVED || !hits.wouldTake(id, -scores[i])) continue;
      if (isRight(id) && (!filter || filter(id))) hits.offer(id, -scores[i]);
      // A filter may read whole texts, so it gets a pause after each.
      if (filter || ++this.#offered % HITS_PER_PAUSE === 0) yield;
    }
    matches.release();
    if (count > HITS_PER_PAUSE) yield;
  }
}

/** For prefixes and ranges, whose many matches tie. Infinite for any other query. */
function highestScoreOf(query: Weighed): number {
  if (query.kind === "constant" || query.kind === "all") return Math.fround(query.score);
  if (query.kind !== "boolean" || query.must.length > 0) return Infinity;
  return query.should.reduce((sum, part) => Math.fround(sum + Math.max(0, highestScoreOf(part))), 0);
}

function firstReaching(scores: Float32Array, from: number, to: number, least: number): number {
  while (from < to && scores[from] < least) from++;
  return from;
}
