/** Plays a scenario on the engine, and compares each answer with the evaluator's. */
import { ErrorCode, KithError } from "../../../../core/errors.ts";
import { formatValue } from "../../../../core/printing/format.ts";
import type { EntityReader } from "../../../../core/values/entity-reader.ts";
import { isList, NodeRef, Path, RelationshipRef, type Value, type ValueMap } from "../../../../core/values/value.ts";
import { ModuleRegistry } from "../../../../modules/registry.ts";
import { createInstance } from "../../../../query-engine/create-instance.ts";
import type { Database } from "../../../../query-engine/instance/database.ts";
import { Session } from "../../../../query-engine/instance/session.ts";
import type { Optimisation } from "../../../../query-engine/planner/plan/optimisations.ts";
import { agrees, type Cell } from "./answers.ts";
import type { Entity, Graph } from "./graph.ts";
import { parametersOf, type Query } from "./model.ts";
import { printLiteral, printQuery } from "./printer.ts";
import { type Check, type OtherWrite, type Scenario } from "./scenario.ts";

/** The first check that failed, and the index of its step. */
export type Failure = Readonly<{ step: number; check: Check; actual: Cell[][] | Error }>;

/**
 * The evaluator's work is bounded, so an optimised query that reaches its limit is stuck, and fails. Without some
 * optimisation a plan may rightly be far slower than the evaluator, and the rest of the scenario is then left out.
 */
const LIMITS_MS = { optimised: 20_000, unoptimised: 1000 };

export async function findFailure(
  scenario: Scenario,
  disabledOptimisations: readonly Optimisation[],
): Promise<Failure | undefined> {
  const callables = new ModuleRegistry();
  const errors: unknown[] = [];
  const instance = createInstance({ callables, disabledOptimisations, onError: (error) => errors.push(error) });
  try {
    const isOptimised = disabledOptimisations.length === 0;
    const failure = await play(
      scenario,
      instance.defaultDatabase,
      LIMITS_MS[isOptimised ? "optimised" : "unoptimised"],
    );
    if (!failure && errors.length > 0) throw errors[0];
    return !isOptimised && hasCode(failure?.actual, ErrorCode.Terminated) ? undefined : failure;
  } finally {
    for (const session of [...instance.sessions]) await session.close();
    await instance.close();
    await callables.close();
  }
}

const hasCode = (error: unknown, code: string): boolean => error instanceof KithError && error.code === code;

async function play(scenario: Scenario, database: Database, limitMs: number): Promise<Failure | undefined> {
  const session = new Session(database);
  if (!scenario.indexesFirst) await load(scenario.graph, session);
  for (const index of scenario.indexes) await run(session, index);
  if (scenario.indexesFirst) await load(scenario.graph, session);
  if (scenario.inTransaction) {
    session.begin();
    // The snapshot is certain to be taken once a query has read from it.
    await run(session, "MATCH (a) RETURN a LIMIT 1");
  }
  for (const [index, step] of scenario.steps.entries()) {
    if (step.kind === "other") await writeAsOther(step, database);
    for (const check of step.kind === "query" ? [step, ...step.effects] : []) {
      const actual = await answer(check.query, session, limitMs).catch((error: Error) => error);
      if (actual instanceof Error || !agrees(check.expected, actual)) return { step: index, check, actual };
    }
  }
  return undefined;
}

async function run(session: Session, text: string, parameters?: ValueMap): Promise<(readonly Value[])[]> {
  const rows: (readonly Value[])[] = [];
  await (await session.run(text, parameters)).pull(Infinity, (row) => void rows.push(row));
  return rows;
}

/** The graph goes in as parameters, since compiling it as text would take longer than all the queries. */
async function load({ nodes, relationships }: Graph, session: Session): Promise<void> {
  const rowsOf = async (entities: Entity[]): Promise<Value[]> => {
    const rows: Value[] = [];
    for (const each of entities) {
      const properties = new Map<string, Value>();
      for (const [key, value] of Object.entries(each.properties)) {
        properties.set(key, await valueOf(printLiteral(value), session));
      }
      rows.push(each.kind === "node" ? [properties, each.labels] : [properties, each.type, each.start.id, each.end.id]);
    }
    return rows;
  };
  await run(
    session,
    `UNWIND $nodes AS row CREATE (a:$(row[1])) SET a = row[0] WITH collect(a) AS nodes
     UNWIND $relationships AS row WITH row, nodes[row[2]] AS a, nodes[row[3]] AS b
     CREATE (a)-[r:$(row[1])]->(b) SET r = row[0]`,
    new Map(Object.entries({ nodes: await rowsOf(nodes), relationships: await rowsOf(relationships) })),
  );
}

async function writeAsOther({ text, commits }: OtherWrite, database: Database): Promise<void> {
  const session = new Session(database);
  // In an explicit transaction a conflict fails at once, and is not retried.
  session.begin();
  try {
    await run(session, text);
    if (commits) await session.commit();
  } catch (error) {
    // The writers do not avoid each other. One that loses a conflict must leave no trace either.
    if (!hasCode(error, ErrorCode.Conflict)) throw error;
  }
}

async function answer(query: Query, session: Session, limitMs: number): Promise<Cell[][]> {
  const parameters = new Map<string, Value>();
  for (const [name, value] of parametersOf(query)) parameters.set(name, await valueOf(printLiteral(value), session));
  const timer = setTimeout(() => session.interrupt(), limitMs);
  try {
    const rows: Cell[][] = [];
    const result = await session.run(printQuery(query), parameters);
    await result.pull(Infinity, (row, entities) => void rows.push(row.map((value) => toCell(value, entities))));
    return rows;
  } finally {
    clearTimeout(timer);
  }
}

const valuesOfLiterals = new Map<string, Value>();

/** The engine makes each parameter from its literal, so nothing here depends on how it holds a value. */
async function valueOf(literal: string, session: Session): Promise<Value> {
  if (!valuesOfLiterals.has(literal)) {
    valuesOfLiterals.set(literal, (await run(session, `RETURN ${literal}`))[0][0]);
  }
  return valuesOfLiterals.get(literal) as Value;
}

function toCell(value: Value, entities: EntityReader): Cell {
  const node = (id: number): string => `n${entities.nodeProperties(id).get("id") ?? ""}`;
  const relationship = (id: number): string => `r${entities.relationshipProperties(id).get("id") ?? ""}`;
  if (isList(value)) return value.map((item) => toCell(item, entities));
  if (value instanceof NodeRef) return node(value.id);
  if (value instanceof RelationshipRef) return relationship(value.id);
  if (value instanceof Path) return [...value.nodes.map(node), ...value.relationships.map(relationship)];
  return formatValue(value, entities);
}
