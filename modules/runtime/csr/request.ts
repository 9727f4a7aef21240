import type { CsrOptions, GraphCsr } from "../../sdk/graph.ts";
import type { WeightCounts } from "./weight-counts.ts";

/** What a built-in may ask of a CSR, beyond what any module may. */
export type CsrRequest = CsrOptions &
  Readonly<{
    /** Only the nodes that have one of these, and the relationships among them. */
    labels?: readonly string[];
    /** Only the relationships of one of these. */
    types?: readonly string[];
    /** For a relationship without a number in `weight`. The default is 1. */
    missingWeight?: number;
    /** Lets a weight be negative, and unless it is "finite" also infinite. NaN is still an error, unless `keepsNaN` is set too. */
    signedWeights?: boolean | "finite";
    /** A sentence for the error that a negative weight raises. */
    negativeRemedy?: string;
    keepsNaN?: boolean;
    /** Fills `csr.edges` and `relationshipIds`. */
    withEdges?: boolean;
  }>;

export type BuiltCsr = GraphCsr &
  Readonly<{
    /** The id of each edge's relationship, if the request was `withEdges`. */
    relationshipIds: Int32Array | null;
    /** Whether some weight is stored as a float, which the CSR's doubles do not tell. */
    hasFloatWeights: boolean;
    /** The edges that have no number in the requested `weight`. */
    nonNumericWeights: WeightCounts;
  }>;

/** The direction `both` gives each edge two slots. */
export function edgeCountOf({ targets }: GraphCsr["csr"], { direction }: CsrRequest): number {
  return direction === "both" ? targets.length / 2 : targets.length;
}

/** Equal for requests that give the same CSR. */
export function requestKey({
  direction = "out",
  weight,
  labels,
  types,
  missingWeight = 1,
  signedWeights,
  keepsNaN,
  withEdges,
}: CsrRequest): string {
  return JSON.stringify([
    direction,
    weight,
    labels,
    types,
    String(missingWeight),
    signedWeights ?? false,
    !!keepsNaN,
    !!withEdges,
  ]);
}
