/**
 * A probe is a measurement that is taken before each run, since its answer depends on the parameters. A plan is kept for
 * each range of answers. See `prepare/variants.ts`.
 */
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { EntityKind } from "../../../storage/tables/entity-table.ts";
import type { End } from "../../statistics/statistics.ts";
import type { SeekBounds } from "./plan.ts";

/** The probes of a seek and a sample also give the mean degree, for each of `degrees`, of the nodes that they find. */
export type Probe = Readonly<{ name: string; degrees: readonly Readonly<{ name: string; ends: readonly End[] }>[] }> &
  /** The length of its one operand. */
  (
    | Readonly<{ kind: "length" }>
    /** `HOLDS` if its one operand is true, and otherwise 0. */
    | Readonly<{ kind: "truth" }>
    /** The rows of a seek. It has an operand for each of `equal`, which says whether that is a list of keys, and of `bounds`. */
    | Readonly<{
        kind: "seek";
        index: IndexDefinition;
        equal: readonly boolean[];
        bounds?: readonly (keyof SeekBounds)[];
      }>
    /** The entities that pass some tests. Its one operand lists those of a sample that do. The sample is a parameter. */
    | Readonly<{ kind: "sample"; entity: EntityKind; token: string | undefined; slot: number }>
  );

/** Far enough from 0 that the two answers never share a plan. */
export const HOLDS = 1_000_000;

/** The answers, by the names of the probes and of their degrees. */
export type Measurements = ReadonlyMap<string, number>;

/** A plan may rest on every relationship at an end having a label. That is checked before each run. */
export type Assumption = Readonly<{ end: End; label: string }>;
