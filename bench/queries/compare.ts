/** Times a set of queries on two sides: first the answers are checked, then both warm up, then they take turns. */
import { note, type Report } from "../harness/report.ts";
import { checkAgreement, type Check, type Contest } from "./agreement.ts";
import { drawParameters, type Parameters, type Query } from "./query.ts";
import { paceOf, type Side } from "./side.ts";
import {
  describe,
  summarise,
  summariseChecks,
  type Measurement,
  type Results,
  type Round,
  type Targets,
} from "./summary.ts";

type SecondsOfEach = Readonly<Record<keyof Round, number>>;

export type Rules = Targets &
  Readonly<{
    clientCounts: readonly number[];
    /** For each query. */
    warmUpSeconds: SecondsOfEach;
  }>;

/** Compares the answers, and times nothing. */
const CHECK_ONLY = process.env.CHECK_ONLY === "1";
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const TURN_SECONDS = 0.25;
/** Bounds the memory of a batch's encoded requests. */
const LARGEST_BATCH = 10_000;
/** The peer gets this many times as long as we took, if that is beyond the limit, so that "at least" says something. */
const PEER_ALLOWANCE = 3;

/** How long one answer may take, or our turn for each client. The environment variable LIMIT_SECONDS overrides a suite's choice. */
export function limitOr(seconds: number): number {
  return Number(process.env.LIMIT_SECONDS ?? seconds);
}

/** Java needs many thousands of requests to compile the path that every query takes. `query` is a cheap one. */
export async function warmUpServers(contest: Contest, query: Query, secondsOfEach: SecondsOfEach): Promise<void> {
  if (CHECK_ONLY) return;
  note("warming up the servers");
  const batch = drawParameters(query, 0, 1000);
  for (const which of ["theirs", "ours"] as const) {
    const [side, seconds] = [contest[which], secondsOfEach[which]];
    await side.time(side.spell(query), { batch, clients: 2, seconds, limitSeconds: 2 * seconds });
  }
}

export async function compare(contest: Contest, stages: readonly (readonly Query[])[], rules: Rules): Promise<Report> {
  return reportOn([await runContest(contest, stages, rules)], rules);
}

/** One report on several contests with the same peer. */
export function reportOn(results: readonly Results[], targets: Targets): Report {
  const checks = results.flatMap(({ checks }) => checks);
  if (checks.length === 0) throw new Error("ONLY matches the name of no query.");
  const measurements = results.flatMap(({ measurements }) => measurements);
  return measurements.length === 0
    ? summariseChecks(checks)
    : summarise({ peer: results[0].peer, checks, measurements }, targets);
}

/**
 * Each stage is warmed up and timed before the next, so that writes can come after the reads they would disturb.
 * A query whose answers differ is not timed.
 */
export async function runContest(
  contest: Contest,
  stages: readonly (readonly Query[])[],
  rules: Rules,
): Promise<Results> {
  note("checking the answers");
  const checks: Check[] = [];
  for (const query of stages.flat()) {
    const check = await checkAgreement(contest, query);
    checks.push(check);
    if (CHECK_ONLY || check.verdict !== "agreed") note(`${query.name}: ${check.detail}`);
  }
  const wrong = checks.filter(({ verdict }) => verdict === "differed").map(({ name }) => name);
  const measurements: Measurement[] = [];
  for (const queries of CHECK_ONLY ? [] : stages) {
    const races = queries.filter(({ name }) => !wrong.includes(name)).map((query) => new QueryRace(contest, query));
    note("warming up the queries");
    for (const race of races) await race.warmUp(rules.warmUpSeconds);
    for (const race of races) {
      for (const clients of rules.clientCounts) {
        const name = race.query.name + (clients > 1 ? `, ${clients} clients` : "");
        const rounds = await race.measure(clients);
        measurements.push({ name, rounds });
        note(`${name}: ${describe(rounds)}`);
      }
    }
  }
  return { peer: contest.theirs.name, checks, measurements };
}

class QueryRace {
  #drawn = 0;
  /** The slower side's seconds for one query, which sets the size of a batch. */
  #slowestPace = Infinity;

  constructor(
    private readonly contest: Contest,
    readonly query: Query,
  ) {}

  async warmUp(seconds: SecondsOfEach): Promise<void> {
    const { ours, theirs } = this.contest;
    this.#slowestPace = Math.max(
      await this.#warmUpSide(ours, seconds.ours),
      await this.#warmUpSide(theirs, seconds.theirs),
    );
    this.#drawn = 0;
  }

  /** A slow query gets fewer rounds: none starts once they have together taken as long as the limit. */
  async measure(clients: number): Promise<Round[]> {
    const { ours, theirs, limitSeconds } = this.contest;
    const rounds: Round[] = [];
    for (let spent = 0; rounds.length < ROUNDS && spent < limitSeconds;) {
      const batch = this.#draw(Math.max(clients, batchSizeAt(this.#slowestPace)));
      const turn = { batch, clients, seconds: TURN_SECONDS, limitSeconds: clients * limitSeconds };
      const our = await ours.time(ours.spell(this.query), turn);
      if (our.finished) turn.limitSeconds = Math.max(limitSeconds, PEER_ALLOWANCE * our.seconds);
      const their = await theirs.time(theirs.spell(this.query), turn);
      rounds.push({ ours: our, theirs: their });
      spent += our.seconds + their.seconds;
    }
    return rounds;
  }

  /** Gives the side's seconds for one query. A query that outlasts the warm-up is cut off. */
  async #warmUpSide(side: Side, seconds: number): Promise<number> {
    this.#drawn = 0;
    let [size, pace] = [1, Infinity];
    for (let spent = 0; spent < seconds; size = Math.min(4 * size, batchSizeAt(pace))) {
      const turn = { batch: this.#draw(size), clients: 1, seconds: 0, limitSeconds: seconds };
      const timing = await side.time(side.spell(this.query), turn);
      pace = paceOf(timing);
      spent += timing.seconds;
    }
    return pace;
  }

  #draw(size: number): Parameters[] {
    this.#drawn += size;
    return drawParameters(this.query, this.#drawn - size, size);
  }
}

/** Half a turn's worth, since a turn runs on to the end of its batch. */
function batchSizeAt(pace: number): number {
  return Math.min(LARGEST_BATCH, Math.ceil(TURN_SECONDS / 2 / pace));
}
