/** Checks what an index cursor says of its batches. */
import assert from "node:assert/strict";
import { compare, order } from "../../core/values/compare.ts";
import { satisfies } from "./model.ts";

export const batchOf = ({ ids, count, isExact, isOrdered }) => ({ ids: ids.slice(0, count), isExact, isOrdered });

export function batchesOf(cursor) {
  const batches = [];
  while (cursor.advance()) batches.push(batchOf(cursor));
  return batches;
}

/** `valuesOf` gives an entity's value for each property of the index. */
export function assertPromisesKept(batches, valuesOf, { equal, range, descending }) {
  const idsOf = (some) => some.flatMap(({ ids }) => ids);
  const matches = (id) => satisfies(valuesOf(id), equal, range);
  const valueOf = (id) => valuesOf(id)[equal.length] ?? null;
  for (const id of idsOf(batches.filter(({ isExact }) => isExact))) {
    assert(matches(id));
    assert(range.lower === undefined || compare(valueOf(id), range.lower) > 0);
    assert(range.upper === undefined || compare(valueOf(id), range.upper) < 0);
  }
  const inOrder = (a, b) => (descending ? order(b, a) : order(a, b));
  const sorted = idsOf(batches).filter(matches).map(valueOf).sort(inOrder);
  const promised = idsOf(batches.filter(({ isOrdered }) => isOrdered)).filter(matches);
  promised.forEach((id, i) => assert.equal(order(valueOf(id), sorted[i]), 0));
}
