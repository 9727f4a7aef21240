import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { order } from "../../../core/values/compare.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { LIST, STRING, union } from "../../../core/values/types.ts";
import { isList, NodeRef, type List, type Value } from "../../../core/values/value.ts";
import { NO_GROUP, type Partition } from "../../algorithms/partition.ts";
import {
  exact,
  KeyTable,
  warnOfMissingCommunities,
  type BuiltCsr,
  type BuiltinGraph,
} from "../../builtin-sdk/index.ts";

const NODES_PER_PAUSE = 1024;

/** A node without the property is in `NO_GROUP`. */
export type StoredPartition = Partition & Readonly<{ valueOf: (group: number) => Value }>;

/** Groups nodes by a property of any type. Values are equal as for DISTINCT. */
export function readPartition(graph: BuiltinGraph, ids: Int32Array, property: string): Task<StoredPartition> {
  return groupBy(graph, ids.length, (index) => graph.view.property("node", ids[index], property));
}

function* groupBy(graph: BuiltinGraph, nodeCount: number, valueAt: (index: number) => Value): Task<StoredPartition> {
  const values = new KeyTable(graph.account);
  const groupOf = graph.memory.shared<Int32Array>(Int32Array, nodeCount);
  let hasLists = false;
  for (let index = 0; index < nodeCount; index++) {
    const value = valueAt(index);
    hasLists ||= isList(value) && value.length !== 1;
    groupOf[index] = value === null ? NO_GROUP : values.numberOf(value);
    if (index % NODES_PER_PAUSE === 0) yield;
  }
  if (hasLists) warnOfOverlap(graph, "Each list counts as the name of one community");
  return { groupOf, count: values.size, valueOf: (group) => values.keyOf(group) };
}

function warnOfOverlap(graph: BuiltinGraph, outcome: string): void {
  const { warnings } = graph.view;
  const message =
    `This call needs one community for each node, but some nodes have several. ${outcome}. Give each node one, as in ` +
    "SET n.main = n.communities[0], or use community.summary, quality, compare, features or describe, which take several.";
  if (warnings.isNew("overlap", "")) warnings.warn("OverlappingCommunities", "overlap", "", message);
}

/** Visits each pair whose node is in the graph. */
export function* forEachPair(
  graph: BuiltinGraph,
  { indexOf }: BuiltCsr,
  pairs: List,
  visit: (index: number, community: Value) => void,
): Task {
  for (const [position, pair] of pairs.entries()) {
    if (!isList(pair) || pair.length !== 2 || !(pair[0] instanceof NodeRef)) {
      throw argumentError(
        `Element ${position} of the partition is not a node with its community. Build it as collect([node, community_id]).`,
      );
    }
    const index = indexOf(pair[0]);
    if (index >= 0) visit(index, pair[1]);
    if (graph.shouldPause()) yield;
  }
}

/** A node that the pairs name twice keeps its first community. */
function* partitionOfPairs(graph: BuiltinGraph, built: BuiltCsr, pairs: List): Task<StoredPartition> {
  graph.reserve(built.ids.length * SLOT_BYTES);
  const given = new Array<Value | undefined>(built.ids.length);
  let overlaps = false;
  yield* forEachPair(graph, built, pairs, (index, community) => {
    overlaps ||= order((given[index] ??= community), community ?? given[index]) !== 0;
  });
  if (overlaps) warnOfOverlap(graph, "Each node keeps its first");
  return yield* groupBy(graph, given.length, (index) => given[index] ?? null);
}

export const PARTITION = exact<string | List>(union(STRING, LIST));

export const PROPERTY = {
  name: "property",
  type: PARTITION,
  doc: "The node property that names each node's community, or a list of `[node, community]` pairs.",
} as const;
/** Begins an example by storing a partition. */
export const STORE = "MATCH (n) SET n.team = n.name < 'D'\nWITH count(*) AS nodes\n";

/** What a measure does with a node that has no community. Each completes "Each ...". */
const UNASSIGNED = { alone: "counts as a community of its own", ignored: "is left out" } as const;

export type Unassigned = keyof typeof UNASSIGNED;

export function* requirePartition(
  graph: BuiltinGraph,
  built: BuiltCsr,
  given: string | List,
  unassigned: Unassigned,
): Task<StoredPartition> {
  const partition = yield* isList(given)
    ? partitionOfPairs(graph, built, given)
    : readPartition(graph, built.ids, given);
  yield* checkAssigned(graph, built, given, (index) => partition.groupOf[index] !== NO_GROUP, unassigned);
  return partition;
}

/** A property that no node has is nearly always a misspelling, and one that only some have gives a warning. */
export function* checkAssigned(
  graph: BuiltinGraph,
  { ids }: BuiltCsr,
  given: string | List,
  hasCommunity: (index: number) => boolean,
  unassigned: Unassigned,
): Task {
  const property = isList(given) ? undefined : given;
  if (property !== undefined && ids.length > 0 && !ids.some((_, index) => hasCommunity(index))) {
    const howToStore = "Store the communities first, as in SET node.community = community_id.";
    const remedy = yield* graph.view.warnings.suggest("node property", property, howToStore);
    throw argumentError(`No node has the property '${property}'. ${remedy}`);
  }
  const members = { count: ids.length, idAt: (index: number) => ids[index], hasCommunity };
  yield* warnOfMissingCommunities(graph, members, property, UNASSIGNED[unassigned]);
}
