/**
 * This build against the one in the checkout at `BASELINE`. Separate runs on a shared machine differ by more than most
 * changes do, so the two builds take turns, and each result is the median of the rounds' ratios.
 */
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { FAMILIES } from "../communities/families.ts";
import { loadGraph } from "../harness/load-graph.ts";
import { formatSpread, geometricMean, median, timed } from "../harness/measure.ts";
import { joinReports, note, type Report, type Suite, type Target } from "../harness/report.ts";
import { ServerProcess, type Client } from "../harness/server-process.ts";
import { friendships, loadSocialGraph, writeSocialFiles } from "../harness/social-graph.ts";
import { BoltSide } from "../queries/bolt-side.ts";
import { compare, limitOr } from "../queries/compare.ts";
import { chosen } from "../queries/query.ts";
import { READS, WRITES } from "../queries/social-queries.ts";
import { WORKLOADS, type Step, type Workload } from "./workloads.ts";

const LEAST_SPEED = 0.95;
const ROUNDS = Number(process.env.ROUNDS ?? 7);
const QUERY_LIMIT_SECONDS = 10;
const METHODS = ["louvain", "leiden"];
const SCORED_ROUNDS = 3;

type Result = Readonly<{ name: string; ours: number[]; theirs: number[] }>;

/** Gives `work` a new server of each build: ours, then the baseline. */
async function withBoth<T>(
  scratch: string,
  flags: readonly string[],
  work: (servers: readonly ServerProcess[]) => Promise<T>,
): Promise<T> {
  const start = (checkout?: string): Promise<ServerProcess> =>
    ServerProcess.start(mkdtempSync(join(scratch, "data-")), ["--storage-snapshot-on-exit=false", ...flags], checkout);
  return (await start()).use(async (ours) => (await start(process.env.BASELINE)).use((theirs) => work([ours, theirs])));
}

async function measure({ flags = [], load, steps }: Workload, scratch: string): Promise<Result[]> {
  const picked = steps.filter(({ name }) => new RegExp(process.env.ONLY ?? "").test(name));
  const results = picked.map(({ name }): Result => ({ name, ours: [], theirs: [] }));
  const connect = (servers: readonly ServerProcess[]): Promise<Client[]> =>
    Promise.all(servers.map((server) => server.connect()));
  const playRound = async ({ before, work }: Step, clients: Client[], { ours, theirs }: Result): Promise<void> => {
    for (const side of ours.length % 2 === 0 ? [0, 1] : [1, 0]) {
      await before?.(clients[side]);
      [ours, theirs][side].push((await timed(() => work(clients[side]))).seconds);
    }
  };
  const playAll = async (play: (step: Step, result: Result) => Promise<void>): Promise<void> => {
    for (const [i, step] of picked.entries()) {
      note(step.name);
      for (let round = 0; round < ROUNDS; round++) await play(step, results[i]);
    }
  };
  if (load === undefined) {
    await playAll((step, result) =>
      withBoth(scratch, flags, async (servers) => playRound(step, await connect(servers), result)),
    );
  } else if (picked.length > 0) {
    await withBoth(scratch, flags, async (servers) => {
      const clients = await connect(servers);
      for (const client of clients) await load(client);
      await playAll((step, result) => playRound(step, clients, result));
    });
  }
  return results;
}

function summarise(results: readonly Result[], wanted = { mean: LEAST_SPEED, least: LEAST_SPEED }): Report {
  const speedsOf = ({ ours, theirs }: Result): number[] => ours.map((seconds, round) => theirs[round] / seconds);
  const speeds = results.map((result) => median(speedsOf(result)));
  const least = Math.min(...speeds);
  const describe = (result: Result): string =>
    `${median(result.ours).toFixed(3)} s against ${median(result.theirs).toFixed(3)} s: ${formatSpread(speedsOf(result), 2, "x")}`;
  return {
    figures: results.map((result) => [result.name, describe(result)]),
    targets: [
      { measure: "Speed against the baseline, geometric mean", value: geometricMean(speeds), atLeast: wanted.mean },
      { measure: `Least speed: ${results[speeds.indexOf(least)].name}`, value: least, atLeast: wanted.least },
    ].map((target) => ({ ...target, unit: "x" })),
  };
}

