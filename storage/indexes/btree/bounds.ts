import { kindOf } from "../../../core/values/types.ts";
import { isNumeric, type Value } from "../../../core/values/value.ts";
import { Key } from "./key.ts";

/** Bounds are inclusive, `prefix` is STARTS WITH, and `{}` is IS NOT NULL. */
export type SeekRange = Readonly<{ lower?: Value; upper?: Value; prefix?: Value }>;

/** The entries from `from` and its id up to the last whose key begins with `to`. */
export class Span {
  readonly from = new Key();
  readonly to = new Key();
  /** Whether it ends at `to` and its id instead. */
  endsAtEntry = false;

  has(key: Key | undefined): boolean {
    if (key === undefined || key.compare(this.from) < 0) return false;
    return (this.endsAtEntry ? key.compare(this.to) : key.comparePrefix(this.to)) <= 0;
  }
}

/** Gives `span` the keys of a seek. False if nothing can match. */
export function setBounds(span: Span, equal: readonly Value[], range: SeekRange | undefined): boolean {
  const { from, to } = span;
  span.endsAtEntry = false;
  from.clear();
  for (let i = 0; i < equal.length; i++) {
    if (equal[i] === null) return false;
    from.append(equal[i]);
  }
  to.copy(from);
  if (range === undefined) return true;
  const { lower, upper, prefix } = range;
  if (lower === null || upper === null) return false;
  if (prefix !== undefined) {
    if (typeof prefix !== "string") return false;
    from.appendBound(prefix, "lower");
    to.appendPrefixEnd(prefix);
    return true;
  }
  const either = lower ?? upper;
  if (either === undefined) {
    to.appendLastValue();
    return true;
  }
  if (lower === undefined) from.appendKindBound(either, "lower");
  else from.appendBound(lower, "lower");
  if (upper === undefined) to.appendKindBound(either, "upper");
  else to.appendBound(upper, "upper");
  return upper === undefined || (isNumeric(either) ? isNumeric(upper) : kindOf(either) === kindOf(upper));
}
