/**
 * For a sum of terms, finds the documents that may reach a score, without reading most postings of the common terms.
 * Terms that together cannot reach it are *optional*: only the documents of the others are looked up in them.
 * @see H. Turtle and J. Flood, "Query evaluation: strategies and optimizations", 1995, for MaxScore.
 */
import type { Task } from "../../../core/task.ts";
import { scoreOf } from "./bm25.ts";
import { Matches, Sums } from "./matches.ts";
import { BLOCK_SIZE, blockCeiling, ceilingOf, firstFrom, intersect, POSTINGS_PER_PAUSE } from "./postings.ts";
import type { Segment } from "./segment.ts";
import { NO_ENTRY, type Weighed } from "./weighing.ts";

type Term = Extract<Weighed, { kind: "term" }>;

/** Some postings of a term, of which none scores more than `ceiling`. */
type Span = Readonly<{ term: Term; start: number; end: number; ceiling: number }>;

const MOST_TERMS = 256;

export function areTerms(parts: readonly Weighed[]): parts is readonly Term[] {
  return parts.length <= MOST_TERMS && parts.every((part) => part.kind === "term" && part.weight >= 0);
}

/** Has every document from `from` up to `to` that scores at least `least`. The caller releases it. */
export function* findContenders(
  terms: readonly Term[],
  segment: Segment,
  place: number,
  [from, to]: readonly [number, number],
  least: number,
): Task<Matches> {
  const spans = spansOf(terms, segment, place, from, to);
  const { essential, optional } = divide(spans, least);
  let rest = optional.reduce((sum, { ceiling }) => sum + ceiling, 0);
  const matches =
    essential.length === 1
      ? reaching(essential[0], segment, least - rest)
      : yield* sumOf(essential, segment, to, least - rest);
  let work = 0;
  for (const span of optional.sort((a, b) => b.ceiling - a.ceiling)) {
    if (matches.count === 0) break;
    addTo(matches, span, segment);
    matches.keepReaching(least - (rest -= span.ceiling));
    if ((work += matches.count + span.end - span.start) >= POSTINGS_PER_PAUSE) yield void (work = 0);
  }
  return matches;
}

function divide(spans: Span[], least: number): Record<"essential" | "optional", Span[]> {
  // Those that add the least for each posting come first.
  spans.sort((a, b) => a.ceiling * (b.end - b.start) - b.ceiling * (a.end - a.start));
  const spare: Span[] = [];
  let [rest, postings] = [0, 0];
  for (const span of spans) {
    if (rest + span.ceiling >= least) postings += span.end - span.start;
    else rest += spare[spare.push(span) - 1].ceiling;
  }
  // Reading a short span costs less than a pass over the contenders, and leaves fewer of them.
  const optional = spare.filter(({ start, end }) => 2 * (end - start) > postings);
  return { optional, essential: spans.filter((span) => !optional.includes(span)) };
}

function spansOf(terms: readonly Term[], segment: Segment, place: number, from: number, to: number): Span[] {
  const { postingStarts, documents, ids } = segment;
  const spans: Span[] = [];
  for (const term of terms) {
    const entry = term.entries[place];
    if (entry === NO_ENTRY) continue;
    const last = postingStarts[entry + 1] | 0;
    const start = firstFrom(documents, postingStarts[entry] | 0, last, from);
    const end = to === ids.length ? last : firstFrom(documents, start, last, to);
    if (start < end) spans.push({ term, start, end, ceiling: term.weight * ceilingOf(segment, start, end, term) });
  }
  return spans;
}

function reaching({ term, start, end }: Span, segment: Segment, least: number): Matches {
  const { documents, frequencies, norms } = segment;
  const { weight, damping, slope } = term;
  const matches = Matches.take();
  let count = 0;
  for (let posting = start; posting < end;) {
    const stop = Math.min(end, (posting | (BLOCK_SIZE - 1)) + 1);
    if (stop - posting === BLOCK_SIZE && weight * blockCeiling(segment, posting, slope) < least) posting = stop;
    for (; posting < stop; posting++) {
      const score = scoreOf(weight, frequencies[posting], damping[norms[posting]]);
      matches.documents[count] = documents[posting];
      matches.scores[count] = score;
      count += +(score >= least);
    }
  }
  matches.count = count;
  return matches;
}

function* sumOf(spans: readonly Span[], segment: Segment, documentCount: number, least: number): Task<Matches> {
  if (spans.length === 0) return Matches.take();
  const sums = Sums.take();
  let work = 0;
  for (const { term, start, end } of spans) {
    sums.addPostings(segment, start, end, term);
    if ((work += end - start) >= POSTINGS_PER_PAUSE) yield void (work = 0);
  }
  return sums.toMatches(documentCount, 0, least);
}

function addTo(matches: Matches, { term, start, end }: Span, { documents, frequencies, norms }: Segment): void {
  const { weight, damping } = term;
  const pairs = intersect(documents, start, end, matches);
  for (let i = 0; i < pairs.length; i += 2) {
    matches.scores[pairs[i]] += scoreOf(weight, frequencies[pairs[i + 1]], damping[norms[pairs[i + 1]]]);
  }
}
