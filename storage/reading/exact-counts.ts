/** Answers from the tables' counts, which are of the newest state, whenever they must hold for a read view too. */
import type { ReadView } from "../mvcc/read-view.ts";
import { Change } from "../mvcc/undo-log.ts";
import type { Side } from "../tables/node-table.ts";

/** The nodes with a label, or the relationships of a type that have a label at one end. What is left out is free. */
export type Countable =
  | Readonly<{ kind: "node"; label?: number }>
  | Readonly<{ kind: "relationship"; type?: number; end?: Readonly<{ side: Side; label: number }> }>;

const MOST_TYPES_SUMMED = 256;

/** Every visible relationship is among those counted, so only a label that the view does not see could mislead. */
export function allEndsHave(
  { nodes, relationships, store }: ReadView,
  type: number,
  side: Side,
  label: number,
): boolean {
  return (
    !store.undo.mayHaveAdded(label) &&
    nodes.endCounts.isQuick(type, side) &&
    relationships.countAt(type, side, label) === relationships.countWithType(type)
  );
}

/** Versions of properties change no count. */
export function exactCount(view: ReadView, what: Countable): number | undefined {
  const { nodes, relationships, store } = view;
  const { undo } = store;
  const { kind } = what;
  if (view.confinement !== undefined || undo.holds(Change.Created, kind) || undo.holds(Change.Deleted, kind))
    return undefined;
  const isRelabelled = undo.holds(Change.Labels, "node");
  if (kind === "node") {
    if (what.label === undefined) return nodes.count;
    return isRelabelled ? undefined : nodes.countWithLabel(what.label);
  }
  const { type, end } = what;
  if (end === undefined) return type === undefined ? relationships.count : relationships.countWithType(type);
  if (isRelabelled || undo.holds(Change.Deleted, "node")) return undefined;
  if (type === undefined && store.types.all.size > MOST_TYPES_SUMMED) return undefined;
  let count = 0;
  for (const each of type === undefined ? store.types.all.values() : [type]) {
    if (!nodes.endCounts.isQuick(each, end.side)) return undefined;
    count += relationships.countAt(each, end.side, end.label);
  }
  return count;
}
