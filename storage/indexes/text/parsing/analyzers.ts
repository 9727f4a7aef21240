/** An analyzer turns a text into the terms that are indexed and searched for. Their names are Neo4j's. */
import { createRequire } from "node:module";
import { Bigrams, RULES, Trigrams, WholeText, Words, type Tokenizer } from "./tokenizers.ts";

export type Analyzer = Readonly<{
  description: string;
  tokenize: (text: string) => Tokenizer;
  /** All that is done to a part of a word, such as a prefix. */
  normalise: (word: string) => string;
  /** The term for a normalised word. An empty one is left out, but takes its place in a phrase. */
  reduce?: (word: string) => string;
  stopWords?: ReadonlySet<string>;
}>;

export type Term = Readonly<{ text: string; position: number }>;

const STOP_WORDS = new Set(
  "a an and are as at be but by for if in into is it no not of on or such that the their then there these they this to was will with".split(
    " ",
  ),
);

const STEMMED_LANGUAGES =
  "arabic armenian bulgarian danish dutch finnish french german greek hungarian indonesian irish italian lithuanian nepali norwegian portuguese romanian russian serbian spanish swedish tamil turkish".split(
    " ",
  );

/** A stemmer takes microseconds, and most words come again. */
const REMEMBERED_STEMS = 10_000;

/** Folds case in full, so that `Straße` is `STRASSE`, and folds forms such as full-width letters and ligatures. */
export function foldCase(word: string): string {
  let bits = 0;
  for (let i = 0; i < word.length; i++) bits |= word.charCodeAt(i);
  if (bits < 0x80) return word.toLowerCase();
  const folded = word.normalize("NFKC").toLowerCase().toUpperCase().toLowerCase();
  return folded.replaceAll("ς", "σ").replaceAll("i\u0307", "i").replaceAll("’", "'").normalize("NFC");
}

const UNDECOMPOSED: Readonly<Record<string, string>> = { æ: "ae", œ: "oe", ø: "o", đ: "d", ð: "d", ł: "l", þ: "th" };

function foldAccents(word: string): string {
  const bare = foldCase(word)
    .normalize("NFD")
    .replace(/[\u0300-\u036f]/g, "");
  return bare.normalize("NFC").replace(/[æœøđðłþ]/g, (letter) => UNDECOMPOSED[letter]);
}

function stemmerFor(language: string): (word: string) => string {
  const stems = new Map<string, string>();
  let stem: ((word: string) => string) | undefined;
  return (word) => {
    stem ??= (createRequire(import.meta.url)(`@orama/stemmers/${language}`) as { stemmer: typeof stem }).stemmer!;
    if (stems.size === REMEMBERED_STEMS) stems.clear();
    // The word may be a slice, which would keep its whole text alive.
    const own = stems.has(word) ? word : [...word].join("");
    return stems.get(own) ?? stems.set(own, stem(own) || own).get(own)!;
  };
}

const asWritten = (word: string): string => word;
const withoutStopWords = { reduce: (word: string) => (STOP_WORDS.has(word) ? "" : word), stopWords: STOP_WORDS };
const by = (rules: keyof typeof RULES) => (text: string) => new Words(text, RULES[rules]);
const standard = { tokenize: by("standard"), normalise: foldCase };
const whitespace = {
  description: "Runs of anything but spaces, as written.",
  tokenize: by("whitespace"),
  normalise: asWritten,
};
const stemEnglish = stemmerFor("english");

export const DEFAULT_ANALYZER = { neo4j: "standard-no-stop-words", memgraph: "alphanumeric" } as const;

export const ANALYZERS: ReadonlyMap<string, Analyzer> = new Map<string, Analyzer>([
  [DEFAULT_ANALYZER.neo4j, { description: "Words by Unicode's rules, in any letter case.", ...standard }],
  ["standard", { description: "The default, without English stop words.", ...standard, ...withoutStopWords }],
  [
    "standard-folding",
    { description: "`standard`, ignoring accents.", ...standard, ...withoutStopWords, normalise: foldAccents },
  ],
  [
    "english",
    {
      description: "`standard`, with Porter's stems.",
      ...standard,
      stopWords: STOP_WORDS,
      reduce(word) {
        const bare = word.endsWith("'s") ? word.slice(0, -2) : word;
        return STOP_WORDS.has(bare) ? "" : stemEnglish(bare);
      },
    },
  ],
  [
    DEFAULT_ANALYZER.memgraph,
    {
      description: "Runs of letters and digits, in any letter case.",
      tokenize: by("alphanumeric"),
      normalise: foldCase,
    },
  ],
  ["simple", { description: "Runs of letters, in any letter case.", tokenize: by("letters"), normalise: foldCase }],
  [
    "stop",
    {
      description: "`simple`, without English stop words.",
      tokenize: by("letters"),
      normalise: foldCase,
      ...withoutStopWords,
    },
  ],
  ["whitespace", whitespace],
  ["unicode_whitespace", whitespace],
  [
    "keyword",
    { description: "The whole text, as written.", tokenize: (text) => new WholeText(text), normalise: asWritten },
  ],
  [
    "cjk",
    {
      description: "`standard`, with pairs of characters for Chinese, Japanese and Korean.",
      ...standard,
      ...withoutStopWords,
      tokenize: (text) => new Bigrams(text),
    },
  ],
  ...STEMMED_LANGUAGES.map((language): [string, Analyzer] => [
    language,
    { description: "The default, with the stems of that language.", ...standard, reduce: stemmerFor(language) },
  ]),
]);

export const TRIGRAMS: Analyzer = { description: "", tokenize: (text) => new Trigrams(text), normalise: asWritten };

export function termOf({ normalise, reduce }: Analyzer, word: string): string {
  return reduce ? reduce(normalise(word)) : normalise(word);
}

/** For a text of modest length. */
export function termsOf(analyzer: Analyzer, text: string): Term[] {
  const terms: Term[] = [];
  const words = analyzer.tokenize(text);
  for (let position = 0, word; (word = words.next()) !== undefined; position++) {
    const term = termOf(analyzer, word);
    if (term !== "") terms.push({ text: term, position });
  }
  return terms;
}

/** Begins the term of a number, and no word. */
export const NUMBER_MARK = "\u0001";

/** The terms of numbers are in the order of the numbers: the nearest double, then how far an integer is from it. */
export function numberTerm(number: number | bigint): string {
  const bytes = Buffer.allocUnsafe(8);
  bytes.writeDoubleBE(Number(number) + 0);
  if (bytes[0] < 0x80) bytes[0] |= 0x80;
  else for (let i = 0; i < bytes.length; i++) bytes[i] = ~bytes[i];
  const excess = typeof number === "bigint" ? Number(number - BigInt(Number(number))) : 0;
  return NUMBER_MARK + bytes.toString("hex") + (0x8000 + excess).toString(16);
}
