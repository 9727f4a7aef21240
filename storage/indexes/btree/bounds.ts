import { kindOf } from "../../../core/values/types.ts";
import { isNumeric, type Value } from "../../../core/values/value.ts";
import type { Key } from "./key.ts";

/** Bounds are inclusive, `prefix` is STARTS WITH, and `{}` is IS NOT NULL. */
export type SeekRange = Readonly<{ lower?: Value; upper?: Value; prefix?: Value }>;

/** Makes `from` the lowest key of a seek, and `to` the prefix of its highest. False if nothing can match. */
export function setBounds(from: Key, to: Key, equal: readonly Value[], range: SeekRange | undefined): boolean {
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
