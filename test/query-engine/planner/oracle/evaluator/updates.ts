import type { Entity, Node, Properties } from "../graph.ts";
import type { NodePattern, Pattern, PropertyMap, Update } from "../model.ts";
import { NoAnswer, type Evaluation, type Row } from "./evaluation.ts";
import { evaluate } from "./expressions.ts";
import { matchPatterns } from "./patterns.ts";

/** Changes the graph for one row, and gives the rows that go on. */
export function applyUpdate(update: Update, row: Row, evaluation: Evaluation): Row[] {
  if (evaluation.choseAmongEquivalents) throw new NoAnswer("either of two values may be stored");
  switch (update.kind) {
    case "SET": {
      const entity = row[update.variable] as Entity | null;
      const value = evaluate(update.value, row, evaluation);
      if (entity && value === null) delete entity.properties[update.key];
      else if (entity) entity.properties[update.key] = value;
      return [row];
    }
    case "LABEL": {
      const node = row[update.variable] as Node | null;
      const added = update.remove ? [] : [update.label];
      if (node) node.labels = [...node.labels.filter((label) => label !== update.label), ...added];
      return [row];
    }
    case "DELETE":
      for (const name of update.variables) if (row[name]) evaluation.graph.remove(row[name] as Entity);
      return [row];
    case "CREATE":
      return [create(update.pattern, row, evaluation)];
    case "MERGE": {
      const matches = matchPatterns([update.pattern], row, evaluation);
      return matches.length > 0 ? matches : [create(update.pattern, row, evaluation)];
    }
  }
}

function create({ start, hops }: Pattern, input: Row, evaluation: Evaluation): Row {
  const { graph } = evaluation;
  const row = { ...input };
  const propertiesOf = (map: PropertyMap): Properties => {
    const entries = map.map(([key, value]) => [key, evaluate(value, input, evaluation)]);
    return Object.fromEntries(entries.filter(([, value]) => value !== null));
  };
  const nodeOf = ({ variable, labels, properties }: NodePattern): Node => {
    if (variable === undefined) return graph.addNode(labels, propertiesOf(properties));
    if (row[variable] === null) throw new NoAnswer("a relationship to null");
    return (row[variable] ??= graph.addNode(labels, propertiesOf(properties))) as Node;
  };
  let from = nodeOf(start);
  for (const hop of hops) {
    const to = nodeOf(hop.to);
    const [source, target] = hop.direction === "in" ? [to, from] : [from, to];
    graph.addRelationship(source, hop.types[0], target, propertiesOf(hop.properties));
    from = to;
  }
  return row;
}
