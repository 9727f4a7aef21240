import type { Value, ValueMap } from "./value.ts";

/** Resolves the ids in nodes, relationships and paths, for whoever sends or prints a result. */
export interface EntityReader extends NodeReader, RelationshipReader {}

export interface NodeReader {
  labelsOf(node: number): readonly string[];
  nodeProperties(node: number): ValueMap;
  /** Adds the same to a list, if that is quicker than making a map. */
  listNodeProperties?(node: number, list: PropertyList): void;
}

export interface RelationshipReader {
  typeOf(relationship: number): string;
  startOf(relationship: number): number;
  endOf(relationship: number): number;
  relationshipProperties(relationship: number): ValueMap;
}

/** The arrays of a wider node are not kept for the next. */
const MOST_KEPT = 256;

/** The properties of one node after another, in the same two arrays. */
export class PropertyList {
  readonly names: string[] = [];
  readonly values: Value[] = [];
  count = 0;

  add(name: string, value: Value): void {
    this.names[this.count] = name;
    this.values[this.count++] = value;
  }

  readNode(node: number, entities: NodeReader): this {
    this.count = 0;
    if (entities.listNodeProperties) entities.listNodeProperties(node, this);
    else for (const [name, value] of entities.nodeProperties(node)) this.add(name, value);
    return this;
  }

  /** Lets go of the values, which may be large. */
  clear(): void {
    if (this.count > MOST_KEPT) this.names.length = this.values.length = this.count = 0;
    while (this.count > 0) this.values[--this.count] = null;
  }
}
