import { argumentError, unreachable } from "../../core/errors.ts";
import { MAX_VALUE_DEPTH } from "../../core/limits.ts";
import {
  PropertyList,
  type EntityReader,
  type NodeReader,
  type RelationshipReader,
} from "../../core/values/entity-reader.ts";
import { Point } from "../../core/values/point.ts";
import {
  Duration,
  LocalDate,
  LocalDateTime,
  LocalTime,
  NANOS_PER_SECOND,
  SECONDS_PER_DAY,
  toUtc,
  ZonedDateTime,
  ZonedTime,
  type Temporal,
} from "../../core/values/temporal.ts";
import {
  isList,
  isMap,
  NodeRef,
  Path,
  RelationshipRef,
  Subgraph,
  WholeFloat,
  type List,
  type Value,
  type ValueMap,
} from "../../core/values/value.ts";
import { DerivedGraph, VirtualNode, VirtualRelationship } from "../../core/values/virtual.ts";
import { Since, type Version } from "../protocol/protocol.ts";
import { Marker, Tag } from "./markers.ts";
import type { MessageWriter } from "./message-writer.ts";

/** Days from 1970 within which a count of seconds is a safe integer. */
const MAX_DAYS_IN_SAFE_SECONDS = 1e11;

/** Writes Cypher's values in the layouts of one Bolt version. */
const LONGEST_INDEXED_LIST = 2 ** 16;

export class ValueEncoder {
  /** Bolt 4.3 and 4.4 clients may ask for this in HELLO. */
  usesUtcDateTimes: boolean;
  readonly #hasElementIds: boolean;
  readonly #out: MessageWriter;
  readonly #listed = new PropertyList();

  constructor(
    out: MessageWriter,
    private readonly version: Version,
  ) {
    this.#out = out;
    this.#hasElementIds = version >= Since.ElementIds;
    this.usesUtcDateTimes = version >= Since.UtcDateTimes;
  }

  writingTo(out: MessageWriter): ValueEncoder {
    const encoder = new ValueEncoder(out, this.version);
    encoder.usesUtcDateTimes = this.usesUtcDateTimes;
    return encoder;
  }

  /** `depth` counts the lists and maps of the value that this one is, or is within. A row itself has depth 0. */
  list(list: List, entities: EntityReader | undefined, depth: number): void {
    checkDepth(depth);
    this.#out.listHeader(list.length);
    // A very long list may be paged, and slow to index. For any other, indexing is the quicker.
    if (list.length > LONGEST_INDEXED_LIST) for (const item of list) this.value(item, entities, depth);
    else for (let i = 0; i < list.length; i++) this.value(list[i], entities, depth);
  }

  map(map: ValueMap, entities: EntityReader | undefined, depth: number): void {
    checkDepth(depth);
    this.#out.mapHeader(map.size);
    for (const [key, value] of map) {
      this.#out.string(key);
      this.value(value, entities, depth);
    }
  }

  value(value: Value, entities: EntityReader | undefined, depth: number): void {
    const out = this.#out;
    if (typeof value === "number") return Number.isSafeInteger(value) ? out.integer(value) : out.float(value);
    if (typeof value === "string") return out.string(value);
    if (typeof value === "boolean") return out.marker(value ? Marker.True : Marker.False);
    if (typeof value === "bigint") return out.bigInteger(value);
    if (value === null) return out.marker(Marker.Null);
    if (isList(value)) return this.list(value, entities, depth + 1);
    if (value instanceof NodeRef) return this.#node(value.id, required(entities));
    if (value instanceof WholeFloat) return out.float(value.value);
    if (value instanceof VirtualNode) return this.#node(value.id, value);
    if (value instanceof VirtualRelationship) return this.#relationship(value.id, value);
    if (isMap(value)) return this.map(value, entities, depth + 1);
    if (value instanceof RelationshipRef) return this.#relationship(value.id, required(entities));
    if (value instanceof Path) return this.#path(value, required(entities));
    if (value instanceof DerivedGraph) return this.map(value.asMap(), entities, depth + 1);
    if (value instanceof Subgraph) return this.#subgraph(value, required(entities));
    if (value instanceof Uint8Array) return out.bytes(value);
    if (value instanceof Point) return this.#point(value);
    this.#temporal(value);
  }

