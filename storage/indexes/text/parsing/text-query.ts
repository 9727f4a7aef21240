/** What a search text asks for, with its words already analysed. Without a `field`, any field may match, and scores add up. */
import type { Term } from "./analyzers.ts";

export type Bound = Readonly<{ term: string; isIncluded: boolean }>;

export type Fuzziness = Readonly<{
  /** From 0 to 2. */
  edits: number;
  /** Whether swapping two neighbours is one edit. */
  transposes: boolean;
  /** Whether it is enough that a term begins that way. */
  isPrefix: boolean;
}>;

type InField<Kind extends string, Fields> = Readonly<{ kind: Kind; field: string | undefined } & Fields>;

export type TextQuery =
  | InField<"term", { term: string }>
  /** The terms may be `slop` moves from their places. With `endsInPrefix`, the last may be the start of a term. */
  | InField<"phrase", { terms: readonly Term[]; slop: number; endsInPrefix?: boolean }>
  /** With `mostTerms`, it stands for only so many of the nearest terms, as in Lucene. */
  | InField<"fuzzy", Fuzziness & { term: string; mostTerms?: number }>
  /** These two give every match a score of 1. */
  | InField<"range", { lower?: Bound; upper?: Bound }>
  | InField<"pattern", { prefix: string; matches?: (term: string) => boolean }>
  | Readonly<{ kind: "all" }>
  /** With a `must`, the `should` queries only add to the score. Without either, nothing matches. */
  | Readonly<{
      kind: "boolean";
      must: readonly TextQuery[];
      should: readonly TextQuery[];
      mustNot: readonly TextQuery[];
    }>
  | Readonly<{ kind: "boost"; query: TextQuery; factor: number }>;

export function anyOf(should: readonly TextQuery[]): TextQuery {
  return should.length === 1 ? should[0] : { kind: "boolean", must: [], should, mustNot: [] };
}

export function allOf(must: readonly TextQuery[]): TextQuery {
  return must.length === 1 ? must[0] : { kind: "boolean", must, should: [], mustNot: [] };
}
