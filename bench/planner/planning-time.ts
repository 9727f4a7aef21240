/** The time of EXPLAIN for a text that the plan cache has not seen: parsing, binding and planning. */
import { LONGEST_WAIT_MS } from "../harness/measure.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { chosen, formatMs, runOnce, timeRuns, withDatabase, type Effort } from "./embedded.ts";
import { loadGraph } from "./generated-graph.ts";
import { MARKET } from "./market.ts";

/** Variables begin with `v`, which each run replaces by a new prefix. */
type Case = Readonly<{ name: string; text: (v: string) => string; mostMs: number }>;
type Edge = readonly [from: number, to: number];

const RELATIONSHIPS = 50;
const GRID_WIDTH = 5;
const EFFORT: Effort = { limitMs: 10_000, warmUp: { ms: 1000, runs: 1000 }, measured: { ms: 1000, runs: 500 } };

/** Node 1, 2, 3 and so on is joined to its `earlier` nodes, until there are enough relationships. */
function largePattern(shape: string, earlier: (node: number) => number[]): Case {
  const edges: Edge[] = [];
  for (let node = 1; edges.length < RELATIONSHIPS; node++) edges.push(...earlier(node).map((to): Edge => [node, to]));
  // Two labels and three types give the search estimates that differ.
  const labelOf = (node: number): string => (node % 3 === 2 ? "Product" : "Customer");
  const hop = (from: number, to: number): string => {
    if (labelOf(from) === labelOf(to)) return labelOf(to) === "Product" ? "-[:GOES_WITH]->" : "-[:FOLLOWS]->";
    return labelOf(to) === "Product" ? "-[:LIKES]->" : "<-[:LIKES]-";
  };
  const text = (v: string): string => {
    const parts = edges
      .slice(0, RELATIONSHIPS)
      .map(([from, to]) => `(${v}${from}:${labelOf(from)})${hop(from, to)}(${v}${to})`);
    return `MATCH ${parts.join(", ")} WHERE ${v}3.id = 77 AND ${v}8.tier = 5 RETURN ${v}0.name`;
  };
  // Planning holds the engine thread, so it has the bound of any other stall.
  return { name: `Planning a ${shape} of ${RELATIONSHIPS} relationships`, text, mostMs: LONGEST_WAIT_MS };
}

const CASES: readonly Case[] = [
  {
    name: "Planning a simple query",
    text: (v) => `MATCH (${v}0:Customer {id: 77})-[:FOLLOWS]->(${v}1) RETURN ${v}1.name`,
    mostMs: 1,
  },
  largePattern("chain", (node) => [node - 1]),
  largePattern("star", () => [0]),
  largePattern("grid", (node) => [node % GRID_WIDTH > 0 ? node - 1 : -1, node - GRID_WIDTH].filter((to) => to >= 0)),
  largePattern("near-clique", (node) => Array.from({ length: node }, (_, to) => to)),
];

export async function measurePlanning(): Promise<Report> {
  const cases = chosen(CASES);
  if (cases.length === 0) return joinReports([]);
  return withDatabase(async (database) => {
    await loadGraph(database, MARKET);
    const reports: Report[] = [];
    let count = 0;
    for (const { name, text, mostMs } of cases) {
      note(name);
      const explain = (limitMs: number) => runOnce(database, { text: `EXPLAIN ${text(`v${count++}_`)}` }, limitMs);
      const { ms } = await timeRuns(explain, EFFORT);
      reports.push({
        figures: [[name, formatMs(ms, EFFORT)]],
        targets: [{ measure: name, value: ms, unit: " ms", atMost: mostMs }],
      });
    }
    return joinReports(reports);
  });
}
