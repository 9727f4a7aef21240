/** How a query is spelled must not decide its cost. ONLY=regex chooses queries by their number, as in ONLY='^(7|12)$'. */
import { Random } from "../../modules/algorithms/random.ts";
import { formatSpread } from "../harness/measure.ts";
import { note, type Report } from "../harness/report.ts";
import { chosen, formatMs, timeQuery, withDatabase, type Database, type Effort, type Run } from "./embedded.ts";
import { generateGraph, loadGraph } from "./generated-graph.ts";
import { MARKET } from "./market.ts";
import { COUNT_ENDING, QueryGenerator, type PatternQuery } from "./pattern-queries.ts";
import { respell, spellPlainly } from "./respell.ts";

const QUERIES = 500;
const RESPELLINGS = 5;
const ALLOWANCE = { factor: 3, ms: 2 };
const LEAST_PERCENT = 99;
const SHOWN_OFFENDERS = 10;
const EFFORT: Effort = { limitMs: 500, warmUp: { ms: 25, runs: 40 }, measured: { ms: 25, runs: 20 } };

/** `excess` is the worst time over what the best one allows. */
type Outcome = Readonly<{ name: string; size: number; best: Spelling; worst: Spelling; excess: number }>;
type Spelling = Run & Readonly<{ text: string }>;

export function spellingsSuite(): Promise<Report> {
  return withDatabase(async (database) => {
    const graph = generateGraph(MARKET);
    await loadGraph(database, MARKET, graph);
    const outcomes: Outcome[] = [];
    const generator = new QueryGenerator(graph);
    for (const { name } of chosen(Array.from({ length: QUERIES }, (_, i) => ({ name: String(i + 1) })))) {
      if (outcomes.length % 50 === 0) note(`query ${name} of ${QUERIES}`);
      const random = new Random(Number(name));
      const query = generator.draw(random);
      const texts = [spellPlainly(query), ...Array.from({ length: RESPELLINGS }, () => respell(query, random))];
      outcomes.push(await compareSpellings(database, name, query, texts));
    }
    return outcomes.length > 0 ? reportOn(outcomes) : { figures: [], targets: [] };
  });
}

async function compareSpellings(
  database: Database,
  name: string,
  query: PatternQuery,
  texts: string[],
): Promise<Outcome> {
  const time = async (text: string): Promise<Spelling> => ({ text, ...(await timeQuery(database, { text }, EFFORT)) });
  const spellings: Spelling[] = [];
  for (const text of texts) spellings.push(await time(text));
  checkAnswers(query, spellings);

  const best = spellings.reduce((a, b) => (b.ms < a.ms ? b : a));
  const allowedMs = ALLOWANCE.factor * best.ms + ALLOWANCE.ms;
  // Among thousands of timings some meet a pause of the machine, so one that is too slow gets a second turn.
  for (const [i, { text, ms }] of spellings.entries()) {
    if (ms > allowedMs && ms < Infinity) spellings[i] = { text, ms: Math.min(ms, (await time(text)).ms) };
  }
  const worst = spellings.reduce((a, b) => (b.ms > a.ms ? b : a));
  return { name, size: query.size, best, worst, excess: worst.ms === Infinity ? Infinity : worst.ms / allowedMs };
}

function checkAnswers({ ending, size }: PatternQuery, spellings: readonly Spelling[]): void {
  const answered = spellings.filter(({ answer }) => answer !== undefined);
  const counted = { text: "the generator's own search", answer: `[[${size}]]` };
  const reference = ending === COUNT_ENDING ? counted : answered[0];
  const other = answered.find(({ answer }) => answer !== reference.answer);
  if (other) {
    throw new Error(
      `The answers differ.\n${reference.answer} from ${reference.text}\n${other.answer} from ${other.text}`,
    );
  }
}

function reportOn(outcomes: readonly Outcome[]): Report {
  const offenders = outcomes.filter(({ excess }) => excess > 1);
  // Of those that ran out of time, the one with the fastest other spelling is the worst.
  offenders.sort((a, b) => b.excess - a.excess || a.best.ms - b.best.ms);
  for (const { name, size, best, worst } of offenders.slice(0, SHOWN_OFFENDERS)) {
    console.log(`Query ${name}, with ${size} matches:\n`);
    for (const { ms, text } of [worst, best]) console.log(`- ${formatMs(ms, EFFORT)}: \`${text}\``);
    console.log();
  }
  const spreadOf = (value: (outcome: Outcome) => number, digits: number, unit?: string): string =>
    formatSpread(outcomes.map(value), digits, unit);
  const timedOut = outcomes.filter(({ worst }) => worst.ms === Infinity);
  return {
    figures: [
      [`Queries, each in ${1 + RESPELLINGS} spellings`, String(outcomes.length)],
      ["Matches of a query", spreadOf(({ size }) => size, 0)],
      ["The best spelling", spreadOf(({ best }) => best.ms, 2, " ms")],
      ["The worst spelling", spreadOf(({ worst }) => worst.ms, 2, " ms")],
      [`Queries with a spelling that takes over ${EFFORT.limitMs} ms`, String(timedOut.length)],
    ],
    targets: [
      {
        measure: `Queries with no spelling over ${ALLOWANCE.factor} times the best plus ${ALLOWANCE.ms} ms`,
        value: 100 - (100 * offenders.length) / outcomes.length,
        unit: "%",
        atLeast: LEAST_PERCENT,
      },
    ],
  };
}
