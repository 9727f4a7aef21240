/**
 * The short strings that the columns hold many times over. Each is kept once, as a JavaScript string, and a cell holds its
 * code. So reading one decodes and allocates nothing.
 *
 * A string enters when it is stored for the third time, and leaves with the last cell that has its code. The sightings are
 * counted in a table of fixed size, where one string displaces another. So unique strings leave nothing behind. The
 * earlier copies of a string stay bytes, so no reader may assume that equal strings have the same form.
 */
import type { MemoryMeter } from "../../core/memory/memory-meter.ts";
import { internText } from "../../core/text/intern.ts";
import { hashValue } from "../../core/values/hash.ts";

export const LONGEST_DICTIONARY_STRING = 128;
/** What `acquire` gives for a string that it has not seen lately, and for one that it has but does not take. */
export const UNSEEN = -1;
export const SEEN = -2;

/** The heap is far smaller than the store may be. This holds some 80,000 names, and growing their `Map` fits in a slice. */
const MOST_BYTES = 8 * 2 ** 20;
/** Fewer strings are not worth the table of sightings. */
const FEWEST_OFFERS = 512;
const SIGHTING_BITS = 16;
/** A string's header and its entry in the `Map`. */
const ENTRY_BYTES = 80;
/** A code's places in three arrays, which may be a third empty. */
const CODE_BYTES = 36;
/** Half of a pair cannot be written as UTF-8, so such a string would be another after a restart. */
const LONE_SURROGATE = /\p{Surrogate}/u;

const dictionaries = new WeakMap<MemoryMeter, StringDictionary>();

const lastRead = { text: "", code: -1 };

/**
 * The code of the string that was read from a dictionary last, if `text` is equal to it, and otherwise -1. A value carries
 * no code, so this is how whoever gets it next can find it in an array. Two dictionaries may use one code.
 */
export function codeIfJustRead(text: string): number {
  return text === lastRead.text ? lastRead.code : -1;
}

export class StringDictionary {
  /** By code. */
  #texts: string[] = [];
  #uses: number[] = [];
  #freeCodes: number[] = [];
  /** Of two strings with one hash, only the first can enter. */
  readonly #codesByHash = new Map<number, number>();
  #sightings: Uint16Array | undefined;
  #bytes = 0;
  #offers = 0;
  #pages = 0;

  private constructor(private readonly meter: MemoryMeter) {}

  /** The dictionary of all pages on this meter. The page must `leave` it when it has no more strings. */
  static join(meter: MemoryMeter): StringDictionary {
    let dictionary = dictionaries.get(meter);
    if (dictionary === undefined) dictionaries.set(meter, (dictionary = new StringDictionary(meter)));
    dictionary.#pages++;
    return dictionary;
  }

  leave(): void {
    if (--this.#pages > 0) return;
    this.meter.bytes -= this.#sightings?.byteLength ?? 0;
    this.#sightings = undefined;
    this.#offers = 0;
  }

  read(code: number): string {
    lastRead.code = code;
    return (lastRead.text = this.#texts[code]);
  }

  /** The code of `text` with one more use, or `UNSEEN` or `SEEN`. */
  acquire(text: string): number {
    if (this.#sightings === undefined) {
      if (++this.#offers < FEWEST_OFFERS) return SEEN;
      this.#sightings = new Uint16Array(1 << SIGHTING_BITS);
      this.meter.bytes += this.#sightings.byteLength;
    }
    const hash = hashValue(text);
    const code = this.#codesByHash.get(hash);
    if (code !== undefined) {
      if (this.#texts[code] !== text) return UNSEEN;
      this.#uses[code]++;
      return code;
    }
    const former = countSighting(this.#sightings, hash);
    return former === 0 ? UNSEEN : former === 1 ? SEEN : this.#add(text, hash);
  }

  release(code: number): void {
    if (--this.#uses[code] > 0) return;
    const text = this.#texts[code];
    this.#codesByHash.delete(hashValue(text));
    this.#texts[code] = "";
    this.#freeCodes.push(code);
    this.#bytes -= bytesOf(text);
    this.meter.addOnHeap(-bytesOf(text));
    if (this.#codesByHash.size > 0) return;
    this.meter.addOnHeap(-CODE_BYTES * this.#texts.length);
    [this.#texts, this.#uses, this.#freeCodes] = [[], [], []];
  }

  #add(text: string, hash: number): number {
    if (this.#bytes + bytesOf(text) > MOST_BYTES || LONE_SURROGATE.test(text)) return UNSEEN;
    const code = this.#freeCodes.pop() ?? this.#texts.length;
    this.#bytes += bytesOf(text);
    this.meter.addOnHeap(bytesOf(text) + (code === this.#texts.length ? CODE_BYTES : 0));
    this.#texts[code] = internText(text);
    this.#uses[code] = 1;
    this.#codesByHash.set(hash, code);
    return code;
  }
}

function bytesOf(text: string): number {
  return ENTRY_BYTES + 2 * text.length;
}

/**
 * Gives how often the hash was seen before, up to 2. Its low bits choose a pair of places, so that two strings which take
 * turns do not displace each other for ever. A place holds the other bits, and in its lowest whether there was a second sighting.
 */
function countSighting(sightings: Uint16Array, hash: number): number {
  const first = hash & ((1 << SIGHTING_BITS) - 2);
  const once = (hash >>> SIGHTING_BITS) & ~1;
  for (let at = first; at < first + 2; at++) {
    if (sightings[at] === (once | 1)) return 2;
    if (sightings[at] !== once) continue;
    sightings[at] = once | 1;
    return 1;
  }
  sightings[first + 1] = sightings[first];
  sightings[first] = once;
  return 0;
}
