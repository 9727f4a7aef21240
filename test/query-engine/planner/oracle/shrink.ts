/** Makes a failing scenario small, by taking parts away for as long as it fails in the same way. */
import type { Optimisation } from "../../../../query-engine/planner/plan/optimisations.ts";
import { expectedAnswer } from "./answers.ts";
import { findFailure, type Failure } from "./engine.ts";
import { Graph, KEYS, type Entity, type Properties } from "./graph.ts";
import type { Expression } from "./model.ts";
import { printQuery } from "./printer.ts";
import { checkedStep, type Scenario } from "./scenario.ts";

export type Counterexample = Readonly<{ scenario: Scenario; failure: Failure }>;

const LIMIT_MS = 30_000;

export async function shrink(found: Counterexample, disabled: readonly Optimisation[]): Promise<Counterexample> {
  const deadline = performance.now() + LIMIT_MS;
  let best: Counterexample = {
    ...found,
    scenario: { ...found.scenario, steps: found.scenario.steps.slice(0, found.failure.step + 1) },
  };
  for (let hasShrunk = true; hasShrunk;) {
    hasShrunk = false;
    for (const variantsOf of [withFewerSteps, withSmallerGraph, withSimplerQueries]) {
      // After a success the search goes on from the same place, as the variants before it have just been tried.
      let variants = variantsOf(best.scenario);
      for (let i = 0; i < variants.length && performance.now() < deadline; i++) {
        const scenario = evaluated(variants[i]());
        const failure = scenario && (await findFailure(scenario, disabled));
        if (!failure || symptomOf(failure) !== symptomOf(found.failure)) continue;
        best = { scenario, failure };
        variants = variantsOf(scenario);
        hasShrunk = true;
        i--;
      }
    }
  }
  return best;
}

type Variant = () => Scenario;

const symptomOf = ({ actual }: Failure): string => (actual instanceof Error ? actual.message.slice(0, 20) : "rows");

/** Gives nothing if a query has lost a part that it needs. */
function evaluated(scenario: Scenario): Scenario | undefined {
  const graph = scenario.graph.copy();
  try {
    const steps = scenario.steps.map((step) =>
      step.kind === "query" ? checkedStep(step.query, expectedAnswer(step.query, graph), graph) : step,
    );
    return graph.nodes.length > 0 ? { ...scenario, steps } : undefined;
  } catch {
    return undefined;
  }
}

/** Each half of the items, then each quarter, and so on down to single items. */
function chunksOf<Item>(items: readonly Item[]): Item[][] {
  const chunks: Item[][] = [];
  for (let size = items.length; size >= 1; size = Math.floor(size / 2)) {
    for (let from = 0; from < items.length; from += size) chunks.push(items.slice(from, from + size));
  }
  return chunks;
}

function withFewerSteps(scenario: Scenario): Variant[] {
  const { steps, indexes, inTransaction } = scenario;
  const canCommit = inTransaction && steps.every(({ kind }) => kind === "query");
  return [
    ...chunksOf(steps).map((chunk) => () => ({ ...scenario, steps: steps.filter((each) => !chunk.includes(each)) })),
    ...chunksOf(indexes).map((chunk) => () => ({
      ...scenario,
      indexes: indexes.filter((each) => !chunk.includes(each)),
    })),
    ...(canCommit ? [() => ({ ...scenario, inTransaction: false })] : []),
  ];
}

function withSmallerGraph(scenario: Scenario): Variant[] {
  const { nodes, relationships } = scenario.graph;
  const without = (dropped: readonly Entity[], droppedKey?: string): Scenario => {
    const graph = new Graph();
    const kept = (properties: Properties): Properties =>
      Object.fromEntries(Object.entries(properties).filter(([key]) => key !== droppedKey));
    const keptNodes = nodes.filter((node) => !dropped.includes(node));
    const copies = new Map(keptNodes.map((node) => [node, graph.addNode(node.labels, kept(node.properties))]));
    for (const each of relationships) {
      const [start, end] = [copies.get(each.start), copies.get(each.end)];
      if (start && end && !dropped.includes(each)) graph.addRelationship(start, each.type, end, kept(each.properties));
    }
    return { ...scenario, graph };
  };
  // In a smaller graph, an id that a query names could go to any of the entities that are created later.
  const texts = scenario.steps.map((step) => (step.kind === "query" ? printQuery(step.query) : step.text)).join();
  const isSizeFixed = texts.includes("id(") && /CREATE|MERGE/.test(texts);
  const chunks = isSizeFixed ? [] : [...chunksOf<Entity>(nodes), ...chunksOf<Entity>(relationships)];
  const keys = KEYS.filter(
    (key) => key !== "id" && [...nodes, ...relationships].some((each) => key in each.properties),
  );
  return [...chunks.map((chunk) => () => without(chunk)), ...keys.map((key) => () => without([], key))];
}

function withSimplerQueries(scenario: Scenario): Variant[] {
  return scenario.steps.flatMap((step, i) =>
    (step.kind === "query" ? simplifications(step.query) : []).map((query) => () => ({
      ...scenario,
      steps: scenario.steps.with(i, { ...step, query } as typeof step),
    })),
  );
}

const OPTIONAL_FIELDS = ["optional", "distinct", "orderBy", "skip", "limit", "length", "parameter"];

/** The copies of a part of a query that lack one thing. Some are not valid Cypher, and fail in another way. */
function simplifications(part: unknown): unknown[] {
  if (typeof part !== "object" || part === null) return [];
  if (Array.isArray(part)) {
    const shorter = part.map((_, i) => part.toSpliced(i, 1));
    return [...shorter, ...part.flatMap((item, i) => simplifications(item).map((each) => part.with(i, each)))];
  }
  const expression = part as Expression;
  const results: unknown[] = [];
  if (expression.kind === "not") results.push(expression.operand);
  if (expression.kind === "binary" && ["AND", "OR", "XOR"].includes(expression.operator)) {
    // A division without its guard would fail too, but would show another thing than the first failure did.
    if (JSON.stringify(expression.right, ["operator", "left"]).includes("/")) return [expression.left];
    results.push(expression.left, expression.right);
  }
  for (const [field, child] of Object.entries(part)) {
    const isOptional = field === "where" ? expression.kind !== "quantifier" : OPTIONAL_FIELDS.includes(field);
    if (child && isOptional) results.push({ ...part, [field]: undefined });
    if (expression.kind !== "constant")
      results.push(...simplifications(child).map((each) => ({ ...part, [field]: each })));
  }
  return results;
}
