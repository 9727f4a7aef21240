/** Whole queries of the shapes that have plans of their own, which a free sequence of clauses would seldom give. */
import { KEYS, type Key } from "../graph.ts";
import { binary, isNull, property, variable } from "../model.ts";
import type { Clause, Expression, Match, NodePattern } from "../model.ts";
import { drawMatch } from "./clauses.ts";
import { drawCondition, drawFilter, drawOptionalTest } from "./conditions.ts";
import { LABELS, TYPES } from "./graphs.ts";
import { drawPattern } from "./patterns.ts";
import { drawProjection, drawSortKeys, projectionOf } from "./projections.ts";
import type { Scope } from "./scope.ts";
import { COUNT_ROWS, drawAggregate, drawComputed, drawOperand, read, type Typed } from "./values.ts";

/** A chain or a star, with optional arms, that is only aggregated. */
export function drawAggregatedTree(scope: Scope): Clause[] {
  const { draw } = scope;
  const clauses: Match[] = [];
  for (let arms = draw.between(1, 4); arms > 0; arms--) {
    const optional = clauses.length > 0 && draw.chance(0.4);
    const options = { hops: draw.pick([1, 1, 2, 3]), earlier: [], connection: 1, isOptional: optional };
    const pattern = drawPattern(scope, options);
    const last = clauses.at(-1);
    if (last && !last.where && !optional && draw.chance(0.5)) last.patterns.push(pattern);
    else clauses.push({ kind: "MATCH", optional, patterns: [pattern] });
    if (draw.chance(0.2)) clauses.at(-1)!.where = drawCondition(scope);
  }
  const keys = draw.several(0, draw.pick([0, 1, 2]), () =>
    draw.chance(0.5) ? read(scope.pick("node")!) : drawOperand(scope),
  );
  const aggregates = draw.several(1, 2, () => (draw.chance(0.3) ? COUNT_ROWS : drawAggregate(scope)));
  return [...clauses, projectionOf(scope, "RETURN", [...keys, ...aggregates])];
}

/** All nodes or relationships that have `name` as their label or type. The scope's last variable stands for them. */
function scanOf(scope: Scope, name: string | undefined, isRelationship: boolean): Match {
  const { draw } = scope;
  const names = name === undefined ? [] : [name];
  const { name: variable } = scope.declare({ type: isRelationship ? "relationship" : "node" });
  if (!isRelationship) {
    return { kind: "MATCH", patterns: [{ start: { variable, labels: names, properties: [] }, hops: [] }] };
  }
  const end = (): NodePattern => ({ labels: draw.chance(0.25) ? [draw.pick(LABELS)] : [], properties: [] });
  const direction = draw.pick(["out", "out", "in", "both"] as const);
  const hop = { variable, types: names, direction, properties: [], to: end() };
  return { kind: "MATCH", patterns: [{ start: end(), hops: [hop] }] };
}

export function drawPlainCount(scope: Scope): Clause[] {
  const { draw } = scope;
  const isRelationship = draw.chance(0.5);
  const scan = scanOf(scope, draw.pick([undefined, ...(isRelationship ? TYPES : LABELS)]), isRelationship);
  const argument = draw.pick([undefined, variable(scope.variables[0].name), drawOperand(scope).value]);
  const value: Expression = { kind: "aggregate", name: "count", argument, distinct: argument && draw.chance(0.2) };
  return [{ ...scan, optional: draw.chance(0.1) }, projectionOf(scope, "RETURN", [{ ...COUNT_ROWS, value }])];
}

/** The first rows, the least value or the greatest, by the keys of an index. */
export function drawIndexOrder(scope: Scope): Clause[] {
  const { draw, indexes } = scope.source;
  const index = draw.pick(indexes.filter((each) => each.includes("("))) ?? `:A(${draw.pick(KEYS)})`;
  const [, name, keyList] = /:(\w*)\((.*)\)/.exec(index)!;
  const keys = keyList.split(", ") as Key[];
  const scan = scanOf(scope, name || undefined, index.includes("EDGE"));
  const entity = scope.variables[0];
  const key = draw.pick([keys[0], keys.at(-1)!]);
  const value = property(entity.name, key);
  scan.where = draw.oneOf<Expression | undefined>(
    [4, () => undefined],
    [2, () => isNull(value, true)],
    [2, () => binary(value, draw.pick(["<", "<=", ">", ">="]), scope.constantFor(key))],
    [key !== keys[0] && 8, () => binary(property(entity.name, keys[0]), "=", scope.constantFor(keys[0]))],
    [2, () => drawCondition(scope)],
  );
  const clauses = [scan, ...(draw.chance(0.25) ? [drawMatch(scope, draw.chance(0.3))] : [])];
  const columnOf = (value: Expression): Typed => ({ type: "scalar", key, value });
  if (draw.chance(0.35)) {
    const names = draw.pick([["min"], ["max"], ["min", "max"]] as const);
    const extremes = names.map((name) => columnOf({ kind: "aggregate", name, argument: value }));
    return [...clauses, projectionOf(scope, "RETURN", extremes)];
  }
  const sortKeys = draw.pick([[key], [key], keys, [key, "id" as const]]);
  const descending = draw.chance(0.5);
  const orderBy = sortKeys.map((each) => ({
    value: property(entity.name, each),
    descending: draw.chance(0.85) ? descending : !descending,
  }));
  const skip = draw.chance(0.2) ? scope.constant(BigInt(draw.between(1, 3))) : undefined;
  const limit = scope.constant(draw.pick([1n, 2n, 3n, 5n, 20n]));
  const last = projectionOf(scope, "RETURN", [read(entity), columnOf(value)]);
  return [...clauses, { ...last, orderBy, skip, limit }];
}

