/** Turns the checks and times of a contest into a report. */
import { geometricMean, median } from "../harness/measure.ts";
import type { Report } from "../harness/report.ts";
import type { Check } from "./agreement.ts";
import { paceOf, type Timing } from "./side.ts";

/** In times the peer's speed. */
export type Targets = Readonly<{ leastMeanSpeed: number; leastSpeed: number }>;

export type Round = Readonly<{ ours: Timing; theirs: Timing }>;
export type Measurement = Readonly<{ name: string; rounds: readonly Round[] }>;
export type Results = Readonly<{ peer: string; checks: readonly Check[]; measurements: readonly Measurement[] }>;

function speedsOf(rounds: readonly Round[]): number[] {
  return rounds.map(({ ours, theirs }) => paceOf(theirs) / paceOf(ours));
}

function didFinish(rounds: readonly Round[], side: keyof Round): boolean {
  return rounds.every((round) => round[side].finished);
}

/** `0.21 ms against 0.9 ms: 4.29x (3.9 to 4.61, 5 rounds)` */
export function describe(rounds: readonly Round[]): string {
  const short = (value: number): number => Number(value.toPrecision(3));
  const [ourTime, theirTime] = (["ours", "theirs"] as const).map((side) => {
    const milliseconds = short(1000 * median(rounds.map((round) => paceOf(round[side]))));
    return `${didFinish(rounds, side) ? "" : "at least "}${milliseconds} ms`;
  });
  const [weFinished, theyFinished] = [didFinish(rounds, "ours"), didFinish(rounds, "theirs")];
  if (!weFinished && !theyFinished) return `${ourTime} against ${theirTime}: undecided`;
  const bound = !weFinished ? "at most " : !theyFinished ? "at least " : "";
  const speeds = speedsOf(rounds).map(short);
  const spread =
    rounds.length > 1 ? `${Math.min(...speeds)} to ${Math.max(...speeds)}, ${rounds.length} rounds` : "1 round";
  return `${ourTime} against ${theirTime}: ${bound}${short(median(speeds))}x (${spread})`;
}

/** Where the peer ran out of time, its bound counts as its time. Where we did, that alone misses a target. */
export function summarise({ peer, checks, measurements }: Results, targets: Targets): Report {
  const speeds = measurements.map(({ rounds }) => median(speedsOf(rounds)));
  const leastSpeed = Math.min(...speeds);
  const unfinished = measurements.filter(({ rounds }) => !didFinish(rounds, "ours"));
  return {
    figures: [
      ...measurements.map(({ name, rounds }) => [name, describe(rounds)] as const),
      ...summariseChecks(checks.filter(({ verdict }) => verdict !== "agreed")).figures,
    ],
    targets: [
      {
        measure: `Speed against ${peer}, geometric mean`,
        value: geometricMean(speeds),
        unit: "x",
        atLeast: targets.leastMeanSpeed,
      },
      {
        measure: `Least speed: ${measurements[speeds.indexOf(leastSpeed)].name}`,
        value: leastSpeed,
        unit: "x",
        atLeast: targets.leastSpeed,
      },
      { measure: "Measurements in which we ran out of time", value: unfinished.length, unit: "", atMost: 0 },
      ...summariseChecks(checks).targets,
    ],
  };
}

export function summariseChecks(checks: readonly Check[]): Report {
  const count = (wanted: Check["verdict"]): number => checks.filter(({ verdict }) => verdict === wanted).length;
  return {
    figures: checks.map(({ name, detail }) => [name, detail]),
    targets: [
      { measure: "Queries whose answers were not compared", value: count("unchecked"), unit: "", atMost: 0 },
      { measure: "Queries that failed or whose answers differ", value: count("differed"), unit: "", atMost: 0 },
    ],
  };
}
