/**
 * Finds nodes by equal properties. A search starts out as the plan's scan or index seek. Once those have cost what a
 * hash index would, the query builds one for itself. So loading edges by MATCH or MERGE takes linear time without an
 * index, and a query that searches once pays nothing.
 */
import { formatName } from "../../core/printing/format.ts";
import type { Value } from "../../core/values/value.ts";
import { ANY_TOKEN, type ScanCursor, type IdCursor } from "../../storage/cursors/scan-cursor.ts";
import { SeekCursor } from "../../storage/indexes/btree/seek-cursor.ts";
import type { IndexDefinition } from "../../storage/indexes/definition.ts";
import { UNKNOWN_NAME } from "../../storage/names/name-table.ts";
import type { QueryContext } from "./query-context.ts";
import { PropertyHash } from "./stores/property-hash.ts";

export const SCANS_BEFORE_HASHING = 3;
/** Filing a node costs about an eighth of what a seek in the tree does. */
const NODES_PER_SEEK = 8;
const LEAST_SEEKS = 1024;
/** Scanning fewer nodes costs too little to be worth a notification. */
const NOTABLE_NODES = 100;

type Searches = { count: number; hash?: PropertyHash; hasAdvised?: boolean };

/** By label and keys. A query shares them with the queries that its procedures run. */
export class TemporaryIndexes {
  readonly #searches = new Map<string, Searches>();

  constructor(readonly owner: QueryContext) {}

  searchesOf(label: number, keys: readonly number[]): Searches {
    const name = `${label} ${keys.join()}`;
    if (!this.#searches.has(name)) this.#searches.set(name, { count: 0 });
    return this.#searches.get(name)!;
  }

  close(): void {
    for (const { hash } of this.#searches.values()) hash?.close();
    this.#searches.clear();
  }
}

export class HashedSeek implements IdCursor {
  ids: ArrayLike<number>;
  count = 0;
  /** Whether the nodes in `ids` need no test of the properties. */
  isExact = false;
  readonly #plain: ScanCursor | SeekCursor;
  readonly #found: number[] = [];
  #seeks = 0;
  #searches: Searches | undefined;
  #hash: PropertyHash | undefined;
  /** Those of the search that the hash index has yet to answer. */
  #values: readonly Value[] | undefined;

  /** `index` is over exactly this label and these keys. */
  constructor(
    private readonly query: QueryContext,
    private readonly label: number,
    private readonly keys: readonly number[],
    index?: IndexDefinition,
  ) {
    const { transaction } = query;
    this.#plain = index ? transaction.seek(index) : transaction.scan(transaction.nodes);
    this.ids = this.#plain.ids;
  }

  open(values: readonly Value[]): void {
    const plain = this.#plain;
    this.#hash ??= this.#hashIfDue();
    if (this.#hash) this.#values = values;
    else if (plain instanceof SeekCursor) plain.open(values);
    else plain.open(this.label);
  }

  advance(): boolean {
    if (this.#hash === undefined) {
      const hasMore = this.#plain.advance();
      this.count = this.#plain.count;
      return hasMore;
    }
    this.count = 0;
    if (this.#values === undefined) return false;
    if (!this.#hash.catchUp()) return true;
    this.count = this.#hash.find(this.#values, this.#found);
    this.isExact = this.#hash.isExact;
    this.#values = undefined;
    if (this.#searches!.hasAdvised === false) this.#advise();
    return true;
  }

  #hashIfDue(): PropertyHash | undefined {
    const { query, label, keys } = this;
    const hasIndex = this.#plain instanceof SeekCursor;
    if (hasIndex && (++this.#seeks < LEAST_SEEKS || this.#seeks * NODES_PER_SEEK < query.transaction.nodes.count))
      return undefined;
    const searches = (this.#searches ??= query.temporaryIndexes.searchesOf(label, keys));
    if (!hasIndex && ++searches.count <= SCANS_BEFORE_HASHING) return undefined;
    if (!hasIndex) searches.hasAdvised ??= false;
    this.ids = this.#found;
    return (searches.hash ??= new PropertyHash(query.temporaryIndexes.owner, label, keys));
  }

  #advise(): void {
    const { store, nodes } = this.query.transaction;
    if ((this.label === ANY_TOKEN ? nodes.count : nodes.countWithLabel(this.label)) < NOTABLE_NODES) return;
    this.#searches!.hasAdvised = true;
    // No node has such a key, so an index is not what the query lacks.
    if (this.keys.includes(UNKNOWN_NAME)) return;
    const keys = this.keys.map((key) => formatName(store.keys.nameOf(key))).join(", ");
    const target = this.label === ANY_TOKEN ? undefined : `:${formatName(store.labels.nameOf(this.label))}(${keys})`;
    const remedy = target ? `Run CREATE INDEX ON ${target}` : "Give the pattern a label, and create an index on it,";
    const cause = `No index covers ${target ?? `(${keys})`}, so the query built a temporary one.`;
    this.query.notify("INFO", "PlanHinting", `${cause} ${remedy} to spare each query that work.`);
  }
}
