/** A pattern of one node, or of one relationship with a label at one end at most, has a count that the store keeps. */
import { INTEGER } from "../../../core/values/types.ts";
import { INCOMING, OUTGOING } from "../../../storage/tables/node-table.ts";
import type { Problem } from "../moves/moves.ts";
import type { StoredCount } from "../plan/plan.ts";
import type { Assembled } from "./assembly.ts";

/** `enumerate` gives the plan to fall back on. */
export function asStoredCount(problem: Problem, enumerate: () => Assembled): (() => Assembled) | undefined {
  const { pattern, demand, planning } = problem;
  const { nodes, edges, tests, lastPredicates, match } = pattern;
  if (demand.repeats !== "counted" || !planning.uses("storedCounts") || pattern.outer !== 0n) return undefined;
  const labelCount = nodes.reduce((count, { labels }) => count + labels.length, 0);
  const isPlain = tests.length === labelCount && lastPredicates.length + match.paths.length === 0;
  if (!isPlain || edges.length > 1 || nodes.length !== edges.length + 1 || pattern.maskOf(demand.needed) !== 0n)
    return undefined;
  const stored = edges.length === 0 ? nodeCount(nodes[0].labels) : relationshipCount(problem);
  if (!stored) return undefined;
  return () => {
    const { operators, weights } = enumerate();
    const variable = planning.newVariable(INTEGER);
    const body = planning.finish(operators);
    return {
      operators: [{ kind: "CountAll", stored, body, weight: weights.at(0), variable, estimate: 1 }],
      weights: [variable],
    };
  };
}

function nodeCount(labels: readonly string[]): StoredCount | undefined {
  return labels.length > 1 ? undefined : { kind: "node", label: labels.at(0) };
}

function relationshipCount({ pattern, planning }: Problem): StoredCount | undefined {
  const [{ relationship, incidences }] = pattern.edges;
  const { walk, direction, types } = relationship;
  const type = types.at(0);
  if (walk || direction === "both" || types.length > 1 || typeof type === "object") return undefined;
  const ends = incidences.flatMap((incidence) => {
    const side = incidence.direction === "out" ? OUTGOING : INCOMING;
    return incidence.node.labels.map(
      (label) => ({ side, label, implied: pattern.labelsImpliedBy(incidence).get(label) }) as const,
    );
  });
  const tested = ends.length > 1 ? ends.filter(({ implied }) => !implied) : ends;
  if (tested.length > 1) return undefined;
  for (const end of ends) if (!tested.includes(end)) planning.assume(end.implied!);
  return { kind: "relationship", type, end: tested.map(({ side, label }) => ({ side, label })).at(0) };
}
