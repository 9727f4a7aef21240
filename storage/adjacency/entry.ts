/** Integers per entry of a run: the neighbour, then the relationship. Starts, sizes and capacities all count integers. */
export const ENTRY = 2;

/** The type of a run whose entries have several. */
export const MIXED_TYPES = -1;
/** The type of an entry whose relationship no longer exists for anyone. */
export const GONE = -2;

/** What the runs need to know of the relationships, since an entry does not hold its type. */
export interface EntryTypes {
  /** The type, or `GONE`. */
  typeOfEntry(relationship: number): number;
  isSettled(relationship: number): boolean;
}

export const NO_RELATIONSHIPS: EntryTypes = { typeOfEntry: () => GONE, isSettled: () => false };
