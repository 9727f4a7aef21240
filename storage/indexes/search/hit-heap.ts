import type { Task } from "../../../core/task.ts";

/** In order, best first. */
export type Hits = Readonly<{ ids: readonly number[]; costs: readonly number[] }>;

const HITS_PER_PAUSE = 1024;

/** Ids with costs, the worst on top. Of two with one cost the higher id is the worse, so that results do not vary. */
export class HitHeap {
  /** Plain arrays, which cost a short search next to nothing. The first `size` elements count. */
  readonly ids: number[] = [];
  readonly costs: number[] = [];
  size = 0;

  /** `offer` keeps so many. */
  constructor(public capacity = Infinity) {}

  /** `offer` takes nothing that costs more. */
  get bound(): number {
    return this.size < this.capacity ? Infinity : this.costs[0];
  }

  wouldTake(id: number, cost: number): boolean {
    return this.size < this.capacity || isWorse(this.ids[0], this.costs[0], id, cost);
  }

  offer(id: number, cost: number): void {
    if (this.size < this.capacity) this.push(id, cost);
    else if (isWorse(this.ids[0], this.costs[0], id, cost)) this.#sink(id, cost);
  }

  push(id: number, cost: number): void {
    const { ids, costs } = this;
    let at = this.size++;
    if (at === ids.length) {
      ids.push(id);
      costs.push(cost);
    }
    for (let parent; at > 0 && isWorse(id, cost, ids[(parent = (at - 1) >> 1)], costs[parent]); at = parent) {
      ids[at] = ids[parent];
      costs[at] = costs[parent];
    }
    ids[at] = id;
    costs[at] = cost;
  }

  /** Moves the worst to just behind the others. So popping all leaves the arrays in order, best first. */
  pop(): void {
    const { ids, costs } = this;
    const id = ids[0];
    const cost = costs[0];
    const last = --this.size;
    this.#sink(ids[last], costs[last]);
    ids[last] = id;
    costs[last] = cost;
  }

  /** Pops all, and gives their number. */
  sortNow(): number {
    const { size } = this;
    while (this.size > 0) this.pop();
    return size;
  }

  *sort(): Task<Hits> {
    const { ids, costs, size } = this;
    ids.length = costs.length = size;
    while (this.size > 0) {
      this.pop();
      if (this.size % HITS_PER_PAUSE === HITS_PER_PAUSE - 1) yield;
    }
    return { ids, costs };
  }

  #sink(id: number, cost: number): void {
    const { ids, costs, size } = this;
    let at = 0;
    for (let child = 1; child < size; at = child, child = 2 * at + 1) {
      if (child + 1 < size && isWorse(ids[child + 1], costs[child + 1], ids[child], costs[child])) child++;
      if (!isWorse(ids[child], costs[child], id, cost)) break;
      ids[at] = ids[child];
      costs[at] = costs[child];
    }
    ids[at] = id;
    costs[at] = cost;
  }
}

function isWorse(id: number, cost: number, otherId: number, otherCost: number): boolean {
  return cost > otherCost || (cost === otherCost && id > otherId);
}
