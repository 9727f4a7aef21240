/**
 * A B+ tree of (key, id) entries, each with a count of references. The id is part of the order, so
 * a million entries under one key cost no more to add and remove than distinct ones.
 *
 * An overfull node splits. A node under a quarter full joins a sibling, and the two split again if
 * need be. So only the root is ever empty, and memory follows the number of entries both ways.
 *
 * A reader holds no node across a pause, only the key at which to go on.
 */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { KeyNode } from "./key-node.ts";
import { Key } from "./key.ts";

const separator = new Key();
/** Most seeks end within so many rows, which are quicker to compare in turn than to search. */
const FEW_ROWS = 4;

/** Takes the rows from `first` up to `end`, of which there is at least one. */
type VisitRows = (leaf: KeyNode, first: number, end: number) => void;

export class KeyTree {
  #root = new KeyNode(null);
  /** `distinct[i]` is the exact number of different keys when only their first i + 1 values count. */
  readonly distinct: number[];
  #metered = 0;

  constructor(
    private readonly meter: MemoryMeter,
    parts: number,
  ) {
    this.distinct = new Array<number>(parts).fill(0);
  }

  /** Adds a reference to the entry for `key` and its id. */
  add(key: Key): void {
    if (!this.#addBelow(this.#root, key)) return;
    const root = new KeyNode([this.#root]);
    this.#insert(root, 0, this.#root.read(0, separator));
    root.entries = this.#root.entries;
    this.#root = root;
    this.#split(root, 0, root.children![0].count >> 1);
  }

  /** Takes a reference away; the entry goes with its last. */
  release(key: Key): void {
    this.#releaseBelow(this.#root, key);
    const root = this.#root;
    if (root.count === 0) {
      this.clear();
    } else if (root.children?.length === 1) {
      this.#account(-root.bytes);
      this.#root = root.children[0];
    }
  }

  clear(): void {
    this.#account(-this.#metered);
    this.#root = new KeyNode(null);
    this.distinct.fill(0);
  }

  /**
   * Visits up to `limit` entries in order, from `from` and its id up to the last whose key begins with
   * `to`. If more remain, it moves `from` to the next one and returns true. `visit` must not change the tree.
   */
  walk(from: Key, to: Key, limit: number, visit: (leaf: KeyNode, row: number) => void): boolean {
    return this.walkUp(from, to, limit, (leaf, first, end) => {
      for (let row = first; row < end; row++) visit(leaf, row);
    });
  }

  /** The same, a leaf at a time. */
  walkUp(from: Key, to: Key, limit: number, visit: VisitRows): boolean {
    let node = this.#root;
    while (node.children !== null) node = node.children[node.firstAbove(from, 1) - 1];
    let row = node.firstAbove(from, 0);
    if (row > 0 && node.compare(row - 1, from) === 0) row--;
    for (let leaf: KeyNode | null = node; leaf !== null; leaf = leaf.next, row = 0) {
      let end = row;
      while (end < leaf.count && end < row + FEW_ROWS && leaf.comparePrefix(end, to) <= 0) end++;
      if (end === row + FEW_ROWS) end = leaf.firstBeyond(to, end);
      const stop = end - row > limit ? row + limit : end;
      if (row < stop) visit(leaf, row, stop);
      if (stop < end) leaf.read(stop, from);
      if (stop < leaf.count) return stop < end;
      limit -= stop - row;
    }
    return false;
  }

  /**
   * The same from the other end, and it moves `to` instead. That then names an entry and not a prefix,
   * which the next call must say by `isEntry`.
   */
  walkDown(from: Key, to: Key, isEntry: boolean, limit: number, visit: VisitRows): boolean {
    const endIn = (node: KeyNode, low: number): number =>
      isEntry ? node.firstAbove(to, low) : node.firstBeyond(to, low);
    let node = this.#root;
    while (node.children !== null) node = node.children[endIn(node, 1) - 1];
    for (let leaf: KeyNode | null = node; leaf !== null; leaf = leaf.previous) {
      const end = leaf === node ? endIn(leaf, 0) : leaf.count;
      const first = Math.min(leaf.firstAbove(from, 0), end);
      const stop = Math.max(first, end - limit);
      if (stop < end) visit(leaf, stop, end);
      if (stop > first) leaf.read(stop - 1, to);
      if (stop > 0) return stop > first;
      limit -= end;
    }
    return false;
  }

  /** How many entries lie above `from` and its id, up to the last whose key begins with `to`. */
  countBetween(from: Key, to: Key): number {
    const before = this.#rank((node, low) => node.firstAbove(from, low));
    return Math.max(0, this.#rank((node, low) => node.firstBeyond(to, low)) - before);
  }

  /** How many entries come before the one that `search` leads to. */
  #rank(search: (node: KeyNode, low: number) => number): number {
    let rank = 0;
    let node = this.#root;
    while (node.children !== null) {
      const at = search(node, 1) - 1;
      for (let i = 0; i < at; i++) rank += node.children[i].entries;
      node = node.children[at];
    }
    return rank + search(node, 0);
  }

  /** Whether the lowest key begins with the words of `prefix`. */
  startsWith(prefix: Key): boolean {
    let node = this.#root;
    while (node.children !== null) node = node.children[0];
    return node.count > 0 && node.comparePrefix(0, prefix) === 0;
  }

  /** True if this made `node` overfull. */
  #addBelow(node: KeyNode, key: Key): boolean {
    if (node.children === null) return this.#addToLeaf(node, key);
    const at = node.firstAbove(key, 1) - 1;
    const child = node.children[at];
    const before = child.lastInsert;
    node.entries -= child.entries;
    const isOverfull = this.#addBelow(child, key);
    node.entries += child.entries;
    if (!isOverfull) return false;
    // Rows that arrive in order would leave a trail of half-empty leaves, so these split at the newest row.
    const inOrder = child.children === null && child.lastInsert === before + 1;
    this.#split(node, at, inOrder ? Math.min(child.lastInsert + 1, child.count - 1) : child.count >> 1);
    return node.isOverfull;
  }

  #addToLeaf(leaf: KeyNode, key: Key): boolean {
    const row = leaf.firstAbove(key, 0);
    if (row > 0 && leaf.compare(row - 1, key) === 0) {
      leaf.addReferences(row - 1, 1);
      return false;
    }
    this.#insert(leaf, row, key);
    leaf.lastInsert = row;
    leaf.entries++;
    this.#countDistinct(leaf, row, key, 1);
    return leaf.isOverfull;
  }

  /** True if this left `node` underfull. */
  #releaseBelow(node: KeyNode, key: Key): boolean {
    if (node.children === null) {
      const row = node.firstAbove(key, 0) - 1;
      if (row < 0 || node.compare(row, key) !== 0) throw new Error(`An index has lost its entry for id ${key.id}.`);
      if (node.addReferences(row, -1) > 0) return false;
      this.#countDistinct(node, row, key, -1);
      node.remove(row);
      node.entries--;
    } else {
      const at = node.firstAbove(key, 1) - 1;
      const child = node.children[at];
      node.entries -= child.entries;
      const isUnderfull = this.#releaseBelow(child, key);
      node.entries += child.entries;
      if (!isUnderfull) return false;
      this.#join(node, Math.max(at - 1, 0));
    }
    return node.isUnderfull;
  }

