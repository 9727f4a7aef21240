/** Makes queries of the parts of a search text, with the analyzer of one index and in the manner of one dialect. */
import { argumentError } from "../../../../core/errors.ts";
import { NUMBER_MARK, numberTerm, termsOf, type Analyzer } from "./analyzers.ts";
import { anyOf, type Bound, type Fuzziness, type TextQuery } from "./text-query.ts";

export type Edge = Readonly<{ text: string; isIncluded: boolean }>;

export type MakerOptions = Readonly<{
  dialect: "memgraph" | "neo4j";
  analyzer: Analyzer;
  hasNumbers: boolean;
  /** Makes every word fuzzy. */
  fuzziness?: Fuzziness;
  /** Gives the test of a whole term, or throws. */
  compileRegex: (source: string) => (term: string) => boolean;
}>;

export const MAX_TERMS = 4096;
/** Lucene's. */
const MOST_FUZZY_TERMS = 50;
const MOST_EDITS = 2;
/** The table of edits grows with the square of this. */
const LONGEST_FUZZY_WORD = 255;
const LONGEST_PATTERN = 1000;
const MEMGRAPH_FIELD_PREFIX = "data.";
const NUMERAL = /^[+-]?\d+(\.\d+)?([eE][+-]?\d+)?$/;

type Field = string | undefined;

export class QueryMaker {
  readonly dialect: MakerOptions["dialect"];
  /** The properties that the text names. */
  readonly fields = new Set<string>();
  /** Whether some part of the text has only exclusions, and so finds nothing. */
  hasOnlyExclusions = false;
  #termCount = 0;

  constructor(private readonly options: MakerOptions) {
    this.dialect = options.dialect;
  }

  field(name: string): string {
    const isPrefixed = this.dialect === "memgraph" && name.startsWith(MEMGRAPH_FIELD_PREFIX);
    const property = isPrefixed ? name.slice(MEMGRAPH_FIELD_PREFIX.length) : name;
    this.fields.add(property);
    return property;
  }

  /** What must match where a text only says what must not. */
  besidesExclusions(): TextQuery[] {
    this.hasOnlyExclusions ||= this.dialect === "neo4j";
    return this.dialect === "neo4j" ? [] : [{ kind: "all" }];
  }

