/** Vector search over Bolt against Neo4j, at the same recall, and what a build and a restart cost. */
import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { float } from "../../core/values/value.ts";
import { LONGEST_WAIT_MS, timed, timedWithProbe } from "../harness/measure.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { Rival } from "./rivals.ts";
import { DIMENSIONS, NEIGHBOURS, VectorData } from "./vector-data.ts";

const LOAD =
  "UNWIND range(0, size($all) - 1) AS i CREATE (n:Item {row: $first + i}) WITH n, i CALL db.create.setNodeVectorProperty(n, 'v', $all[i])";

/** Neo4j has no setting for the width of a search, so its users ask for more and keep the best. */
const SEARCHES = {
  ours: `CALL vector_search.search('items', ${NEIGHBOURS}, $query, {ef: $width}) YIELD node, similarity RETURN node.row, similarity`,
  neo4j: `CALL db.index.vector.queryNodes('items', toInteger($width), $query) YIELD node, score RETURN node.row, score LIMIT ${NEIGHBOURS}`,
};

export async function vectorsNeo4jSuite(scratch: string): Promise<Report> {
  const reports: Report[] = [];
  for (const dimensions of DIMENSIONS) {
    const folder = mkdtempSync(join(scratch, "run-"));
    reports.push(await compare(await VectorData.clustered(folder, dimensions), folder));
    rmSync(folder, { recursive: true });
  }
  return joinReports(reports);
}

async function compare(data: VectorData, scratch: string): Promise<Report> {
  const { name } = data;
  const first = await Rival.startOurs(scratch);
  const built = await build(first, data);
  await first.stop();
  const restart = await timed(async () => {
    const again = await Rival.startOurs(scratch);
    await again.send("CALL db.awaitIndexes()");
    return again;
  });
  const ours = await search(restart.result, SEARCHES.ours, data);
  const peer = await Rival.startNeo4j(scratch);
  const peerBuilt = await build(peer, data);
  const theirs = await search(peer, SEARCHES.neo4j, data);
  return {
    figures: [
      [`${name}: a search`, `${ours.text} against ${theirs.text}`],
      [`${name}: the build`, `${built.seconds.toFixed(1)} s against ${peerBuilt.seconds.toFixed(1)} s`],
      [`${name}: a restart, with the data`, `${restart.seconds.toFixed(1)} s`],
    ],
    targets: [
      {
        measure: `${name}: speed against ${peer.name}`,
        value: theirs.milliseconds / ours.milliseconds,
        unit: "x",
        atLeast: 3,
      },
      {
        measure: `${name}: slowest RETURN 1 during the build`,
        value: built.longestWait,
        unit: " ms",
        atMost: LONGEST_WAIT_MS,
      },
    ],
  };
}

async function build(rival: Rival, data: VectorData): Promise<{ seconds: number; longestWait: number }> {
  note(`${data.name}: loading ${rival.name}`);
  for (const { first, vectors } of data.batches("base"))
    await rival.send(LOAD, { first, all: vectors.map((vector) => vector.map(float)) });
  await rival.rows("RETURN 1");
  const statement = `CREATE VECTOR INDEX items FOR (n:Item) ON n.v OPTIONS {indexConfig: {\`vector.dimensions\`: ${data.dimensions}}}`;
  const { seconds, latencies } = await timedWithProbe(
    () => rival.rows("RETURN 1"),
    () => rival.createIndex(statement),
  );
  return { seconds, longestWait: latencies.reduce((a, b) => Math.max(a, b), 0) };
}

/** Stops the rival afterwards. */
async function search(rival: Rival, text: string, data: VectorData): Promise<{ milliseconds: number; text: string }> {
  const { width, recall } = await data.tune(async (query, width) =>
    (await rival.rows<[number]>(text, { query, width })).map(([row]) => row),
  );
  const milliseconds = await rival.time(
    text,
    data.queries.map((query) => ({ query: query.map(float), width })),
  );
  await rival.stop();
  return { milliseconds, text: `${milliseconds.toFixed(3)} ms (width ${width}, recall ${recall.toFixed(3)})` };
}
