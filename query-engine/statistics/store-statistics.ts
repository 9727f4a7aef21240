import { EncodedValue } from "../../core/bytes/encoded-value.ts";
import { hashValue } from "../../core/values/hash.ts";
import { isList } from "../../core/values/value.ts";
import { PAGE_SIZE, State } from "../../storage/columns/page.ts";
import { ANY_TOKEN } from "../../storage/cursors/scan-cursor.ts";
import type { Store } from "../../storage/store/store.ts";
import type { EntityKind, EntityTable } from "../../storage/tables/entity-table.ts";
import { OUTGOING } from "../../storage/tables/node-table.ts";
import { distinctValues, drawSample, pagesWith, roughDegree } from "./sampling.ts";
import type { End, PropertySummary, Statistics } from "./statistics.ts";

/** What was sampled is kept until so many commits have passed, or the graph has changed in size by this share. */
const LIFETIME = { commits: 100, share: 0.1 };
const MOST_KEPT = 512;
/** With more types or labels than this, sums and lists over them would slow planning. */
const MOST_NAMES = 256;

/** The statistics of a store, as it is now. */
export class StoreStatistics implements Statistics {
  readonly #kept = new Map<string, unknown>();
  #keptSince = { time: 0, size: 0 };

  constructor(private readonly store: Store) {}

  clear(): void {
    this.#kept.clear();
  }

  count(kind: EntityKind, token?: string): number {
    const { nodes, relationships } = this.store;
    const id = this.#idOf(kind, token);
    if (id === undefined) return 0;
    if (id === ANY_TOKEN) return this.#tableOf(kind).count;
    return kind === "node" ? nodes.countWithLabel(id) : relationships.countWithType(id);
  }

