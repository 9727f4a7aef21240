/**
 * A node of a `KeyTree`: sorted rows of one width in a typed array, so a search reads no offsets.
 *
 *     | key words, padded to `width` | id | references |
 *
 * The width is that of the node's longest key, not counting padding: an integer below 2^21 takes one
 * word, and any other number two. In a branch, row i is the lowest entry that child i may hold.
 */
import { PAD, type Key } from "./key.ts";

/** Large enough to make the objects around it cheap, and small enough to shift on every insert. */
const NODE_WORDS = 512;
const FEWEST_ROWS = 8;
/** The id and the count of references. */
const TRAILER = 2;
const OVERHEAD_BYTES = 250;
const NO_ROWS = new Int32Array(0);

export class KeyNode {
  #rows = NO_ROWS;
  #width = 0;
  count = 0;
  /** The neighbouring leaves. */
  previous: KeyNode | null = null;
  next: KeyNode | null = null;
  /** Where the latest row went, which shows whether rows arrive in order. */
  lastInsert = -1;
  /** The rows of all the leaves at or below it. */
  entries = 0;

  /** A leaf has null for `children`. */
  constructor(public children: KeyNode[] | null) {}

  get bytes(): number {
    return this.#rows === NO_ROWS ? 0 : this.#rows.byteLength + OVERHEAD_BYTES;
  }

