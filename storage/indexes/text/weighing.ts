/** Looks a query's terms up in every segment, and gives each its weight by BM25. */
import { unreachable } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { NUMBER_MARK } from "./parsing/analyzers.ts";
import { dampingOf, rarityOf, type Damping, type FieldTotals } from "./bm25.ts";
import { EditTable } from "./edit-distance.ts";
import type { Segment } from "./segment.ts";
import type { TextQuery } from "./parsing/text-query.ts";

export const NO_ENTRY = -1;
const ENTRIES_PER_PAUSE = { tested: 64, taken: 4096 };

export type Weight = Readonly<{ weight: number }> & Damping;

/** Each list of entries is by segment first. */
export type Weighed =
  | (Readonly<{ kind: "term"; entries: readonly number[] }> & Weight)
  | (Readonly<{ kind: "phrase"; entries: readonly (readonly number[])[]; offsets: readonly number[]; slop: number }> &
      Weight)
  | Readonly<{ kind: "constant"; entries: readonly (readonly number[])[]; score: number }>
  | Readonly<{ kind: "all"; score: number }>
  | Readonly<{ kind: "boolean"; must: readonly Weighed[]; should: readonly Weighed[]; mustNot: readonly Weighed[] }>;

type Query<Kind extends TextQuery["kind"]> = Extract<TextQuery, { kind: Kind }>;

type Collection = Readonly<{
  segments: readonly Segment[];
  fields: ReadonlyMap<string, number>;
  totals: readonly FieldTotals[];
  /** Hears of memory that the search holds until it ends, and may throw. */
  hold: (bytes: number) => void;
}>;

const ENTRY_BYTES = 8;
const CANDIDATE_BYTES = 200;

export class Weigher {
  readonly #dampings = new Map<number, Damping>();

  constructor(private readonly collection: Collection) {}

