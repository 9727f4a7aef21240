import type { Graph, Value } from "../graph.ts";

export type Row = Readonly<Record<string, Value>>;

/** The query has no one answer to check: it fails, it depends on an order that Cypher leaves open, or it is too costly. */
export class NoAnswer extends Error {}

/** The state of one query's evaluation. */
export class Evaluation {
  /** Whether one of several equivalent values, such as 1 and 1.0, was kept. The engine may keep another. */
  choseAmongEquivalents = false;
  /** The lists whose order is left open, such as that of a plain `collect`. */
  readonly unorderedLists = new Set<Value>();
  readonly graph: Graph;
  #stepsLeft: number;

  constructor(graph: Graph, steps: number) {
    this.graph = graph;
    this.#stepsLeft = steps;
  }

  step(): void {
    if (--this.#stepsLeft < 0) throw new NoAnswer("too much work");
  }

  unordered(list: Value[]): Value[] {
    if (list.length > 1) this.unorderedLists.add(list);
    return list;
  }
}
