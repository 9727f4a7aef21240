/** Pairs of queries that ask for the same work. The first of each must not cost much more than the second. */
import { median } from "../harness/measure.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { chosen, formatMs, ratioOf, timeQuery, withDatabase } from "./embedded.ts";
import type { Database, Effort, Run, Statement } from "./embedded.ts";
import { DIMENSIONS, fewDocuments, manyDocuments, MESSAGE_COUNT, socialNetwork, timeOfMessage } from "./pair-data.ts";
import type { DataSet } from "./pair-data.ts";

/** Both forms give the same answer. */
type Pair = Readonly<{ name: string; data: DataSet; slow: string; fast: string; parameters?: Statement["parameters"] }>;

const MOST_RATIO = 2;
const ROUNDS = 3;
const EFFORT: Effort = { limitMs: 10_000, warmUp: { ms: 150, runs: 500 }, measured: { ms: 200, runs: 500 } };

const [FROM, TO] = [timeOfMessage(0.1 * MESSAGE_COUNT), timeOfMessage(0.9 * MESSAGE_COUNT)];
const KEPT = "MATCH (p:Person) WHERE p.id >= 100 AND p.id < 1100 WITH collect(p) AS kept";
const OLDER_PEOPLE = "CALL () { MATCH (p:Person) WHERE p.age > 40 RETURN count(p) AS older }";
const groupSizes = (key: string): string => `MATCH (m:Message) WITH ${key} AS key, count(*) AS n RETURN n ORDER BY n`;
const dotProduct = (list: string): string =>
  `reduce(s = 0.0, k IN range(0, ${DIMENSIONS - 1}) | s + ${list}[k] * $v[k])`;

