/** The ways to cut a text into words. Each gives them one at a time, as they are written, and then undefined. */

export interface Tokenizer {
  next(): string | undefined;
}

/** The classes of Unicode's rules for word boundaries (UAX #29), as far as they bear on search. */
const Class = {
  Unknown: 0,
  Letter: 1,
  Digit: 2,
  Hangul: 3,
  Katakana: 4,
  /** A Chinese character or a hiragana. These scripts have no spaces, so each is a word of its own. */
  Ideograph: 5,
  Emoji: 6,
  /** An accent or the like, which belongs to the character before it. */
  Mark: 7,
  Underscore: 8,
  /** These join two letters, two digits, or either. */
  MidLetter: 9,
  MidDigit: 10,
  MidEither: 11,
  Space: 12,
  Other: 13,
} as const;

const TESTS: readonly (readonly [RegExp, number])[] = [
  [/[\p{M}\u00ad\u200c\u200d\p{Emoji_Modifier}\uff9e\uff9f]/u, Class.Mark],
  [/[\p{sc=Katakana}\u30fc\uff70]/u, Class.Katakana],
  [/[\p{sc=Han}\p{sc=Hiragana}]/u, Class.Ideograph],
  [/\p{sc=Hangul}/u, Class.Hangul],
  [/\p{Nd}/u, Class.Digit],
  [/\p{Alphabetic}/u, Class.Letter],
  [/\p{Extended_Pictographic}/u, Class.Emoji],
  [/\p{Pc}/u, Class.Underscore],
  [/[:\u00b7\u05f4\u2027]/u, Class.MidLetter],
  [/[,;\u066c]/u, Class.MidDigit],
  [/['.\u2018\u2019\u2024]/u, Class.MidEither],
  [/\s/u, Class.Space],
];

/** By code point, filled in as they are met. */
let classes: Uint8Array | undefined;

function classOf(point: number): number {
  return (classes![point] ||= TESTS.find(([test]) => test.test(String.fromCodePoint(point)))?.[1] ?? Class.Other);
}

const setOf = (...members: number[]): number => members.reduce((bits, member) => bits | (1 << member), 0);
const has = (set: number, member: number): boolean => ((set >> member) & 1) === 1;

const LETTERS = setOf(Class.Letter, Class.Hangul);
const EASTERN = setOf(Class.Ideograph, Class.Katakana, Class.Hangul);

/** Sets of classes. A word is a run of characters that are all in one of `runs`, or one character that is `single`. */
type Rules = Readonly<{ runs: readonly number[]; single: number; joinsAcrossPunctuation?: true }>;

const ALPHANUMERIC = setOf(Class.Letter, Class.Digit, Class.Underscore);

export const RULES = {
  /** Lucene's standard tokenizer: `can't`, `3.14` and `a_b` are one word each. */
  standard: {
    runs: [ALPHANUMERIC | LETTERS, setOf(Class.Katakana)],
    single: setOf(Class.Ideograph, Class.Emoji),
    joinsAcrossPunctuation: true,
  },
  /** Tantivy's: everything but letters and digits separates. */
  alphanumeric: { runs: [LETTERS | setOf(Class.Digit)], single: setOf(Class.Ideograph, Class.Katakana) },
  letters: { runs: [LETTERS | EASTERN], single: 0 },
  whitespace: { runs: [~setOf(Class.Space)], single: 0 },
  /** For `Bigrams`. */
  eastern: { runs: [ALPHANUMERIC, EASTERN], single: setOf(Class.Emoji), joinsAcrossPunctuation: true },
} satisfies Record<string, Rules>;

/** In UTF-16 units. A longer run is cut into words of this length, as in Lucene. */
const LONGEST_WORD = 255;

export class Words implements Tokenizer {
  /** Whether the last word is in a script without spaces. */
  isEastern = false;
  #at = 0;

  constructor(
    private readonly text: string,
    private readonly rules: Rules,
  ) {
    classes ??= new Uint8Array(0x110000);
  }

  next(): string | undefined {
    const { text } = this;
    const { runs, single } = this.rules;
    while (this.#at < text.length) {
      const start = this.#at;
      const point = text.codePointAt(start)!;
      const first = classOf(point);
      this.#at += point > 0xffff ? 2 : 1;
      const run = has(runs[0], first) ? runs[0] : runs.length > 1 && has(runs[1], first) ? runs[1] : 0;
      if (run === 0 && !has(single, first)) continue;
      this.#passRun(start, run, first);
      this.isEastern = run === EASTERN;
      const word = text.slice(start, this.#at);
      if (first !== Class.Underscore || !this.rules.joinsAcrossPunctuation || /\P{Pc}/u.test(word)) return word;
    }
    return undefined;
  }

  #passRun(start: number, run: number, first: number): void {
    const { text } = this;
    const end = Math.min(text.length, start + LONGEST_WORD);
    let at = this.#at;
    for (let previous = first; at < end;) {
      const point = text.codePointAt(at)!;
      const next = classOf(point);
      if (has(run, next)) previous = next;
      else if (next !== Class.Mark && (next >= Class.Space || !this.#joins(previous, next, at + 1, run))) break;
      at += point > 0xffff ? 2 : 1;
    }
    this.#at = at;
  }

  #joins(before: number, mark: number, at: number, run: number): boolean {
    if (!this.rules.joinsAcrossPunctuation || mark < Class.MidLetter || at >= this.text.length) return false;
    const after = classOf(this.text.codePointAt(at)!);
    if (before === Class.Digit && after === Class.Digit) return mark !== Class.MidLetter;
    return has(LETTERS & run, before) && has(LETTERS & run, after) && mark !== Class.MidDigit && has(run, Class.Letter);
  }
}

/** Words, but for Chinese, Japanese and Korean every two neighbouring characters. */
export class Bigrams implements Tokenizer {
  readonly #words: Words;
  #waiting: string[] = [];

  constructor(text: string) {
    this.#words = new Words(text, RULES.eastern);
  }

  next(): string | undefined {
    if (this.#waiting.length > 0) return this.#waiting.pop();
    const word = this.#words.next();
    if (word === undefined || !this.#words.isEastern) return word;
    const characters = [...word.normalize("NFKC")];
    this.#waiting = characters
      .slice(1)
      .map((character, i) => characters[i] + character)
      .reverse();
    return this.#waiting.pop() ?? word;
  }
}

export class WholeText implements Tokenizer {
  constructor(private text: string | undefined) {}

  next(): string | undefined {
    const { text } = this;
    this.text = undefined;
    return text || undefined;
  }
}

export const GRAM_LENGTH = 3;

/** Every three neighbouring UTF-16 units. */
export class Trigrams implements Tokenizer {
  #at = 0;

  constructor(private readonly text: string) {}

  next(): string | undefined {
    return this.#at + GRAM_LENGTH > this.text.length ? undefined : this.text.slice(this.#at, this.#at++ + GRAM_LENGTH);
  }
}
