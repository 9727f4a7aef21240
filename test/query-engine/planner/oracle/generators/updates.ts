/** Updating clauses that leave the same graph whatever the order of their rows. */
import { KEYS, type Key } from "../graph.ts";
import { binary, call, constant, property, type NodePattern, type PropertyMap, type Update } from "../model.ts";
import { LABELS, TYPES } from "./graphs.ts";
import type { Scope } from "./scope.ts";
import { drawOperand } from "./values.ts";

const WRITTEN_KEYS = KEYS.filter((key) => key !== "id");

export function drawUpdate(scope: Scope): Update {
  const { draw } = scope;
  const entity = scope.pick("node", "relationship")?.name;
  const node = scope.pick("node")?.name;
  const key = draw.pick(WRITTEN_KEYS);
  const set = (key: Key, value: PropertyMap[0][1]): Update => ({ kind: "SET", variable: entity!, key, value });
  const deleted = (): string[] => [
    ...new Set([entity!, ...draw.several(0, 1, () => scope.pick("node")?.name ?? entity!)]),
  ];
  return draw.oneOf<Update>(
    [!!entity && 3, () => set(key, draw.chance(0.2) ? constant(null) : scope.constantFor(key))],
    // This counts the rows that reach each entity.
    [!!entity && 1.5, () => set("n", binary(property(entity!, "n"), "+", constant(1n)))],
    [!!entity && 0.5, () => set("x", property(entity!, key))],
    [!!node && 2, () => ({ kind: "LABEL", variable: node!, label: draw.pick(LABELS), remove: draw.chance(0.5) })],
    [!!entity && 6, () => ({ kind: "DELETE", variables: deleted() })],
    [3, () => drawCreation(scope, "CREATE")],
    [4, () => drawCreation(scope, "MERGE")],
  );
}

function drawCreation(scope: Scope, kind: "CREATE" | "MERGE"): Update {
  const { draw } = scope;
  // MERGE refuses null, and would store the first to come of two equal values such as 1 and 1.0.
  const drawProperties = (): PropertyMap => {
    const key = draw.pick(kind === "MERGE" ? (["n", "s"] as const) : WRITTEN_KEYS);
    const fallback = scope.constant(draw.pick(scope.source.domains[key]));
    return [[key, draw.chance(0.5) ? fallback : call("coalesce", drawOperand(scope, key).value, fallback)]];
  };
  const [from, to] = [scope.pick("node"), scope.pick("node")];
  const known = (variable: string): NodePattern => ({ variable, labels: [], properties: [] });
  const created = { labels: [draw.pick(LABELS)], properties: drawProperties() };
  if (!from || draw.chance(0.2)) {
    return { kind, pattern: { start: { ...created, variable: scope.declare({ type: "node" }).name }, hops: [] } };
  }
  const hop = {
    types: [draw.pick(TYPES)],
    direction: draw.pick(["out", "in"] as const),
    properties: draw.chance(0.5) ? drawProperties() : [],
    to: draw.chance(0.5) ? known(to!.name) : created,
  };
  return { kind, pattern: { start: known(from.name), hops: [hop] } };
}
