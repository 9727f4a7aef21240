/** Search as you type. The index finds the texts that have something like each word, and each is then read for the phrase. */
import { argumentError } from "../../../core/errors.ts";
import type { Value } from "../../../core/values/value.ts";
import {
  allOf,
  EditTable,
  termOf,
  termsOf,
  type Analyzer,
  type QueryMaker,
  type TextQuery,
} from "../../builtin-sdk/index.ts";

const FORM = /^\s*(data\.[^\s:]+):(.*)$/s;
const SYNTAX = /\b(AND|OR|NOT)\b|[:()[\]{}*/^~]/;
const LONGEST_TEXT = 1000;

type Phrase = Readonly<{ query: TextQuery; field: string; isIn: (value: Value) => boolean }>;

export function fuzzyPhrase(
  text: string,
  maker: QueryMaker,
  analyzer: Analyzer,
  { edits, transposes }: Readonly<{ edits: number; transposes: boolean }>,
): Phrase {
  const [, name, words = ""] = (text.length <= LONGEST_TEXT && FORM.exec(text)) || [];
  const terms = termsOf(analyzer, words).map((term) => term.text);
  if (terms.length === 0 || SYNTAX.test(words)) {
    throw argumentError(
      `A fuzzy phrase is one property and plain words, as in 'data.title:big bad wo', in up to ${LONGEST_TEXT} characters.`,
    );
  }
  const field = maker.field(name);
  const fuzzinessAt = (i: number) => ({ edits, transposes, isPrefix: i === terms.length - 1 });
  const query = allOf(terms.map((term, i) => maker.nearTerms(field, term, fuzzinessAt(i))));
  const tables = terms.map((term, i) => new EditTable(term, fuzzinessAt(i)));

  function isIn(value: Value): boolean {
    /** The edits that the phrase's first i words have taken, if they end at the last word read. */
    const spent = [0, ...terms.map(() => Infinity)];
    const tokens = analyzer.tokenize(typeof value === "string" ? value : "");
    for (let word; spent[terms.length] > edits && (word = tokens.next()) !== undefined;) {
      const term = termOf(analyzer, word);
      for (let i = term === "" ? 0 : terms.length; i > 0; i--)
        spent[i] = spent[i - 1] > edits ? Infinity : spent[i - 1] + tables[i - 1].distanceTo(term);
    }
    return spent[terms.length] <= edits;
  }
  return { query, field, isIn };
}
