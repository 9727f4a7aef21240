/**
 * Remembers what a `KeyTable` answered for strings of the store's dictionary, so that it need not hash them again.
 *
 * The string that was read from the dictionary last is found by its code, in an array. Any other is sought in a `Map`: V8
 * keeps a string's hash inside it, so that reads no character of a string from the dictionary. For a string that was just
 * decoded the `Map` is slower than the table, so the memo stops looking there while it keeps missing.
 */
import { internText } from "../../../core/text/intern.ts";
import { MAP_ENTRY_BYTES, sizeOf, SLOT_BYTES } from "../../../core/values/size.ts";
import { codeIfJustRead, LONGEST_DICTIONARY_STRING } from "../../../storage/columns/string-dictionary.ts";
import type { Account } from "./account.ts";

export const LONGEST_REMEMBERED = LONGEST_DICTIONARY_STRING;

const FIRST_PLACES = 64;
/** Growing a `Map` of this size fits in a slice. */
const MOST_PRESENT = 1 << 15;
/** A string that the table lacks may never come again, so few are worth an entry. */
const MOST_ABSENT = 1 << 11;
/** After so many misses in a row, it looks only once in an interval. */
const PATIENCE = 8;
const RETRY_INTERVAL = 64;
/** An entry costs as much as several searches, so a string must be likely to recur: one in so many gets an entry. */
const ADMISSION_INTERVAL = 4;
const FREE_ENTRIES = 256;

/** An answer is a key's number, or for a string that the table lacked, the complement of the table's size at the time. */
export class TextMemo {
  /** By the low bits of a code. The dictionary may give a code to another string, so the text must match too. */
  #texts: (string | null)[] = [];
  #answers: number[] = [];
  #displaced = 0;
  readonly #byText = new Map<string, number>();
  #absent = 0;
  #misses = 0;
  #offers = 0;

  constructor(private readonly account: Account) {
    this.#resize(FIRST_PLACES);
  }

  get(text: string): number | undefined {
    const code = codeIfJustRead(text);
    if (code < 0) return this.#getByText(text);
    const place = code & (this.#texts.length - 1);
    return this.#texts[place] === text ? this.#answers[place] : undefined;
  }

  remember(text: string, answer: number): void {
    const code = codeIfJustRead(text);
    if (code < 0) return this.#rememberByText(text, answer);
    const { length } = this.#texts;
    if (code >= length && ++this.#displaced > length / 2) this.#resize(4 * length);
    const place = code & (this.#texts.length - 1);
    this.#texts[place] = text;
    this.#answers[place] = answer;
  }

  /** Forgets what the arrays held. */
  #resize(places: number): void {
    this.account.hold((places - this.#texts.length) * 2 * SLOT_BYTES);
    this.#texts = new Array<string | null>(places).fill(null);
    this.#answers = new Array<number>(places).fill(0);
    this.#displaced = 0;
  }

  #getByText(text: string): number | undefined {
    if (this.#misses < PATIENCE) {
      const answer = this.#byText.get(text);
      this.#misses = answer === undefined ? this.#misses + 1 : 0;
      return answer;
    }
    if (++this.#misses === RETRY_INTERVAL) this.#misses = 0;
    return undefined;
  }

  #rememberByText(text: string, answer: number): void {
    const answers = this.#byText;
    if (answers.size >= MOST_PRESENT || (answer < 0 && this.#absent >= MOST_ABSENT)) return;
    if (answers.size >= FREE_ENTRIES && (this.#offers = (this.#offers + 1) % ADMISSION_INTERVAL) !== 0) return;
    this.#misses = 0;
    if (answers.has(text)) return void answers.set(text, answer);
    this.account.hold(MAP_ENTRY_BYTES + sizeOf(text));
    answers.set(internText(text), answer);
    if (answer < 0) this.#absent++;
  }
}
