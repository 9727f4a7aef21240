/** Aggregations in Elasticsearch's JSON, over the properties of the entities that a search has found. */
import { argumentError, type KithError } from "../../../core/errors.ts";
import { JsonError, parseJsonInSlices } from "../../../core/json/json-reader.ts";
import { jsonOf } from "../../../core/json/json-writer.ts";
import type { Task } from "../../../core/task.ts";
import { order } from "../../../core/values/compare.ts";
import { SLOT_BYTES } from "../../../core/values/size.ts";
import { float, isList, isMap, isNumeric, toDouble, type Value, type ValueMap } from "../../../core/values/value.ts";
import { KeyTable, type BuiltinGraph, type EntityKind } from "../../builtin-sdk/index.ts";

const METRICS = ["value_count", "sum", "avg", "min", "max", "stats"];
const KINDS = [...METRICS, "cardinality", "terms", "range", "histogram"];
const PARAMETERS: Readonly<Record<string, readonly string[]>> = {
  terms: ["size"],
  range: ["ranges"],
  histogram: ["interval"],
};
const MOST_BUCKETS = 65_000;
const BUCKET_BYTES = 400;
const DEFAULT_TERMS = 10;

type Bucket = Readonly<{ head: Readonly<Record<string, Value>>; ids: number[] }>;

export function* aggregateHits(
  graph: BuiltinGraph,
  kind: EntityKind,
  ids: readonly number[],
  text: string,
): Task<string> {
  let request: Value;
  try {
    request = yield* parseJsonInSlices(text, (bytes) => graph.reserve(bytes));
  } catch (error) {
    throw error instanceof JsonError ? invalid(`it is not JSON: ${error.message}`) : error;
  }
  return jsonOf(yield* new Aggregator(graph, kind).all(request, ids));
}

class Aggregator {
  #bucketCount = 0;

  constructor(
    private readonly graph: BuiltinGraph,
    private readonly kind: EntityKind,
  ) {}

  *all(request: Value, ids: readonly number[]): Task<ValueMap> {
    if (!isMap(request)) throw invalid("it is not an object");
    const results = new Map<string, Value>();
    for (const [name, each] of request) results.set(name, yield* this.#one(name, each, ids));
    return results;
  }

  *#one(name: string, request: Value, ids: readonly number[]): Task<Value> {
    const [kind, ...others] = isMap(request) ? [...request.keys()].filter((key) => key !== "aggs") : [];
    if (!KINDS.includes(kind) || others.length > 0) throw invalid(`'${name}' must be one of ${KINDS.join(", ")}`);
    const parameters = (request as ValueMap).get(kind)!;
    const field = isMap(parameters) && parameters.get("field");
    if (!isMap(parameters) || typeof field !== "string") throw invalid(`'${name}' names no field`);
    const unknown = [...parameters.keys()].find((key) => key !== "field" && !PARAMETERS[kind]?.includes(key));
    if (unknown !== undefined) throw invalid(`${kind} has no parameter '${unknown}' here`);
    const property = field.replace(/^data\./, "");
    if (METRICS.includes(kind)) return yield* this.#metric(kind, property, ids);
    const buckets = yield* this.#buckets(kind, parameters, property, ids);
    if (kind === "cardinality") return mapOf({ value: float(buckets.length) });
    const shown = kind === "terms" ? buckets.slice(0, numberIn(parameters, "size") ?? DEFAULT_TERMS) : buckets;
    const rows: Value[] = [];
    for (const { head, ids: members } of shown) {
      this.#countBucket();
      const inner = yield* this.all((request as ValueMap).get("aggs") ?? new Map(), members);
      rows.push(new Map([...mapOf({ ...head, doc_count: members.length }), ...inner]));
    }
    const sum_other_doc_count = buckets.slice(shown.length).reduce((sum, bucket) => sum + bucket.ids.length, 0);
    return mapOf(
      kind === "terms" ? { buckets: rows, sum_other_doc_count, doc_count_error_upper_bound: 0 } : { buckets: rows },
    );
  }

