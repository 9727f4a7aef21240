/** The keys that say what kind of graph it is, and so what makes its communities good. */
import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { excerpt } from "../../../core/text/read-errors.ts";
import type { Model } from "../../algorithms/community/general/model.ts";
import { inSteps } from "../../algorithms/csr.ts";
import type { BuiltCsr, BuiltinGraph, CsrRequest } from "../../builtin-sdk/index.ts";
import { choice, csrRequest, NAMES, toggle, type Config, type Setting, type WEIGHTED_SELECTION } from "./config.ts";

/** A layer's number takes one byte. */
const MOST_LAYERS = 256;

/** The labels of the first side, and perhaps those of the second. */
const SIDES: Setting<readonly (readonly string[])[] | null> = {
  fallback: null,
  expected: "the label of one side, or a list of the two sides, such as ['User', 'Item'] or ['User', ['Book', 'Film']]",
  read(given) {
    const sides = (Array.isArray(given) ? given : [given]).map((side) => NAMES.read(side) ?? []);
    return sides.length >= 1 && sides.length <= 2 && sides.every(({ length }) => length > 0) ? sides : undefined;
  },
};

const LAYERS: Setting<ReadonlyMap<string, number> | null> = {
  fallback: null,
  expected: `a map from 1 to ${MOST_LAYERS} relationship types to finite numbers, such as {FRIEND: 1, COLLEAGUE: 0.5}, or a list of types`,
  read(given) {
    const isMap = typeof given === "object" && given !== null && Object.getPrototypeOf(given) === Object.prototype;
    const layers = new Map(isMap ? Object.entries(given) : NAMES.read(given)?.map((type) => [type, 1]));
    const isValid = layers.size >= 1 && layers.size <= MOST_LAYERS && [...layers.values()].every(Number.isFinite);
    return isValid ? (layers as Map<string, number>) : undefined;
  },
};

export const OBJECTIVE = {
  objective: choice("modularity", ["modularity", "cpm", "bipartite", "signed"]),
  directed: toggle(false),
  sides: SIDES,
  layers: LAYERS,
};

export type ObjectiveConfig = Config<typeof OBJECTIVE & typeof WEIGHTED_SELECTION>;

/** Whether it is the modularity of one undirected graph. */
export function isPlain({ objective, directed, layers }: ObjectiveConfig): boolean {
  return objective === "modularity" && !directed && layers === null;
}

/** With `needsModel`, it is the CSR that `modelOf` takes. Otherwise it has both directions. */
export function objectiveRequest(config: ObjectiveConfig, needsModel = !isPlain(config)): CsrRequest {
  const { objective, directed, sides, layers, labels, relationship_types: types } = config;
  if (sides && objective !== "bipartite")
    throw argumentError("The config key 'sides' is for a two-mode graph. Add objective: 'bipartite', or leave it out.");
  if (directed && objective === "bipartite")
    throw argumentError(
      "Direction does not count for objective: 'bipartite', which knows the two sides instead. Leave out 'directed'.",
    );
  if (layers && types)
    throw argumentError(
      "The config key 'layers' already says which relationship types count. Leave out 'relationship_types'.",
    );
  const selection = {
    ...config,
    labels: labels ?? (sides?.length === 2 ? sides.flat() : null),
    relationship_types: layers ? [...layers.keys()] : types,
  };
  if (!needsModel) return csrRequest(selection);
  const signedWeights = objective === "signed" && "finite";
  return { ...csrRequest(selection), direction: "out", signedWeights, withEdges: layers !== null };
}

export function* modelOf(graph: BuiltinGraph, built: BuiltCsr, config: ObjectiveConfig): Task<Model> {
  const { objective, directed } = config;
  return {
    objective,
    directed,
    sides: objective === "bipartite" ? yield* sidesOf(graph, built, config.sides) : undefined,
    layers: config.layers ? yield* layersOf(graph, built, config.layers) : undefined,
  };
}

/** 1 for each node that has one of the labels. */
export function* markLabelled(graph: BuiltinGraph, { ids }: BuiltCsr, labels: readonly string[]): Task<Uint8Array> {
  const { reader, warnings } = graph.view;
  yield* warnings.checkNames("label", labels);
  const known = labels.flatMap((name) => reader.store.labels.find(name) ?? []);
  const marks = graph.memory.shared<Uint8Array>(Uint8Array, ids.length);
  for (let index = 0; index < ids.length; index++) {
    for (const label of known) marks[index] |= +reader.hasLabel(ids[index], label);
    if (graph.shouldPause(1 + known.length)) yield;
  }
  return marks;
}

function* sidesOf(graph: BuiltinGraph, built: BuiltCsr, labels: ObjectiveConfig["sides"]): Task<Uint8Array> {
  const [given, second] = [labels?.[0], labels?.[1]];
  const first = given && (yield* markLabelled(graph, built, given));
  if (first && second) {
    const stray = (yield* markLabelled(graph, built, second)).findIndex((mark, index) => mark === first[index]);
    if (stray >= 0) {
      throw argumentError(
        `The node with id ${built.ids[stray]} has the labels of ${first[stray] ? "both sides" : "neither side"}. ` +
          "Give 'sides' labels that divide the nodes in two, or leave it out to have the sides found.",
      );
    }
  }
  const { sides, conflict } = yield* graph.compute("twoModeSides", built.csr, { given: first });
  if (!conflict) return sides;
  const [from, to] = conflict.map((index) => built.ids[index]);
  const fault = given
    ? `joins two nodes that ${sides[conflict[0]] ? "have" : "lack"} the label ${given.map(excerpt).join(" or ")}`
    : from === to
      ? "is a loop"
      : "closes a cycle of odd length";
  throw argumentError(
    `The graph is not two-mode: the relationship from node ${from} to node ${to} ${fault}. ` +
      "Choose the relationships between the two sides with 'relationship_types', or use another objective.",
  );
}

function* layersOf(
  graph: BuiltinGraph,
  { csr, relationshipIds }: BuiltCsr,
  layers: ReadonlyMap<string, number>,
): Task<Model["layers"]> {
  const { store, relationships } = graph.view.reader;
  const numbers = new Map([...layers.keys()].map((name, layer) => [store.types.find(name), layer]));
  const layerOf = graph.memory.shared<Uint8Array>(Uint8Array, csr.targets.length);
  yield* inSteps(layerOf.length, (from, to) => {
    for (let slot = from; slot < to; slot++)
      layerOf[slot] = numbers.get(relationships.typeOf(relationshipIds![csr.edges![slot]]))!;
  });
  return { weights: [...layers.values()], layerOf };
}
