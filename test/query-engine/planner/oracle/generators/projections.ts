/** WITH and RETURN. */
import { property, variable, type Item, type Projection, type SortKey } from "../model.ts";
import { drawFilter } from "./conditions.ts";
import type { Scope, Variable } from "./scope.ts";
import { DEEPEST, drawAggregate, drawOperand, drawScalar, drawSubqueryList, read, type Typed } from "./values.ts";

/** If `taken` is given, every column gets a new name that is not among those. */
export function drawProjection(scope: Scope, kind: Projection["kind"], taken?: string[]): Projection {
  const { draw } = scope;
  const form = draw.pick(["plain", "plain", "plain", "distinct", "grouped", "grouped", "total"]);
  const keeps = kind === "WITH" ? draw.pick([0.6, 1]) : 0.3;
  // The order of a collected list is open, so it cannot be a key of DISTINCT or of a group.
  const keyable = scope.variables.filter(({ type }) => type !== "nodes" && type !== "scalars");
  const earlierNames = scope.variables.map(({ name }) => name);
  const columns: Typed[] = [];
  if (form === "plain") columns.push(...draw.some(scope.variables, keeps).map(read));
  else if (form !== "total") columns.push(...draw.some(keyable, keeps / 2).map(read));
  if (form !== "total") columns.push(...draw.several(columns.length > 0 ? 0 : 1, 1, () => drawScalar(scope)));
  if (form === "plain" && kind === "RETURN") columns.push(...draw.several(0, 2, () => drawScalar(scope)));
  if (form === "plain" && scope.depth < DEEPEST && draw.chance(0.12)) columns.push(drawSubqueryList(scope));
  if (form === "grouped" || form === "total") {
    columns.push(...draw.several(1, draw.pick([1, 1, 3]), () => drawAggregate(scope)));
  }

  const hiddenKey = form === "plain" && draw.chance(0.3) ? drawOperand(scope) : undefined;
  const projection = { ...projectionOf(scope, kind, columns, taken), distinct: form === "distinct" };
  if (form !== "total" && draw.chance(kind === "WITH" ? 0.25 : 0.4)) {
    const isReadable = hiddenKey && hiddenKey.value.kind !== "constant";
    const leading = isReadable ? [{ value: hiddenKey.value, descending: draw.chance(0.5) }] : [];
    projection.orderBy = [...leading, ...drawSortKeys(scope, kind === "WITH" || taken !== undefined)];
  }
  if (draw.chance(projection.orderBy ? 0.7 : 0.04)) {
    if (draw.chance(0.25)) projection.skip = scope.constant(BigInt(draw.between(0, 3)));
    if (draw.chance(0.9)) projection.limit = scope.constant(draw.pick([0n, 1n, 1n, 1n, 2n, 3n, 3n, 5n, 5n, 10n, 50n]));
  }
  // The WHERE of a WITH can still see the variables that the WITH drops.
  if (kind === "WITH" && draw.chance(0.55)) projection.where = scope.avoiding(earlierNames, () => drawFilter(scope));
  return projection;
}

/** Names the columns, and makes them the variables of `scope`. */
export function projectionOf(scope: Scope, kind: Projection["kind"], columns: Typed[], taken?: string[]): Projection {
  const items: Item[] = [];
  const variables: Variable[] = [];
  for (const { value, ...meaning } of columns) {
    const keepsName = value.kind === "variable" && !taken && scope.draw.chance(0.85);
    const aliases = items.map(({ alias }) => alias);
    const alias =
      keepsName && !aliases.includes(value.name) ? value.name : scope.freshName([...(taken ?? []), ...aliases]);
    items.push({ value, alias });
    variables.push({ ...meaning, name: alias });
  }
  // Two nodes swap their names, so a predicate that is moved before the WITH must be translated.
  const [a, b] = variables.flatMap(({ type }, i) => (type === "node" ? [i] : []));
  if (b !== undefined && kind === "WITH" && scope.depth === 0 && scope.draw.chance(0.1)) {
    [items[a].alias, items[b].alias] = [items[b].alias, items[a].alias];
  }
  scope.variables = variables.map((each, i) => ({ ...each, name: items[i].alias }));
  return { kind, items };
}

/** A limit that cuts a tie leaves later clauses without a certain answer, so `breaksTies` adds every column. */
export function drawSortKeys(scope: Scope, breaksTies: boolean): SortKey[] {
  const { draw } = scope;
  const values = [drawOperand(scope).value].filter(({ kind }) => kind !== "constant");
  for (const { name, type } of breaksTies || draw.chance(0.5) ? scope.variables : []) {
    if (type === "scalar") values.push(variable(name));
    else if (type === "node" || type === "relationship") values.push(property(name, "id"));
  }
  return values.map((value) => ({ value, descending: draw.chance(0.4) }));
}
