import type { Holder } from "./account.ts";
import { int32Array } from "./slab.ts";

/** Stands for no entry of a map, tree or heap. */
export const NONE = -1;

/** A copy with twice the room, charged to the query. */
export function doubled<Items extends Int32Array | Float64Array>(items: Items, context: Pick<Holder, "hold">): Items {
  context.hold(items.byteLength);
  const larger = (
    items instanceof Int32Array ? int32Array(2 * items.length) : new Float64Array(2 * items.length)
  ) as Items;
  larger.set(items);
  return larger;
}
