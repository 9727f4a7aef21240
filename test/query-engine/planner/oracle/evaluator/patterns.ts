/** Finds a pattern's matches by nested loops, from left to right, exactly as it is written. */
import type { Entity, Node, Path, Relationship, Value } from "../graph.ts";
import type { Hop, NodePattern, Pattern, PropertyMap } from "../model.ts";
import { equals } from "./comparisons.ts";
import type { Evaluation, Row } from "./evaluation.ts";
import { evaluate } from "./expressions.ts";

/** No relationship occurs twice in one match. Property maps may read only the variables of `input`. */
export function matchPatterns(patterns: Pattern[], input: Row, evaluation: Evaluation): Row[] {
  const matches: Row[] = [];
  const used = new Set<Relationship>();

  const hasProperties = (entity: Entity, map: PropertyMap): boolean =>
    map.every(([key, value]) => equals(entity.properties[key] ?? null, evaluate(value, input, evaluation)));

  function fitsNode(node: Node, { labels, anyLabel, properties }: NodePattern): boolean {
    const has = (label: string): boolean => node.labels.includes(label);
    return (anyLabel && labels.length > 0 ? labels.some(has) : labels.every(has)) && hasProperties(node, properties);
  }

  function fitsHop(relationship: Relationship, from: Node, { types, direction, properties }: Hop): boolean {
    if (direction !== "both" && from !== (direction === "out" ? relationship.start : relationship.end)) return false;
    return (types.length === 0 || types.includes(relationship.type)) && hasProperties(relationship, properties);
  }

  function startPattern(index: number, row: Row): void {
    if (index === patterns.length) return void matches.push(row);
    const { start } = patterns[index];
    const known = start.variable === undefined ? undefined : (row[start.variable] as Node | null | undefined);
    if (known === null) return;
    for (const node of known ? [known] : evaluation.graph.nodes) {
      evaluation.step();
      if (!fitsNode(node, start)) continue;
      extend(index, 0, 0, { kind: "path", nodes: [node], relationships: [] }, bind(row, start.variable, node)!);
    }
  }

  /** The last `taken` relationships of `path` belong to the hop at `hopIndex`. */
  function extend(index: number, hopIndex: number, taken: number, path: Path, row: Row): void {
    const { variable, hops } = patterns[index];
    if (hopIndex === hops.length) return startPattern(index + 1, bind(row, variable, path)!);
    const hop = hops[hopIndex];
    const { min, max = Infinity } = hop.length ?? { min: 1, max: 1 };
    const node = path.nodes.at(-1)!;
    if (taken >= min && fitsNode(node, hop.to)) {
      const walked = path.relationships.slice(path.relationships.length - taken);
      const withHop = bind(row, hop.variable, hop.length ? walked : walked[0]);
      const withEnd = withHop && bind(withHop, hop.to.variable, node);
      if (withEnd) extend(index, hopIndex + 1, 0, path, withEnd);
    }
    if (taken >= max) return;
    for (const relationship of node.relationships) {
      evaluation.step();
      if (used.has(relationship) || !fitsHop(relationship, node, hop)) continue;
      const nodes = [...path.nodes, relationship.start === node ? relationship.end : relationship.start];
      const relationships = [...path.relationships, relationship];
      used.add(relationship);
      extend(index, hopIndex, taken + 1, { kind: "path", nodes, relationships }, row);
      used.delete(relationship);
    }
  }

  startPattern(0, input);
  return matches;
}

/** Gives nothing if the variable already has another value. */
function bind(row: Row, name: string | undefined, value: Value): Row | undefined {
  if (name === undefined || row[name] === value) return row;
  return name in row ? undefined : { ...row, [name]: value };
}

export function variablesOf({ variable, start, hops }: Pattern): string[] {
  const names = [variable, start.variable, ...hops.flatMap((hop) => [hop.variable, hop.to.variable])];
  return names.filter((name) => name !== undefined);
}
