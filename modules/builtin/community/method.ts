/** What every `community.<method>` shares: its config, its graph, and how its communities become rows. */
import type { Pause, Task } from "../../../core/task.ts";
import { NodeRef } from "../../../core/values/value.ts";
import { predecessors } from "../../algorithms/community/propagation/predecessors.ts";
import type { Csr } from "../../algorithms/csr.ts";
import { groupSizes, NO_GROUP, withOthersAlone, type Partition } from "../../algorithms/partition.ts";
import {
  INTEGER,
  NODE,
  readProcedure,
  rowsOf,
  type BuiltCsr,
  type BuiltinGraph,
  type Columns,
  type CsrRequest,
  type ProcedureDeclaration,
  type Row,
} from "../../builtin-sdk/index.ts";
import {
  configArgument,
  csrRequest,
  readMethodConfig,
  SHARED,
  WEIGHTED_SELECTION,
  type Config,
  type Settings,
} from "./config.ts";
import { readPartition, type StoredPartition } from "./stored-partition.ts";

/** Every method takes a seed, so that one config serves them all. One that has no use for chance ignores it. */
const COMMON = { ...WEIGHTED_SELECTION, seed: SHARED.seed, min_size: SHARED.min_size, initial: SHARED.initial };

export type Detection<Own extends Settings> = Readonly<{
  graph: BuiltinGraph;
  /** With both directions, unless the method has a `request` of its own. */
  csr: Csr;
  built: BuiltCsr;
  config: Config<typeof COMMON & Own>;
  /** Where to start, if the method can: a label below the number of nodes for each node. */
  initial: Int32Array | undefined;
  /** What `initial` was made from. */
  former: StoredPartition | undefined;
}>;

/** A 1 in `fixed` marks a node whose community must keep the id that the node had. */
export type Communities = Partition & Readonly<{ fixed?: Uint8Array }>;

export type Method<Own extends Settings, Found = Communities> = Readonly<{
  doc: string;
  example: string;
  /** Its keys besides the common ones. */
  settings: Own;
  /** It takes no `weight`. */
  isUnweighted?: boolean;
  request?: (config: Config<typeof COMMON & Own>) => CsrRequest;
  /** Is not called for a graph without nodes. */
  detect: (detection: Detection<Own>) => Task<Found>;
}>;

/** Gives a row for each node of a community that is large enough, with the `others` beside its own two columns. */
type Lister = <Others extends Record<string, number>>(
  found: Communities,
  others: { readonly [Name in keyof Others]: () => Others[Name] },
) => Generator<(Row<typeof MEMBER> & Others) | Pause, void, void>;

const MEMBER = { node: NODE, community_id: INTEGER };

export function communityMethod<Own extends Settings>(method: Method<Own>): ProcedureDeclaration<BuiltinGraph> {
  return declare(method, MEMBER, (found, list) => list(found, {}));
}

/** For a method that finds several partitions. Their rows come one after the other, and each has its own ids. */
export function partitionsMethod<Own extends Settings>(
  method: Method<Own, readonly Partition[]>,
): ProcedureDeclaration<BuiltinGraph> {
  return declare(method, { partition: INTEGER, ...MEMBER }, function* (partitions, list) {
    for (const [partition, found] of partitions.entries()) {
      yield* list(found, { partition: () => partition });
    }
  });
}

function declare<Own extends Settings, Found, Yields extends Columns>(
  { doc, example, settings: own, isUnweighted, request, detect }: Method<Own, Found>,
  yields: Yields,
  rows: (found: Found, list: Lister) => Iterable<Row<Yields> | Pause>,
): ProcedureDeclaration<BuiltinGraph> {
  const { weight, ...unweighted } = COMMON;
  const settings = { ...own, ...(!isUnweighted && { weight }), ...unweighted } as Own & typeof COMMON;
  return readProcedure({
    doc,
    example,
    args: [configArgument(settings)],
    yields,
    *run(graph: BuiltinGraph, args) {
      const config = readMethodConfig(settings, args.config);
      const common = config as Config<typeof COMMON>;
      const built = yield* graph.csr(request?.(config) ?? csrRequest(common));
      const { csr, ids } = built;
      if (ids.length === 0) return;
      const former = common.initial === null ? undefined : yield* readPartition(graph, ids, common.initial);
      const initial = former && withOthersAlone(former, graph.memory).groupOf;
      yield* rows(yield* detect({ graph, csr, built, config, initial, former }), function* <
        Others,
      >(found: Communities, others: object) {
        const sizes = groupSizes(found, graph.memory);
        const idOf = yield* communityIds(found, (group) => sizes[group] >= common.min_size, former, graph);
        const { groupOf } = found;
        const columns = {
          ...others,
          node: (index: number) => new NodeRef(ids[index]),
          community_id: (index: number) => idOf[groupOf[index]],
        };
        const isKept = common.min_size > 1 ? (index: number) => sizes[groupOf[index]] >= common.min_size : undefined;
        yield* rowsOf(ids.length, columns, isKept) as Iterable<Row<typeof MEMBER> & Others>;
        graph.memory.release(sizes, idOf);
      });
    },
  });
}

/** A community keeps the integer id of the former one that it continues. The others count on from the highest such id. */
function* communityIds(
  found: Communities,
  isKept: (group: number) => boolean,
  former: StoredPartition | undefined,
  graph: BuiltinGraph,
): Task<Float64Array> {
  const formerId = (group: number): number | undefined => {
    const value = former!.valueOf(group);
    return Number.isSafeInteger(value) ? (value as number) : undefined;
  };
  const continued = former && (yield* predecessors(found, former, graph.memory));
  if (found.fixed) keepFixedIds(continued!, found, former!, graph);
  let next = 0;
  for (let group = 0; group < (former?.count ?? 0); group++) next = Math.max(next, (formerId(group) ?? -1) + 1);
  const ids = graph.memory.float64(found.count);
  for (let group = 0; group < found.count; group++) {
    const predecessor = continued?.[group] ?? NO_GROUP;
    if (isKept(group)) ids[group] = (predecessor === NO_GROUP ? undefined : formerId(predecessor)) ?? next++;
  }
  graph.memory.release(continued ?? null);
  return ids;
}

/** A former community passes to where its fixed nodes are, even if most of its nodes have gone elsewhere. */
function keepFixedIds(continued: Int32Array, found: Communities, former: Partition, { memory }: BuiltinGraph): void {
  const isClaimed = memory.uint8(former.count);
  found.fixed!.forEach((isFixed, node) => isFixed && (isClaimed[former.groupOf[node]] = 1));
  continued.forEach(
    (predecessor, group) => predecessor !== NO_GROUP && isClaimed[predecessor] && (continued[group] = NO_GROUP),
  );
  found.fixed!.forEach((isFixed, node) => isFixed && (continued[found.groupOf[node]] = former.groupOf[node]));
  memory.release(isClaimed);
}
