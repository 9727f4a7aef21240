/**
 * A graph over records in which a greedy walk finds near vectors. Every record is in the bottom layer, and each layer
 * above has one in `links` of those below. A walk descends from the top, and widens only at the bottom.
 *
 * Equal vectors would fill each other's links and trap a walk, so only the first is linked. The rest are its twins.
 * @see Y. A. Malkov and D. A. Yashunin, "Efficient and robust approximate nearest neighbor search using hierarchical navigable small world graphs", 2018.
 */
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { HitHeap } from "../search/hit-heap.ts";
import { NO_SLOT, PROBE, REMOVED, type Records } from "./records.ts";

/** A walk reads at most about so many bytes of vectors, which takes a few milliseconds. */
const MOST_WALK_BYTES = 2 ** 25;
const RECORD_OVERHEAD_BYTES = 256;
/** With only the one nearest, a walk above the bottom often ends in the wrong cluster. */
const UPPER_WIDTH = 3;
const UPPER_LINKS_OVERHEAD_BYTES = 120;

export class Hnsw {
  /** The slots up to this one are in the graph. */
  linked = 0;
  entry = NO_SLOT;
  /** For each layer above the bottom, a count and room for `links` slots. */
  readonly upperLinks = new Map<number, number[]>();
  /** How many vectors one walk may measure. */
  readonly mostVisits: number;
  #visited = new Uint16Array(0);
  #walkNumber = 0;
  /** Its costs are negated, so that the nearest is on top. */
  readonly #frontier = new HitHeap();
  readonly #nearest = new HitHeap();
  readonly #rivals = new HitHeap();
  #heapBytes = 0;

  /** A record has up to `links` links in an upper layer, and twice as many in the bottom one. */
  constructor(
    private readonly records: Records,
    readonly links: number,
    private readonly meter: MemoryMeter,
  ) {
    this.mostVisits = MOST_WALK_BYTES / (records.componentBytes + RECORD_OVERHEAD_BYTES);
  }

  /** Offers `found` the ids near the probe that it `accepts`. False if it gave up after measuring `budget` vectors. */
  search(found: HitHeap, accepts: (id: number) => boolean, budget: number): boolean {
    if (this.entry === NO_SLOT) return true;
    return this.#walk(PROBE, this.#descend(PROBE, 0), 0, found, budget, accepts);
  }

  /** Adds the next record, choosing its links among the `width` nearest that a walk finds. */
  linkNext(width: number): void {
    const { records } = this;
    const slot = ++this.linked;
    if (records.idAt(slot) === REMOVED) return;
    const top = this.entry === NO_SLOT ? -1 : this.#levelOf(this.entry);
    const level = drawLevel(slot, this.links);
    const chosen: number[][] = [];
    const nearest = this.#nearest;
    for (let layer = Math.min(level, top), from = top < 0 ? [] : this.#descend(slot, layer); layer >= 0; layer--) {
      nearest.capacity = width;
      this.#walk(slot, from, layer, nearest, this.mostVisits);
      const count = nearest.sortNow();
      from = nearest.ids.slice(0, Math.min(count, UPPER_WIDTH));
      const twin = from.find((other) => records.areTwins(slot, other));
      if (twin !== undefined) {
        records.setTwin(slot, records.twinOf(twin));
        return records.setTwin(twin, slot);
      }
      chosen[layer] = this.#spreadOut(nearest, count, this.links);
    }
    if (level > 0) this.setUpperLinks(slot, new Array<number>(level * (this.links + 1)).fill(0));
    for (const [layer, neighbours] of chosen.entries()) {
      this.#setLinks(slot, layer, neighbours);
      for (const neighbour of neighbours) this.#linkBack(neighbour, layer, slot);
    }
    if (level > top) this.entry = slot;
  }

  setUpperLinks(slot: number, links: number[]): void {
    this.upperLinks.set(slot, links);
    const bytes = UPPER_LINKS_OVERHEAD_BYTES + 8 * links.length;
    this.#heapBytes += bytes;
    this.meter.addOnHeap(bytes);
  }

  release(): void {
    this.meter.addOnHeap(-this.#heapBytes);
  }

  #levelOf(slot: number): number {
    return (this.upperLinks.get(slot)?.length ?? 0) / (this.links + 1);
  }

