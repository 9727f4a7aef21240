import type { Entity, Instant, Node, Path, Relationship, Value } from "../graph.ts";
import type { Expression, FunctionName, Operator } from "../model.ts";
import { runClauses } from "./clauses.ts";
import { allOf, anyOf, compare, equals, negate, typeOf, type Truth } from "./comparisons.ts";
import { NoAnswer, type Evaluation, type Row } from "./evaluation.ts";
import { matchPatterns } from "./patterns.ts";

export function holds(condition: Expression | undefined, row: Row, evaluation: Evaluation): boolean {
  return condition === undefined || evaluate(condition, row, evaluation) === true;
}

export function evaluate(expression: Expression, row: Row, evaluation: Evaluation): Value {
  const valueOf = (part: Expression): Value => evaluate(part, row, evaluation);
  switch (expression.kind) {
    case "constant":
      return expression.value;
    case "variable":
      if (!(expression.name in row)) throw new Error(`The variable ${expression.name} is not in scope.`);
      return row[expression.name];
    case "property": {
      const owner = valueOf(expression.of);
      if (owner === null) return null;
      if (expression.key === "year") return BigInt((owner as Instant).text.slice(0, 4));
      return (owner as Entity).properties[expression.key] ?? null;
    }
    case "hasLabel":
      return (valueOf(expression.of) as Node | null)?.labels.includes(expression.label) ?? null;
    case "list":
      return expression.items.map(valueOf);
    case "not":
      return negate(valueOf(expression.operand) as Truth);
    case "isNull":
      return (valueOf(expression.operand) === null) !== expression.negated;
    case "binary": {
      const { operator } = expression;
      const left = valueOf(expression.left);
      // The left side guards the right one, as in `n <> 0 AND 10 / n > 1`.
      if ((operator === "AND" && left === false) || (operator === "OR" && left === true)) return left;
      return applyOperator(left, operator, valueOf(expression.right), evaluation);
    }
    case "function":
      return applyFunction(expression.name, expression.arguments.map(valueOf), evaluation);
    case "case":
      return valueOf(valueOf(expression.when) === true ? expression.then : expression.otherwise);
    case "quantifier": {
      const { name, variable, where } = expression;
      const list = valueOf(expression.list) as Value[] | null;
      if (list === null) return null;
      const truths = list.map((item) => {
        evaluation.step();
        return evaluate(where, { ...row, [variable]: item }, evaluation) as Truth;
      });
      return name === "all" ? allOf(truths) : name === "any" ? anyOf(truths) : negate(anyOf(truths));
    }
    case "pattern":
      return matchPatterns([expression.pattern], row, evaluation).length > 0;
    case "comprehension":
      return evaluation.unordered(
        matchPatterns([expression.pattern], row, evaluation)
          .filter((match) => holds(expression.where, match, evaluation))
          .map((match) => evaluate(expression.value, match, evaluation)),
      );
    case "subquery": {
      const { rows, isOrdered } = runClauses(expression.clauses, row, evaluation);
      if (expression.form === "EXISTS") return rows.length > 0;
      if (expression.form === "COUNT") return BigInt(rows.length);
      const list = rows.map((each) => Object.values(each)[0]);
      return isOrdered ? list : evaluation.unordered(list);
    }
    case "aggregate":
      throw new Error("An aggregate must be a whole item of a projection.");
  }
}

function applyOperator(left: Value, operator: Operator, right: Value, evaluation: Evaluation): Value {
  switch (operator) {
    case "AND":
      return allOf([left, right] as Truth[]);
    case "OR":
      return anyOf([left, right] as Truth[]);
    case "XOR":
      return left === null || right === null ? null : left !== right;
    case "IN":
      if (right === null) return null;
      return anyOf((right as Value[]).map((item) => (evaluation.step(), equals(left, item))));
    case "STARTS WITH":
    case "CONTAINS":
      if (typeof left !== "string" || typeof right !== "string") return null;
      return operator === "CONTAINS" ? left.includes(right) : left.startsWith(right);
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return calculate(left, operator, right);
    default:
      return compare(left, operator, right);
  }
}

export function calculate(left: Value, operator: "+" | "-" | "*" | "/" | "%", right: Value): Value {
  if (left === null || right === null) return null;
  if (typeOf(left) !== "number" || typeOf(right) !== "number") throw new NoAnswer("arithmetic on another type");
  // JavaScript's operators give Cypher's results on two bigints as on two doubles, but its types allow only one form.
  const [a, b] = (typeof left === typeof right ? [left, right] : [Number(left), Number(right)]) as number[];
  if (operator === "+") return a + b;
  if (operator === "-") return a - b;
  if (operator === "*") return a * b;
  if (Number(b) === 0) throw new NoAnswer("division by zero");
  return operator === "/" ? a / b : a % b;
}

function applyFunction(name: FunctionName, values: Value[], evaluation: Evaluation): Value {
  if (name === "coalesce") return values.find((value) => value !== null) ?? null;
  const [value] = values;
  if (value === null) return null;
  switch (name) {
    case "id":
      return BigInt((value as Entity).id);
    case "type":
      return (value as Relationship).type;
    case "labels":
      return evaluation.unordered([...(value as Node).labels]);
    case "size":
      return BigInt((value as Value[] | string).length);
    case "length":
      return BigInt((value as Path).relationships.length);
    case "nodes":
    case "relationships":
      return (value as Path)[name];
    case "toLower":
      return (value as string).toLowerCase();
    case "abs":
      return typeof value === "bigint" ? (value < 0n ? -value : value) : Math.abs(value as number);
  }
}
