/** A generated graph, with the queries that its applications and analysts ask. */
import type { Parameters, Query } from "../queries/query.ts";
import { Sampler } from "./generation/sampler.ts";
import type { Schema, Tables } from "./schema.ts";

/** An application's query, which starts from its parameters. */
export type InteractiveQuery = Readonly<{ name: string; text: string; parameters: (random: Sampler) => Parameters }>;

/**
 * An analyst's query, which reads much of the graph. Kuzu runs it too: as `kuzu` if it needs a spelling of its own, and
 * in either case with `timestamp` in place of `datetime`. Kuzu 0.11 loses a plain aggregate that follows a DISTINCT
 * one in the same clause, so its spellings put those last.
 */
export type AnalyticalQuery = Readonly<{ name: string; text: string; kuzu?: string }>;

/** Its name is "data set: query". */
export type WorkloadQuery = Query & Readonly<{ isAnalytical: boolean }>;

export type DataSet = Readonly<{
  /** Also the name of its folder. */
  name: string;
  schema: Schema;
  generate(tables: Tables<Schema>): void;
  queries: readonly WorkloadQuery[];
}>;

type Definition<S extends Schema> = Readonly<{
  name: string;
  schema: S;
  generate: (tables: Tables<S>) => void;
  interactive: readonly InteractiveQuery[];
  analytical: readonly AnalyticalQuery[];
}>;

/** Keeps the seeds of one query's draws apart from those of the next. */
const SEEDS_PER_QUERY = 2 ** 32;

export function defineDataSet<S extends Schema>(definition: Definition<S>): DataSet {
  const { name, schema, generate } = definition;
  const interactive = definition.interactive.map(({ parameters, ...query }, i): WorkloadQuery => {
    const draw = (place: number): Parameters => parameters(new Sampler(i * SEEDS_PER_QUERY + place));
    return { ...query, draw, isAnalytical: false };
  });
  const analytical = definition.analytical.map((query): WorkloadQuery => {
    const kuzu = (query.kuzu ?? query.text).replaceAll("datetime(", "timestamp(");
    return { ...query, kuzu, isAnalytical: true };
  });
  const queries = [...interactive, ...analytical].map((query) => ({ ...query, name: `${name}: ${query.name}` }));
  return { name, schema, generate: generate as DataSet["generate"], queries };
}
