import type { Line } from "./code.ts";

/** The operators between two that block, fused into one nest of loops. */
export type Segment = Readonly<{
  /** Breaking out of this block ends the segment's loops. */
  label: string;
  /** Statements that run each time before the loops start. */
  prelude: Line[];
  /** Statements that run first inside the labelled block. */
  guards: Line[];
  /** Text that stands around the labelled block. */
  wrapper: Readonly<{ opening: Line[]; closing: Line[] }>;
  /** The cursor of its outermost loop, if that reads an index in the order in which the segment's rows are then sorted. */
  orderedCursors: string[];
  /** Where the plan began, for `Code.carried`. */
  since: number;
}>;

/** A blocking operator takes its input where it stands, and returns what starts the next segment from it. */
export type Resume = () => void;
