/**
 * The plans of one statement. The best plan for `(:Tag {name: $tag})<--(m)<--(:User {id: $user})` depends on which of the
 * two has more relationships, so no one plan is safe for all parameters. Each run therefore takes the measurements that
 * the first plan asked for, and uses a plan that was made for similar ones. If there is none, it makes one.
 *
 * A plan may also assume that all relationships of a type meet a label. While that fails, a plan without it runs.
 */
import type { Task } from "../../core/task.ts";
import type { QueryFunction } from "../compiler/program.ts";
import type { Measurements } from "../planner/plan/probe.ts";
import type { QueryContext } from "../runtime/query-context.ts";
import type { StoreStatistics } from "../statistics/store-statistics.ts";
import type { CompiledQuery } from "./prepare.ts";
import { holds, measure } from "./probing.ts";

export type Variant = Readonly<{ query: CompiledQuery; run: QueryFunction }>;

export type VariantRequest = Readonly<{ measurements: Measurements; infersLabels: boolean }>;

/** Measurements within this factor of each other share a plan, and smaller ones than `FEW` count as alike. */
const SIMILAR = 6;
const FEW = 16;
/** Beyond this many, the nearest plan serves. */
const MOST_VARIANTS = 12;

export class Variants {
  readonly #known: (VariantRequest & Readonly<{ variant: Variant }>)[];

  /** `plan` makes another variant. It gets those that exist, since one with the same code is already warm. */
  constructor(
    private readonly first: Variant,
    private readonly probeOperands: QueryFunction | undefined,
    private readonly statistics: StoreStatistics,
    private readonly plan: (request: VariantRequest, existing: readonly Variant[]) => Variant,
  ) {
    this.#known = [{ measurements: first.query.expected, infersLabels: true, variant: first }];
  }

  get takesMeasurements(): boolean {
    return this.probeOperands !== undefined;
  }

  *measureAndChoose(query: QueryContext): Task<Variant> {
    const { probeOperands } = this;
    return this.choose(
      query,
      probeOperands && (yield* measure(this.first.query.probes, probeOperands, query, this.statistics)),
    );
  }

  choose(query: QueryContext, measurements = this.first.query.expected): Variant {
    const bold = this.#variantFor({ measurements, infersLabels: true });
    if (bold.query.assumptions.every((assumption) => holds(assumption, query.transaction))) return bold;
    return this.#variantFor({ measurements, infersLabels: false });
  }

  #variantFor(request: VariantRequest): Variant {
    let [nearest, least] = [undefined as Variant | undefined, Infinity];
    for (const { measurements, infersLabels, variant } of this.#known) {
      if (infersLabels !== request.infersLabels) continue;
      const distance = distanceBetween(measurements, request.measurements);
      if (distance < least || !nearest) [nearest, least] = [variant, distance];
    }
    if (nearest && (least <= SIMILAR || this.#known.length >= MOST_VARIANTS)) return nearest;
    const variant = this.plan(
      request,
      this.#known.map((each) => each.variant),
    );
    this.#known.push({ ...request, variant });
    return variant;
  }
}

/** The largest factor between two measurements of one thing. */
function distanceBetween(some: Measurements, others: Measurements): number {
  let largest = 1;
  for (const [name, value] of some) {
    const ratio = Math.max(Math.abs(value), FEW) / Math.max(Math.abs(others.get(name) ?? value), FEW);
    largest = Math.max(largest, ratio, 1 / ratio);
  }
  return largest;
}
