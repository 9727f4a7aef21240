/** Opens the built package's database in this process, and times queries on it within a limit. */
import type * as Package from "../../server/api/index.ts";
import { median } from "../harness/measure.ts";

export type Database = Package.Database;
export type Statement = Readonly<{ text: string; parameters?: Package.InputMap }>;

/** A query that ran out of time has taken `Infinity`, and has no answer. */
export type Run = Readonly<{ ms: number; answer?: string }>;

/** Each phase lasts for its time or its number of runs, whichever comes first, and has at least one run. */
export type Effort = Readonly<{ limitMs: number; warmUp: Phase; measured: Phase }>;
type Phase = Readonly<{ ms: number; runs: number }>;

const BUILT_PACKAGE = new URL("../../dist/index.js", import.meta.url).href;

export async function withDatabase<Result>(work: (database: Database) => Promise<Result>): Promise<Result> {
  const { openDatabase } = (await import(BUILT_PACKAGE)) as typeof Package;
  const database = await openDatabase();
  try {
    return await work(database);
  } finally {
    await database.close();
  }
}

export async function runOnce(database: Database, { text, parameters }: Statement, limitMs: number): Promise<Run> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), limitMs);
  try {
    const start = performance.now();
    const rows = await database.query(text, parameters, { signal: limit.signal });
    return { ms: performance.now() - start, answer: JSON.stringify(rows.map(Object.values)) };
  } catch (cause) {
    if (limit.signal.aborted) return { ms: Infinity };
    throw new Error(`This query failed: ${text}`, { cause });
  } finally {
    clearTimeout(timer);
  }
}

/** The median time after a warm-up. */
export async function timeRuns(run: (limitMs: number) => Promise<Run>, effort: Effort): Promise<Run> {
  let runs: Run[] = [];
  for (const phase of [effort.warmUp, effort.measured]) {
    runs = [];
    for (let spent = 0; spent < phase.ms && runs.length < phase.runs; spent += runs.at(-1)!.ms) {
      runs.push(await run(effort.limitMs));
    }
    if (runs.at(-1)!.ms === Infinity) return { ms: Infinity };
  }
  return { ms: median(runs.map(({ ms }) => ms)), answer: runs[0].answer };
}

export function timeQuery(database: Database, statement: Statement, effort: Effort): Promise<Run> {
  return timeRuns((limitMs) => runOnce(database, statement, limitMs), effort);
}

export function formatMs(ms: number, { limitMs }: Effort): string {
  return ms === Infinity ? `over ${limitMs} ms` : `${ms.toFixed(ms < 10 ? 2 : 0)} ms`;
}

/** A side that ran out of time misses any target, even if the other did too. */
export function ratioOf(ms: number, baseMs: number): number {
  return baseMs === Infinity ? Infinity : ms / baseMs;
}

/** Those whose names match the regular expression in ONLY. */
export function chosen<Case extends Readonly<{ name: string }>>(cases: readonly Case[]): Case[] {
  const only = new RegExp(process.env.ONLY ?? "", "i");
  return cases.filter(({ name }) => only.test(name));
}