  #node(id: number, entities: NodeReader): void {
    const out = this.#out;
    out.structure(Tag.Node, this.#hasElementIds ? 4 : 3);
    out.integer(id);
    this.list(entities.labelsOf(id), undefined, 0);
    try {
      const { names, values, count } = this.#listed.readNode(id, entities);
      out.mapHeader(count);
      for (let i = 0; i < count; i++) {
        out.string(names[i]);
        this.value(values[i], undefined, 0);
      }
    } finally {
      this.#listed.clear();
    }
    if (this.#hasElementIds) out.decimalString(id);
  }

  #relationship(id: number, entities: RelationshipReader): void {
    const out = this.#out;
    const start = entities.startOf(id);
    const end = entities.endOf(id);
    out.structure(Tag.Relationship, this.#hasElementIds ? 8 : 5);
    out.integer(id);
    out.integer(start);
    out.integer(end);
    this.#relationshipContent(id, entities);
    if (!this.#hasElementIds) return;
    out.decimalString(start);
    out.decimalString(end);
  }

  #relationshipContent(id: number, entities: RelationshipReader): void {
    this.#out.string(entities.typeOf(id));
    this.map(entities.relationshipProperties(id), undefined, 0);
    if (this.#hasElementIds) this.#out.decimalString(id);
  }

  /** Each entity goes once. A step is a relationship (from 1, negative against its direction) and a node (from 0). */
  #path({ nodes, relationships }: Path, entities: EntityReader): void {
    const out = this.#out;
    const nodeIndexes = new Map<number, number>();
    const relationshipIndexes = new Map<number, number>();
    const steps: number[] = [];
    indexIn(nodeIndexes, nodes[0]);
    relationships.forEach((id, i) => {
      const direction = entities.startOf(id) === nodes[i] ? 1 : -1;
      steps.push(direction * (indexIn(relationshipIndexes, id) + 1), indexIn(nodeIndexes, nodes[i + 1]));
    });
    out.structure(Tag.Path, 3);
    out.listHeader(nodeIndexes.size);
    for (const id of nodeIndexes.keys()) this.#node(id, entities);
    out.listHeader(relationshipIndexes.size);
    for (const id of relationshipIndexes.keys()) {
      out.structure(Tag.PathRelationship, this.#hasElementIds ? 4 : 3);
      out.integer(id);
      this.#relationshipContent(id, entities);
    }
    this.list(steps, undefined, 0);
  }

  #subgraph({ nodes, relationships }: Subgraph, entities: EntityReader): void {
    const out = this.#out;
    out.mapHeader(2);
    out.string("nodes");
    out.listHeader(nodes.length);
    for (const id of nodes) this.#node(id, entities);
    out.string("edges");
    out.listHeader(relationships.length);
    for (const id of relationships) this.#relationship(id, entities);
  }

  #point({ srid, x, y, z }: Point): void {
    const out = this.#out;
    out.structure(z === null ? Tag.Point2d : Tag.Point3d, z === null ? 3 : 4);
    out.integer(srid);
    out.float(x);
    out.float(y);
    if (z !== null) out.float(z);
  }

  #temporal(value: Temporal): void {
    const out = this.#out;
    if (value instanceof LocalDate) {
      out.structure(Tag.Date, 1);
      out.integer(value.epochDay);
    } else if (value instanceof ZonedDateTime) {
      this.#zonedDateTime(value);
    } else if (value instanceof LocalDateTime) {
      out.structure(Tag.LocalDateTime, 2);
      this.#secondsAndNanos(value);
    } else if (value instanceof LocalTime) {
      out.structure(Tag.LocalTime, 1);
      out.integer(value.nanoOfDay);
    } else if (value instanceof ZonedTime) {
      out.structure(Tag.Time, 2);
      out.integer(value.nanoOfDay);
      out.integer(value.offsetSeconds);
    } else if (value instanceof Duration) {
      out.structure(Tag.Duration, 4);
      out.integer(value.months);
      out.integer(value.days);
      out.bigInteger(value.seconds);
      out.integer(value.nanos);
    } else {
      unreachable(value);
    }
  }

  #zonedDateTime(value: ZonedDateTime): void {
    const utc = this.usesUtcDateTimes;
    if (value.zone === null) this.#out.structure(utc ? Tag.UtcWithOffset : Tag.WallClockWithOffset, 3);
    else this.#out.structure(utc ? Tag.UtcWithZone : Tag.WallClockWithZone, 3);
    this.#secondsAndNanos(utc ? toUtc(value) : value);
    if (value.zone === null) this.#out.integer(value.offsetSeconds);
    else this.#out.string(value.zone);
  }

  #secondsAndNanos({ epochDay, nanoOfDay }: LocalDateTime | ZonedDateTime): void {
    const nanos = nanoOfDay % NANOS_PER_SECOND;
    const second = (nanoOfDay - nanos) / NANOS_PER_SECOND;
    if (Math.abs(epochDay) <= MAX_DAYS_IN_SAFE_SECONDS) this.#out.integer(epochDay * SECONDS_PER_DAY + second);
    else this.#out.bigInteger(BigInt(epochDay) * BigInt(SECONDS_PER_DAY) + BigInt(second));
    this.#out.integer(nanos);
  }
}

export function checkDepth(depth: number): void {
  if (depth <= MAX_VALUE_DEPTH) return;
  throw argumentError(`The result has lists or maps nested more than ${MAX_VALUE_DEPTH} deep. Return a flatter value.`);
}

function required(entities: EntityReader | undefined): EntityReader {
  if (!entities) throw new Error("A property or a piece of metadata holds a graph entity.");
  return entities;
}

function indexIn(indexes: Map<number, number>, id: number): number {
  let index = indexes.get(id);
  if (index === undefined) indexes.set(id, (index = indexes.size));
  return index;
}