const PAIRS: readonly Pair[] = [
  {
    name: "A filter behind WITH",
    data: socialNetwork,
    slow: "MATCH (p:Person) WITH p WHERE p.id = 77 RETURN p.name",
    fast: "MATCH (p:Person) WHERE p.id = 77 RETURN p.name",
  },
  {
    name: "A pattern in two MATCH clauses",
    data: socialNetwork,
    slow: "MATCH (a:Person)-[:KNOWS]->(b:Person) MATCH (b)-[:LIVES_IN]->(:Town {id: 77}) RETURN sum(a.age)",
    fast: "MATCH (a:Person)-[:KNOWS]->(b:Person)-[:LIVES_IN]->(:Town {id: 77}) RETURN sum(a.age)",
  },
  {
    name: "A join whose one side has an index",
    data: socialNetwork,
    slow: "MATCH (a:Person), (b:Person) WHERE a.id < 100 AND a.name = b.name RETURN count(*)",
    fast: "MATCH (a:Person), (b:Person) WHERE a.number < 100 AND a.name = b.name RETURN count(*)",
  },
  {
    name: "A join on an expression",
    data: socialNetwork,
    slow: "MATCH (a:Tag), (b:Tag) WHERE toLower(a.text) = toLower(b.text) RETURN count(*)",
    fast: "MATCH (a:Tag), (b:Tag) WHERE a.text = b.text RETURN count(*)",
  },
  {
    name: "Both ends in a collected list",
    data: socialNetwork,
    slow: `${KEPT} OPTIONAL MATCH (a)-[r]-(b) WHERE a IN kept AND b IN kept RETURN count(DISTINCT r)`,
    fast: `${KEPT} UNWIND kept AS a MATCH (a)-[r]-(b) WHERE b IN kept RETURN count(DISTINCT r)`,
  },
  {
    name: "A range of date-times",
    data: socialNetwork,
    slow: "MATCH (m:Message) WHERE m.at >= $from AND m.at < $to RETURN count(*), sum(m.code)",
    fast: "MATCH (m:Message) WHERE m.millis >= $fromMillis AND m.millis < $toMillis RETURN count(*), sum(m.code)",
    parameters: { from: FROM, to: TO, fromMillis: FROM.getTime(), toMillis: TO.getTime() },
  },
  { name: "Grouping by a string", data: socialNetwork, slow: groupSizes("m.language"), fast: groupSizes("m.code") },
  { name: "Grouping by .year", data: socialNetwork, slow: groupSizes("m.at.year"), fast: groupSizes("m.year") },
  {
    name: "The latest five of an index",
    data: socialNetwork,
    slow: "MATCH (m:Message) RETURN m.id ORDER BY m.at DESC LIMIT 5",
    fast: "MATCH (m:Message) WHERE m.at >= $late RETURN m.id ORDER BY m.at DESC LIMIT 5",
    parameters: { late: timeOfMessage(MESSAGE_COUNT - 5) },
  },
  {
    name: "The maximum of an index",
    data: socialNetwork,
    slow: "MATCH (m:Message) WITH max(m.at) AS latest RETURN latest.epochMillis",
    fast: "MATCH (m:Message) WHERE m.at >= $late WITH max(m.at) AS latest RETURN latest.epochMillis",
    parameters: { late: timeOfMessage(MESSAGE_COUNT - 5) },
  },
  {
    name: "An uncorrelated CALL",
    data: socialNetwork,
    slow: `MATCH (t:Town) ${OLDER_PEOPLE} RETURN sum(older + t.id)`,
    fast: `${OLDER_PEOPLE} MATCH (t:Town) RETURN sum(older + t.id)`,
  },
  {
    name: "Elements of a stored list",
    data: fewDocuments,
    slow: `MATCH (d:Document) RETURN max(${dotProduct("d.e")})`,
    fast: `MATCH (d:Document) WITH d.e AS e RETURN max(${dotProduct("e")})`,
    parameters: { v: Array.from({ length: DIMENSIONS }, (_, k) => Math.cos(k + 1)) },
  },
  {
    name: "IS NOT NULL on a stored list",
    data: manyDocuments,
    slow: "MATCH (d:Document) WHERE d.e IS NOT NULL RETURN count(*)",
    fast: "MATCH (d:Stub) WHERE d.e IS NOT NULL RETURN count(*)",
  },
  {
    name: "keys() beside a stored list",
    data: manyDocuments,
    slow: "MATCH (d:Document) RETURN sum(size(keys(d)))",
    fast: "MATCH (d:Stub) RETURN sum(size(keys(d)))",
  },
];

export async function comparePairs(): Promise<Report> {
  const pairs = chosen(PAIRS);
  const reports: Report[] = [];
  for (const load of new Set(pairs.map(({ data }) => data))) {
    await withDatabase(async (database) => {
      note("loading");
      await load(database);
      for (const pair of pairs) if (pair.data === load) reports.push(await comparePair(database, pair));
    });
  }
  return joinReports(reports);
}

async function comparePair(database: Database, { name, slow, fast, parameters }: Pair): Promise<Report> {
  note(name);
  // The forms take turns, so that a change in the machine's load falls on both.
  const runs: Run[][] = [[], []];
  for (let round = 0; round < ROUNDS && runs.flat().every(({ ms }) => ms < Infinity); round++) {
    for (const [i, text] of [slow, fast].entries())
      runs[i].push(await timeQuery(database, { text, parameters }, EFFORT));
  }
  const answers = new Set(runs.flat().flatMap(({ answer }) => answer ?? []));
  if (answers.size > 1) throw new Error(`The forms of '${name}' disagree: ${[...answers].join(" and ")}.`);
  const [slowMs, fastMs] = runs.map((each) => median(each.map(({ ms }) => ms)));
  return {
    figures: [[name, `${formatMs(slowMs, EFFORT)}, against ${formatMs(fastMs, EFFORT)}`]],
    targets: [{ measure: name, value: ratioOf(slowMs, fastMs), unit: "x", atMost: MOST_RATIO }],
  };
}
