/**
 * What `derive()` gives: a graph that exists only as a value. Its relationships, and those of its nodes that have labels
 * or properties of their own, are in no store. Each is the map of its properties, which is how most of the engine sees it,
 * and is its own reader for whatever sends or prints it.
 */
import type { NodeReader, RelationshipReader } from "./entity-reader.ts";
import { NodeRef, Subgraph, type Value, type ValueMap } from "./value.ts";

let graphCount = 0;

/** A number that tells a virtual graph from every other. */
export function newGraphSerial(): number {
  return ++graphCount;
}

export abstract class VirtualEntity extends Map<string, Value> {
  constructor(
    readonly graphSerial: number,
    readonly id: number,
    properties: Iterable<readonly [string, Value]>,
  ) {
    super(properties);
  }
}

/** It has the id of the stored node that it stands for. */
export class VirtualNode extends VirtualEntity implements NodeReader {
  constructor(
    graphSerial: number,
    id: number,
    readonly labels: readonly string[],
    properties: ValueMap,
  ) {
    super(graphSerial, id, properties);
  }

  labelsOf(): readonly string[] {
    return this.labels;
  }

  nodeProperties(): ValueMap {
    return new Map(this);
  }
}

/** Ids count down from -1 in each graph, so none is that of a stored relationship. */
export class VirtualRelationship extends VirtualEntity implements RelationshipReader {
  constructor(
    graphSerial: number,
    id: number,
    readonly type: string,
    readonly start: NodeRef | VirtualNode,
    readonly end: NodeRef | VirtualNode,
    properties: Iterable<readonly [string, Value]>,
  ) {
    super(graphSerial, id, properties);
  }

  typeOf(): string {
    return this.type;
  }

  startOf(): number {
    return this.start.id;
  }

  endOf(): number {
    return this.end.id;
  }

  relationshipProperties(): ValueMap {
    return new Map(this);
  }
}

/** Relationship i has the `keys` and `values` from `propertyEnds[i - 1]` up to `propertyEnds[i]`. */
export type VirtualLinks = Readonly<{
  starts: readonly number[];
  ends: readonly number[];
  types: readonly string[];
  propertyEnds: readonly number[];
  keys: readonly string[];
  values: readonly Value[];
}>;

/** As a `Subgraph` it has the stored nodes at the ends of its relationships, and no stored relationship. */
export class DerivedGraph extends Subgraph {
  constructor(
    readonly serial: number,
    nodes: Int32Array,
    readonly links: VirtualLinks,
    /** By id, the nodes that do not show their stored labels and properties. */
    readonly virtualNodes: ReadonlyMap<number, VirtualNode>,
    readonly bytes: number,
  ) {
    super(nodes, new Int32Array(0));
  }

  nodeWithId(id: number): NodeRef | VirtualNode {
    return this.virtualNodes.get(id) ?? new NodeRef(id);
  }

  relationshipAt(index: number): VirtualRelationship {
    const { starts, ends, types, propertyEnds, keys, values } = this.links;
    const first = propertyEnds[index - 1] ?? 0;
    const properties = keys.slice(first, propertyEnds[index]).map((key, i) => [key, values[first + i]] as const);
    return new VirtualRelationship(
      this.serial,
      -1 - index,
      types[index],
      this.nodeWithId(starts[index]),
      this.nodeWithId(ends[index]),
      properties,
    );
  }

  *eachNode(): Iterable<Value> {
    for (const id of this.nodes) yield this.nodeWithId(id);
  }

  *eachRelationship(): Iterable<Value> {
    for (let index = 0; index < this.links.starts.length; index++) yield this.relationshipAt(index);
  }

  /** The form in which a client gets it. */
  asMap(): ValueMap {
    return new Map([
      ["nodes", [...this.eachNode()]],
      ["edges", [...this.eachRelationship()]],
    ]);
  }
}
