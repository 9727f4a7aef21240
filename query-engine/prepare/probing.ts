/** Takes the measurements that a plan has asked for, with the parameters of one run. It reads a bounded amount of data. */
import type { Task } from "../../core/task.ts";
import { isList, NodeRef, RelationshipRef, type List, type Value } from "../../core/values/value.ts";
import { ANY_TOKEN } from "../../storage/cursors/scan-cursor.ts";
import { BTREE } from "../../storage/indexes/btree/btree.ts";
import type { Transaction } from "../../storage/store/transaction.ts";
import type { QueryFunction } from "../compiler/program.ts";
import { HOLDS, type Assumption, type Measurements, type Probe } from "../planner/plan/probe.ts";
import { QueryContext } from "../runtime/query-context.ts";
import { roughDegree } from "../statistics/sampling.ts";
import type { End } from "../statistics/statistics.ts";
import type { StoreStatistics } from "../statistics/store-statistics.ts";

/** Degrees are taken only of so few nodes. Those of more are near enough to their label's. */
const MOST_MEASURED_NODES = 16;
/** Of a list of keys, so many are looked up. */
const MOST_KEYS = 4;

type Finding = Readonly<{ rows: number; nodes?: () => readonly number[] }>;

export function holds({ end: { type, side }, label }: Assumption, transaction: Transaction): boolean {
  const { types, labels } = transaction.store;
  const [typeId, labelId] = [types.find(type!), labels.find(label)];
  return typeId !== undefined && labelId !== undefined && transaction.allEndsHave(typeId, side, labelId);
}

/** `operands` gives one row: those of each probe in turn. Undefined if that fails. */
export function* measure(
  probes: readonly Probe[],
  operands: QueryFunction,
  query: QueryContext,
  statistics: StoreStatistics,
): Task<Measurements | undefined> {
  const { transaction } = query;
  const parameters = [...query.parameters];
  for (const probe of probes)
    if (probe.kind === "sample") parameters[probe.slot] = sampleFor(probe, transaction, statistics);
  const values = yield* evaluate(operands, new QueryContext(query.owner, query.memory, query.literals, parameters));
  if (!values) return undefined;
  const measurements = new Map<string, number>();
  for (const probe of probes) {
    const { rows, nodes } =
      probe.kind === "seek"
        ? measureSeek(probe, values.splice(0, probe.equal.length + (probe.bounds?.length ?? 0)), transaction)
        : measureValue(probe, values.shift()!, parameters, statistics);
    measurements.set(probe.name, rows);
    const found = probe.degrees.length > 0 && rows > 0 && rows <= MOST_MEASURED_NODES ? nodes?.() : undefined;
    if (found?.length)
      for (const { name, ends } of probe.degrees) measurements.set(name, meanDegree(found, ends, transaction));
  }
  return measurements;
}

function sampleFor(
  { entity, token }: Extract<Probe, { kind: "sample" }>,
  transaction: Transaction,
  statistics: StoreStatistics,
): List {
  const table = entity === "node" ? transaction.nodes : transaction.relationships;
  const ids = statistics.sample(entity, token).filter((id) => id < table.nextId && transaction.has(table, id));
  return ids.map((id) => (entity === "node" ? new NodeRef(id) : new RelationshipRef(id)));
}

function* evaluate(operands: QueryFunction, query: QueryContext): Task<Value[] | undefined> {
  try {
    for (const next of operands(query)) {
      if (Array.isArray(next)) return next;
      yield next;
    }
  } catch (error) {
    // The query itself raises it, if a row of its own gets so far.
    query.postpone(error);
  } finally {
    query.release(query.held);
  }
  return undefined;
}

/** If nothing in a sample passes, the answer is negative: it is the most rows that can be expected. */
function measureValue(
  probe: Exclude<Probe, { kind: "seek" }>,
  value: Value,
  parameters: readonly Value[],
  statistics: StoreStatistics,
): Finding {
  if (probe.kind === "truth") return { rows: value === true ? HOLDS : 0 };
  const items = isList(value) ? value : [value];
  if (probe.kind === "length") return { rows: Math.max(items.length, 1) };
  const each = statistics.count(probe.entity, probe.token) / Math.max((parameters[probe.slot] as List).length, 1);
  return {
    rows: items.length > 0 ? items.length * each : -each / 2,
    nodes: () => items.map((item) => (item as NodeRef).id),
  };
}

function measureSeek(
  { index, equal, bounds }: Extract<Probe, { kind: "seek" }>,
  values: readonly Value[],
  transaction: Transaction,
): Finding {
  const tree = transaction.store.indexes[index.entity].find(BTREE, index)?.structure;
  if (!tree) return { rows: 1 };
  const range = bounds && Object.fromEntries(bounds.map((bound, i) => [bound, values[equal.length + i]]));
  const lists = equal.map((isMany, i) => (isMany && isList(values[i]) ? values[i] : [values[i]]));
  const seeks = lists.reduce((count, list) => count * list.length, 1);
  const tried = Math.min(seeks, MOST_KEYS);
  const keys = Array.from({ length: tried }, (_, n) =>
    lists.map((list) => list[Math.floor((n * list.length) / tried)]),
  );
  const rows = keys.reduce((sum, key) => sum + (tree.estimate(key, range) * seeks) / tried, 0);
  const nodes = (): number[] =>
    keys.flatMap((key) => {
      const cursor = transaction.seek(index).open(key, range);
      return cursor.advance() ? cursor.ids.slice(0, Math.min(cursor.count, MOST_MEASURED_NODES)) : [];
    });
  return { rows, nodes };
}

function meanDegree(nodes: readonly number[], ends: readonly End[], { store }: Transaction): number {
  let sum = 0;
  for (const { type, side } of ends) {
    const id = type === undefined ? ANY_TOKEN : store.types.find(type);
    if (id !== undefined) for (const node of nodes) sum += roughDegree(store, node, side, id);
  }
  return sum / nodes.length;
}
