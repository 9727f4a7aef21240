import { INSTANT, Kind, kindOf } from "../../../core/values/types.ts";
import type { Value } from "../../../core/values/value.ts";
import type { SeekRange, Span } from "./bounds.ts";
import type { KeyNode } from "./key-node.ts";
import { isCut, Key } from "./key.ts";

/** Two values of such a kind compare as their keys do, if those differ. */
const COMPARED_BY_KEY = Kind.Integer | Kind.Float | Kind.String | Kind.Boolean | INSTANT.kinds;

const comparesByKey = (value: Value): boolean => (kindOf(value) & COMPARED_BY_KEY) !== 0 && !Number.isNaN(value);
const hasOwnKey = (value: Value): boolean => comparesByKey(value) && !isCut(value);

/** Tells from the keys alone that entries satisfy a seek. Reading their values would miss the cache for each. */
export class RangeProof {
  readonly #lower = new Key();
  readonly #upper = new Key();
  #hasLower = false;
  #hasUpper = false;

  /** False if the keys of this seek prove nothing. */
  reset({ from, to }: Span, equal: readonly Value[], { lower, upper, prefix }: SeekRange): boolean {
    this.#lower.copy(from);
    this.#upper.copy(to);
    this.#hasLower = lower !== undefined;
    this.#hasUpper = upper !== undefined;
    if (!equal.every(hasOwnKey)) return false;
    if (prefix !== undefined) return hasOwnKey(prefix) && lower === undefined && upper === undefined;
    return (lower === undefined || comparesByKey(lower)) && (upper === undefined || comparesByKey(upper));
  }

  /** For rows that lie within the span. One at a bound proves nothing, since the caller's bound may be exclusive. */
  covers(leaf: KeyNode, first: number, last: number): boolean {
    return (
      (!this.#hasLower || leaf.comparePrefix(first, this.#lower) > 0) &&
      (!this.#hasUpper || leaf.comparePrefix(last, this.#upper) < 0)
    );
  }
}
