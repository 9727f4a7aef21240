/** The nodes that keep their `initial` community. */
import { argumentError } from "../../../core/errors.ts";
import { formatValue } from "../../../core/printing/format.ts";
import type { Task } from "../../../core/task.ts";
import { NodeRef } from "../../../core/values/value.ts";
import { NO_GROUP } from "../../algorithms/partition.ts";
import type { BuiltCsr, BuiltinGraph } from "../../builtin-sdk/index.ts";
import type { Setting } from "./config.ts";
import type { StoredPartition } from "./stored-partition.ts";

type Fixed = boolean | string | readonly NodeRef[];

export const FIXED: Setting<Fixed | null> = {
  fallback: null,
  expected:
    "a list of nodes, the name of a property that is true for them, or true for all that have an `initial` community",
  read(given) {
    if (typeof given === "string" || typeof given === "boolean") return given;
    return Array.isArray(given) && given.every((node) => node instanceof NodeRef) ? given : undefined;
  },
};

/** 1 for each fixed node. One that is not in the graph is passed over. */
export function* markFixed(
  graph: BuiltinGraph,
  built: BuiltCsr,
  { fixed, former, maxSize }: Readonly<{ fixed: Fixed; former: StoredPartition | undefined; maxSize: number }>,
): Task<Uint8Array> {
  if (!former)
    throw argumentError("Fixed nodes keep their 'initial' community. Set 'initial' to the property that holds it.");
  const { ids } = built;
  const marks = graph.memory.shared<Uint8Array>(Uint8Array, ids.length);
  for (const node of typeof fixed === "object" ? fixed : []) {
    if (built.indexOf(node) >= 0) marks[built.indexOf(node)] = 1;
    if (graph.shouldPause()) yield;
  }
  const sizes = graph.memory.int32(former.count);
  for (let index = 0; index < ids.length; index++) {
    const group = former.groupOf[index];
    if (fixed === true) marks[index] = +(group !== NO_GROUP);
    else if (typeof fixed === "string") marks[index] = +isMarked(graph, ids[index], fixed);
    if (marks[index] && group === NO_GROUP)
      throw argumentError(
        `The node with id ${ids[index]} is fixed, but has no 'initial' community. Give it one, or do not fix it.`,
      );
    if (marks[index]) sizes[group]++;
    if (graph.shouldPause()) yield;
  }
  const crowded = sizes.findIndex((size) => size > maxSize);
  if (crowded >= 0) {
    throw argumentError(
      `The community ${formatValue(former.valueOf(crowded), graph.view.reader).slice(0, 80)} has ${sizes[crowded]} fixed nodes, ` +
        `which is more than the 'max_size' of ${maxSize}. Raise that, or fix fewer nodes.`,
    );
  }
  graph.memory.release(sizes);
  return marks;
}

function isMarked(graph: BuiltinGraph, node: number, property: string): boolean {
  const value = graph.view.property("node", node, property);
  if (value === null || typeof value === "boolean") return value === true;
  throw argumentError(
    `The node with id ${node} has neither true nor false in '${property}'. Give 'fixed' a property that is true for the fixed nodes, or a list of them.`,
  );
}
