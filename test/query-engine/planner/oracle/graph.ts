/** The oracle's graph and values. An integer is a `bigint` and a float a `number`, so 1 and 1.0 stay apart. */

/** `id` is unique, `n` holds small integers, `f` numbers, `s` strings, `t` instants and `x` values of any type. */
export const KEYS = ["id", "n", "f", "s", "t", "x"] as const;
export type Key = (typeof KEYS)[number];
export type Properties = Partial<Record<Key, Value>>;

export type Node = {
  kind: "node";
  id: number;
  labels: string[];
  properties: Properties;
  /** Those that start or end here. A loop is listed once. */
  relationships: Relationship[];
};
export type Relationship = {
  kind: "relationship";
  id: number;
  type: string;
  start: Node;
  end: Node;
  properties: Properties;
};
export type Entity = Node | Relationship;
export type Path = { kind: "path"; nodes: Node[]; relationships: Relationship[] };
export type Instant = { kind: "date" | "datetime"; text: string };
export type Value = null | boolean | bigint | number | string | Value[] | Instant | Entity | Path;

export class Graph {
  nodes: Node[] = [];
  relationships: Relationship[] = [];
  #nextNodeId = 0;
  #nextRelationshipId = 0;

  addNode(labels: readonly string[], properties: Properties): Node {
    const id = this.#nextNodeId++;
    const node: Node = { kind: "node", id, labels: [...labels], properties: { ...properties }, relationships: [] };
    this.nodes.push(node);
    return node;
  }

  addRelationship(start: Node, type: string, end: Node, properties: Properties): Relationship {
    const id = this.#nextRelationshipId++;
    const relationship: Relationship = { kind: "relationship", id, type, start, end, properties: { ...properties } };
    for (const owner of new Set([this, start, end])) owner.relationships.push(relationship);
    return relationship;
  }

  /** A node takes its relationships with it. */
  remove(entity: Entity): void {
    if (entity.kind === "node") {
      for (const relationship of entity.relationships) this.remove(relationship);
      this.nodes = this.nodes.filter((node) => node !== entity);
      return;
    }
    for (const owner of [this, entity.start, entity.end]) {
      owner.relationships = owner.relationships.filter((relationship) => relationship !== entity);
    }
  }

  copy(): Graph {
    const copy = new Graph();
    const nodes = new Map<Node, Node>();
    for (const node of this.nodes) {
      copy.#nextNodeId = node.id;
      nodes.set(node, copy.addNode(node.labels, node.properties));
    }
    for (const { id, start, type, end, properties } of this.relationships) {
      copy.#nextRelationshipId = id;
      copy.addRelationship(nodes.get(start)!, type, nodes.get(end)!, properties);
    }
    copy.#nextNodeId = this.#nextNodeId;
    copy.#nextRelationshipId = this.#nextRelationshipId;
    return copy;
  }
}
