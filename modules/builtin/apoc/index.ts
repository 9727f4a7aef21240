import * as create from "./create.ts";
import * as merge from "./merge.ts";
import * as meta from "./meta.ts";
import * as path from "./path.ts";
import * as refactor from "./refactor.ts";
import { cypher, properties, schema } from "./schema.ts";
import { any, coll, map } from "./values.ts";

/** The parts of APOC that differ from any module of Memgraph's. The callable mappings give the others their APOC names. */
export const APOC_MODULES = {
  "apoc.any": any,
  "apoc.coll": coll,
  "apoc.create": create,
  "apoc.map": map,
  "apoc.merge": merge,
  "apoc.meta": meta,
  "apoc.meta.cypher": cypher,
  "apoc.path": path,
  "apoc.refactor": refactor,
  "apoc.schema": schema,
  "apoc.schema.properties": properties,
};
