/** Integers per entry of a run: the neighbour, then the relationship. Starts, sizes and capacities all count integers. */
export const ENTRY = 2;
