/** A query of a benchmark, and the parameters that every side gets. */

/** A whole number is sent as an integer, and a `Date` as a date-time in UTC. */
export type Parameter = number | string | Date | readonly Parameter[];
export type Parameters = Readonly<Record<string, Parameter>>;

export type Query = Readonly<{
  name: string;
  text: string;
  /** A peer's own spelling, where it needs one or runs faster with one. */
  neo4j?: string;
  kuzu?: string;
  /** Gives the parameters at a place in an endless sequence. A query without parameters has no such function. */
  draw?: (place: number) => Parameters;
  /** Makes this a write, and reads back what it did. */
  effect?: string;
  /** Gives the answer without a database, for a count that a peer may not finish. */
  count?: () => number;
}>;

/** A stretch of the query's sequence of parameters. */
export function drawParameters({ draw }: Query, from: number, length: number): Parameters[] {
  return Array.from({ length }, (_, i) => draw?.(from + i) ?? {});
}

/** Those whose names match the environment variable ONLY, or else all. */
export function chosen<Q extends Query>(queries: readonly Q[]): Q[] {
  const pattern = new RegExp(process.env.ONLY ?? "", "i");
  return queries.filter(({ name }) => pattern.test(name));
}

/** Turns parameters into the values of one client library. */
export function convertParameters<Value>(
  parameters: Parameters,
  convertScalar: (value: number | string | Date) => Value,
  convertList: (items: Value[]) => Value,
): Record<string, Value> {
  const convert = (value: Parameter): Value =>
    typeof value !== "object" || value instanceof Date ? convertScalar(value) : convertList(value.map(convert));
  return Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, convert(value)]));
}