/** A collected list in which a later pattern looks its nodes or values up. */
export function drawCollectedLookup(scope: Scope): Clause[] {
  const { draw } = scope;
  const first = drawMatch(scope);
  const node = scope.pick("node")!;
  const element = draw.chance(0.65) ? read(node) : drawOperand(scope);
  const value: Expression = { kind: "aggregate", name: "collect", argument: element.value };
  const type = element.type === "node" ? "nodes" : "scalars";
  const groups = draw.several(0, draw.pick([0, 0, 1]), () => drawOperand(scope));
  const collecting = projectionOf(scope, "WITH", [{ ...element, type, value, isGuarded: false }, ...groups]);
  const list = variable(scope.variables[0].name);
  const optional = draw.chance(0.3);
  const pattern = drawPattern(scope, { hops: draw.pick([0, 1, 1, 2]), earlier: [], connection: 0 });
  const lookups = draw.several(1, 2, (): Expression => {
    const sought = type === "nodes" ? read(scope.pick("node")!) : drawOperand(scope, element.key);
    const lookup = binary(sought.value, "IN", list);
    return draw.chance(0.3) ? { kind: "not", operand: lookup } : lookup;
  });
  const where = lookups.reduce((left, right) => binary(left, "AND", right));
  return [first, collecting, { kind: "MATCH", optional, patterns: [pattern], where }, drawProjection(scope, "RETURN")];
}

/** A filter after OPTIONAL MATCH may make it an inner join or an anti-join, or neither. */
export function drawFilteredOptional(scope: Scope): Clause[] {
  const matches = [drawMatch(scope), ...scope.draw.several(1, 2, () => drawMatch(scope, true))];
  const earlierNames = scope.variables.map(({ name }) => name);
  const passing = projectionOf(scope, "WITH", scope.variables.map(read));
  const optional = scope.draw.pick(scope.variables.filter(({ isOptional }) => isOptional));
  const isAimed = optional && scope.draw.chance(0.7);
  const where = scope.avoiding(earlierNames, () => (isAimed ? drawOptionalTest(scope, optional) : drawFilter(scope)));
  return [...matches, { ...passing, where }, drawProjection(scope, "RETURN")];
}

/** A filter after SKIP or LIMIT must stay after it. */
export function drawFilteredLimit(scope: Scope): Clause[] {
  const { draw } = scope;
  const first = drawMatch(scope);
  const earlierNames = scope.variables.map(({ name }) => name);
  const cut = projectionOf(scope, "WITH", scope.variables.map(read));
  cut.orderBy = drawSortKeys(scope, true);
  cut[draw.pick(["skip", "limit", "limit"] as const)] = scope.constant(BigInt(draw.between(2, 8)));
  if (draw.chance(0.3)) return [first, cut, drawMatch(scope), drawProjection(scope, "RETURN")];
  cut.where = scope.avoiding(earlierNames, () => drawFilter(scope));
  return [first, cut, drawProjection(scope, "RETURN")];
}

/** Two scans that only an equality joins, mostly on the key that has values of every type. */
export function drawValueJoin(scope: Scope): Clause[] {
  const { draw } = scope;
  const key = draw.pick([...KEYS, "x", "x", "x"] as const);
  const isComputed = draw.chance(0.25);
  const scans = draw.several(2, 2, () => {
    const isRelationship = draw.chance(0.2);
    return scanOf(scope, draw.pick([undefined, ...(isRelationship ? TYPES : LABELS)]), isRelationship);
  });
  const [left, right] = scope.variables.map((each) =>
    isComputed ? drawComputed(scope.nested([each]), key).value : property(each.name, key),
  );
  const where = binary(left, "=", right);
  const matches: Match[] = draw.chance(0.5)
    ? [{ kind: "MATCH", patterns: scans.flatMap(({ patterns }) => patterns), where }]
    : [scans[0], { ...scans[1], optional: draw.chance(0.4), where }];
  return [...matches, drawProjection(scope, "RETURN")];
}
