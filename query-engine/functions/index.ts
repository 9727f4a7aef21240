import { AGGREGATE_FUNCTIONS } from "./aggregates.ts";
import { CONVERSION_FUNCTIONS } from "./conversions.ts";
import type { BuiltinFunction } from "./declaration.ts";
import { derive } from "./derive.ts";
import { DUMP_FUNCTIONS } from "./dump.ts";
import { GENERAL_FUNCTIONS } from "./general.ts";
import { GRAPH_FUNCTIONS } from "./graph.ts";
import { LIST_FUNCTIONS } from "./lists.ts";
import { MATH_FUNCTIONS } from "./math.ts";
import { project } from "./project.ts";
import { SESSION_FUNCTIONS } from "./session.ts";
import { SPATIAL_FUNCTIONS } from "./spatial.ts";
import { STATISTICS_FUNCTIONS } from "./statistics.ts";
import { STRING_FUNCTIONS } from "./strings.ts";
import { TEMPORAL_FUNCTIONS } from "./temporal.ts";
import { VECTOR_FUNCTIONS } from "./vectors.ts";

/** In the order of the manual. */
export const FUNCTION_FAMILIES: readonly { title: string; functions: readonly BuiltinFunction[] }[] = [
  { title: "Graph", functions: GRAPH_FUNCTIONS },
  { title: "General", functions: GENERAL_FUNCTIONS },
  { title: "Lists", functions: LIST_FUNCTIONS },
  { title: "Strings", functions: STRING_FUNCTIONS },
  { title: "Mathematics", functions: MATH_FUNCTIONS },
  { title: "Conversion", functions: [...CONVERSION_FUNCTIONS, ...DUMP_FUNCTIONS] },
  { title: "Time", functions: TEMPORAL_FUNCTIONS },
  { title: "Space", functions: SPATIAL_FUNCTIONS },
  { title: "Vectors", functions: VECTOR_FUNCTIONS },
  { title: "Query and session", functions: SESSION_FUNCTIONS },
  { title: "Aggregates", functions: [...AGGREGATE_FUNCTIONS, ...STATISTICS_FUNCTIONS, project, derive] },
];

const BY_NAME = new Map(
  FUNCTION_FAMILIES.flatMap(({ functions }) => functions.map((each) => [each.name.toLowerCase(), each] as const)),
);

/** Letter case is ignored. */
export function findFunction(name: string): BuiltinFunction | undefined {
  return BY_NAME.get(name.toLowerCase());
}
