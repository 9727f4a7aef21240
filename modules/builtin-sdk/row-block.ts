import type { Value } from "../../core/values/value.ts";

type ColumnsOf<R> = { readonly [Name in keyof R]: (index: number) => R[Name] & Value };

/** Many rows at once, which the engine takes straight from their columns. */
export class RowBlock {
  constructor(
    readonly count: number,
    readonly columns: Readonly<Record<string, (index: number) => Value>>,
    readonly isKept: ((index: number) => boolean) | undefined,
  ) {}
}

/**
 * `yield* rowsOf(count, columns)` gives a row for each index that `isKept`, in a third of the time that yielding each
 * takes. Nothing is converted or checked, so a column must give the engine's own values, and a float through `float()`.
 */
export function rowsOf<R>(count: number, columns: ColumnsOf<R>, isKept?: (index: number) => boolean): Iterable<R> {
  return [new RowBlock(count, columns, isKept) as R];
}
