import { argumentError, ErrorCode, KithError, typeError } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import { excerpt } from "../../core/text/read-errors.ts";
import { suggestion } from "../../core/text/spelling.ts";
import { MAP_ENTRY_BYTES, sizeOf, SLOT_BYTES } from "../../core/values/size.ts";
import { GRAPH, LIST, MAP, PATH, typeNameOf, union } from "../../core/values/types.ts";
import { isList, isMap, NodeRef, Path, type List, type Value, type ValueMap } from "../../core/values/value.ts";
import { DerivedGraph, newGraphSerial, VirtualNode } from "../../core/values/virtual.ts";
import type { AggregateContext } from "../runtime/sliced/function-context.ts";
import { runPaced, type Deferrable, type Pacer } from "../runtime/sliced/pace.ts";
import { sortNumbers } from "../runtime/sliced/sort.ts";
import { ITEM_WORK } from "../runtime/sliced/work.ts";
import { IdSet } from "../runtime/stores/id-set.ts";
import { aggregate, type Accumulator } from "./declaration.ts";

const OPTIONS = [
  "virtualEdgeType",
  "relationshipProperties",
  "sourceNodeLabels",
  "sourceNodeProperties",
  "targetNodeLabels",
  "targetNodeProperties",
  "undirectedEdgeTypes",
];

/** Of relationships, of their properties, and of nodes with labels or properties of their own. V8's arrays and maps end not far beyond. */
const MOST = { links: 50_000_000, virtualNodes: 10_000_000 };
/** An array may have half as much room again as it uses. */
const ITEM_BYTES = 1.5 * SLOT_BYTES;
const NO_PROPERTIES: ValueMap = new Map();

class Derivation implements Accumulator {
  readonly #serial = newGraphSerial();
  readonly #seen: IdSet;
  readonly #nodes: number[] = [];
  readonly #virtualNodes = new Map<number, VirtualNode>();
  readonly #links = {
    starts: [] as number[],
    ends: [] as number[],
    types: [] as string[],
    propertyEnds: [] as number[],
    keys: [] as string[],
    values: [] as Value[],
  };
  #bytes = 0;

  constructor(
    private readonly context: AggregateContext,
    private readonly pacer: Pacer,
  ) {
    this.#seen = new IdSet(context, context.graph.nodes);
  }

  add(path: Path | List, options: ValueMap | null): void {
    const [start, end] = endsOf(path);
    for (const key of options?.keys() ?? []) {
      if (!OPTIONS.includes(key))
        throw argumentError(
          `derive() has no option ${excerpt(key)}. ${suggestion(key, OPTIONS, `Its options are ${OPTIONS.join(", ")}.`)}`,
        );
    }
    const type = options?.get("virtualEdgeType");
    if (!options || typeof type !== "string" || type === "")
      throw argumentError(
        "derive() needs the option 'virtualEdgeType', as a string that is not empty: derive(p, {virtualEdgeType: 'NEAR'}).",
      );
    const properties = mapIn(options, "relationshipProperties") ?? NO_PROPERTIES;
    const undirected = namesIn(options, "undirectedEdgeTypes");
    this.#addNode(start, namesIn(options, "sourceNodeLabels"), mapIn(options, "sourceNodeProperties"));
    this.#addNode(end, namesIn(options, "targetNodeLabels"), mapIn(options, "targetNodeProperties"));
    this.#addLink(start, end, type, properties);
    if (start !== end && undirected?.some((each) => each === type || each === "*"))
      this.#addLink(end, start, type, properties);
  }

  result(): Deferrable<Value> {
    return runPaced(this.#graph(), this.#nodes.length * ITEM_WORK, this.pacer);
  }

  *#graph(): Task<Value> {
    const scratch = (length: number): Int32Array => {
      this.#hold(length * Int32Array.BYTES_PER_ELEMENT);
      return new Int32Array(length);
    };
    const nodes = scratch(this.#nodes.length);
    nodes.set(this.#nodes);
    return new DerivedGraph(
      this.#serial,
      yield* sortNumbers<Int32Array>(nodes, scratch),
      this.#links,
      this.#virtualNodes,
      this.#bytes,
    );
  }

  /** The first row with a node decides what it is like. */
  #addNode(id: number, labels: readonly string[] | undefined, properties: ValueMap | undefined): void {
    if (!this.#seen.add(id)) return;
    this.#hold(ITEM_BYTES);
    this.#nodes.push(id);
    if (!labels && !properties) return;
    if (this.#virtualNodes.size === MOST.virtualNodes)
      throw tooMany(MOST.virtualNodes, "nodes with labels or properties of their own");
    const { graph } = this.context;
    const own = properties && new Map([...properties].filter(([, value]) => value !== null));
    const node = new VirtualNode(
      this.#serial,
      id,
      labels ? [...new Set(labels)] : graph.labelsOf(id),
      own ?? graph.nodeProperties(id),
    );
    this.#hold(MAP_ENTRY_BYTES + sizeOf(node) + sizeOf(node.labels));
    this.#virtualNodes.set(id, node);
  }

  #addLink(start: number, end: number, type: string, properties: ValueMap): void {
    const { starts, ends, types, propertyEnds, keys, values } = this.#links;
    if (Math.max(starts.length + 1, keys.length + properties.size) > MOST.links)
      throw tooMany(MOST.links, "relationships, and as many properties on them");
    // A type is nearly always the same string as the one before.
    this.#hold(4 * ITEM_BYTES + (type === types.at(-1) ? 0 : sizeOf(type)));
    for (const [key, value] of properties) {
      if (value === null) continue;
      this.#hold(2 * ITEM_BYTES + sizeOf(value));
      keys.push(key);
      values.push(value);
    }
    this.pacer.charge(properties.size * ITEM_WORK);
    starts.push(start);
    ends.push(end);
    types.push(type === types.at(-1) ? types.at(-1)! : type);
    propertyEnds.push(keys.length);
  }

  #hold(bytes: number): void {
    this.context.hold(bytes);
    this.#bytes += bytes;
  }
}

