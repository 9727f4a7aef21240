/** Expressions that give scalars, lists and aggregates. Each fits its operands' types, so few of them fail. */
import { KEYS, type Key } from "../graph.ts";
import { binary, call, constant, property, variable, type Expression } from "../model.ts";
import { drawMatch } from "./clauses.ts";
import { drawCondition, drawQuotient } from "./conditions.ts";
import { drawPattern } from "./patterns.ts";
import type { Meaning, Scope, Variable } from "./scope.ts";

export type Typed = Meaning & Readonly<{ value: Expression }>;

/** Subqueries nest at most this deep. */
export const DEEPEST = 2;

const scalar = (key: Key, value: Expression): Typed => ({ type: "scalar", key, value });

export const COUNT_ROWS = scalar("n", { kind: "aggregate", name: "count" });

export function read(each: Variable): Typed {
  return { ...each, value: variable(each.name) };
}

/** A property or a scalar variable, of `key` if that is given. Without either in scope, it is a constant. */
export function drawOperand(scope: Scope, key?: Key): Typed {
  const owner = scope.pick("node", "relationship", "scalar");
  if (owner?.type === "scalar" && (key === undefined || owner.key === key)) return read(owner);
  const entity = owner?.type === "scalar" ? scope.pick("node", "relationship") : owner;
  key ??= scope.draw.pick([...KEYS, "n", "x"]);
  if (!entity) return scalar(key, scope.constantFor(key));
  return { ...scalar(key, property(entity.name, key)), witness: entity.witness };
}

/** A function of one operand. */
export function drawComputed(scope: Scope, key: Key): Typed {
  const { draw } = scope;
  const { value } = drawOperand(scope, key);
  return draw.oneOf(
    [1, () => scalar(key, call("coalesce", value, scope.constantFor(key)))],
    [key === "s" && 4, () => scalar(key, call("toLower", value))],
    [key === "s" && 1, () => scalar("n", call("size", value))],
    [key === "t" && 2, () => scalar("n", binary({ kind: "property", of: value, key: "year" }, "-", constant(2019n)))],
    [(key === "n" || key === "f") && 1, () => scalar(key, call("abs", value))],
    [(key === "n" || key === "f") && 3, () => scalar(key, binary(value, draw.pick(["+", "-"]), scope.constant(1n)))],
    [key === "id" && 4, () => scalar("n", binary(value, "%", constant(3n)))],
  );
}

export function drawScalar(scope: Scope): Typed {
  const { draw } = scope;
  const path = scope.pick("path");
  const list = scope.pick("nodes", "relationships", "scalars");
  const relationship = scope.pick("relationship");
  const guarded = scope.variables.find(({ isGuarded }) => isGuarded);
  return draw.oneOf(
    [12, () => drawOperand(scope)],
    [2, () => drawComputed(scope, draw.pick(KEYS))],
    [0.3, () => scalar("n", scope.constantFor("n"))],
    [0.4, () => scalar("n", binary(drawOperand(scope, "n").value, "*", drawOperand(scope, "n").value))],
    [guarded && 3, () => scalar("n", drawQuotient(guarded!))],
    [path && 4, () => scalar("n", call("length", variable(path!.name)))],
    [list && 3, () => scalar("n", call("size", variable(list!.name)))],
    [relationship && 0.7, () => scalar("s", call("type", variable(relationship!.name)))],
    [scope.depth < DEEPEST && 1.5, () => drawCount(scope)],
    [scope.depth < DEEPEST && 0.5, () => drawCase(scope)],
  );
}

function drawCase(scope: Scope): Typed {
  const then = drawOperand(scope);
  const otherwise = scope.constantFor(then.key!);
  return scalar(then.key!, { kind: "case", when: drawCondition(scope.nested()), then: then.value, otherwise });
}

/** How many matches a subquery or a comprehension has. */
export function drawCount(scope: Scope): Typed {
  if (scope.draw.chance(0.3)) return scalar("n", call("size", drawSubqueryList(scope).value));
  return scalar("n", drawSubquery(scope, "COUNT"));
}