  /** Counts the prefixes of `key`, which is at `row`, that neither neighbour has. */
  #countDistinct(leaf: KeyNode, row: number, key: Key, change: number): void {
    const { previous, next } = leaf;
    const before = row > 0 ? leaf.sharedWords(row - 1, key) : (previous?.sharedWords(previous.count - 1, key) ?? 0);
    const after = row + 1 < leaf.count ? leaf.sharedWords(row + 1, key) : (next?.sharedWords(0, key) ?? 0);
    const shared = Math.max(before, after);
    for (let part = key.parts - 1; part >= 0 && key.ends[part] > shared; part--) this.distinct[part] += change;
  }

  #split(parent: KeyNode, at: number, first: number): void {
    const left = parent.children![at];
    const before = left.bytes;
    const right = left.split(first);
    this.#account(left.bytes + right.bytes - before);
    this.#insert(parent, at + 1, right.read(0, separator));
    parent.children!.splice(at + 1, 0, right);
  }

  #join(parent: KeyNode, at: number): void {
    const left = parent.children![at];
    const [right] = parent.children!.splice(at + 1, 1);
    parent.remove(at + 1);
    const before = left.bytes + right.bytes;
    left.absorb(right);
    this.#account(left.bytes - before);
    if (left.isOverfull) this.#split(parent, at, left.count >> 1);
  }

  #insert(node: KeyNode, row: number, key: Key): void {
    const before = node.bytes;
    node.insert(row, key);
    this.#account(node.bytes - before);
  }

  #account(bytes: number): void {
    this.#metered += bytes;
    this.meter.bytes += bytes;
  }
}
