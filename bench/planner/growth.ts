/** Queries that a careless plan makes quadratic. Ten times the rows must take about ten times as long. */
import { joinReports, note, type Report } from "../harness/report.ts";
import { chosen, formatMs, ratioOf, runOnce, timeRuns, withDatabase, type Effort } from "./embedded.ts";

/** Both statements get `$ids`, which has a number for each row, and `$strings`, which names every second one. */
type Case = Readonly<{
  name: string;
  index?: string;
  setUp: string;
  text: string;
  /** The one value that `text` returns. */
  answer: (rows: number) => number;
}>;

const SIZES = [10_000, 100_000];
const MOST_GROWTH = 13;
const EFFORT: Effort = { limitMs: 10_000, warmUp: { ms: 300, runs: 3 }, measured: { ms: 3000, runs: 7 } };

const ITEMS = "UNWIND $ids AS i CREATE (:Item {i: i, s: 'item ' + toString(i)})";

const CASES: readonly Case[] = [
  {
    name: "DETACH DELETE of a hub and its leaves",
    setUp: "CREATE (hub:Hub) WITH hub UNWIND $ids AS i CREATE (hub)<-[:OF]-(:Item)",
    text: "MATCH (hub:Hub)<-[:OF]-(leaf) DETACH DELETE hub, leaf RETURN count(*)",
    answer: (rows) => rows,
  },
  {
    name: "MERGE of a hub's indexed leaves",
    index: "CREATE INDEX ON :Item(i)",
    setUp: "CREATE (:Hub)",
    text: "MATCH (hub:Hub) UNWIND $ids AS i MERGE (hub)-[:HAS]->(:Item {i: i}) RETURN count(*)",
    answer: (rows) => rows,
  },
  {
    name: "MERGE of indexed parallel relationships",
    index: "CREATE EDGE INDEX ON :PAID(id)",
    setUp: "CREATE (:Payer), (:Payee)",
    text: "MATCH (a:Payer), (b:Payee) UNWIND $ids AS i MERGE (a)-[:PAID {id: i}]->(b) RETURN count(*)",
    answer: (rows) => rows,
  },
  {
    name: "NOT IN a collected list of nodes",
    setUp: ITEMS,
    text: "MATCH (m:Item) WHERE m.i % 4 = 0 WITH collect(m) AS ms MATCH (n:Item) WHERE NOT n IN ms RETURN count(*)",
    answer: (rows) => 0.75 * rows,
  },
  {
    name: "IN a long list of strings",
    setUp: ITEMS,
    text: "MATCH (n:Item) WHERE n.s IN $strings RETURN count(*)",
    answer: (rows) => rows / 2,
  },
  {
    name: "COUNT of a hub's relationships of one type",
    setUp: "CREATE (hub:Hub)-[:OTHER]->() WITH hub UNWIND $ids AS i CREATE (hub)-[:HAS]->(:Item)",
    text: "MATCH (hub:Hub)-[:HAS]->(:Item) RETURN sum(COUNT { (hub)-[:HAS]->() })",
    answer: (rows) => rows * rows,
  },
];

export async function measureGrowth(): Promise<Report> {
  const reports: Report[] = [];
  for (const each of chosen(CASES)) {
    note(each.name);
    const times: number[] = [];
    for (const rows of SIZES) times.push(times.includes(Infinity) ? Infinity : await timeAtSize(each, rows));
    const figure = times.map((ms, i) => `${formatMs(ms, EFFORT)} for ${SIZES[i].toLocaleString("en")} rows`);
    reports.push({
      figures: [[each.name, figure.join(", ")]],
      targets: [{ measure: each.name, value: ratioOf(times[1], times[0]), unit: "x", atMost: MOST_GROWTH }],
    });
  }
  return joinReports(reports);
}

function timeAtSize({ name, index, setUp, text, answer }: Case, rows: number): Promise<number> {
  const ids = Array.from({ length: rows }, (_, i) => i);
  const strings = ids.filter((i) => i % 2 === 0).map((i) => `item ${i}`);
  // Passing a list takes time in proportion to it, which would hide the growth of a query that does not use it.
  const used = Object.entries({ ids, strings }).filter(([parameter]) => text.includes(`$${parameter}`));
  return withDatabase(async (database) => {
    if (index) await database.query(index);
    const run = await timeRuns(async (limitMs) => {
      await database.query("MATCH (n) DETACH DELETE n");
      await database.query(setUp, { ids });
      return runOnce(database, { text, parameters: Object.fromEntries(used) }, limitMs);
    }, EFFORT);
    if (run.answer !== undefined && run.answer !== `[[${answer(rows)}]]`) {
      throw new Error(`'${name}' gave ${run.answer} for ${rows} rows, and not ${answer(rows)}.`);
    }
    return run.ms;
  });
}
