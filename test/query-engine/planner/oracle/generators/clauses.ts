/** Reading clauses. Each function leaves in its scope the variables that the next clause sees. */
import { KEYS } from "../graph.ts";
import { binary, call, variable, type Clause, type Match, type Pattern, type Projection } from "../model.ts";
import { drawCondition, drawFilter, drawJoin } from "./conditions.ts";
import { drawPattern } from "./patterns.ts";
import { drawProjection, projectionOf } from "./projections.ts";
import type { Scope } from "./scope.ts";
import { DEEPEST, drawConstantList, drawOperand, read, type Typed } from "./values.ts";

export function drawReadingClause(scope: Scope): Clause {
  const { draw } = scope;
  const hasVariables = scope.variables.length > 0;
  return draw.oneOf<Clause>(
    [hasVariables ? 6 : 25, () => drawMatch(scope)],
    [hasVariables ? 4 : 1, () => drawMatch(scope, true)],
    [hasVariables && 7, () => drawProjection(scope, "WITH")],
    [scope.pick("nodes", "scalars") ? 5 : 1.5, () => drawUnwind(scope)],
    [scope.depth < DEEPEST && (hasVariables ? 2.5 : 1), () => drawCall(scope)],
  );
}

export function drawMatch(scope: Scope, optional = false): Match {
  const { draw } = scope;
  const isNested = scope.depth > 0;
  const patterns: Pattern[] = [];
  let earlier = [...scope.variables];
  for (let left = draw.pick(isNested ? [1, 1, 1, 1, 2] : [1, 1, 1, 2, 2, 3]); left > 0; left--) {
    const hops = draw.pick(isNested || patterns.length > 0 ? [0, 1, 1, 1, 1, 2] : [0, 1, 1, 1, 2, 2, 3, 4]);
    patterns.push(drawPattern(scope, { hops, earlier, connection: hops === 0 ? 0.1 : 0.85, isOptional: optional }));
    // One MATCH may not name a relationship twice.
    earlier = earlier.filter(({ type }) => type !== "relationship");
  }
  const isProduct = scope.variables.length > 1 && patterns.some(({ hops }) => hops.length === 0);
  const join = isProduct && draw.chance(0.7) ? drawJoin(scope) : undefined;
  const filter = draw.chance(isNested ? 0.35 : 0.55) ? (optional ? drawCondition : drawFilter)(scope) : undefined;
  return { kind: "MATCH", optional, patterns, where: join && filter ? binary(filter, "AND", join) : (join ?? filter) };
}

function drawUnwind(scope: Scope): Clause {
  const { draw } = scope;
  const list = scope.pick("nodes", "relationships", "scalars");
  const path = scope.pick("path");
  const key = draw.pick(KEYS);
  const elementTypes = { nodes: "node", relationships: "relationship", scalars: "scalar" } as const;
  const operands = (): Typed["value"][] => draw.several(1, 3, () => drawOperand(scope, key).value);
  const { value, ...element } = draw.oneOf<Typed>(
    [2, () => ({ type: "scalar", key, value: drawConstantList(scope, key) })],
    [1, () => ({ type: "scalar", key, value: { kind: "list", items: operands() } })],
    [list && 10, () => ({ ...read(list!), type: elementTypes[list!.type as "nodes"] })],
    [path && 4, () => ({ type: "node", value: call("nodes", variable(path!.name)) })],
  );
  return { kind: "UNWIND", list: value, alias: scope.declare(element).name };
}

function drawCall(scope: Scope): Clause {
  const { draw } = scope;
  const imports = draw.chance(0.3) ? [] : draw.some(scope.variables, 0.7);
  const optional = draw.chance(0.12);
  const inners = draw.chance(0.25) ? [scope.nested(imports), scope.nested(imports)] : [scope.nested(imports)];
  const bodies = inners.map((inner) => [drawMatch(inner), ...(draw.chance(0.25) ? [drawReadingClause(inner)] : [])]);
  const taken = [scope, ...inners].flatMap(({ variables }) => variables.map(({ name }) => name));
  const endings = inners.length > 1 ? drawUnionEndings(inners, taken) : [drawProjection(inners[0], "RETURN", taken)];
  for (const column of inners[0].variables) scope.variables.push({ ...column, isOptional: optional });
  return {
    kind: "CALL",
    optional,
    imports: imports.map(({ name }) => name),
    importsByWith: draw.chance(0.4),
    query: { branches: bodies.map((body, i) => [...body, endings[i]]), all: draw.chance(0.5) },
  };
}

/** A RETURN for each branch, with columns of the same names and types. None has a name that is `taken`. */
export function drawUnionEndings(branches: Scope[], taken: string[]): Projection[] {
  const [{ draw }] = branches;
  const hasNode = branches.every((branch) => branch.pick("node")) && draw.chance(0.6);
  const keys = draw.several(hasNode ? 0 : 1, 1, () => draw.pick(KEYS));
  const unavailable = [...taken, ...branches.flatMap(({ variables }) => variables.map(({ name }) => name))];
  return branches.map((branch) => {
    const nodes = hasNode ? [{ ...read(branch.pick("node")!), isGuarded: false }] : [];
    return projectionOf(branch, "RETURN", [...nodes, ...keys.map((key) => drawOperand(branch, key))], unavailable);
  });
}