export function drawSubquery(scope: Scope, form: "EXISTS" | "COUNT"): Expression {
  const inner = scope.nested();
  const { draw } = scope;
  const first = drawMatch(inner);
  const rest = draw.chance(0.15) ? [drawMatch(inner, draw.chance(0.3))] : [];
  if (draw.chance(0.85)) return { kind: "subquery", form, clauses: [first, ...rest] };
  // An aggregate gives a row even when nothing matches.
  const { value } = draw.chance(0.3) ? drawAggregate(inner) : drawOperand(inner);
  const items = [{ value, alias: inner.freshName() }];
  return { kind: "subquery", form, clauses: [first, ...rest, { kind: "RETURN", items, distinct: draw.chance(0.6) }] };
}

/** A pattern comprehension or a COLLECT subquery. */
export function drawSubqueryList(scope: Scope): Typed {
  const { draw } = scope;
  const inner = scope.nested();
  if (draw.chance(0.55)) {
    const pattern = drawPattern(inner, { hops: draw.pick([1, 1, 2]), earlier: scope.variables, connection: 0.85 });
    const where = draw.chance(0.45) ? drawCondition(inner) : undefined;
    const element = drawElement(inner);
    return listOf(element, { kind: "comprehension", pattern, where, value: element.value });
  }
  const match = drawMatch(inner);
  const element = drawElement(inner);
  const alias = inner.freshName();
  const isTop = element.type === "scalar" && draw.chance(0.4);
  const top = isTop && { orderBy: [{ value: variable(alias), descending: draw.chance(0.5) }], limit: constant(2n) };
  const items = [{ value: element.value, alias }];
  const last = { kind: "RETURN" as const, items, distinct: draw.chance(0.2), ...top };
  return listOf(element, { kind: "subquery", form: "COLLECT", clauses: [match, last] });
}

function drawElement(scope: Scope): Typed {
  const node = scope.pick("node");
  return node && scope.draw.chance(0.4) ? read(node) : drawScalar(scope);
}

function listOf({ type, key, witness }: Meaning, value: Expression): Typed {
  return { type: type === "node" ? "nodes" : "scalars", key, witness, value };
}

/** A list of values of `key`, with repeats and nulls, and now and then long enough to be made a set. */
export function drawConstantList(scope: Scope, key: Key, witness?: Meaning["witness"]): Expression {
  const { draw } = scope;
  const items = draw.several(draw.chance(0.05) ? 0 : 2, draw.chance(0.15) ? 40 : 4, () =>
    draw.chance(0.1) ? constant(null) : scope.constantFor(key, draw.chance(0.4) ? witness : undefined),
  );
  if (items.length < 5 && draw.chance(0.4)) return { kind: "list", items };
  return { ...scope.constant(items.map(({ value }) => value)), key };
}

export function drawAggregate(scope: Scope): Typed {
  const { draw } = scope;
  const entity = scope.pick("node", "relationship");
  const distinct = draw.chance(0.3);
  const count = (argument: Expression): Typed => scalar("n", { kind: "aggregate", name: "count", distinct, argument });
  const total = (name: "sum" | "avg"): Typed => {
    const { key, value } = drawOperand(scope, draw.pick(["n", "f", "id"]));
    // The sum of means would depend on the order of its terms, so a mean counts as a value of any type.
    return scalar(name === "avg" ? "x" : key!, {
      kind: "aggregate",
      name,
      distinct: draw.chance(0.1),
      argument: value,
    });
  };
  const extreme = (): Typed => {
    const { key, value } = drawScalar(scope);
    return scalar(key!, { kind: "aggregate", name: draw.pick(["min", "max"]), argument: value });
  };
  const collect = (): Typed => {
    const element = drawElement(scope);
    return listOf(element, { kind: "aggregate", name: "collect", distinct, argument: element.value });
  };
  return draw.oneOf(
    [6, () => COUNT_ROWS],
    [entity && 4, () => count(variable(entity!.name))],
    [1.5, () => count(drawOperand(scope).value)],
    [2.5, () => total("sum")],
    [1, () => total("avg")],
    [3, extreme],
    [3, collect],
  );
}
