import { mapConstants, type Clause, type Query } from "../model.ts";
import { drawMatch, drawReadingClause, drawUnionEndings } from "./clauses.ts";
import { drawProjection, projectionOf } from "./projections.ts";
import { Scope, type Source } from "./scope.ts";
import * as shapes from "./shapes.ts";
import { drawUpdate } from "./updates.ts";
import { COUNT_ROWS, read } from "./values.ts";

export function drawReadingQuery(source: Source): Query {
  const { draw } = source;
  if (draw.chance(0.03)) {
    const scopes = [new Scope(source), new Scope(source)];
    const bodies = scopes.map((scope) => drawClauses(scope, 2));
    return { branches: drawUnionEndings(scopes, []).map((last, i) => [...bodies[i], last]), all: draw.chance(0.5) };
  }
  const scope = new Scope(source);
  const clauses = draw.oneOf(
    [12, () => [...drawClauses(scope, 4), drawProjection(scope, "RETURN")]],
    [3, () => shapes.drawAggregatedTree(scope)],
    [1.5, () => shapes.drawIndexOrder(scope)],
    [1, () => shapes.drawCollectedLookup(scope)],
    [1.5, () => shapes.drawFilteredOptional(scope)],
    [1.5, () => shapes.drawFilteredLimit(scope)],
    [1, () => shapes.drawValueJoin(scope)],
    [0.5, () => shapes.drawPlainCount(scope)],
  );
  return { branches: [clauses] };
}

export function drawUpdatingQuery(source: Source): Query {
  const scope = new Scope(source);
  const reading = drawClauses(scope, 2);
  const update = drawUpdate(scope);
  const clauses = [...reading, update];
  if (source.draw.chance(0.6)) return { branches: [[...clauses, projectionOf(scope, "RETURN", [COUNT_ROWS])]] };
  // Later clauses must see every write, and cannot read what was deleted.
  clauses.push(projectionOf(scope, "WITH", update.kind === "DELETE" ? [COUNT_ROWS] : scope.variables.map(read)));
  scope.variables = scope.variables.map((each) => ({ ...each, isGuarded: false }));
  return { branches: [[...clauses, drawMatch(scope), drawProjection(scope, "RETURN")]] };
}

/** The same query with other constants, which meets the plan that was cached for the first ones. */
export function redrawConstants(query: Query, { draw, domains }: Source): Query {
  return mapConstants(query, (each) => {
    const { key, value, parameter } = each;
    if (key === undefined || !draw.chance(parameter ? 0.7 : 0.2)) return each;
    const other = () => (draw.chance(0.05) ? null : draw.pick(domains[key]));
    return { ...each, value: Array.isArray(value) ? draw.several(0, 5, other) : other() };
  });
}

function drawClauses(scope: Scope, most: number): Clause[] {
  return scope.draw.several(1, most, () => drawReadingClause(scope));
}
