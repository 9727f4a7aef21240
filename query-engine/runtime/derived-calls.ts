/**
 * A module reads a `derive()` graph as it reads any other: through a transaction. So the graph is copied into a store of
 * its own, which lives as long as the query. Nodes keep their ids there, so a node means the same on both sides of the
 * call. Relationships do not, and those that a module gives back become virtual ones.
 */
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import { Kind, UNKNOWN, type ValueType } from "../../core/values/types.ts";
import { isList, isMap, Path, RelationshipRef, Subgraph, type Value, type ValueMap } from "../../core/values/value.ts";
import type { DerivedGraph } from "../../core/values/virtual.ts";
import { Store } from "../../storage/store/store.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import { QueryContext, type QueryOwner } from "./query-context.ts";

/** `writeCount` and `time` are those of the query's transaction when the stored nodes were read. */
type Copy = Readonly<{
  transaction: Transaction;
  subgraph: Subgraph;
  writeCount: number;
  time: number;
  release: () => void;
}>;

const copies = new WeakMap<DerivedGraph, Copy>();

/** The query as a module sees it within the graph. Release what it holds when the call ends. */
export function* openDerived(
  graph: DerivedGraph,
  query: QueryContext,
): Task<Readonly<{ query: QueryContext; subgraph: Subgraph }>> {
  const { writeCount, time } = query.transaction;
  let copy = copies.get(graph);
  if (copy?.writeCount !== writeCount || copy.time !== time) {
    copy?.release();
    copies.delete(graph);
    copies.set(graph, (copy = yield* copyOf(graph, query)));
  }
  const inner = new QueryContext(ownerWithin(copy.transaction, query.owner), query.memory, [], [], query);
  inner.mayWrite = false;
  return { query: inner, subgraph: copy.subgraph };
}

function* copyOf(graph: DerivedGraph, query: QueryContext): Task<Copy> {
  const cleanUps: Task[] = [];
  const store = new Store((task) => void cleanUps.push(task));
  const writer = store.begin();
  const { names } = writer;
  const source = query.transaction;
  let held = 0;
  const mustPause = (): boolean => {
    const more = Math.max(0, store.meter.bytes - held);
    if (more > 0) query.hold(more);
    held += more;
    return --query.fuel < 0 && query.refuel();
  };
  function* setAll(table: EntityTable, id: number, properties: ValueMap): Task {
    for (const [key, value] of properties) {
      writer.setProperty(table, id, names.key(key), value);
      if (mustPause()) yield;
    }
  }
  // A node that the query has deleted since is left out, with its relationships.
  for (const id of graph.nodes) {
    if (!source.hasNode(id)) continue;
    const reader = graph.virtualNodes.get(id) ?? source;
    store.nodes.reserveIds(id);
    writer.createNode(names.labelSet(reader.labelsOf(id).map((label) => names.label(label))));
    yield* setAll(store.nodes, id, reader.nodeProperties(id));
    if (mustPause()) yield;
  }
  store.nodes.reserveIds(source.nodes.nextId);
  const { starts, ends, types, propertyEnds, keys, values } = graph.links;
  for (let id = 0; id < starts.length; id++) {
    if (writer.hasNode(starts[id]) && writer.hasNode(ends[id])) {
      writer.createRelationship(names.type(types[id]), starts[id], ends[id]);
      for (let i = propertyEnds[id - 1] ?? 0; i < propertyEnds[id]; i++)
        writer.setProperty(store.relationships, id, names.key(keys[i]), values[i]);
    } else store.relationships.reserveIds(id + 1);
    if (mustPause()) yield;
  }
  yield* store.commit(writer);
  for (const task of cleanUps) yield* task;
  query.hold(starts.length * Int32Array.BYTES_PER_ELEMENT);
  const subgraph = new Subgraph(
    graph.nodes,
    new Int32Array(starts.length).map((_, id) => id),
  );
  const release = (): void => query.release(held + subgraph.relationships.byteLength);
  return { transaction: store.begin(), subgraph, writeCount: source.writeCount, time: source.time, release };
}

function ownerWithin(transaction: Transaction, owner: QueryOwner): QueryOwner {
  const { scheduler, caches, startedMicros, timeZone, username, rights, files, options } = owner;
  const refuse = (): never => {
    throw notOnDerived("A module cannot run a query");
  };
  return {
    ...{ transaction, scheduler, caches, startedMicros, timeZone, username, rights, files, options },
    get progress() {
      return owner.progress;
    },
    set progress(fraction) {
      owner.progress = fraction;
    },
    commitBatch: refuse,
    noteSchemaChange: refuse,
    openStatement: refuse,
    replaceGraph: refuse,
  };
}

/** `refusal` begins the sentence. */
export function notOnDerived(refusal: string): KithError {
  const message = `${refusal} within a derive() graph, whose relationships are not stored. Store them with CREATE, and pass a project() graph.`;
  return new KithError(ErrorCode.ProcedureFailed, message);
}

/** Whether a value of the type could be, or could hold, a relationship. */
export function mayHoldRelationships({ kinds, element = UNKNOWN }: ValueType): boolean {
  return (
    (kinds & (Kind.Relationship | Kind.Path | Kind.Map)) !== 0 ||
    ((kinds & Kind.List) !== 0 && mayHoldRelationships(element))
  );
}

/** Puts what `change` gives in the place of each relationship. */
export function withRelationships(value: Value, change: (id: number) => Value): Value {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof RelationshipRef) return change(value.id);
  if (value instanceof Path && value.relationships.length > 0)
    throw notOnDerived("A module can neither take nor give a path");
  if (isList(value)) return value.map((item) => withRelationships(item, change));
  return isMap(value) ? new Map(Array.from(value, ([key, item]) => [key, withRelationships(item, change)])) : value;
}
