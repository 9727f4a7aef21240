import type { EntityKind } from "../../storage/tables/entity-table.ts";
import type { Side } from "../../storage/tables/node-table.ts";

/** The starts (`OUTGOING`) or the ends of the relationships of one type, or of any type. */
export type End = Readonly<{ type: string | undefined; side: Side }>;

export type PropertySummary = Readonly<{
  /** The share of the entities that have the property. */
  present: number;
  distinct: number;
  /** The mean length of its values, if they are lists. */
  length?: number;
}>;

/**
 * What the planner knows of the data. The counts are exact and current, as the store keeps them with every write. The
 * rest comes from small samples that are drawn when first needed, and is undefined where none can be drawn.
 */
export interface Statistics {
  /** Those with one label or type, or all. */
  count(kind: EntityKind, token?: string): number;
  /** The relationships whose `end` has the label. */
  countAt(end: End, label: string): number;
  /** The labels that every node at this end has. */
  labelsOfAll(end: End): readonly string[];
  /** How many relationships a scan for the type reads, which is more than it finds if types share pages. */
  scanLength(type: string): number | undefined;
  /** The sum, over the nodes with the label, of the product of two degrees. It shows their skew and correlation. */
  pairsAt(a: End, b: End, label?: string): number | undefined;
  /** The share of the relationships whose successor by id has the same node at this end, so that a run reads them in order. */
  clustering(end: End): number | undefined;
  property(kind: EntityKind, token: string | undefined, key: string): PropertySummary | undefined;
}
