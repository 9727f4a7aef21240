/** The same for every list of the same types. */
export type SelectionKey = number | string;

export function keyOf(types: readonly number[]): SelectionKey {
  return types.length === 1 ? types[0] : [...new Set(types)].sort((a, b) => a - b).join();
}

/** Unlike `Array.includes`, V8 inlines this. */
export function selects(types: readonly number[], type: number): boolean {
  for (let i = 0; i < types.length; i++) if (types[i] === type) return true;
  return false;
}
