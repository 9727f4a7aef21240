import type { Parameters, Query } from "./query.ts";

/**
 * The clients work through the batch, and start it again until `seconds` have passed. They stop only at its end, so a
 * fast side and a slow one meet the same mix of cheap and costly parameters.
 */
export type Turn = Readonly<{ batch: readonly Parameters[]; clients: number; seconds: number; limitSeconds: number }>;

/** If the limit cut the turn short, `queries` is how many it was to run, and they need more than `seconds`. */
export type Timing = Readonly<{ queries: number; seconds: number; finished: boolean }>;

export function paceOf({ seconds, queries }: Timing): number {
  return seconds / queries;
}

/** A node is given as the map of its properties, a date as `2024-07-21`, and a date-time as by `Date.toISOString`. */
export type Rows = readonly (readonly unknown[])[];

/** A database that holds the graph of a suite. */
export interface Side {
  readonly name: string;
  spell(query: Query): string;
  /** Gives nothing if the time runs out. */
  answer(text: string, parameters: Parameters, limitSeconds: number): Promise<Rows | undefined>;
  time(text: string, turn: Turn): Promise<Timing>;
}

/** Each client runs the query at a place in the batch. `interrupt` makes the running ones return. */
export async function takeTurn(
  { batch, seconds, limitSeconds }: Turn,
  clients: readonly ((place: number) => Promise<unknown>)[],
  interrupt: () => void,
): Promise<Timing> {
  let [started, finished] = [0, true];
  const timer = setTimeout(() => {
    finished = false;
    interrupt();
  }, 1000 * limitSeconds);
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const isOver = (): boolean => !finished || (started > 0 && started % batch.length === 0 && elapsed() >= seconds);
  const work = clients.map(async (run) => {
    while (!isOver()) await run(started++ % batch.length);
  });
  await Promise.all(work).finally(() => clearTimeout(timer));
  const queries = batch.length * Math.ceil(started / batch.length);
  return { queries, seconds: finished ? elapsed() : limitSeconds, finished };
}

/** Puts a value into the form of `Rows`, at every depth. `unwrap` does so for one object of a client library. */
export function plainValue(value: unknown, unwrap: (value: object) => object | string): unknown {
  if (Array.isArray(value)) return value.map((item) => plainValue(item, unwrap));
  const unwrapped = value instanceof Object ? unwrap(value) : value;
  if (!(unwrapped instanceof Object)) return unwrapped;
  return Object.fromEntries(Object.entries(unwrapped).map(([key, item]) => [key, plainValue(item, unwrap)]));
}
