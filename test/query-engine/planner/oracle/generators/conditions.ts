/** Predicates, in the shapes that a planner turns into seeks, joins, semi-joins and set lookups. */
import { KEYS } from "../graph.ts";
import { binary, call, constant, isNull, not, property, variable, type Expression } from "../model.ts";
import { LABELS } from "./graphs.ts";
import { drawPattern } from "./patterns.ts";
import type { Scope, Variable } from "./scope.ts";
import {
  DEEPEST,
  drawComputed,
  drawConstantList,
  drawCount,
  drawOperand,
  drawScalar,
  drawSubquery,
  drawSubqueryList,
  read,
  type Typed,
} from "./values.ts";

const INEQUALITIES = ["<", "<=", ">", ">=", "<>"] as const;

const and = (left: Expression, right: Expression): Expression => binary(left, "AND", right);
const or = (left: Expression, right: Expression): Expression => binary(left, "OR", right);

/** A WHERE that drops rows. It may guard a variable, by which later clauses then divide. */
export function drawFilter(scope: Scope): Expression {
  const { draw } = scope;
  const conjuncts = draw.several(1, draw.pick([1, 1, 2, 3]), () => drawCondition(scope));
  const entity = scope.pick("node", "relationship");
  if (!entity || !draw.chance(0.1)) return conjuncts.reduce(and);
  scope.variables = scope.variables.map((each) => (each === entity ? { ...each, isGuarded: true } : each));
  return [...conjuncts.slice(1), drawGuard(scope, entity)].reduce(and);
}

export function drawQuotient({ name }: Variable): Expression {
  return binary(constant(10n), "/", property(name, "n"));
}

/** It holds only where `n` is not 0. Some are costly or read two variables, which tempts a planner to delay them. */
function drawGuard(scope: Scope, { name }: Variable): Expression {
  const n = property(name, "n");
  return scope.draw.oneOf(
    [3, () => binary(n, scope.draw.pick(["<>", ">"]), scope.constant(0n))],
    [1, () => binary(n, "IN", scope.constant([-1n, 1n, 2n]))],
    [
      2,
      () => binary(binary(n, "*", call("coalesce", drawOperand(scope, "n").value, constant(1n))), "<>", constant(0n)),
    ],
    [scope.depth < DEEPEST && 1, () => binary(n, ">", drawCount(scope).value)],
  );
}

export function drawCondition(scope: Scope): Expression {
  const { draw } = scope;
  const entity = scope.pick("node", "relationship");
  const node = scope.pick("node");
  const optional = draw.pick(scope.variables.filter(({ isOptional }) => isOptional));
  const guarded = scope.variables.find(({ isGuarded }) => isGuarded);
  const list = scope.pick("nodes", "scalars");
  const walk = scope.pick("path", "relationships", "nodes");
  const canNest = scope.depth < DEEPEST;
  const maybeNot = (condition: Expression): Expression => (draw.chance(0.4) ? not(condition) : condition);
  const part = (): Expression => drawCondition(scope);
  return draw.oneOf(
    [6, () => drawEquality(scope)],
    [5, () => compareToConstant(scope, drawScalar(scope))],
    [1.5, () => drawRange(scope)],
    [5, () => drawJoin(scope)],
    [1.5, () => drawEqualityChain(scope)],
    [2.5, () => drawAlternatives(scope)],
    [2.5, () => maybeNot(drawMembership(scope))],
    [1.5, () => isNull(drawOperand(scope).value, draw.chance(0.7))],
    [1, () => drawTextTest(scope)],
    [2, () => binary(part(), draw.pick(["OR", "OR", "AND", "XOR"]), part())],
    [1, () => not(part())],
    [0.3, () => isNull(drawJoin(scope), draw.chance(0.5))],
    [0.3, () => compareToConstant(scope, { type: "scalar", key: "n", value: scope.constantFor("n") })],
    [entity && 2, () => drawIdentityTest(scope, entity!)],
    [entity && 1.5, () => drawGuardedDivision(scope, entity!)],
    [guarded && 15, () => binary(drawQuotient(guarded!), draw.pick([">", "=", "<="]), drawOperand(scope, "n").value)],
    [node && 2.5, () => maybeNot(drawLabelTest(scope, node!))],
    [optional && 16, () => drawOptionalTest(scope, optional)],
    [list && 20, () => maybeNot(drawListLookup(scope, read(list!)))],
    [walk && 6, () => drawQuantifier(scope, walk!)],
    [node && 4, () => maybeNot(drawPatternPredicate(scope))],
    [canNest && 2.5, () => maybeNot(drawSubquery(scope, "EXISTS"))],
    [canNest && 1.5, () => compareToConstant(scope, drawCount(scope))],
    [canNest && 0.7, () => maybeNot(drawListLookup(scope, drawSubqueryList(scope)))],
  );
}

