/** Operators as JavaScript. Each is a call of its runtime function, unless its operands allow something quicker. */
import { Kind, NUMBER } from "../../core/values/types.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { entityKindOf, mayBe, type Expr, type ExprOf, type OperatorName } from "../binder/tree/bound-expression.ts";
import type { Code } from "./code.ts";
import { emitHeld, emitId, emitValue, mayBeLarge, withId } from "./expressions.ts";
import { tableOf } from "./scans.ts";
import { emitStoredOperator, isComparison, type Comparison } from "./stored-properties.ts";

/** An operator that has a runtime function. */
type Operation = Readonly<{ name: Exclude<OperatorName, "isPresent">; args: readonly Expr[] }>;

const MAY_DEFER: readonly OperatorName[] = ["isIn", "startsWith", "endsWith", "contains", "matches", "slice"];
const NEEDS_QUERY: readonly OperatorName[] = [...MAY_DEFER, "add", "subscript", "hasAnyLabel", "buildPath"];

const COMPARISON_SYMBOLS: Record<Comparison, string> = {
  equal: "===",
  notEqual: "!==",
  less: "<",
  lessOrEqual: "<=",
  greater: ">",
  greaterOrEqual: ">=",
};
const ARITHMETIC_SYMBOLS: Partial<Record<OperatorName, string>> = { add: "+", subtract: "-", multiply: "*" };

/** The quicker forms take more code and more variables, so a huge query has them only for its first operators. */
const MOST_EXPANDED = 100;
const expandedCounts = new WeakMap<Code, number>();

function mayExpand(code: Code): boolean {
  const count = expandedCounts.get(code) ?? 0;
  expandedCounts.set(code, count + 1);
  return count < MOST_EXPANDED;
}

export function emitOperator(expr: ExprOf<"Operator">, code: Code): string {
  const { name, args } = expr;
  const kind = entityKindOf(args[0].type);
  if (name === "isPresent") return withId(args[0], code, (id) => `tx.hasNode(${id})`);
  if (kind && (name === "equal" || name === "notEqual") && entityKindOf(args[1].type) === kind) {
    return withId(args[0], code, (a) => withId(args[1], code, (b) => `${a} ${COMPARISON_SYMBOLS[name]} ${b}`));
  }
  if (kind && (name === "isNull" || name === "isNotNull")) {
    return `(${emitId(args[0], code)} ${name === "isNull" ? "===" : "!=="} ${NO_ENTITY})`;
  }
  const stored = emitStoredOperator(expr, code);
  if (stored !== undefined) return stored;
  // A list that is spelled out is another object for each row.
  if (name === "isIn" && args[1].kind !== "List" && mayExpand(code)) return emitMembership(args, code);
  const values = args.map((arg) => emitValue(arg, code));
  const symbol = isComparison(name) ? COMPARISON_SYMBOLS[name] : ARITHMETIC_SYMBOLS[name];
  const mayBeNumbers = args.every(({ type }) => mayBe(type, NUMBER.kinds));
  return symbol && mayBeNumbers && mayExpand(code)
    ? emitOnNumbers({ name, args }, symbol, values, code)
    : emitCall({ name, args }, values, code);
}

function emitCall({ name, args }: Operation, values: readonly string[], code: Code): string {
  if (name === "add" && args.some(({ type }) => type.kinds & Kind.List)) {
    return code.paced(code.call("addOrJoin", ...values, "q"));
  }
  const call = code.call(name, ...values, ...(isComparison(name) || NEEDS_QUERY.includes(name) ? ["q"] : []));
  if (MAY_DEFER.includes(name)) return code.paced(call, name === "matches" ? "always" : "usually");
  return isComparison(name) && args.every(({ type }) => mayBeLarge(type)) ? code.paced(call) : call;
}

/**
 * Writes out the case of two plain numbers. V8 then learns at each place whether they are small integers, which it cannot
 * in a function that all queries share. `runtime/operators/arithmetic.ts` explains the test of the result.
 */
function emitOnNumbers(expr: Operation, symbol: string, values: readonly string[], code: Code): string {
  const [a, b] = values.map(() => code.mutable("null"));
  const areNumbers = `${a} = ${values[0]}, ${b} = ${values[1]}, typeof ${a} === "number" && typeof ${b} === "number"`;
  const general = emitCall(expr, [a, b], code);
  if (isComparison(expr.name)) return `(${areNumbers} ? ${a} ${symbol} ${b} : ${general})`;
  const result = code.mutable("0");
  const isSafe = (js: string): string => `Number.isSafeInteger(${js})`;
  const hasItsForm = `${isSafe(`${result} = ${a} ${symbol} ${b}`)} === (${isSafe(a)} && ${isSafe(b)})`;
  return `(${areNumbers} && ${hasItsForm} ? ${result}${symbol === "*" ? " + 0" : ""} : ${general})`;
}

function emitMembership([value, list]: readonly Expr[], code: Code): string {
  const site = code.hoist(
    entityKindOf(value.type)
      ? `new ${code.runtime("EntityMembership")}(q, ${tableOf(value)})`
      : `new ${code.runtime("ValueMembership")}(q)`,
  );
  return code.paced(`${site}.test(${emitHeld(value, code)}, ${emitValue(list, code)})`);
}