  /** Gives the slots from which to walk in `layer`. */
  #descend(target: number, layer: number): number[] {
    const nearest = this.#nearest;
    let from = [this.entry];
    for (let above = this.#levelOf(this.entry); above > layer; above--) {
      nearest.capacity = UPPER_WIDTH;
      this.#walk(target, from, above, nearest, this.mostVisits);
      from = nearest.ids.slice(0, nearest.sortNow());
    }
    return from;
  }

  /** Best first, until no slot on the frontier can improve `found`. That gets slots, or with `accepts` their ids. */
  #walk(
    target: number,
    from: readonly number[],
    layer: number,
    found: HitHeap,
    budget: number,
    accepts?: (id: number) => boolean,
  ): boolean {
    const { records } = this;
    const { words, distances } = records;
    const { measure } = records.kernels;
    const mark = this.#nextMark();
    const visited = this.#visited;
    const frontier = this.#frontier;
    frontier.size = 0;
    let count = 0;
    let { bound } = found;
    for (const slot of from) visited[(words[count++] = slot)] = mark;
    for (let left = budget; left > 0; left -= count) {
      measure(target, count);
      for (let i = 0; i < count; i++) {
        const distance = distances[i];
        if (distance >= bound) continue;
        frontier.push(words[i], -distance);
        if (accepts === undefined) found.offer(words[i], distance);
        else left -= this.#offerTwins(words[i], distance, found, accepts, left);
        if (found.size === found.capacity) bound = found.costs[0];
      }
      if (frontier.size === 0 || -frontier.costs[0] > bound) return left > 0;
      const slot = frontier.ids[0];
      frontier.pop();
      count = 0;
      if (layer === 0) {
        for (let at = records.linksAt(slot), end = at + words[at]; at < end;) {
          // Always written and sometimes kept, as a branch here is often mispredicted.
          const next = (words[count] = words[++at]);
          count += +(visited[next] !== mark);
          visited[next] = mark;
        }
      } else {
        const links = this.upperLinks.get(slot)!;
        for (let at = (layer - 1) * (this.links + 1), end = at + links[at]; at < end;)
          if (visited[links[++at]] !== mark) visited[(words[count++] = links[at])] = mark;
      }
    }
    return false;
  }

  /** Gives the number of twins that it has looked at, which is at most `budget`. */
  #offerTwins(
    first: number,
    distance: number,
    found: HitHeap,
    accepts: (id: number) => boolean,
    budget: number,
  ): number {
    const { records } = this;
    for (let slot = first, twins = 0; ; twins++) {
      const id = records.idAt(slot);
      if (id !== REMOVED && accepts(id)) found.offer(id, distance);
      slot = records.twinOf(slot);
      if (slot === NO_SLOT || distance >= found.bound || twins >= budget) return twins;
    }
  }

  #nextMark(): number {
    if (this.#visited.length <= this.linked || this.#walkNumber === 0xffff) {
      this.#visited = new Uint16Array(Math.max(64, 2 * this.linked));
      this.#walkNumber = 0;
    }
    return ++this.#walkNumber;
  }

  /** Of sorted candidates, takes each that is nearer to the target than to all taken before. They point different ways. */
  #spreadOut({ ids, costs }: HitHeap, count: number, most: number): number[] {
    const { words, kernels } = this.records;
    const taken: number[] = [];
    for (let i = 0; i < count && taken.length < most; i++) {
      if (kernels.hasNearer(ids[i], taken.length, costs[i]) === 0) taken.push((words[taken.length] = ids[i]));
    }
    return taken;
  }

  #linkBack(slot: number, layer: number, newcomer: number): void {
    const { words, distances, kernels } = this.records;
    const most = layer === 0 ? 2 * this.links : this.links;
    const links = this.#linksOf(slot, layer);
    if (links.push(newcomer) <= most) return this.#setLinks(slot, layer, links);
    const rivals = this.#rivals;
    words.set(links);
    kernels.measure(slot, links.length);
    for (let i = 0; i < links.length; i++) rivals.push(links[i], distances[i]);
    this.#setLinks(slot, layer, this.#spreadOut(rivals, rivals.sortNow(), most));
  }

  #linksOf(slot: number, layer: number): number[] {
    const [list, at] = this.#placeOfLinks(slot, layer);
    const links: number[] = [];
    for (let i = 1; i <= list[at]; i++) links.push(list[at + i]);
    return links;
  }

  #setLinks(slot: number, layer: number, links: readonly number[]): void {
    const [list, at] = this.#placeOfLinks(slot, layer);
    list[at] = links.length;
    for (let i = 0; i < links.length; i++) list[at + 1 + i] = links[i];
  }

  #placeOfLinks(slot: number, layer: number): readonly [list: Int32Array | number[], count: number] {
    if (layer === 0) return [this.records.words, this.records.linksAt(slot)];
    return [this.upperLinks.get(slot)!, (layer - 1) * (this.links + 1)];
  }
}

/** A hash of the slot takes the place of a random number, so that the same vectors always give the same graph. */
function drawLevel(slot: number, links: number): number {
  let bits = Math.imul(slot ^ (slot >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  const fraction = (((bits ^ (bits >>> 16)) >>> 0) + 1) / 2 ** 32;
  return Math.floor(-Math.log(fraction) / Math.log(links));
}