const queries: Suite = (scratch) =>
  withBoth(scratch, [], async (servers) => {
    const graph = friendships();
    const files = writeSocialFiles(graph, scratch);
    for (const server of servers) await loadSocialGraph(await server.connect(), files);
    const [ours, theirs] = servers.map(
      ({ url }, side) => new BoltSide(side === 0 ? "KithDB" : "the baseline", url, ({ text }) => text),
    );
    const contest = { ours, theirs, limitSeconds: limitOr(QUERY_LIMIT_SECONDS) };
    const rules = {
      clientCounts: [1, 16],
      warmUpSeconds: { ours: 1, theirs: 1 },
      leastMeanSpeed: LEAST_SPEED,
      leastSpeed: LEAST_SPEED,
    };
    return compare(contest, [chosen(READS), chosen(WRITES)], rules).finally(() =>
      Promise.all([ours.close(), theirs.close()]),
    );
  });

/** Warm calls of Louvain and Leiden on each family of graphs. The targets are for a baseline of the first release. */
const families: Suite = async (scratch) => {
  const results = METHODS.map((): Result[] => []);
  const shares: Target[] = [];
  for (const [family, generate] of Object.entries(FAMILIES).filter(([name]) =>
    new RegExp(process.env.ONLY ?? "").test(name),
  )) {
    note(family);
    const graph = generate();
    await withBoth(scratch, [], async (servers) => {
      const clients = await Promise.all(servers.map((server) => server.connect()));
      await Promise.all(clients.map((client) => loadGraph(client, graph)));
      for (const [i, method] of METHODS.entries()) {
        const name = `${method}, ${family}`;
        const [ours, theirs] = await raceMethod(clients, method);
        results[i].push({ name, ours: ours.seconds, theirs: theirs.seconds });
        const value = (100 * median(ours.modularities)) / median(theirs.modularities);
        shares.push({ measure: `Modularity: ${name}`, value, unit: "%", atLeast: 99.7 });
      }
    });
  }
  return joinReports([
    ...results.map((each) => summarise(each, { mean: 2, least: 1 })),
    { figures: [], targets: shares },
  ]);
};

/** The calls that are scored come first, and warm both sides up. */
async function raceMethod(
  clients: readonly Client[],
  method: string,
): Promise<Record<"seconds" | "modularities", number[]>[]> {
  const call = `CALL community.${method}({seed: $seed}) YIELD node, community_id`;
  const scored = `${call} WITH collect([node, community_id]) AS found CALL community.quality(found) YIELD modularity RETURN modularity`;
  const sides = clients.map(() => ({ seconds: [] as number[], modularities: [] as number[] }));
  for (let round = 0; round < SCORED_ROUNDS + ROUNDS; round++) {
    const parameters = { seed: BigInt(round) };
    for (const side of round % 2 === 0 ? [0, 1] : [1, 0]) {
      const [client, { seconds, modularities }] = [clients[side], sides[side]];
      if (round < SCORED_ROUNDS)
        modularities.push((await client.run<{ modularity: number }>(scored, parameters))[0].modularity);
      else seconds.push((await timed(() => client.run(`${call} RETURN max(community_id)`, parameters))).seconds);
    }
  }
  return sides;
}

export const BASELINE_SUITES = new Map<string, Suite>([
  ["queries", queries],
  ["families", families],
]);

for (const [name, workloadsIn] of Object.entries(WORKLOADS)) {
  BASELINE_SUITES.set(name, async (scratch) => {
    const results: Result[] = [];
    for (const workload of workloadsIn(scratch)) results.push(...(await measure(workload, scratch)));
    return summarise(results);
  });
}
