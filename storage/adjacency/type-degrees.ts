import type { MemoryMeter } from "../../core/memory/memory-meter.ts";

const HUB_BYTES = 250;
const TYPE_BYTES = 48;

/** How many relationships of each type a hub's mixed run has, so that nobody need read the run to find out. */
export class TypeDegrees {
  readonly counts = new Map<number, number>();
  /** Rises whenever the entries of the run change places. */
  compactions = 0;

  constructor(private readonly meter: MemoryMeter) {
    meter.addOnHeap(HUB_BYTES);
  }

  change(type: number, change: number): void {
    const { counts } = this;
    const before = counts.size;
    const count = (counts.get(type) ?? 0) + change;
    if (count === 0) counts.delete(type);
    else counts.set(type, count);
    this.meter.addOnHeap((counts.size - before) * TYPE_BYTES);
  }

  /** A type that is listed twice counts once. */
  sumOf(types: readonly number[]): number {
    let sum = 0;
    for (let i = 0; i < types.length; i++) if (types.indexOf(types[i]) === i) sum += this.counts.get(types[i]) ?? 0;
    return sum;
  }

  release(): void {
    this.meter.addOnHeap(-HUB_BYTES - this.counts.size * TYPE_BYTES);
  }
}
