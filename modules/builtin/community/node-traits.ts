/** Reads what nodes are like: their labels, their property values, and for numbers also their amounts. */
import type { Task } from "../../../core/task.ts";
import { isList, isMap, isNumeric, toDouble, type Value } from "../../../core/values/value.ts";
import { listAt, type Cover } from "../../algorithms/cover.ts";
import { ListsBuilder, type Lists } from "../../algorithms/int-list.ts";
import { KeyTable, type BuiltinGraph } from "../../builtin-sdk/index.ts";

/** Traits of one kind, by number. */
export type Traits = Readonly<{ byNode: Lists; count: number; valueOf: (trait: number) => Value }>;

/** Of the finite numbers under one key. `sums` and `counts` are by community. */
export type Amounts = {
  count: number;
  mean: number;
  squares: number;
  readonly sums: Float64Array;
  readonly counts: Int32Array;
};

export type NodeTraits = Readonly<{ labels: Traits; values: Traits; amounts: ReadonlyMap<string, Amounts> }>;

/** A longer text is prose, and a longer list is data such as an embedding. Neither is shared by chance or worth showing. */
const LONGEST = { text: 200, list: 32 };
const MOST_NUMERIC_KEYS = 256;

/** A value's trait is the list of its key and itself. Each item of a list is one. */
export function* readTraits(
  graph: BuiltinGraph,
  ids: Int32Array,
  cover: Cover,
  isWanted: (key: string) => boolean,
): Task<NodeTraits> {
  const { memory, view } = graph;
  const [labels, values] = [new TraitCollector(graph), new TraitCollector(graph)];
  const amounts = new Map<string, Amounts>();
  const { count } = cover.byGroup;
  const { nodes, store } = view.reader;
  for (let index = 0; index < ids.length; index++) {
    labels.addNode(view.labelsOf(ids[index]));
    const own: Value[] = [];
    for (const number of view.reader.keysOf(nodes, ids[index])) {
      const key = store.keys.nameOf(number);
      const value = isWanted(key) ? view.reader.nodeProperty(ids[index], number) : null;
      for (const item of isList(value) ? (value.length <= LONGEST.list ? value : []) : [value])
        if (isCategory(item)) own.push([key, item]);
      if (graph.shouldPause(isList(value) ? 1 + value.length : 1)) yield;
      if (!isNumeric(value) || !Number.isFinite(toDouble(value))) continue;
      if (!amounts.has(key) && amounts.size < MOST_NUMERIC_KEYS)
        amounts.set(key, { count: 0, mean: 0, squares: 0, sums: memory.float64(count), counts: memory.int32(count) });
      if (amounts.has(key)) addAmount(amounts.get(key)!, toDouble(value), listAt(cover.byNode, index));
    }
    values.addNode(own);
    if (graph.shouldPause(1 + own.length)) yield;
  }
  return { labels: labels.finish(), values: values.finish(), amounts };
}

/** A fraction is a measurement, which its mean describes. */
function isCategory(value: Value): boolean {
  if (typeof value === "string") return value.length <= LONGEST.text;
  return isNumeric(value)
    ? Number.isInteger(toDouble(value))
    : value !== null && !isList(value) && !isMap(value) && !ArrayBuffer.isView(value);
}

/** Welford's update, which loses no digits to a large mean. */
function addAmount(amounts: Amounts, amount: number, groups: Int32Array): void {
  const step = amount - amounts.mean;
  amounts.mean += step / ++amounts.count;
  amounts.squares += step * (amount - amounts.mean);
  for (const group of groups) {
    amounts.sums[group] += amount;
    amounts.counts[group]++;
  }
}

class TraitCollector {
  readonly #numbers: KeyTable;
  readonly #lists: ListsBuilder;

  constructor(graph: BuiltinGraph) {
    this.#numbers = new KeyTable(graph.account);
    this.#lists = new ListsBuilder(graph.memory);
  }

  addNode(traits: readonly Value[]): void {
    this.#lists.end([...new Set(traits.map((trait) => this.#numbers.numberOf(trait)))]);
  }

  finish(): Traits {
    return { byNode: this.#lists.finish(), count: this.#numbers.size, valueOf: (trait) => this.#numbers.keyOf(trait) };
  }
}
