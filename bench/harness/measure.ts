import { setTimeout as sleep } from "node:timers/promises";
import type { Client } from "./server-process.ts";

export type Timed<T> = Readonly<{ result: T; seconds: number }>;

export async function timed<T>(work: () => Promise<T>): Promise<Timed<T>> {
  const start = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

export function median(samples: readonly number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(samples: readonly number[]): number {
  return Math.exp(samples.reduce((sum, sample) => sum + Math.log(sample), 0) / samples.length);
}

/** The least sample that `percent` of them do not exceed. */
export function percentile(samples: readonly number[], percent: number): number {
  return samples.toSorted((a, b) => a - b)[Math.ceil((samples.length * percent) / 100) - 1];
}

/** The median and the range: `0.61 s (0.58 to 0.83)`. */
export function formatSpread(samples: readonly number[], digits: number, unit = ""): string {
  const sorted = samples.toSorted((a, b) => a - b);
  const [middle, least, most] = [median(sorted), sorted[0], sorted.at(-1)!].map((value) => value.toFixed(digits));
  return `${middle}${unit} (${least} to ${most})`;
}

/** The target for a short query, whatever else the server is doing. */
export const LONGEST_WAIT_MS = 50;

/** Far shorter than any stall worth finding, yet it leaves the processor to the server. */
const PROBE_PAUSE_MS = 2;

type Probed<T> = Timed<T> & { latencies: number[] };

/** Times `work`, and in milliseconds each `RETURN 1` that `bystander` sends meanwhile. */
export function timedWithBystander<T>(bystander: Client, work: () => Promise<T>): Promise<Probed<T>> {
  return timedWithProbe(() => bystander.run("RETURN 1"), work);
}

/** Times `work`, and in milliseconds each call of `ask`, which is repeated meanwhile. */
export async function timedWithProbe<T>(ask: () => Promise<unknown>, work: () => Promise<T>): Promise<Probed<T>> {
  const latencies: number[] = [];
  let working = true;
  const probe = async (): Promise<void> => {
    while (working) {
      latencies.push(1000 * (await timed(ask)).seconds);
      await sleep(PROBE_PAUSE_MS);
    }
  };
  const [timing] = await Promise.all([timed(work).finally(() => (working = false)), probe()]);
  return { ...timing, latencies };
}