function endsOf(path: Path | List): readonly [number, number] {
  if (path instanceof Path) return [path.nodes[0], path.nodes.at(-1)!];
  const [start, end] = path;
  if (path.length === 2 && start instanceof NodeRef && end instanceof NodeRef) return [start.id, end.id];
  throw typeError("derive() takes a path, or a list of the two nodes to join, but got another list.");
}

function namesIn(options: ValueMap, key: string): readonly string[] | undefined {
  const names = options.get(key) ?? undefined;
  if (names === undefined || (isList(names) && names.every((name) => typeof name === "string" && name !== "")))
    return names as string[] | undefined;
  throw typeError(`The option '${key}' of derive() must be a list of strings that are not empty, such as ['A'].`);
}

function mapIn(options: ValueMap, key: string): ValueMap | undefined {
  const map = options.get(key) ?? undefined;
  if (map === undefined || isMap(map)) return map;
  throw typeError(
    `The option '${key}' of derive() must be a map, such as {weight: 1} or properties(r), but it is ${typeNameOf(map)}.`,
  );
}

function tooMany(limit: number, items: string): KithError {
  return new KithError(
    ErrorCode.MemoryLimit,
    `A derive() graph may have at most ${limit} ${items}. Derive a smaller one, or store them.`,
  );
}

export const derive = aggregate({
  name: "derive",
  doc:
    "A [virtual graph](cypher.md#virtual-graphs) with one relationship for each row, from the start of its path to the end. " +
    "It has `nodes` and `edges`, and a procedure takes it as it does a `project()` graph.",
  args: [
    { name: "path", type: union(PATH, LIST) },
    { name: "options", type: MAP },
  ],
  returns: GRAPH,
  example: [
    "CREATE p = (:A)-[:T]->()-[:T]->(:B) WITH derive(p, {virtualEdgeType: 'NEAR'}) AS g RETURN g.edges",
    "[[:NEAR]]",
  ],
  mayDefer: true,
  start: (context, _, pacer) => new Derivation(context, pacer),
});