function drawEquality(scope: Scope, { value, key, witness }: Typed = drawOperand(scope)): Expression {
  const other = scope.constantFor(key!, witness);
  return scope.draw.chance(0.85) ? binary(value, "=", other) : binary(other, "=", value);
}

function compareToConstant(scope: Scope, { value, key, witness }: Typed): Expression {
  const operator = scope.draw.pick([...INEQUALITIES, "="] as const);
  const other = scope.constantFor(key!, witness);
  return scope.draw.chance(0.85) ? binary(value, operator, other) : binary(other, operator, value);
}

function drawRange(scope: Scope): Expression {
  const { value, key, witness } = drawOperand(scope);
  const above = binary(value, scope.draw.pick([">", ">=", ">="]), scope.constantFor(key!, witness));
  return and(above, binary(value, scope.draw.pick(["<", "<="]), scope.constantFor(key!)));
}

function drawTextTest(scope: Scope): Expression {
  const { draw } = scope;
  const text = drawOperand(scope, draw.pick(["s", "s", "x"])).value;
  return binary(text, draw.pick(["STARTS WITH", "STARTS WITH", "CONTAINS"]), scope.constant(draw.pick(["a", "b", ""])));
}

export function drawJoin(scope: Scope): Expression {
  const { draw } = scope;
  const key = draw.pick([...KEYS, "x"] as const);
  const isComputed = draw.chance(0.3);
  const side = (): Expression =>
    isComputed ? drawComputed(scope, key).value : drawOperand(scope, draw.chance(0.85) ? key : "f").value;
  const left = side();
  let right = side();
  // An operand that meets itself says little, so it gets two more tries.
  for (let tries = 0; tries < 2 && ownerOf(left) === ownerOf(right); tries++) right = side();
  return binary(left, draw.chance(0.75) ? "=" : draw.pick(INEQUALITIES), right);
}

function ownerOf(expression: Expression): string | undefined {
  if (expression.kind === "property") return ownerOf(expression.of);
  if (expression.kind === "binary") return ownerOf(expression.left);
  if (expression.kind === "function") return ownerOf(expression.arguments[0]);
  return expression.kind === "variable" ? expression.name : undefined;
}

/** `a = b AND b = c`, from which a planner infers `a = c`. */
function drawEqualityChain(scope: Scope): Expression {
  const middle = drawOperand(scope);
  const link = (): Expression => binary(drawOperand(scope, middle.key).value, "=", middle.value);
  const last = scope.draw.oneOf(
    [3, () => drawEquality(scope, middle)],
    [1, () => compareToConstant(scope, middle)],
    [1, link],
  );
  return and(link(), last);
}

/** An OR whose branches can each be a seek, and may overlap. */
function drawAlternatives(scope: Scope): Expression {
  const [first, second] = [drawOperand(scope), drawOperand(scope)];
  const branch = scope.draw.pick([
    () => drawEquality(scope, first),
    () => drawEquality(scope, scope.draw.pick([first, second])),
    () => and(drawEquality(scope, first), drawEquality(scope, second)),
    () => (scope.draw.chance(0.5) ? drawEquality(scope) : compareToConstant(scope, first)),
  ]);
  return scope.draw.several(2, 3, branch).reduce(or);
}

