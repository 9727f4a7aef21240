/**
 * Decides which lifted literals a plan may take from each later query of the same shape.
 * A literal is free only if the binder turned it into a slot and never looked at its value.
 * Any other is pinned: the plan is reused only for queries that spell it the same way.
 */
import type { Value } from "../../../core/values/value.ts";
import type { Span } from "../../ast/ast.ts";

export class LiteralSlots {
  readonly #slotAt: ReadonlyMap<number, number>;
  readonly #taken = new Set<number>();
  readonly #inspected = new Set<number>();

  /** `starts` are the offsets of the lifted literals. */
  constructor(
    private readonly starts: readonly number[],
    private readonly values: readonly Value[],
  ) {
    this.#slotAt = new Map(starts.map((start, slot) => [start, slot]));
  }

  /** Undefined for a literal that was not lifted. */
  take(literal: Span): number | undefined {
    const slot = this.#slotAt.get(literal.start);
    if (slot !== undefined) this.#taken.add(slot);
    return slot;
  }

  /** Records that the plan depends on the literals within `span`. */
  pin({ start, end }: Span): void {
    this.starts.forEach((offset, slot) => offset >= start && offset < end && this.#inspected.add(slot));
  }

  /** The literal's value, on which the plan then depends. */
  inspect(slot: number): Value {
    this.#inspected.add(slot);
    return this.values[slot];
  }

  /** The value that the literal has this time. It may guide an estimate, but the plan must be right for any other. */
  peek(slot: number): Value {
    return this.values[slot];
  }

  get pinned(): number[] {
    return [...this.starts.keys()].filter((slot) => this.#inspected.has(slot) || !this.#taken.has(slot));
  }
}
