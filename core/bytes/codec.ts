/** The exact binary form of a property value: a tag, then its fields. Tags are stored, so never renumber them. */
import { argumentError, typeError } from "../errors.ts";
import { MAX_ENCODED_BYTES, MAX_VALUE_DEPTH } from "../limits.ts";
import { Point } from "../values/point.ts";
import { Duration, LocalDate, LocalDateTime, LocalTime, ZonedDateTime, ZonedTime } from "../values/temporal.ts";
import { typeNameOf } from "../values/types.ts";
import { float, integer, isInteger, isList, isMap, isNumeric, toDouble, type Value } from "../values/value.ts";
import { VirtualEntity } from "../values/virtual.ts";
import type { ByteReader, ByteWriter } from "./bytes.ts";

export const Tag = {
  Null: 0,
  False: 1,
  True: 2,
  SmallInteger: 3,
  Integer: 4,
  Float: 5,
  String: 6,
  Bytes: 7,
  List: 8,
  Map: 9,
  Date: 10,
  LocalTime: 11,
  ZonedTime: 12,
  LocalDateTime: 13,
  ZonedDateTime: 14,
  Duration: 15,
  Point2d: 16,
  Point3d: 17,
} as const;

/** Throws for a value that cannot be a property, and leaves part of it in `out`. */
export function writeValue(out: ByteWriter, value: Value): void {
  write(out, value, 0, out.length + MAX_ENCODED_BYTES);
}

function write(out: ByteWriter, value: Value, depth: number, limit: number): void {
  if (typeof value === "string") {
    out.byte(Tag.String);
    out.text(value);
  } else if (isNumeric(value)) {
    if (!isInteger(value)) {
      out.byte(Tag.Float);
      out.double(toDouble(value));
    } else if (typeof value === "number" && Math.abs(value) < 2 ** 48) {
      out.byte(Tag.SmallInteger);
      out.signed(value);
    } else {
      out.byte(Tag.Integer);
      out.int64(BigInt(value as number | bigint));
    }
  } else if (value === null || typeof value === "boolean") {
    out.byte(value === null ? Tag.Null : value ? Tag.True : Tag.False);
  } else if (isList(value)) {
    openContainer(out, Tag.List, value.length, depth);
    for (const item of value) write(out, item, depth + 1, limit);
  } else if (value instanceof VirtualEntity) {
    throw typeError("A virtual node or relationship cannot be stored in a property. Store its properties() instead.");
  } else if (isMap(value)) {
    openContainer(out, Tag.Map, value.size, depth);
    for (const [key, item] of value) {
      out.text(key);
      write(out, item, depth + 1, limit);
    }
  } else {
    writeStructure(out, value);
  }
  if (out.length > limit) {
    throw argumentError(`A property value may take at most ${MAX_ENCODED_BYTES / 2 ** 20} MiB. Store it in parts.`);
  }
}

function openContainer(out: ByteWriter, tag: number, size: number, depth: number): void {
  if (depth >= MAX_VALUE_DEPTH) {
    throw argumentError(`A property value may nest at most ${MAX_VALUE_DEPTH} lists and maps. Flatten it.`);
  }
  out.byte(tag);
  out.unsigned(size);
}

function writeStructure(out: ByteWriter, value: Value): void {
  if (value instanceof LocalDate) {
    writeFields(out, Tag.Date, value.epochDay);
  } else if (value instanceof LocalTime) {
    writeFields(out, Tag.LocalTime, value.nanoOfDay);
  } else if (value instanceof ZonedTime) {
    writeFields(out, Tag.ZonedTime, value.nanoOfDay, value.offsetSeconds);
  } else if (value instanceof LocalDateTime) {
    writeFields(out, Tag.LocalDateTime, value.epochDay, value.nanoOfDay);
  } else if (value instanceof ZonedDateTime) {
    writeFields(out, Tag.ZonedDateTime, value.epochDay, value.nanoOfDay, value.offsetSeconds);
    out.text(value.zone ?? "");
  } else if (value instanceof Duration) {
    out.byte(Tag.Duration);
    for (const field of [value.months, value.days, value.seconds]) out.int64(BigInt(field));
    out.unsigned(value.nanos);
  } else if (value instanceof Point) {
    writeFields(out, value.z === null ? Tag.Point2d : Tag.Point3d, value.srid);
    out.double(value.x);
    out.double(value.y);
    if (value.z !== null) out.double(value.z);
  } else if (value instanceof Uint8Array) {
    out.byte(Tag.Bytes);
    out.unsigned(value.length);
    out.raw(value);
  } else {
    throw typeError(`A ${typeNameOf(value)} cannot be stored in a property. Store its id or its properties instead.`);
  }
}

function writeFields(out: ByteWriter, tag: number, ...fields: number[]): void {
  out.byte(tag);
  for (const field of fields) out.signed(field);
}

export function readValue(input: ByteReader): Value {
  const tag = input.byte();
  switch (tag) {
    case Tag.Null:
      return null;
    case Tag.False:
    case Tag.True:
      return tag === Tag.True;
    case Tag.SmallInteger:
      return input.signed();
    case Tag.Integer:
      return integer(input.int64());
    case Tag.Float:
      return float(input.double());
    case Tag.String:
      return input.text();
    case Tag.Bytes:
      return new Uint8Array(input.raw(input.unsigned()));
    case Tag.List: {
      const list: Value[] = [];
      for (let left = input.unsigned(); left > 0; left--) list.push(readValue(input));
      return list;
    }
    case Tag.Map: {
      const map = new Map<string, Value>();
      for (let left = input.unsigned(); left > 0; left--) map.set(input.text(), readValue(input));
      return map;
    }
    case Tag.Date:
      return new LocalDate(input.signed());
    case Tag.LocalTime:
      return new LocalTime(input.signed());
    case Tag.ZonedTime:
      return new ZonedTime(input.signed(), input.signed());
    case Tag.LocalDateTime:
      return new LocalDateTime(input.signed(), input.signed());
    case Tag.ZonedDateTime:
      return new ZonedDateTime(input.signed(), input.signed(), input.signed(), input.text() || null);
    case Tag.Duration:
      return new Duration(Number(input.int64()), Number(input.int64()), input.int64(), input.unsigned());
    case Tag.Point2d:
    case Tag.Point3d:
      return new Point(input.signed(), input.double(), input.double(), tag === Tag.Point3d ? input.double() : null);
    default:
      throw new RangeError(`Unknown value tag ${tag} at offset ${input.position - 1}.`);
  }
}
