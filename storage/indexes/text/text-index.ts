/** Finds entities by the terms of their texts. Each batch of changed entities becomes a segment. */
import { EncodedValue, type Stored } from "../../../core/bytes/encoded-value.ts";
import { argumentError } from "../../../core/errors.ts";
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import type { Task } from "../../../core/task.ts";
import { isList, isNumeric, WholeFloat, type Value } from "../../../core/values/value.ts";
import { SLOT_MASK } from "../../columns/page.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import { describeIndex, type IndexDefinition } from "../definition.ts";
import type { IndexKind, IndexSource } from "../index-kind.ts";
import { HitHeap, type Hits } from "../search/hit-heap.ts";
import { SearchIndex } from "../search/search-index.ts";
import { ANALYZERS, numberTerm, termOf, TRIGRAMS, type Analyzer } from "./parsing/analyzers.ts";
import { Collector } from "./collector.ts";
import { SegmentBuilder } from "./segment-builder.ts";
import { SegmentSet } from "./segment-set.ts";
import type { Segment } from "./segment.ts";
import { textSettingsOf } from "./settings.ts";
import type { TextQuery } from "./parsing/text-query.ts";
import { Weigher } from "./weighing.ts";

export const FULLTEXT: IndexKind<TextIndex> = {
  name: "fulltext",
  create(definition, meter, source) {
    const { analyzer, dialect } = textSettingsOf(definition);
    return new TextIndex(
      definition,
      meter,
      source,
      ANALYZERS.get(analyzer)!,
      dialect === "neo4j" ? "lists" : "scalars",
    );
  },
};

/** For CONTAINS and its kin. Its terms are those of `withEnds`. */
export const TRIGRAM: IndexKind<TextIndex> = {
  name: "trigram",
  create: (definition, meter, source) =>
    new TextIndex(definition, meter, source, { ...TRIGRAMS, tokenize: (text) => TRIGRAMS.tokenize(withEnds(text)) }),
};

/** Marks both ends, so that some trigrams tell how a text starts and ends, and every character starts one. */
export const ENDS = { start: "\u0002\u0002", end: "\u0003\u0003" };
const withEnds = (text: string): string => ENDS.start + text + ENDS.end;

export type TextSearch = Readonly<{
  query: TextQuery;
  /** Infinite for all. */
  count: number;
  /** Multiplies every score. */
  boost?: number;
  filter?: (id: number) => boolean;
  /** The ids that an earlier search has given. */
  skips?: ReadonlySet<number>;
  /** Hears of memory that the search holds until it ends, and may throw. */
  hold: (bytes: number) => void;
}>;

/** In UTF-16 units, for one property. It bounds what indexing one entity holds at once. */
export const MAX_TEXT_LENGTH = 10_000_000;
/** Sixteen of these fit in the largest segment. */
const SEGMENT = { documents: 4000, terms: 2 ** 18 };
const TERMS_PER_PAUSE = 1024;
/** Reading an entity costs about as much as this many terms. */
const ENTITY_TERMS = 8;

type Property = readonly [key: string, value: Stored];

export class TextIndex extends SearchIndex {
  readonly #segments: SegmentSet;

  /** `alsoTakes` says what is indexed besides strings: lists of them, or numbers and booleans. */
  constructor(
    definition: IndexDefinition,
    meter: MemoryMeter,
    source: IndexSource,
    readonly analyzer: Analyzer,
    readonly alsoTakes?: "lists" | "scalars",
  ) {
    super(definition, meter, source);
    this.#segments = new SegmentSet(meter);
  }

  get size(): number {
    return this.#segments.size;
  }

  protected get untidy(): number {
    return Number(!this.#segments.isTidy);
  }

  verify(id: number, value?: Value): void {
    for (const stored of value === undefined ? this.#propertiesOf(id).map(([, each]) => each) : [value]) {
      if (stored instanceof EncodedValue && stored.bytes.length <= MAX_TEXT_LENGTH) continue;
      let length = 0;
      for (const text of this.#textsOf(stored)) length += text.length;
      if (length <= MAX_TEXT_LENGTH) continue;
      throw argumentError(
        `The ${describeIndex(this.definition)} cannot take the ${this.source.table.kind} with id ${id}: a text has ` +
          `${length} characters, and the limit is ${MAX_TEXT_LENGTH}. Split it over several nodes.`,
      );
    }
  }

  /** The costs are the scores, negated. Undefined if the index was dropped meanwhile. */
  *search(view: ReadView, search: TextSearch): Task<Hits | undefined> {
    const hits = new HitHeap(search.count);
    const isWhole = yield* this.run({
      view,
      hits,
      amongEntries: (isRight) => this.#collect(search, this.#segments.all, 0, isRight, hits),
      amongExceptions: (ids) => this.#collectExceptions(search, view, ids, hits),
    });
    return isWhole ? yield* hits.sort() : undefined;
  }

  /** About how many entities have the term, in the first field. */
  estimate(term: string): number {
    return this.#segments.all.reduce((sum, segment) => {
      const entry = segment.firstFrom(term);
      return segment.hasTermAt(entry, term)
        ? sum + segment.postingStarts[entry + 1] - segment.postingStarts[entry]
        : sum;
    }, 0);
  }

