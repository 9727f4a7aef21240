/** Reads Memgraph's `WITH CONFIG` and Neo4j's `OPTIONS`. */
import { argumentError } from "../../../core/errors.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import { typeNameOf } from "../../../core/values/types.ts";
import { isMap, isNumeric, toDouble, type Value, type ValueMap } from "../../../core/values/value.ts";
import { MAX_DIMENSIONS, METRICS, type Metric } from "../../../core/vectors/vectors.ts";
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";
import { ANALYZERS, DEFAULT_ANALYZER } from "../../../storage/indexes/text/parsing/analyzers.ts";
import type { TextSettings } from "../../../storage/indexes/text/settings.ts";
import type { VectorSettings } from "../../../storage/indexes/vector/settings.ts";
import type { CommandOf } from "../../ast/command-ast.ts";
import { NEO4J_SIMILARITIES } from "../traits/index-traits.ts";

const SCALAR_KINDS = "b1x8 u40 uuid bf16 f64 f32 f16 f8 u64 u32 u16 u8 i64 i32 i16 i8".split(" ");
const HNSW = { links: 16, buildWidth: 100 };
/** Neo4j's bounds for the space of a point index, which has none here. */
const SPATIAL_BOUNDS = ["cartesian", "cartesian-3d", "wgs-84", "wgs-84-3d"].flatMap((system) => [
  `spatial.${system}.min`,
  `spatial.${system}.max`,
]);

/** Undefined for a kind that keeps none. */
export function readSettings(
  { kind, spelling }: CommandOf<"CreateIndex">["index"],
  given: Value,
): IndexDefinition["settings"] {
  const outer = new SettingsReader(given);
  if (kind === undefined && !outer.has("indexProvider", "indexConfig")) return checkOrder(outer.map);
  const config = spelling === "neo4j" ? new SettingsReader(outer.take("indexConfig")) : outer;
  if (spelling === "neo4j") outer.take("indexProvider");
  if (kind === "point") for (const key of SPATIAL_BOUNDS) config.take(key);
  const vector = kind === "vector" && (spelling === "neo4j" ? neo4jVector : memgraphVector)(config);
  const text: TextSettings | false =
    kind === "fulltext" &&
    (spelling === "neo4j" ? neo4jText(config) : { dialect: spelling, analyzer: DEFAULT_ANALYZER.memgraph });
  outer.refuseOthers();
  config.refuseOthers();
  const settings = vector || text;
  // The data files keep no key whose value is undefined.
  return settings ? (JSON.parse(JSON.stringify(settings)) as IndexDefinition["settings"]) : undefined;
}

/** The order of an index changes no answer, so it is checked and not kept. */
function checkOrder(config: ValueMap): undefined {
  for (const [key, value] of config) {
    if (key === "order" && typeof value === "string" && /^(asc|desc)$/i.test(value)) continue;
    throw argumentError(
      `The setting '${key}' of the index is not valid. The only one is "order", which is "ASC" or "DESC".`,
    );
  }
}

function memgraphVector(config: SettingsReader): VectorSettings {
  const dimensions = config.integer("dimension", MAX_DIMENSIONS);
  const capacity = config.integer("capacity", Number.MAX_SAFE_INTEGER);
  const metric = config.choice("metric", Object.keys(METRICS) as Metric[]) ?? "l2sq";
  const scalarKind = config.choice("scalar_kind", SCALAR_KINDS) ?? "f32";
  config.integer("resize_coefficient", Number.MAX_SAFE_INTEGER);
  config.refuseOthers();
  if (dimensions === undefined)
    throw argumentError(
      'A vector index needs the length of its vectors. Add WITH CONFIG {"dimension": 384}, with yours.',
    );
  if (metric === "haversine" && dimensions !== 2)
    throw argumentError('The metric "haversine" takes a latitude and a longitude. Give the index a "dimension" of 2.');
  return { metric, dimensions, mayQuantise: scalarKind !== "f64", ...HNSW, capacity, scalarKind };
}

function neo4jVector(config: SettingsReader): VectorSettings {
  return {
    metric:
      NEO4J_SIMILARITIES[config.choice("vector.similarity_function", ["cosine", "euclidean"] as const) ?? "cosine"],
    dimensions: config.integer("vector.dimensions", MAX_DIMENSIONS),
    mayQuantise: config.toggle("vector.quantization.enabled") ?? true,
    links: config.integer("vector.hnsw.m", 512) ?? HNSW.links,
    buildWidth: config.integer("vector.hnsw.ef_construction", 3200) ?? HNSW.buildWidth,
  };
}

function neo4jText(config: SettingsReader): TextSettings {
  return {
    dialect: "neo4j",
    analyzer: config.choice("fulltext.analyzer", [...ANALYZERS.keys()]) ?? DEFAULT_ANALYZER.neo4j,
    isEventuallyConsistent: config.toggle("fulltext.eventually_consistent") ?? false,
  };
}

/** Null is a setting that is not given. */
class SettingsReader {
  readonly map: ValueMap;
  readonly #known = new Set<string>();

  constructor(given: Value) {
    if (given !== null && !isMap(given))
      throw argumentError(`The settings of an index must be a map, but they are of type ${typeNameOf(given)}.`);
    this.map = given ?? new Map();
  }

  has(...keys: string[]): boolean {
    return keys.some((key) => this.map.has(key));
  }

  take(key: string): Value {
    this.#known.add(key);
    return this.map.get(key) ?? null;
  }

  integer(key: string, most: number): number | undefined {
    return this.#read(key, `an integer from 1${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : " up"}`, (value) => {
      const number = isNumeric(value) ? toDouble(value) : NaN;
      return Number.isInteger(number) && number >= 1 && number <= most ? number : undefined;
    });
  }

  choice<Option extends string>(key: string, options: readonly Option[]): Option | undefined {
    return this.#read(key, `one of ${options.join(", ")}`, (value) =>
      options.find((option) => typeof value === "string" && option === value.toLowerCase()),
    );
  }

  toggle(key: string): boolean | undefined {
    return this.#read(key, "true or false", (value) => (typeof value === "boolean" ? value : undefined));
  }

  refuseOthers(): void {
    for (const key of this.map.keys()) {
      if (this.#known.has(key)) continue;
      const known = this.#known.size > 0 ? `Its settings are ${[...this.#known].join(", ")}.` : "It has none.";
      throw argumentError(`The index has no setting '${key}'. ${suggestion(key, this.#known, known)}`);
    }
  }

  #read<T>(key: string, expected: string, read: (value: Value) => T | undefined): T | undefined {
    const value = this.take(key);
    const setting = read(value);
    if (setting === undefined && value !== null)
      throw argumentError(`The setting '${key}' of the index must be ${expected}.`);
    return setting;
  }
}
