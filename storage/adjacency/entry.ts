/** Integers per entry of a run: the neighbour, then the relationship. Starts, sizes and capacities all count integers. */
export const ENTRY = 2;

/** Integers per entry that is on its way to a page: the node, its neighbour, the relationship and its type. */
export const LINK = 4;
