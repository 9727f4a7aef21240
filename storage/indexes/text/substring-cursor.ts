import type { Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import type { IdCursor } from "../../cursors/scan-cursor.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import { SeekCursor } from "../btree/seek-cursor.ts";
import type { IndexDefinition } from "../definition.ts";
import type { IndexedGraph } from "../index-set.ts";
import { termsOf, TRIGRAMS } from "./parsing/analyzers.ts";
import { ENDS, TRIGRAM, type TextIndex } from "./text-index.ts";
import { allOf, type TextQuery } from "./parsing/text-query.ts";
import { GRAM_LENGTH } from "./parsing/tokenizers.ts";

export type SubstringTest = "contains" | "startsWith" | "endsWith" | "equal";

/** Further trigrams of a long text would rule out little more. */
const MOST_TRIGRAMS = 16;
const LONGEST_PART = 256;
const IDS_PER_BATCH = 256;

/** The visible entities whose texts have the trigrams of a given one, each once. The caller keeps its predicate. */
export class SubstringCursor implements IdCursor {
  ids: ArrayLike<number> = [];
  count = 0;
  #batches: Task | undefined;

  constructor(
    private readonly view: ReadView<IndexedGraph>,
    private readonly definition: IndexDefinition,
  ) {}

  /** For an operand that is no string it scans, and leaves the verdict to the predicate. */
  open(test: SubstringTest, [operand]: readonly Value[]): this {
    this.#batches?.return();
    this.#batches = operand === null ? undefined : this.#find(test, operand);
    return this;
  }

  advance(): boolean {
    this.count = 0;
    return this.#batches?.next().done === false;
  }

  *#find(test: SubstringTest, operand: Value): Task {
    const { view, definition } = this;
    const index = view.store.indexes[definition.entity].find(TRIGRAM, definition)?.structure;
    const query = index && typeof operand === "string" ? queryFor(test, operand, index) : undefined;
    // With equal scores the hits come in the order of their ids.
    const hold = (bytes: number): void => view.budget.reserve(bytes);
    const hits = query && (yield* index!.search(view, { query, count: Infinity, boost: 0, hold }));
    if (hits === undefined) {
      for (const scan = new SeekCursor(view, definition).open([]); scan.advance(); yield)
        ({ ids: this.ids, count: this.count } = scan);
      return;
    }
    for (let first = 0; first < hits.ids.length; first += IDS_PER_BATCH, yield) {
      const batch = hits.ids.slice(first, first + IDS_PER_BATCH);
      this.ids = batch.filter((id) => view.confinement?.has(definition.entity, id) ?? true);
      this.count = this.ids.length;
    }
  }
}

/** Undefined if every string matches. */
function queryFor(test: SubstringTest, operand: string, index: TextIndex): TextQuery | undefined {
  const [isStart, isEnd] = [test === "equal" || test === "startsWith", test === "equal" || test === "endsWith"];
  if (operand === "" && test !== "equal") return undefined;
  const marked = (isStart ? ENDS.start : "") + operand + (isEnd ? ENDS.end : "");
  if (marked.length < GRAM_LENGTH) return { kind: "range", field: undefined, ...startingWith(marked) };
  const trigrams = new Set(termsOf(TRIGRAMS, marked.slice(-LONGEST_PART)).map(({ text }) => text));
  const ranked = Array.from(trigrams, (term) => ({ term, count: index.estimate(term) })).sort(
    (a, b) => a.count - b.count,
  );
  return allOf(ranked.slice(0, MOST_TRIGRAMS).map(({ term }) => ({ kind: "term", field: undefined, term })));
}

function startingWith(term: string): Pick<Extract<TextQuery, { kind: "range" }>, "lower" | "upper"> {
  return { lower: { term, isIncluded: true }, upper: { term: term.padEnd(GRAM_LENGTH, "\uffff"), isIncluded: true } };
}
