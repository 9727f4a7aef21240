import { expectedAnswer, type Expected } from "./answers.ts";
import { KEYS, type Graph } from "./graph.ts";
import { call, isUpdating, parametersOf, property, variable } from "./model.ts";
import type { Expression, Hop, NodePattern, Query } from "./model.ts";
import { printGraph, printLiteral, printQuery } from "./printer.ts";

export type Check = Readonly<{ query: Query; expected: Expected }>;

/** `effects` read the whole graph after an update. */
export type QueryStep = Check & Readonly<{ kind: "query"; effects: readonly Check[] }>;

/** Another client writes, and commits or leaves its transaction open. The reader must see neither. */
export type OtherWrite = Readonly<{ kind: "other"; text: string; commits: boolean }>;

export type Step = QueryStep | OtherWrite;

export type Scenario = Readonly<{
  graph: Graph;
  indexes: readonly string[];
  /** Whether the indexes follow the load, or are built after it. */
  indexesFirst: boolean;
  /** Whether all queries share one transaction, or each commits. */
  inTransaction: boolean;
  steps: readonly Step[];
}>;

const nodeNamed = (name: string): NodePattern => ({ variable: name, labels: [], properties: [] });
const propertiesOf = (name: string): Expression[] => KEYS.map((key) => property(name, key));

function listing(hops: Hop[], values: Expression[]): Query {
  const items = values.map((value, i) => ({ value, alias: `c${i}` }));
  const patterns = [{ start: nodeNamed("a"), hops }];
  return {
    branches: [
      [
        { kind: "MATCH", patterns },
        { kind: "RETURN", items },
      ],
    ],
  };
}

const LISTINGS = [
  listing([], [call("labels", variable("a")), ...propertiesOf("a")]),
  listing(
    [{ variable: "r", types: [], direction: "out", properties: [], to: nodeNamed("b") }],
    [call("type", variable("r")), ...["a", "r", "b"].flatMap(propertiesOf)],
  ),
];

/** `graph` is as the query has left it. */
export function checkedStep(query: Query, expected: Expected, graph: Graph): QueryStep {
  const effects = (isUpdating(query) ? LISTINGS : []).map((each) => ({
    query: each,
    expected: expectedAnswer(each, graph),
  }));
  return { kind: "query", query, expected, effects };
}

function setUpStatements({ graph, indexes, indexesFirst }: Scenario): string[] {
  return indexesFirst ? [...indexes, printGraph(graph)] : [printGraph(graph), ...indexes];
}

/** As a script, with comments for what a script cannot say. */
export function printScenario(scenario: Scenario): string {
  const printStep = (step: Step): string => {
    if (step.kind === "other")
      return `// Another client, which ${step.commits ? "commits" : "stays open"}: ${step.text}`;
    const parameters = [...parametersOf(step.query)].map(([name, value]) => `// $${name} = ${printLiteral(value)}\n`);
    return `${parameters.join("")}${printQuery(step.query)};`;
  };
  const setUp = [...setUpStatements(scenario), ...(scenario.inTransaction ? ["BEGIN"] : [])];
  return [...setUp.map((statement) => `${statement};`), ...scenario.steps.map(printStep)].join("\n");
}