  /** Where the analyzer splits it, Lucene takes any of the parts, and Tantivy takes them as a phrase. */
  word(field: Field, text: string): TextQuery | undefined {
    const { analyzer, hasNumbers } = this.options;
    const terms = this.dialect === "neo4j" ? termsOf(analyzer, text).map((term) => this.#term(field, term.text)) : [];
    const phrase = this.dialect === "neo4j" ? undefined : this.phrase(field, text, 0, false);
    if (phrase) terms.push(phrase);
    if (hasNumbers && NUMERAL.test(text)) terms.push({ kind: "term", field, term: numberTerm(numberOf(text)) });
    return terms.length > 0 ? anyOf(terms) : undefined;
  }

  phrase(field: Field, text: string, slop: number, endsInPrefix: boolean): TextQuery | undefined {
    const terms = termsOf(this.options.analyzer, text);
    if (terms.length === 0) return undefined;
    if (terms.length === 1 && !endsInPrefix) return this.#term(field, terms[0].text);
    this.#count(terms.length);
    if (terms.length === 1) return { kind: "pattern", field, prefix: terms[0].text };
    return { kind: "phrase", field, terms, slop, endsInPrefix };
  }

  /** Below 1, `edits` is the least similarity, as Lucene once had it. */
  fuzzy(field: Field, text: string, edits: number): TextQuery {
    const term = this.options.analyzer.normalise(text);
    const wanted = edits > 0 && edits < 1 ? (1 - edits) * term.length : edits;
    const fuzziness = { edits: Math.min(Math.floor(wanted), MOST_EDITS), transposes: true, isPrefix: false };
    return this.nearTerms(field, term, fuzziness, MOST_FUZZY_TERMS);
  }

  nearTerms(field: Field, term: string, fuzziness: Fuzziness, mostTerms?: number): TextQuery {
    this.#count(1);
    if (fuzziness.edits === 0)
      return fuzziness.isPrefix ? { kind: "pattern", field, prefix: term } : { kind: "term", field, term };
    if (term.length > LONGEST_FUZZY_WORD)
      throw argumentError(`A fuzzy word may have at most ${LONGEST_FUZZY_WORD} characters. Shorten it.`);
    return { kind: "fuzzy", field, term, ...fuzziness, mostTerms };
  }

  /** Each part is one character, or a backslash and one. */
  wildcard(field: Field, parts: readonly string[]): TextQuery {
    this.#count(1);
    checkPattern(parts.length);
    const { normalise } = this.options.analyzer;
    const pieces: (string | typeof ANY_ONE | typeof ANY_RUN)[] = [""];
    for (const part of parts) {
      if (part === "*" || part === "?") pieces.push(part === "*" ? ANY_RUN : ANY_ONE, "");
      else pieces[pieces.length - 1] = `${pieces.at(-1) as string}${part.replace(/^\\/, "")}`;
    }
    const pattern = pieces.flatMap<string | symbol>((piece) =>
      typeof piece === "string" ? [...normalise(piece)] : piece,
    );
    const prefix = normalise(pieces[0] as string);
    const isPrefix = pieces.length === 3 && pattern.at(-1) === ANY_RUN;
    if (isPrefix && prefix === "") return field === undefined ? { kind: "all" } : { kind: "range", field };
    return { kind: "pattern", field, prefix, matches: isPrefix ? undefined : (term) => fits(pattern, [...term]) };
  }

  regex(field: Field, source: string): TextQuery {
    this.#count(1);
    checkPattern(source.length);
    // A leading run of plain characters narrows the terms to test, unless something makes it optional.
    const prefix = source.includes("|") ? "" : (/^[a-z\d]*(?![*?{])/.exec(source)?.[0] ?? "");
    return { kind: "pattern", field, prefix, matches: this.options.compileRegex(source) };
  }

  range(field: Field, lower: Edge | undefined, upper: Edge | undefined): TextQuery {
    this.#count(1);
    const { analyzer, hasNumbers } = this.options;
    const edges = [lower, upper].filter((edge) => edge !== undefined);
    if (edges.length === 0) return { kind: "range", field };
    const isNumeric = hasNumbers && edges.every(({ text }) => NUMERAL.test(text));
    const boundAt = (edge: Edge | undefined, open: string | undefined): Bound | undefined => {
      if (edge === undefined) return open === undefined ? undefined : { term: open, isIncluded: true };
      return {
        term: isNumeric ? numberTerm(numberOf(edge.text)) : analyzer.normalise(edge.text),
        isIncluded: edge.isIncluded,
      };
    };
    const [first, last] = isNumeric
      ? [numberTerm(-Infinity), numberTerm(Infinity)]
      : [`${NUMBER_MARK}\uffff`, undefined];
    return { kind: "range", field, lower: boundAt(lower, first), upper: boundAt(upper, last) };
  }

  #term(field: Field, term: string): TextQuery {
    const { fuzziness } = this.options;
    return this.nearTerms(field, term, fuzziness?.edits ? fuzziness : { edits: 0, transposes: false, isPrefix: false });
  }

  #count(terms: number): void {
    if ((this.#termCount += terms) > MAX_TERMS)
      throw argumentError(`A search text may have at most ${MAX_TERMS} terms. Keep the most telling.`);
  }
}

function checkPattern(length: number): void {
  if (length > LONGEST_PATTERN)
    throw argumentError(`A pattern in a search may have at most ${LONGEST_PATTERN} characters. Shorten it.`);
}

function numberOf(numeral: string): number | bigint {
  return /^[+-]?\d{16,19}$/.test(numeral) ? BigInt(numeral) : Number(numeral);
}

const ANY_ONE = Symbol("?");
const ANY_RUN = Symbol("*");

/** Only the latest `*` is ever tried again, so this takes at most the product of the lengths. */
function fits(pattern: readonly (string | symbol)[], term: readonly string[]): boolean {
  let next = 0;
  for (let at = 0, run = -1, runEnd = 0; at < term.length;) {
    if (pattern[next] === ANY_RUN) [run, runEnd] = [++next, at];
    else if (pattern[next] === ANY_ONE || pattern[next] === term[at]) [next, at] = [next + 1, at + 1];
    else if (run < 0) return false;
    else [next, at] = [run, ++runEnd];
  }
  return pattern.slice(next).every((piece) => piece === ANY_RUN);
}
