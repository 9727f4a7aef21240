/** What the server costs to have around: its memory, its launch, and a short query's wait while it is busy. */
import { execFile } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { mapOf, NO_METADATA } from "../../bolt/metadata.ts";
import { formatSpread, median, percentile, timed, timedWithProbe } from "../harness/measure.ts";
import { encodeQuery, Repeater } from "../harness/repeater.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { ServerProcess } from "../harness/server-process.ts";
import {
  friendships,
  loadSocialGraph,
  REPLACE_AN_EDGE,
  sendSocialGraph,
  writeSocialFiles,
  type SocialFiles,
} from "../harness/social-graph.ts";
import { boltParameters } from "../queries/bolt-side.ts";
import { drawParameters } from "../queries/query.ts";
import { FETCH_BY_ID, TRIANGLES } from "../queries/social-queries.ts";

const LAUNCH_ROUNDS = 9;
/** V8 gives memory back only once a process has been quiet for some seconds. */
const IDLE_SECONDS = 20;
const MB_PER_MIB = 2 ** 20 / 1e6;
/** Each kind of work is repeated for this long, which gives some hundreds of samples. */
const BUSY_SECONDS = 4;
/** A query that is still running after this long is stopped. */
const LIMIT_SECONDS = 10;
const FETCHED_USERS = 5000;

export async function footprintSuite(scratch: string): Promise<Report> {
  const launch = await compareLaunches(scratch);
  const files = writeSocialFiles(friendships(), scratch);
  const directory = join(scratch, "data");
  note("loading, and leaving the server idle");
  const loaded = await (
    await ServerProcess.start(directory)
  ).use(async (server) => {
    await loadSocialGraph(await server.connect(), files);
    return residentMemory(server, "loading");
  });
  note("loading through a driver, and leaving the server idle");
  const driven = await (
    await ServerProcess.start(join(scratch, "driven"))
  ).use(async (server) => {
    await sendSocialGraph(await server.connect(), files);
    return residentMemory(server, "loading through a driver");
  });
  note("restarting, and leaving the server idle");
  const restarted = await ServerProcess.start(directory, ["--storage-snapshot-on-exit=false"]);
  return restarted.use(async (server) => {
    const memory: Report = {
      figures: [loaded.figure, driven.figure, (await residentMemory(server, "a restart")).figure],
      targets: [
        { measure: "Resident memory after loading, once idle", value: loaded.idle, unit: " MB", atMost: 180 },
        {
          measure: "Resident memory after loading through a driver, once idle",
          value: driven.idle,
          unit: " MB",
          atMost: 180,
        },
      ],
    };
    return joinReports([memory, launch, await fetchWhileBusy(server, files)]);
  });
}

async function compareLaunches(scratch: string): Promise<Report> {
  const [ours, bare]: number[][] = [[], []];
  for (let round = 0; round < LAUNCH_ROUNDS; round++) {
    bare.push(1000 * (await timed(() => promisify(execFile)(process.execPath, ["-e", "0"]))).seconds);
    const start = performance.now();
    await (
      await ServerProcess.start(join(scratch, `empty-${round}`))
    ).use(async ({ url }) => {
      const client = await Repeater.connect(url);
      await client.run(encodeQuery("RETURN 1", NO_METADATA));
      ours.push(performance.now() - start);
      client.close();
    });
  }
  const ratios = ours.map((time, round) => time / bare[round]);
  return {
    figures: [
      ["From launch to the first answer", formatSpread(ours, 0, " ms")],
      ["node -e 0", formatSpread(bare, 0, " ms")],
      ["The first against the second", formatSpread(ratios, 1, "x")],
    ],
    targets: [{ measure: "Launch against node -e 0", value: median(ratios), unit: "x", atMost: 10 }],
  };
}

async function residentMemory(
  server: ServerProcess,
  after: string,
): Promise<{ idle: number; figure: [string, string] }> {
  const atOnce = server.residentMib * MB_PER_MIB;
  await sleep(1000 * IDLE_SECONDS);
  const idle = server.residentMib * MB_PER_MIB;
  const value = `${atOnce.toFixed(0)} MB at once, ${idle.toFixed(0)} MB after ${IDLE_SECONDS} s idle`;
  return { idle, figure: [`Resident memory after ${after}`, value] };
}

async function fetchWhileBusy(server: ServerProcess, files: SocialFiles): Promise<Report> {
  const [worker, bystander] = [await Repeater.connect(server.url), await Repeater.connect(server.url)];
  const fetches = drawParameters(FETCH_BY_ID, 0, FETCHED_USERS).map((user) =>
    encodeQuery(FETCH_BY_ID.text, boltParameters(user)),
  );
  for (const fetch of fetches) await bystander.run(fetch);
  const kindsOfWork = {
    Louvain: [REPLACE_AN_EDGE, "CALL louvain.modularity() YIELD modularity RETURN modularity"],
    "a snapshot": [REPLACE_AN_EDGE, "CREATE SNAPSHOT"],
    "the triangle count": [TRIANGLES.text],
    // Last, since it makes the graph larger.
    "an import": ["CALL graph_io.import($friends, {label: 'Imported'})"],
  };
  const reports: Report[] = [];
  let fetched = 0;
  for (const [name, queries] of Object.entries(kindsOfWork)) {
    note(`fetching by id during ${name}`);
    const requests = queries.map((query) => encodeQuery(query, mapOf(files)));
    const work = (): Promise<void> => keepBusy(worker, requests);
    const { latencies } = await timedWithProbe(() => bystander.run(fetches[fetched++ % fetches.length]), work);
    const value = percentile(latencies, 99);
    reports.push({
      figures: [[`Fetch by id during ${name}, ${latencies.length} samples`, formatSpread(latencies, 1, " ms")]],
      targets: [{ measure: `99th percentile of fetch by id during ${name}`, value, unit: " ms", atMost: 20 }],
    });
  }
  worker.close();
  bystander.close();
  return joinReports(reports);
}

async function keepBusy(worker: Repeater, requests: readonly Buffer[]): Promise<void> {
  const limit = setTimeout(() => worker.interrupt(), 1000 * LIMIT_SECONDS);
  for (const end = performance.now() + 1000 * BUSY_SECONDS; performance.now() < end;) {
    for (const request of requests) await worker.run(request);
  }
  clearTimeout(limit);
}