  *weigh(query: TextQuery, boost: number): Task<Weighed> {
    switch (query.kind) {
      case "term":
        return sumOf(
          Array.from(this.#find(query.term, query.field), ([field, entries]) => ({
            kind: "term",
            entries,
            ...this.#weightOf(field, boost * this.#rarity(field, this.#frequencyOf(entries))),
          })),
        );
      case "phrase":
        return yield* this.#phrase(query, boost);
      case "fuzzy":
        return yield* this.#fuzzy(query, boost);
      case "range":
      case "pattern":
        return yield* this.#constant(query, boost);
      case "all":
        return { kind: "all", score: boost };
      case "boost":
        return yield* this.weigh(query.query, boost * query.factor);
      case "boolean": {
        const groups: Record<"must" | "should" | "mustNot", Weighed[]> = { must: [], should: [], mustNot: [] };
        for (const group of ["must", "should", "mustNot"] as const) {
          for (const part of query[group]) {
            const weighed = yield* this.weigh(part, boost);
            for (const each of isSum(weighed) && group !== "must" ? weighed.should : [weighed])
              groups[group].push(each);
            if (groups[group].length % 16 === 15) yield;
          }
        }
        return { kind: "boolean", ...groups };
      }
      default:
        return unreachable(query);
    }
  }

  /** The entries of a term, by field. */
  #find(term: string, name: string | undefined): Map<number, number[]> {
    const { segments } = this.collection;
    const found = new Map<number, number[]>();
    const isWanted = this.#fieldTest(name);
    for (const [place, segment] of segments.entries()) {
      for (let entry = segment.firstFrom(term); segment.hasTermAt(entry, term); entry++) {
        const field = segment.fields[entry];
        if (isWanted(field)) getOrAdd(found, field, () => segments.map(() => NO_ENTRY))[place] = entry;
      }
    }
    return found;
  }

  *#phrase({ terms, field: name, slop, endsInPrefix }: Query<"phrase">, boost: number): Task<Weighed> {
    const found: Map<number, number[]>[] = [];
    for (const { text } of endsInPrefix ? terms.slice(0, -1) : terms)
      if (found.push(this.#find(text, name)) % 16 === 0) yield;
    const offsets = terms.map(({ position }) => position);
    const { segments } = this.collection;
    const phrases: Weighed[] = [];
    for (const field of found[0].keys()) {
      if (!found.every((each) => each.has(field))) continue;
      const byTerm = found.map((each) => each.get(field)!);
      const rarity = byTerm.reduce((sum, entries) => sum + this.#rarity(field, this.#frequencyOf(entries)), 0);
      const phrase = { kind: "phrase", offsets, slop, ...this.#weightOf(field, boost * rarity) } as const;
      const entries = segments.map((_, place) => byTerm.map((each) => each[place]));
      if (!endsInPrefix) phrases.push({ ...phrase, entries });
      for (const [place, segment] of endsInPrefix ? segments.entries() : []) {
        const prefix = terms.at(-1)!.text;
        for (let last = segment.firstFrom(prefix), end = segment.firstAfterPrefix(prefix); last < end; last++) {
          if (segment.fields[last] !== field) continue;
          this.collection.hold(CANDIDATE_BYTES + ENTRY_BYTES * (segments.length + terms.length));
          phrases.push({ ...phrase, entries: entries.map((own, i) => (i === place ? [...own, last] : NOWHERE)) });
          if (phrases.length % ENTRIES_PER_PAUSE.tested === 0) yield;
        }
      }
    }
    return sumOf(phrases);
  }

  /**
   * For `word~1`, which has `mostTerms`, each near term has its own rarity, as in Neo4j. Otherwise all count as equally rare,
   * so that a rare misspelling does not outrank the word itself.
   */
  *#fuzzy(query: Query<"fuzzy">, boost: number): Task<Weighed> {
    const { segments, hold } = this.collection;
    const { term: word, mostTerms = Infinity } = query;
    const table = new EditTable(word, query);
    const isWanted = this.#fieldTest(query.field);
    const byField = new Map<number, Map<string, { entries: number[]; likeness: number }>>();
    for (const [place, segment] of segments.entries()) {
      yield* table.search(segment, segment.firstAfterPrefix(NUMBER_MARK), (entry, distance) => {
        if (!isWanted(segment.fields[entry])) return;
        const term = segment.termAt(entry);
        const near = getOrAdd(byField, segment.fields[entry], () => new Map());
        getOrAdd(near, term, () => {
          hold(CANDIDATE_BYTES + ENTRY_BYTES * segments.length);
          const likeness = Math.max(0, 1 - distance / Math.min(word.length, term.length));
          return { entries: segments.map(() => NO_ENTRY), likeness };
        }).entries[place] = entry;
      });
    }
    const terms: Weighed[] = [];
    for (const [field, near] of byField) {
      let kept = [...near];
      if (kept.length > mostTerms)
        kept = kept.sort(([a, x], [b, y]) => y.likeness - x.likeness || (a < b ? -1 : 1)).slice(0, mostTerms);
      const frequencies: number[] = [];
      for (const [, { entries }] of kept)
        if (frequencies.push(this.#frequencyOf(entries)) % ENTRIES_PER_PAUSE.tested === 0) yield;
      if (query.mostTerms === undefined) frequencies.fill(frequencies.reduce((a, b) => Math.max(a, b)));
      for (const [i, [, { entries, likeness }]] of kept.entries())
        terms.push({
          kind: "term",
          entries,
          ...this.#weightOf(field, boost * this.#rarity(field, frequencies[i]) * likeness),
        });
    }
    return sumOf(terms);
  }

  *#constant(query: Query<"range" | "pattern">, score: number): Task<Weighed> {
    const { segments, hold } = this.collection;
    const isWanted = this.#fieldTest(query.field);
    const matches = query.kind === "pattern" ? query.matches : undefined;
    const interval = matches ? ENTRIES_PER_PAUSE.tested : ENTRIES_PER_PAUSE.taken;
    const byField = new Map<number, number[][]>();
    const nowhere = (): number[][] => segments.map(() => []);
    for (const [place, segment] of segments.entries()) {
      const [first, end] = spanOf(query, segment);
      const lists: number[][] = [];
      for (let entry = first; entry < end; yield) {
        let taken = 0;
        for (const stop = Math.min(end, entry + interval); entry < stop; entry++) {
          const field = segment.fields[entry];
          if (!isWanted(field) || (matches && !matches(segment.termAt(entry)))) continue;
          (lists[field] ??= getOrAdd(byField, field, nowhere)[place]).push(entry);
          taken++;
        }
        hold(ENTRY_BYTES * taken);
      }
    }
    return sumOf(Array.from(byField.values(), (entries) => ({ kind: "constant", entries, score })));
  }

  #fieldTest(name: string | undefined): (field: number) => boolean {
    const wanted = name === undefined ? undefined : this.collection.fields.get(name);
    return (field) => name === undefined || field === wanted;
  }

  #frequencyOf(entries: readonly number[]): number {
    const { segments } = this.collection;
    return entries.reduce(
      (sum, entry, place) => sum + (entry === NO_ENTRY ? 0 : segments[place].frequencyOf(entry)),
      0,
    );
  }

  #rarity(field: number, frequency: number): number {
    return rarityOf(this.collection.totals[field], frequency);
  }

  #weightOf(field: number, weight: number): Weight {
    const { slope, damping } = getOrAdd(this.#dampings, field, () => dampingOf(this.collection.totals[field]));
    return { weight, slope, damping };
  }
}

const NOWHERE = [NO_ENTRY];

export function isSum(query: Weighed): query is Extract<Weighed, { kind: "boolean" }> {
  return query.kind === "boolean" && query.must.length + query.mustNot.length === 0;
}

function sumOf(should: readonly Weighed[]): Weighed {
  return should.length === 1 ? should[0] : { kind: "boolean", must: [], should, mustNot: [] };
}

/** A pattern is about words, so it passes over the terms of numbers. */
function spanOf(query: Query<"range" | "pattern">, segment: Segment): [first: number, end: number] {
  if (query.kind === "pattern") {
    const { prefix } = query;
    return [
      prefix ? segment.firstFrom(prefix) : segment.firstAfterPrefix(NUMBER_MARK),
      segment.firstAfterPrefix(prefix),
    ];
  }
  const { lower, upper } = query;
  return [
    !lower ? 0 : lower.isIncluded ? segment.firstFrom(lower.term) : segment.firstAfter(lower.term),
    !upper ? segment.entryCount : upper.isIncluded ? segment.firstAfter(upper.term) : segment.firstFrom(upper.term),
  ];
}

function getOrAdd<Key, Item>(map: Map<Key, Item>, key: Key, make: () => Item): Item {
  return map.get(key) ?? map.set(key, make()).get(key)!;
}
