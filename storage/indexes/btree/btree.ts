/**
 * The ordinary index: entities in the order of their values. An entity is in it if it has the first property. A later
 * property that is missing counts as null, so a seek on the leading ones finds the entity.
 */
import { EncodedValue, type Stored } from "../../../core/bytes/encoded-value.ts";
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { INSTANT, Kind, kindOf } from "../../../core/values/types.ts";
import { isMap, type Value } from "../../../core/values/value.ts";
import { DEFAULT_INDEX_KIND, type IndexDefinition } from "../definition.ts";
import type { IndexKind, IndexStructure } from "../index-kind.ts";
import { setBounds, Span, type SeekRange } from "./bounds.ts";
import { KeyTree } from "./key-tree.ts";
import { Key, PAD } from "./key.ts";

export const BTREE: IndexKind<BTree> = {
  name: DEFAULT_INDEX_KIND,
  create: ({ properties }, meter) => new BTree(properties, meter),
};

/**
 * `born.year` and `place.x` read a component, which only the query engine can work out. An entity whose
 * path leads into such a value gets this key, the lowest, and seeks scan for as long as there is one.
 */
const UNREADABLE = new Key();
UNREADABLE.push(PAD + 1);
const span = new Span();
const KINDS_WITH_COMPONENTS = INSTANT.kinds | Kind.Duration | Kind.Point;

export class BTree implements IndexStructure {
  readonly tree: KeyTree;
  size = 0;
  /** Set by ANALYZE GRAPH. For each prefix, how many times larger an entity's group is than the mean group. */
  skew: readonly number[] | undefined;
  readonly #isNested: boolean;
  readonly #key = new Key();

  constructor(
    private readonly paths: IndexDefinition["properties"],
    meter: MemoryMeter,
  ) {
    this.tree = new KeyTree(meter, paths.length);
    this.#isNested = paths.some((path) => path.length > 1);
  }

  /** Whether every entity is in the tree under its own key. */
  get isComplete(): boolean {
    return !this.#isNested || !this.tree.startsWith(UNREADABLE);
  }

  /** How many different values the first `prefixLength` properties have, old versions included. At least 1. */
  distinctKeys(prefixLength: number): number {
    return Math.max(1, this.tree.distinct[Math.min(prefixLength, this.paths.length) - 1] ?? 1);
  }

  /** How many entries a seek would meet, old versions included. Takes logarithmic time. */
  estimate(equal: readonly Value[], range?: SeekRange): number {
    return setBounds(span, equal, range) ? this.tree.countBetween(span.from, span.to) : 0;
  }

  add(id: number, values: readonly Stored[]): void {
    if (!this.writeKey(id, values, this.#key)) return;
    this.tree.add(this.#key);
    this.size++;
  }

  remove(id: number, values: readonly Stored[]): void {
    if (!this.writeKey(id, values, this.#key)) return;
    this.tree.release(this.#key);
    this.size--;
  }

  keep(id: number, values: readonly Stored[]): Value | undefined {
    if (!this.writeKey(id, values, this.#key)) return undefined;
    this.size--;
    return this.#key.save();
  }

  removeKept(id: number, kept: Value): void {
    this.tree.release(this.#key.restore(kept, id));
  }

  clear(): void {
    this.tree.clear();
  }

  /** False if an entity with these values is not in the tree, as is one without any. */
  writeKey(id: number, values: readonly Stored[] | undefined, into: Key): boolean {
    if (values === undefined) return false;
    into.clear(id);
    for (let i = 0; i < values.length; i++) {
      const value = this.#isNested ? followStored(values[i], this.paths[i]) : values[i];
      if (value === null && i === 0) return false;
      if (value === undefined) {
        into.clear(id).push(UNREADABLE.words[0]);
        break;
      }
      into.append(value);
    }
    return true;
  }
}

/** Undefined if the path asks for a component. */
export function follow(value: Value, path: readonly string[], from = 1): Value | undefined {
  for (let i = from; i < path.length; i++) {
    if (!isMap(value)) return kindOf(value) & KINDS_WITH_COMPONENTS ? undefined : null;
    value = value.get(path[i]) ?? null;
  }
  return value;
}

function followStored(value: Stored, path: readonly string[], from = 1): Stored | undefined {
  if (!(value instanceof EncodedValue)) return follow(value, path, from);
  if (from === path.length) return value;
  for (const [key, item] of value.isMap ? value.entries() : []) {
    if (key === path[from]) return followStored(item, path, from + 1);
  }
  return null;
}
