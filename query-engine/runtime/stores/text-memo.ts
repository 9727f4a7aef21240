/**
 * Remembers what a `KeyTable` answered for short strings. V8 keeps a string's hash inside it, so a `Map` finds a string from
 * the store's dictionary without reading a character. For any other string it is slower than the table, so the memo stops
 * looking while it keeps missing.
 */
import { internText } from "../../../core/text/intern.ts";
import { MAP_ENTRY_BYTES, sizeOf } from "../../../core/values/size.ts";
import { LONGEST_DICTIONARY_STRING } from "../../../storage/columns/string-dictionary.ts";
import type { Account } from "./account.ts";

export const LONGEST_REMEMBERED = LONGEST_DICTIONARY_STRING;

/** Growing a `Map` of this size fits in a slice. */
const MOST_PRESENT = 1 << 15;
/** A string that the table lacks may never come again, so few are worth a place. */
const MOST_ABSENT = 1 << 11;
/** After so many misses in a row, it looks only once in an interval. */
const PATIENCE = 8;
const RETRY_INTERVAL = 64;
/** An entry costs as much as several searches, so a string must be likely to recur: one in so many gets an entry. */
const ADMISSION_INTERVAL = 4;
const FREE_ENTRIES = 256;

export class TextMemo {
  readonly #numbers = new Map<string, number>();
  #absent = 0;
  #misses = 0;
  #offers = 0;

  constructor(private readonly account: Account) {}

  /** The string's number, -1 if the table lacks it, or undefined if that is not known. */
  get(text: string): number | undefined {
    if (this.#misses < PATIENCE) {
      const number = this.#numbers.get(text);
      this.#misses = number === undefined ? this.#misses + 1 : 0;
      return number;
    }
    if (++this.#misses === RETRY_INTERVAL) this.#misses = 0;
    return undefined;
  }

  remember(text: string, number: number): void {
    const numbers = this.#numbers;
    if (numbers.size >= MOST_PRESENT || (number < 0 && this.#absent >= MOST_ABSENT)) return;
    if (numbers.size >= FREE_ENTRIES && (this.#offers = (this.#offers + 1) % ADMISSION_INTERVAL) !== 0) return;
    this.#misses = 0;
    if (numbers.has(text)) return;
    this.account.hold(MAP_ENTRY_BYTES + sizeOf(text));
    numbers.set(internText(text), number);
    if (number < 0) this.#absent++;
  }

  /** The table has just taken this string. */
  noteAdded(text: string): void {
    if (this.#absent > 0 && text.length <= LONGEST_REMEMBERED) this.#numbers.delete(text);
  }
}