  protected *absorb(ids: readonly number[]): Task {
    for (const id of ids) this.#segments.remove(id);
    yield* this.#invert(ids, undefined, (segment) => this.#segments.add(segment));
    this.progress += 2 * ids.length;
  }

  protected tidy(): boolean {
    return this.#segments.tidy();
  }

  protected release(): void {
    this.#segments.clear();
  }

  *#collectExceptions(search: TextSearch, view: ReadView, ids: Iterable<number>, hits: HitHeap): Task {
    const own: Segment[] = [];
    yield* this.#invert(ids, view, (segment) => {
      search.hold(segment.bytes);
      own.push(segment);
    });
    const { all } = this.#segments;
    if (own.length > 0) yield* this.#collect(search, [...all, ...own], all.length, () => true, hits);
  }

  /** Weighs the query by all the segments, and searches those from `first` on. */
  *#collect(
    { query, boost = 1, filter, skips, hold }: TextSearch,
    segments: readonly Segment[],
    first: number,
    isRight: (id: number) => boolean,
    hits: HitHeap,
  ): Task {
    const { fields, totals } = this.#segments;
    const weighed = yield* new Weigher({ segments, fields, totals, hold }).weigh(query, boost);
    const isNew = skips?.size ? (id: number) => !skips.has(id) && isRight(id) : isRight;
    yield* new Collector(weighed, hits, { isRight: isNew, filter, hold }).collect(segments, first);
  }

  /** Makes segments of those of the entities that belong in the index: as `view` reads them, or in their newest state. */
  *#invert(ids: Iterable<number>, view: ReadView | undefined, take: (segment: Segment) => void): Task {
    const { analyzer } = this;
    let builder = new SegmentBuilder();
    let work = 0;
    for (const id of ids) {
      const properties = this.source.includes(id, view) ? this.#propertiesOf(id, view) : [];
      const { tokenCount } = builder;
      for (const [key, value] of properties) {
        let field: number | undefined;
        let position = 0;
        if (this.alsoTakes === "scalars" && !(value instanceof EncodedValue)) {
          const term = scalarTerm(value);
          if (term !== undefined) builder.addTerm(term, (field = this.#segments.fieldNamed(key)), 0);
        }
        for (const text of this.#textsOf(value)) {
          field ??= this.#segments.fieldNamed(key);
          for (const words = analyzer.tokenize(text); ; work = 0, yield) {
            const count = addTerms(words, analyzer, builder, field, position, TERMS_PER_PAUSE - work);
            position += count;
            if ((work += count) < TERMS_PER_PAUSE) break;
          }
        }
        if (field !== undefined) builder.endValue(field);
      }
      if (builder.tokenCount > tokenCount) builder.endDocument(id);
      if (builder.documentCount === SEGMENT.documents || builder.tokenCount >= SEGMENT.terms) {
        take(yield* builder.finish());
        builder = new SegmentBuilder();
      }
      if ((work += ENTITY_TERMS) < TERMS_PER_PAUSE) continue;
      work = 0;
      yield;
    }
    if (builder.documentCount > 0) take(yield* builder.finish());
  }

  #propertiesOf(id: number, view?: ReadView): Property[] {
    const { table, keys, store } = this.source;
    const wanted = keys.length > 0 ? keys : (view?.keysOf(table, id) ?? table.pageOf(id).keys);
    return wanted.flatMap((key): Property[] => {
      // Reading a long list of floats would copy it.
      if (view === undefined && table.pageOf(id).columns[key]?.hasLargeFloats(id & SLOT_MASK)) return [];
      const value = view ? view.storedProperty(table, id, key) : table.stored(id, key);
      return value === null ? [] : [[store.keys.nameOf(key), value]];
    });
  }

  *#textsOf(value: Stored, isItem = false): Generator<string, void, void> {
    const takesItems = this.alsoTakes === "lists" && !isItem;
    if (typeof value === "string") yield value;
    else if (!(value instanceof EncodedValue)) {
      if (takesItems && isList(value)) for (const item of value) if (typeof item === "string") yield item;
    } else if (value.isString) yield value.decode() as string;
    else if (takesItems && value.isList) for (const item of value.items()) yield* this.#textsOf(item, true);
  }
}

function scalarTerm(value: Value): string | undefined {
  if (typeof value === "boolean") return String(value);
  return isNumeric(value) ? numberTerm(value instanceof WholeFloat ? value.value : value) : undefined;
}

/** Gives the number of words that it has read. */
function addTerms(
  words: ReturnType<Analyzer["tokenize"]>,
  analyzer: Analyzer,
  builder: SegmentBuilder,
  field: number,
  firstPosition: number,
  most: number,
): number {
  let count = 0;
  for (let word; count < most && (word = words.next()) !== undefined; count++) {
    const term = termOf(analyzer, word);
    if (term !== "") builder.addTerm(term, field, firstPosition + count);
  }
  return count;
}