  get isOverfull(): boolean {
    return this.count > capacityAt(this.#width);
  }

  get isUnderfull(): boolean {
    return this.count * 4 < capacityAt(this.#width);
  }

  get width(): number {
    return this.#width;
  }

  wordAt(row: number, word: number): number {
    return word < this.#width ? this.#rows[row * (this.#width + TRAILER) + word] : PAD;
  }

  idAt(row: number): number {
    return this.#rows[row * (this.#width + TRAILER) + this.#width];
  }

  /** Gives the new count. */
  addReferences(row: number, change: number): number {
    return (this.#rows[row * (this.#width + TRAILER) + this.#width + 1] += change);
  }

  /** How many leading words of `key` the row has. */
  sharedWords(row: number, key: Key): number {
    const width = this.#width;
    const at = row * (width + TRAILER);
    let i = 0;
    while (i < key.length && key.words[i] === (i < width ? this.#rows[at + i] : PAD)) i++;
    return i;
  }

  /** Zero if the row's key begins with the words of `key`; otherwise the side of them on which it lies. */
  comparePrefix(row: number, key: Key): number {
    const rows = this.#rows;
    const width = this.#width;
    const at = row * (width + TRAILER);
    const { words, length } = key;
    for (let i = 0; i < length; i++) {
      const word = i < width ? rows[at + i] : PAD;
      if (word !== words[i]) return word < words[i] ? -1 : 1;
    }
    return 0;
  }

  /** By words, then by id. */
  compare(row: number, key: Key): number {
    const result = this.comparePrefix(row, key);
    if (result !== 0) return result;
    const at = row * (this.#width + TRAILER);
    for (let i = key.length; i < this.#width; i++) if (this.#rows[at + i] !== PAD) return 1;
    return this.#rows[at + this.#width] - key.id;
  }

  /** The first row from `low` on that is above `key`, or `count`. */
  firstAbove(key: Key, low: number): number {
    const rows = this.#rows;
    const stride = this.#width + TRAILER;
    const { words } = key;
    const shared = Math.min(this.#width, key.length);
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >> 1;
      const at = middle * stride;
      // The words that both have nearly always decide, and this loop is most of a lookup's time.
      let i = 0;
      while (i < shared && rows[at + i] === words[i]) i++;
      if (i < shared ? rows[at + i] > words[i] : this.compare(middle, key) > 0) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  /** The first row from `low` on that lies above every key which begins with the words of `prefix`, or `count`. */
  firstBeyond(prefix: Key, low: number): number {
    for (let high = this.count; low < high;) {
      const middle = (low + high) >> 1;
      if (this.comparePrefix(middle, prefix) > 0) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  read(row: number, into: Key): Key {
    into.clear(this.idAt(row));
    for (let i = 0; i < this.#width; i++) into.push(this.#rows[row * (this.#width + TRAILER) + i]);
    return into;
  }

  /** Adds a row with one reference. The node may be overfull afterwards. */
  insert(row: number, key: Key): void {
    let needed = key.length;
    while (needed > this.#width && key.words[needed - 1] === PAD) needed--;
    if (needed > this.#width || (this.count + 1) * (this.#width + TRAILER) > this.#rows.length) {
      this.#reshape(Math.max(needed, this.#width), this.count + 1);
    }
    const rows = this.#rows;
    const width = this.#width;
    const stride = width + TRAILER;
    const at = row * stride;
    if (row < this.count) rows.copyWithin(at + stride, at, this.count * stride);
    for (let i = 0; i < width; i++) rows[at + i] = i < needed ? key.words[i] : PAD;
    rows[at + width] = key.id;
    rows[at + width + 1] = 1;
    this.count++;
  }

  remove(row: number): void {
    const stride = this.#width + TRAILER;
    this.#rows.copyWithin(row * stride, (row + 1) * stride, this.count-- * stride);
  }

  /** Moves the rows from `first` on to a new right neighbour. */
  split(first: number): KeyNode {
    const right = new KeyNode(this.children?.splice(first) ?? null);
    right.#reshape(this.#widthOf(first, this.count), this.count - first);
    right.#take(this, first, this.count);
    this.count = first;
    right.entries = right.children?.reduce((sum, child) => sum + child.entries, 0) ?? right.count;
    this.entries -= right.entries;
    const width = this.#widthOf(0, first);
    if (width < this.#width || this.#rows.length > wordsFor(width, first)) this.#reshape(width, first);
    if (this.children === null) {
      right.#link(this.next);
      this.#link(right);
    }
    return right;
  }

  /** Takes over the rows of the right neighbour. The node may be overfull afterwards. */
  absorb(right: KeyNode): void {
    const width = Math.max(this.#width, right.#width);
    const count = this.count + right.count;
    if (width > this.#width || count * (width + TRAILER) > this.#rows.length) this.#reshape(width, count);
    this.#take(right, 0, right.count);
    this.entries += right.entries;
    if (this.children === null) this.#link(right.next);
    else this.children.push(...right.children!);
  }

  #link(next: KeyNode | null): void {
    this.next = next;
    if (next !== null) next.previous = this;
  }

  #widthOf(first: number, end: number): number {
    for (let width = this.#width; width > 0; width--) {
      for (let row = first; row < end; row++) {
        if (this.#rows[row * (this.#width + TRAILER) + width - 1] !== PAD) return width;
      }
    }
    return 0;
  }

  #reshape(width: number, rowsNeeded: number): void {
    const rows = new Int32Array(wordsFor(width, rowsNeeded));
    copyRows(this.#rows, this.#width, 0, this.count, rows, width, 0);
    this.#rows = rows;
    this.#width = width;
  }

  #take(source: KeyNode, first: number, end: number): void {
    copyRows(source.#rows, source.#width, first, end, this.#rows, this.#width, this.count);
    this.count += end - first;
  }
}

function capacityAt(width: number): number {
  return Math.max(FEWEST_ROWS, (NODE_WORDS / (width + TRAILER)) | 0);
}

/** Leaves room for the row that makes a node overfull. */
function wordsFor(width: number, rowsNeeded: number): number {
  return Math.max(rowsNeeded, capacityAt(width) + 1) * (width + TRAILER);
}

function copyRows(
  source: Int32Array,
  sourceWidth: number,
  first: number,
  end: number,
  target: Int32Array,
  width: number,
  targetRow: number,
): void {
  let to = targetRow * (width + TRAILER);
  for (let row = first; row < end; row++) {
    const from = row * (sourceWidth + TRAILER);
    for (let i = 0; i < width; i++) target[to++] = i < sourceWidth ? source[from + i] : PAD;
    for (let i = 0; i < TRAILER; i++) target[to++] = source[from + sourceWidth + i];
  }
}
