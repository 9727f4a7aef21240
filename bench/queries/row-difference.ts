/** Compares two answers. The order within a list is ignored, because Cypher does not define that of `collect`. */
import type { Rows } from "./side.ts";

/** Databases add floats in different orders. Two integers must be equal. */
const RELATIVE_TOLERANCE = 1e-9;
/** Floats sort by fewer digits than they are compared by, so that rounding errors do not reorder rows. */
const SORTED_DIGITS = 7;

/** The first rows that differ, as JSON. */
export type Difference = Readonly<{ row: number; left: string; right: string }>;

export function findDifference(left: Rows, right: Rows, isOrdered: boolean): Difference | undefined {
  const [leftRows, rightRows] = [left, right].map((rows) => {
    const canonicalRows = rows.map((row) => row.map(canonical));
    return isOrdered ? canonicalRows : sorted(canonicalRows);
  });
  const show = (row: unknown): string => JSON.stringify(row) ?? "no row";
  for (let row = 0; row < Math.max(left.length, right.length); row++) {
    if (!areClose(leftRows[row], rightRows[row]))
      return { row, left: show(leftRows[row]), right: show(rightRows[row]) };
  }
  return undefined;
}

/** A list is sorted, and a map becomes the sorted list of its entries. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return sorted(value.map(canonical));
  return value instanceof Object ? sorted(Object.entries(value).map(([key, item]) => [key, canonical(item)])) : value;
}

function sorted(values: readonly unknown[]): unknown[] {
  const round = (_: string, value: unknown): unknown =>
    typeof value === "number" && !Number.isInteger(value) ? Number(value.toPrecision(SORTED_DIGITS)) : value;
  return values
    .map((value) => ({ value, key: JSON.stringify(value, round) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ value }) => value);
}

function areClose(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => areClose(item, b[i]));
  if (typeof a !== "number" || typeof b !== "number" || (Number.isInteger(a) && Number.isInteger(b))) return a === b;
  return Math.abs(a - b) <= RELATIVE_TOLERANCE * Math.max(Math.abs(a), Math.abs(b));
}
