import type { ValueType } from "../../../core/values/types.ts";
import { BTREE } from "../../../storage/indexes/btree/btree.ts";
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import { POINT } from "../../../storage/indexes/point/point-tree.ts";
import { TRIGRAM } from "../../../storage/indexes/text/text-index.ts";
import type { Store } from "../../../storage/store/store.ts";
import type { Argument, Callables, Column } from "../../runtime/procedure.ts";
import type { CopiedCounts } from "../../statistics/copied-counts.ts";
import type { Statistics } from "../../statistics/statistics.ts";

export type CallableShape = Readonly<{
  args: readonly Readonly<{ name: string; type: ValueType; optional: boolean }>[];
}>;

export type IndexStatistics = Readonly<{
  definition: IndexDefinition;
  size: number;
  /** Entry i counts the distinct values of the first i + 1 properties, or fewer if they are known to be uneven. */
  distinctKeys: readonly number[];
}>;

/** All that preparing a query needs to know. With copied counts it is plain data, which can be sent to a worker. */
export type Catalog = Readonly<{
  procedures: ReadonlyMap<
    string,
    CallableShape &
      Readonly<{ columns: readonly Column[]; writes: boolean; runsGivenQuery: boolean; ignoresGraph?: boolean }>
  >;
  functions: ReadonlyMap<string, CallableShape & Readonly<{ returns: ValueType; batched: boolean }>>;
  unavailableModules?: Callables["unavailable"];
  indexes: readonly IndexStatistics[];
  /** The point and trigram indexes. */
  searchIndexes?: readonly IndexDefinition[];
  statistics: Statistics | CopiedCounts;
}>;

type CallableShapes = Pick<Catalog, "procedures" | "functions">;

/** There are hundreds, and they seldom change. */
const knownShapes = new WeakMap<Callables, Readonly<{ version: number; shapes: CallableShapes }>>();

function shapesOf(callables: Callables): CallableShapes {
  const known = knownShapes.get(callables);
  if (known?.version === callables.version) return known.shapes;
  const shapes = {
    procedures: mapValues(
      callables.procedures,
      ({ signature: { args, columns, writes, runsGivenQuery = false, ignoresGraph } }) => ({
        args: args.map(shapeOf),
        columns,
        writes,
        runsGivenQuery,
        ignoresGraph,
      }),
    ),
    functions: mapValues(callables.functions, ({ signature: { args, returns }, callMany }) => ({
      args: args.map(shapeOf),
      returns,
      batched: callMany !== undefined,
    })),
  };
  knownShapes.set(callables, { version: callables.version, shapes });
  return shapes;
}

export function readCatalog(store: Store, callables: Callables, statistics: Catalog["statistics"]): Catalog {
  const { procedures, functions } = shapesOf(callables);
  return {
    procedures,
    functions,
    unavailableModules: callables.unavailable,
    indexes: [store.indexes.node, store.indexes.relationship]
      .flatMap((indexes) => indexes.seekable(BTREE))
      .map((index) => ({
        definition: index.definition,
        size: index.size,
        distinctKeys: index.definition.properties.map(
          (_, i) => index.structure.distinctKeys(i + 1) / (index.structure.skew?.[i] ?? 1),
        ),
      })),
    searchIndexes: [...store.indexes.node.all, ...store.indexes.relationship.all]
      .filter((index) => index.isOfKind(POINT) || index.isOfKind(TRIGRAM))
      .map(({ definition }) => definition),
    statistics,
  };
}

/** Why the module that would define `callable` is not loaded, if it has a file. */
export function whyUnavailable({ unavailableModules }: Catalog, callable: string): string | undefined {
  return unavailableModules?.get(callable.slice(0, Math.max(0, callable.lastIndexOf("."))));
}

function shapeOf({ name, type, default: fallback }: Argument): CallableShape["args"][number] {
  return { name, type, optional: fallback !== undefined };
}

function mapValues<From, To>(map: ReadonlyMap<string, From>, change: (value: From) => To): Map<string, To> {
  return new Map(Array.from(map, ([name, value]) => [name, change(value)]));
}
