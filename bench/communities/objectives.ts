/** Each kind of graph beside leidenalg, and the hierarchy beside graspologic. ONLY=regex chooses cases by name. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { median, timed } from "../harness/measure.ts";
import { installEnvironment, pythonIn, runPythonPeer } from "../harness/python.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { ServerProcess, type Client } from "../harness/server-process.ts";
import { caseOf, configOf, loadCase, objectiveCases, planted, published, type Case } from "./cases.ts";
import { preferentialAttachment } from "./families.ts";

const ENVIRONMENT = fileURLToPath(new URL("../../.cache/bench-communities", import.meta.url));
const REQUIREMENTS = fileURLToPath(new URL("../peers/communities-requirements.txt", import.meta.url));
export const SEEDS = Number(process.env.ROUNDS ?? 5);

type Runs = Readonly<{ seconds: number[]; values: number[] }>;

/** Loads each case into one server, and writes it to the file that `measure` gets. */
export async function overCases<Kind extends Case>(
  cases: readonly Kind[],
  scratch: string,
  measure: (each: Kind, client: Client, file: string) => Promise<Report>,
): Promise<Report> {
  const server = await ServerProcess.start(join(scratch, "data"), ["--storage-snapshot-on-exit=false"]);
  return server.use(async () => {
    const [client, file] = [await server.connect(), join(scratch, "case.json")];
    const reports: Report[] = [];
    for (const each of cases.filter(({ name }) => new RegExp(process.env.ONLY ?? "").test(name))) {
      await loadCase(client, each);
      writeFileSync(file, JSON.stringify(each));
      reports.push(await measure(each, client, file));
      note(reports.at(-1)!.figures[0].join(": "));
    }
    return joinReports(reports);
  });
}

/** One call for each seed, after one that builds the CSR. The peers' times leave out building their graphs too. */
export async function callForSeeds(
  client: Client,
  method: string,
  config: object,
): Promise<{ seconds: number[]; partitions: number[][] }> {
  const call = (seed: number, result: string): Promise<{ groupOf: number[] }[]> =>
    client.run(`CALL community.${method}($config) YIELD community_id RETURN ${result} AS groupOf`, {
      config: { ...config, seed: BigInt(seed) },
    });
  const [seconds, partitions] = [[] as number[], [] as number[][]];
  for (let seed = 1; seed <= SEEDS; seed++) partitions.push((await call(seed, "collect(community_id)"))[0].groupOf);
  // The driver would take longer to read the list than the server to find it.
  for (let seed = 1; seed <= SEEDS; seed++) seconds.push((await timed(() => call(seed, "max(community_id)"))).seconds);
  return { seconds, partitions };
}

function askPeer(...args: (string | number)[]): Promise<Runs> {
  return runPythonPeer("leidenalg_peer.py", args, pythonIn(ENVIRONMENT));
}

export async function objectivesSuite(scratch: string): Promise<Report> {
  await installEnvironment(ENVIRONMENT, REQUIREMENTS);
  return overCases(objectiveCases(), scratch, async (each, client, file) => {
    const ours = await callForSeeds(client, "leiden", configOf(each));
    const groupsFile = join(scratch, "groups.json");
    writeFileSync(groupsFile, JSON.stringify(ours.partitions));
    const [scored, theirs] = [await askPeer("score", file, groupsFile), await askPeer("search", file, SEEDS)];
    const [value, theirValue, seconds, theirSeconds] = [scored.values, theirs.values, ours.seconds, theirs.seconds].map(
      median,
    );
    return {
      figures: [
        [
          each.name,
          `${value.toFixed(4)} in ${seconds.toFixed(3)} s against ${theirValue.toFixed(4)} in ${theirSeconds.toFixed(3)} s`,
        ],
      ],
      targets: [
        { measure: `${each.name}: value`, value: (100 * value) / theirValue, unit: "%", atLeast: 99.5 },
        { measure: `${each.name}: speed`, value: theirSeconds / seconds, unit: "x", atLeast: 5 },
      ],
    };
  });
}

export async function nestedSuite(scratch: string): Promise<Report> {
  await installEnvironment(ENVIRONMENT, REQUIREMENTS);
  const graphs = {
    planted: planted(50_000, 400_000),
    "preferential attachment": preferentialAttachment(50_000, 2),
    "co-authors": published("CA-CondMat.txt.gz"),
    friends: published("facebook_combined.txt.gz"),
  };
  const cases = Object.entries(graphs).flatMap(([name, edges]) =>
    edges ? [10, 100].map((maxSize) => ({ ...caseOf(`${name}, at most ${maxSize}`, "plain", edges), maxSize })) : [],
  );
  return overCases(cases, scratch, async ({ name, maxSize }, client, file) => {
    const seconds = median((await callForSeeds(client, "hierarchy", { max_size: BigInt(maxSize) })).seconds);
    const theirSeconds = median((await askPeer("hierarchy", file, SEEDS)).seconds);
    return {
      figures: [[name, `${seconds.toFixed(3)} s against ${theirSeconds.toFixed(3)} s`]],
      targets: [{ measure: `${name}: speed`, value: theirSeconds / seconds, unit: "x", atLeast: 1 }],
    };
  });
}