  countAt({ type, side }: End, label: string): number {
    const { relationships, labels, types, nodes } = this.store;
    const [typeId, labelId] = [this.#idOf("relationship", type), labels.find(label)];
    if (typeId === undefined || labelId === undefined) return 0;
    if (typeId !== ANY_TOKEN) return relationships.countAt(typeId, side, labelId);
    if (types.all.size > MOST_NAMES) return (relationships.count * nodes.countWithLabel(labelId)) / (nodes.count || 1);
    return [...types.all.values()].reduce((sum, each) => sum + relationships.countAt(each, side, labelId), 0);
  }

  labelsOfAll({ type, side }: End): readonly string[] {
    const { relationships, labels, types } = this.store;
    const id = type === undefined ? undefined : types.find(type);
    if (id === undefined) return [];
    const [found, total] = [[] as string[], relationships.countWithType(id)];
    let seen = 0;
    for (const label of relationships.labelsAt(id, side)) {
      if (++seen > MOST_NAMES) break;
      if (relationships.countAt(id, side, label) === total) found.push(labels.nameOf(label));
    }
    return found;
  }

  scanLength(type: string): number | undefined {
    const { store } = this;
    const id = store.types.find(type);
    if (id === undefined) return undefined;
    return this.#keep(["pages", type], () => {
      const { firsts, stride } = pagesWith(store, store.relationships, id);
      return firsts.length * stride * PAGE_SIZE + store.relationships.pages.length;
    });
  }

  /** A sample of either kind of relationship gives the sum. It misses a hub more often than it meets one, so the larger counts. */
  pairsAt(a: End, b: End, label?: string): number | undefined {
    const sums = [this.#pairsFrom(a, b, label), this.#pairsFrom(b, a, label)].filter((sum) => sum !== undefined);
    return sums.length > 0 ? Math.max(...sums) : undefined;
  }

  clustering(end: End): number | undefined {
    return this.#keep(["clustering", end.type, end.side], () => {
      const ids = this.sample("relationship", end.type).filter((id) => this.#exists(id) && this.#exists(id + 1));
      return ids.length === 0
        ? undefined
        : ids.filter((id) => this.#nodeAt(id, end) === this.#nodeAt(id + 1, end)).length / ids.length;
    });
  }

  property(kind: EntityKind, token: string | undefined, key: string): PropertySummary | undefined {
    return this.#keep(["property", kind, token, key], () => {
      const [sample, id] = [this.sample(kind, token), this.store.keys.find(key)];
      if (sample.length === 0 || id === undefined) return undefined;
      const frequencies = new Map<number, number>();
      const lengths: number[] = [];
      let present = 0;
      for (const entity of sample) {
        const value = this.#tableOf(kind).stored(entity, id);
        if (value === null) continue;
        present++;
        // A large value is taken to be unique.
        const hash = value instanceof EncodedValue ? entity : hashValue(value);
        frequencies.set(hash, (frequencies.get(hash) ?? 0) + 1);
        if (!(value instanceof EncodedValue) && isList(value)) lengths.push(value.length);
      }
      const share = Math.max(present, 0.5) / sample.length;
      return {
        present: share,
        distinct: distinctValues([...frequencies.values()], share * this.count(kind, token)),
        length: lengths.length > 0 ? lengths.reduce((sum, length) => sum + length) / lengths.length : undefined,
      };
    });
  }

  /** Ids of entities with the label or type. Some may have been deleted since. */
  sample(kind: EntityKind, token: string | undefined): readonly number[] {
    const id = this.#idOf(kind, token);
    if (id === undefined) return [];
    const count = this.count(kind, token);
    const draw = (): number[] => drawSample(this.store, this.#tableOf(kind), id, count);
    return this.#keep(["sample", kind, token, Math.round(Math.log2(count))], draw);
  }

  #pairsFrom(via: End, next: End, label: string | undefined): number | undefined {
    return this.#keep(["pairs", via.type, via.side, next.type, next.side, label], () => {
      const { store } = this;
      const [nextType, labelId] = [this.#idOf("relationship", next.type), this.#idOf("node", label)];
      if (nextType === undefined || labelId === undefined) return undefined;
      const nodes = this.sample("relationship", via.type)
        .filter((id) => this.#exists(id))
        .map((id) => this.#nodeAt(id, via))
        .filter((node) => labelId === ANY_TOKEN || store.nodes.carries(node, labelId));
      if (nodes.length === 0) return undefined;
      const degrees = nodes.reduce((sum, node) => sum + roughDegree(store, node, next.side, nextType), 0);
      const count = label === undefined ? this.count("relationship", via.type) : this.countAt(via, label);
      return (count * Math.max(degrees, 0.5)) / nodes.length;
    });
  }

  #exists(relationship: number): boolean {
    const { relationships } = this.store;
    return relationship < relationships.nextId && relationships.stateOf(relationship) !== State.Vacant;
  }

  #nodeAt(relationship: number, { side }: End): number {
    const { relationships } = this.store;
    return side === OUTGOING ? relationships.startOf(relationship) : relationships.endOf(relationship);
  }

  #keep<Result>(key: readonly unknown[], compute: () => Result): Result {
    const { time, nodes, relationships } = this.store;
    const [size, since, kept] = [nodes.count + relationships.count, this.#keptSince, this.#kept];
    const isStale = time - since.time > LIFETIME.commits || Math.abs(size - since.size) > LIFETIME.share * since.size;
    if (isStale || kept.size > MOST_KEPT) {
      kept.clear();
      this.#keptSince = { time, size };
    }
    const name = key.join("\0");
    if (kept.has(name)) return kept.get(name) as Result;
    const result = compute();
    kept.set(name, result);
    return result;
  }

  #tableOf(kind: EntityKind): EntityTable {
    return kind === "node" ? this.store.nodes : this.store.relationships;
  }

  #idOf(kind: EntityKind, token: string | undefined): number | undefined {
    return token === undefined ? ANY_TOKEN : (kind === "node" ? this.store.labels : this.store.types).find(token);
  }
}