  *#metric(kind: string, property: string, ids: readonly number[]): Task<Value> {
    let [values, count, sum, min, max] = [0, 0, 0, Infinity, -Infinity];
    yield* this.#forEach(property, ids, (value) => {
      values++;
      if (!isNumeric(value)) return;
      const number = toDouble(value);
      [count, sum, min, max] = [count + 1, sum + number, Math.min(min, number), Math.max(max, number)];
    });
    const ofSome = (number: number): Value => (count > 0 ? float(number) : null);
    const stats = { count, sum: float(sum), min: ofSome(min), max: ofSome(max), avg: ofSome(sum / count) };
    return mapOf(kind === "stats" ? stats : { value: kind === "value_count" ? float(values) : stats[kind as "sum"] });
  }

  *#buckets(kind: string, parameters: ValueMap, property: string, ids: readonly number[]): Task<Bucket[]> {
    if (kind === "range") return yield* this.#ranges(parameters.get("ranges") ?? null, property, ids);
    const interval = numberIn(parameters, "interval") ?? 0;
    if (kind === "histogram" && !(interval > 0)) throw invalid("a histogram needs an interval above 0");
    const keys = new KeyTable(this.graph.account);
    const buckets: Bucket[] = [];
    yield* this.#forEach(property, ids, (value, id) => {
      if (kind === "histogram" && !isNumeric(value)) return;
      const key = kind === "histogram" ? float(Math.floor(toDouble(value as number) / interval) * interval) : value;
      const number = keys.numberOf(key);
      this.graph.reserve(number === buckets.length ? BUCKET_BYTES : SLOT_BYTES);
      if (kind !== "cardinality" && number === MOST_BUCKETS) throw tooManyBuckets();
      (buckets[number] ??= { head: { key }, ids: [] }).ids.push(id);
    });
    if (kind === "cardinality") return buckets;
    return buckets.sort(
      (a, b) => (kind === "terms" ? b.ids.length - a.ids.length : 0) || order(a.head.key, b.head.key),
    );
  }

  *#ranges(ranges: Value, property: string, ids: readonly number[]): Task<Bucket[]> {
    if (!isList(ranges) || !ranges.every(isMap))
      throw invalid('a range needs "ranges", such as [{"from": 1, "to": 5}]');
    const buckets: Bucket[] = [];
    for (const range of ranges) {
      const [from, to] = [numberIn(range, "from"), numberIn(range, "to")];
      const edges = { ...(from !== undefined && { from: float(from) }), ...(to !== undefined && { to: float(to) }) };
      const members: number[] = [];
      yield* this.#forEach(property, ids, (value, id) => {
        const number = isNumeric(value) ? toDouble(value) : NaN;
        if (number >= (from ?? -Infinity) && number < (to ?? Infinity)) members.push(id);
      });
      this.graph.reserve(BUCKET_BYTES + SLOT_BYTES * members.length);
      buckets.push({ head: { key: range.get("key") ?? `${from ?? "*"}-${to ?? "*"}`, ...edges }, ids: members });
    }
    return buckets;
  }

  #countBucket(): void {
    if (++this.#bucketCount > MOST_BUCKETS) throw tooManyBuckets();
  }

  *#forEach(property: string, ids: readonly number[], visit: (value: Value, id: number) => void): Task {
    for (const id of ids) {
      const value = this.graph.view.property(this.kind, id, property);
      if (value !== null) visit(value, id);
      if (this.graph.shouldPause()) yield;
    }
  }
}

function numberIn(map: ValueMap, key: string): number | undefined {
  const value = map.get(key) ?? null;
  if (value !== null && !isNumeric(value)) throw invalid(`"${key}" must be a number`);
  return value === null ? undefined : toDouble(value);
}

function mapOf(entries: Readonly<Record<string, Value>>): ValueMap {
  return new Map(Object.entries(entries));
}

function tooManyBuckets(): KithError {
  return argumentError(`An aggregation may have at most ${MOST_BUCKETS} buckets. Group the hits in Cypher instead.`);
}

function invalid(problem: string): KithError {
  return argumentError(
    `The aggregation is not valid: ${problem}. Write, say, {"top": {"max": {"field": "data.year"}}}.`,
  );
}
