/** Full-text search over Bolt against Neo4j, on generated documents whose words follow Zipf's law. */
import { Random } from "../../modules/algorithms/random.ts";
import { geometricMean } from "../harness/measure.ts";
import { note, type Report } from "../harness/report.ts";
import { Rival } from "./rivals.ts";

const DOCUMENTS = Number(process.env.DOCUMENTS ?? 500_000);
const WORDS = 200_000;
const BATCH = 5000;
const TEXTS_OF_A_KIND = 40;
const LIMIT = 10;
/** Lucene adds 32-bit floats in another order. */
const TOLERANCE = 1e-4;
const SYLLABLES = "ba ce di fo gu ha je ki lo mu na pe qui ro su ta ve wi xo yu zan ber cor dun el fis gor hin".split(
  " ",
);

const CALL = "CALL db.index.fulltext.queryNodes('docs', $text";
const BEST = `${CALL}, {limit: ${LIMIT}}) YIELD node, score RETURN node.row, score`;
const ALL = `${CALL}) YIELD node RETURN count(node), sum(node.row)`;

type Hit = [row: number, score: number];

function wordOf(rank: number): string {
  let word = "";
  for (let rest = rank; rest > 0; rest = Math.floor(rest / SYLLABLES.length))
    word += SYLLABLES[rest % SYLLABLES.length];
  return word;
}

const VOCABULARY = Array.from({ length: WORDS + 1 }, (_, rank) => wordOf(rank));

function wordBetween(random: Random, least: number, most: number): string {
  return VOCABULARY[Math.floor(least * (most / least) ** random.fraction())];
}

export function documentAt(row: number): [title: string, body: string] {
  const random = new Random(row);
  const words = (count: number): string => Array.from({ length: count }, () => wordBetween(random, 1, WORDS)).join(" ");
  return [words(2 + random.below(8)), `${words(5 + random.below(40))}. ${words(5 + random.below(60))}.`];
}

export function searchTexts(): Record<string, string[]> {
  const random = new Random(-1);
  const common = (): string => wordBetween(random, 10, 300);
  const middling = (): string => wordBetween(random, 300, 10_000);
  const rare = (): string => wordBetween(random, 10_000, WORDS);
  const excerpt = (length: number): string =>
    documentAt(random.below(DOCUMENTS))[1].split(" ").slice(0, length).join(" ");
  const kinds: Record<string, () => string> = {
    "A rare word": rare,
    "A common word": common,
    "Any of three words": () => `${common()} ${middling()} ${rare()}`,
    "A sentence": () => excerpt(10),
    "Both of two words": () => `${common()} AND ${middling()}`,
    "Fields, with an exclusion": () => `title:${middling()} AND NOT body:${common()}`,
    "A phrase": () => `"${excerpt(3)}"`,
    "Two words near each other": () => `"${common()} ${common()}"~3`,
    "A prefix": () => `${rare().slice(0, 5)}*`,
    "A misspelt word": () => `${rare().replace(/[aeiou]/, "y")}~1`,
  };
  return Object.fromEntries(
    Object.entries(kinds).map(([kind, make]) => [kind, Array.from({ length: TEXTS_OF_A_KIND }, make)]),
  );
}

type Outcome = Readonly<{ milliseconds: number; best: Hit[][]; all: string[] }>;

async function measure(rival: Rival): Promise<{ buildSeconds: number; outcomes: Outcome[] }> {
  note(`loading ${rival.name}`);
  for (let first = 0; first < DOCUMENTS; first += BATCH) {
    const rows = Array.from({ length: Math.min(BATCH, DOCUMENTS - first) }, (_, i) => [
      first + i,
      ...documentAt(first + i),
    ]);
    await rival.send("UNWIND $rows AS row CREATE (:Doc {row: row[0], title: row[1], body: row[2]})", { rows });
  }
  const buildSeconds = await rival.createIndex("CREATE FULLTEXT INDEX docs FOR (n:Doc) ON EACH [n.title, n.body]");
  const outcomes: Outcome[] = [];
  for (const texts of Object.values(searchTexts())) {
    const [best, all]: [Hit[][], string[]] = [[], []];
    for (const text of texts) best.push(await rival.rows<Hit>(BEST, { text }));
    for (const text of texts.slice(0, 5)) all.push((await rival.rows(ALL, { text })).join());
    const milliseconds = await rival.time(
      BEST,
      texts.map((text) => ({ text })),
    );
    outcomes.push({ milliseconds, best, all });
  }
  await rival.stop();
  return { buildSeconds, outcomes };
}

/** The scores agree in order, and so do the documents, but for those that tie with the last. */
function areSame(ours: readonly Hit[], theirs: readonly Hit[]): boolean {
  const isClose = (a: number, b: number): boolean => Math.abs(a - b) <= TOLERANCE * Math.max(a, b);
  const isFound = ([row, score]: Hit): boolean =>
    theirs.some(([other]) => other === row) || (ours.length === LIMIT && isClose(score, ours[LIMIT - 1][1]));
  return ours.length === theirs.length && ours.every((hit, i) => isClose(hit[1], theirs[i][1]) && isFound(hit));
}

export async function textSuite(scratch: string): Promise<Report> {
  const ours = await measure(await Rival.startOurs(scratch));
  const peer = await Rival.startNeo4j(scratch);
  const theirs = await measure(peer);
  const rows = Object.entries(searchTexts()).map(([kind, texts], i) => {
    const [own, other] = [ours.outcomes[i], theirs.outcomes[i]];
    const differing = [...texts.keys()].filter(
      (j) => !areSame(own.best[j], other.best[j]) || own.all[j] !== other.all[j],
    );
    for (const j of differing.slice(0, 2))
      note(`the hits differ for ${texts[j]}: ${own.best[j].join(" ")} against ${other.best[j].join(" ")}`);
    const speed = other.milliseconds / own.milliseconds;
    const times = `${own.milliseconds.toFixed(2)} ms against ${other.milliseconds.toFixed(2)} ms: ${speed.toFixed(1)}x`;
    return { kind, speed, times, differing: differing.length };
  });
  return {
    figures: [
      ...rows.map(({ kind, times }) => [kind, times] as const),
      ["The build", `${ours.buildSeconds.toFixed(1)} s against ${theirs.buildSeconds.toFixed(1)} s`],
    ],
    targets: [
      {
        measure: `Speed against ${peer.name}, geometric mean`,
        value: geometricMean(rows.map(({ speed }) => speed)),
        unit: "x",
        atLeast: 2,
      },
      {
        measure: "Searches whose hits or scores differ",
        value: rows.reduce((sum, row) => sum + row.differing, 0),
        unit: "",
        atMost: 0,
      },
    ],
  };
}
