import type { Expr } from "../../binder/tree/bound-expression.ts";
import type { Measurements, Probe } from "../plan/probe.ts";

export type ProbeRequest = Readonly<{ probe: Probe; operands: readonly Expr[] }>;

/** Each run pays for every probe. */
const MOST_PROBES = 12;

/** The probes that a statement's plan asks for, and their answers if it is being planned again with those. */
export class ProbeList {
  readonly #wanted = new Map<string, ProbeRequest>();
  /** What the plan has taken their answers to be. */
  readonly expected = new Map<string, number>();
  #nextSlot: number;

  /** Samples are passed as parameters, after the statement's own `parameterCount`. */
  constructor(
    parameterCount: number,
    private readonly measurements: Measurements | undefined,
  ) {
    this.#nextSlot = parameterCount;
  }

  get wanted(): ProbeRequest[] {
    return [...this.#wanted.values()];
  }

  answer(name: string): number | undefined {
    return this.measurements?.get(name);
  }

  want(request: ProbeRequest, expected: Measurements): void {
    const { name } = request.probe;
    if (this.#wanted.size === MOST_PROBES || this.#wanted.has(name)) return;
    this.#wanted.set(name, request);
    for (const [each, value] of expected) this.expected.set(each, value);
  }

  takeSlot(): number {
    return this.#nextSlot++;
  }
}
