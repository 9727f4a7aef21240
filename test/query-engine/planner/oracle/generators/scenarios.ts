/** A scenario is a graph, its indexes, and the statements that then run on it in order. */
import { expectedAnswer } from "../answers.ts";
import { NoAnswer } from "../evaluator/evaluation.ts";
import { KEYS, type Graph } from "../graph.ts";
import { isUpdating, parametersOf, type Query } from "../model.ts";
import { printLiteral } from "../printer.ts";
import { checkedStep, type QueryStep, type Scenario, type Step } from "../scenario.ts";
import { Draw } from "./draw.ts";
import { drawGraph, drawIndexes, LABELS, TYPES } from "./graphs.ts";
import { drawReadingQuery, drawUpdatingQuery, redrawConstants } from "./queries.ts";
import type { Source } from "./scope.ts";

const QUERIES = 20;
const UPDATING_SHARE = 0.15;
/** The share that is kept of the queries without rows. They would otherwise be the most. */
const VACUOUS_SHARE = 0.1;

export function drawScenario(seed: number): Scenario {
  const draw = new Draw(seed);
  const { graph, domains } = drawGraph(draw);
  const indexes = drawIndexes(draw);
  const source: Source = { draw, graph, domains, indexes, parameterCount: 0 };
  const inTransaction = draw.chance(0.6);
  // Once other clients have written, an update could conflict with theirs, so only reads follow.
  const othersWriteAt = inTransaction && draw.chance(0.6) ? draw.between(0, 5) : QUERIES;
  // A graph that nobody has changed is read by faster paths, so some scenarios have no update.
  const updatingShare = othersWriteAt < QUERIES ? 0.7 : draw.pick([0, UPDATING_SHARE, UPDATING_SHARE]);
  const steps: Step[] = [];
  for (let count = 0; count < QUERIES; count++) {
    if (count === othersWriteAt) steps.push(...draw.several(2, 12, () => drawOtherWrite(source)));
    const drawQuery = count < othersWriteAt && draw.chance(updatingShare) ? drawUpdatingQuery : drawReadingQuery;
    let step: QueryStep | undefined;
    while (!step) step = tryQuery(drawQuery(Object.assign(source, { parameterCount: 0 })), source, VACUOUS_SHARE);
    steps.push(step);
    const runsAgain = parametersOf(step.query).size > 0 && draw.chance(0.4);
    const again = runsAgain && tryQuery(redrawConstants(step.query, source), source, 0.5);
    if (again) steps.push(again);
  }
  return { graph, indexes, indexesFirst: draw.chance(0.5), inTransaction, steps };
}

/** If the query is worth running, the source's graph takes its updates. */
function tryQuery(query: Query, source: Source, vacuousShare: number): QueryStep | undefined {
  const graph = isUpdating(query) ? source.graph.copy() : source.graph;
  try {
    const expected = expectedAnswer(query, graph);
    if (expected.isVacuous && !source.draw.chance(vacuousShare)) return undefined;
    if (!keepsCharacter(source.graph, graph)) return undefined;
    const step = checkedStep(query, expected, graph);
    source.graph = graph;
    return step;
  } catch (error) {
    if (error instanceof NoAnswer) return undefined;
    throw error;
  }
}

/** An update that empties or floods the graph would spoil the queries after it. */
function keepsCharacter(before: Graph, after: Graph): boolean {
  return (["nodes", "relationships"] as const).every(
    (kind) => after[kind].length >= 0.7 * before[kind].length && after[kind].length <= 1.5 * before[kind].length + 5,
  );
}

function drawOtherWrite({ draw, domains }: Source): Step {
  const key = draw.pick(KEYS);
  const value = printLiteral(draw.pick(domains[key]));
  const [label, type] = [draw.pick(LABELS), draw.pick(TYPES)];
  const some = `id % ${Math.ceil(domains.id.length / draw.pick([1, 3, 8]))} = ${draw.below(3)}`;
  const [nodes, relationships] = [`MATCH (a) WHERE a.${some}`, `MATCH ()-[r]->() WHERE r.${some}`];
  const text = draw.pick([
    `${nodes} SET a.${key} = ${value}`,
    `${nodes} REMOVE a.${key}`,
    `${nodes} SET a:${label}`,
    `${nodes} REMOVE a:${label}`,
    `${nodes} DETACH DELETE a`,
    `${nodes} CREATE (a)-[:${type} {${key}: ${value}}]->(:${label} {${key}: ${value}})`,
    `${nodes} MATCH (b {id: ${draw.pick(domains.id)}}) CREATE (b)-[:${type}]->(a)`,
    `${relationships} SET r.${key} = ${value}`,
    `${relationships} DELETE r`,
    `MATCH ()-[r:${type}]->() DELETE r`,
    `MATCH (a:${label}) REMOVE a:${label}`,
  ]);
  return { kind: "other", text, commits: draw.chance(0.5) };
}