function drawMembership(scope: Scope): Expression {
  const { value, key, witness } = drawOperand(scope);
  return binary(value, "IN", drawConstantList(scope, key!, witness));
}

function drawListLookup(scope: Scope, list: Typed): Expression {
  if (list.type === "scalars") return binary(drawOperand(scope, list.key).value, "IN", list.value);
  const node = scope.pick("node");
  return binary(node ? variable(node.name) : constant(null), "IN", list.value);
}

/** Only the ids of the loaded graph are certain, so `id()` is compared with those and nothing else. */
function drawIdentityTest(scope: Scope, { name, type, witness }: Variable): Expression {
  const id = call("id", variable(name));
  const other = scope.draw.pick(scope.variables.filter((each) => each.type === type && each.name !== name));
  const known = (): Expression => scope.constantFor("id", type === "node" ? witness : undefined);
  return scope.draw.oneOf(
    [1, () => binary(id, "=", known())],
    [1, () => binary(id, "IN", { kind: "list", items: [known(), known(), scope.constantFor("id")] })],
    [other && 5, () => binary(variable(name), scope.draw.pick(["=", "<>", "<>"]), variable(other.name))],
  );
}

function drawLabelTest({ draw }: Scope, { name, witness }: Variable): Expression {
  const own = witness?.kind === "node" && draw.chance(0.7) ? draw.pick(witness.labels) : undefined;
  return { kind: "hasLabel", of: variable(name), label: own ?? draw.pick(LABELS) };
}

/** Some of these reject a null, and some that look alike do not. */
export function drawOptionalTest(scope: Scope, optional: Variable): Expression {
  const { draw } = scope;
  const key = draw.pick(KEYS);
  const value = property(optional.name, key);
  const other = scope.constantFor(key, optional.witness);
  const isEntity = optional.type === "node" || optional.type === "relationship";
  return draw.oneOf(
    [5, () => isNull(variable(optional.name), draw.chance(0.4))],
    [optional.type === "node" && 3, () => not(drawLabelTest(scope, optional))],
    [isEntity && 1, () => isNull(value, draw.chance(0.4))],
    [isEntity && 1, () => binary(call("coalesce", value, other), "=", scope.constant(other.value))],
    [isEntity && 1, () => not(binary(value, "IN", draw.pick([constant([]), drawConstantList(scope, key)])))],
    [isEntity && 1, () => or(binary(value, "=", other), drawEquality(scope))],
    [isEntity && 2, () => binary(value, draw.pick(INEQUALITIES), other)],
  );
}

function drawGuardedDivision(scope: Scope, entity: Variable): Expression {
  const test = binary(drawQuotient(entity), ">", constant(1n));
  const isZero = binary(property(entity.name, "n"), "=", constant(0n));
  return scope.draw.oneOf<Expression>(
    [4, () => and(drawGuard(scope, entity), test)],
    [1, () => or(isZero, test)],
    [1, () => ({ kind: "case", when: isZero, then: constant(false), otherwise: test })],
  );
}

function drawQuantifier(scope: Scope, walk: Variable): Expression {
  const inner = scope.nested();
  const members = walk.type === "path" ? scope.draw.pick(["nodes", "relationships"] as const) : walk.type;
  const list = walk.type === "path" ? call(members as "nodes", variable(walk.name)) : variable(walk.name);
  const { name } = inner.declare({ type: members === "nodes" ? "node" : "relationship" });
  const key = scope.draw.pick(KEYS);
  const other = scope.draw.chance(0.7) ? scope.constantFor(key) : drawOperand(scope, key).value;
  const where = binary(property(name, key), scope.draw.pick(INEQUALITIES), other);
  return { kind: "quantifier", name: scope.draw.pick(["all", "all", "any", "none"]), variable: name, list, where };
}

function drawPatternPredicate(scope: Scope): Expression {
  const options = { hops: scope.draw.pick([1, 1, 1, 2]), earlier: scope.variables, connection: 1, isAnonymous: true };
  return { kind: "pattern", pattern: drawPattern(scope, options) };
}
