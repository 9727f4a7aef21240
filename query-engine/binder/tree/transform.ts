/** Builds changed copies of expressions. Whatever does not change keeps its identity. */
import { unreachable } from "../../../core/errors.ts";
import { childrenOf, type Expr, type Variable } from "./bound-expression.ts";

/** Applies `change` to the direct subexpressions. The inside of a subquery is not among them. */
export function mapChildren(expr: Expr, change: (child: Expr) => Expr): Expr {
  if (expr.kind === "Subquery") return expr;
  const before = childrenOf(expr);
  if (before.length === 0) return expr;
  const after = before.map((child) => change(child));
  return after.every((child, i) => child === before[i]) ? expr : withChildren(expr, after);
}

/** `children` are in the order of `childrenOf`. */
function withChildren(expr: Expr, children: readonly Expr[]): Expr {
  const [first, second, third] = children;
  switch (expr.kind) {
    case "Constant":
    case "Literal":
    case "Parameter":
    case "Variable":
    case "Subquery":
      return expr;
    case "Property":
    case "IsTyped":
      return { ...expr, subject: first };
    case "HasLabel":
      return { ...expr, subject: first, label: typeof expr.label === "string" ? expr.label : second };
    case "Operator":
    case "Call":
    case "ModuleCall":
    case "And":
    case "Or":
    case "List":
      return { ...expr, args: children };
    case "Map":
      return expr.base ? { ...expr, base: first, args: children.slice(1) } : { ...expr, args: children };
    case "Case": {
      const branches = expr.branches.map((_, i) => ({ when: children[2 * i], then: children[2 * i + 1] }));
      return { ...expr, branches, otherwise: children.at(-1)! };
    }
    case "Let":
      return { ...expr, value: first, body: second };
    case "Cached":
    case "Attempt":
      return { ...expr, value: first };
    case "Comprehension":
      return { ...expr, list: first, where: second, result: third };
    case "Quantifier":
      return { ...expr, list: first, where: second };
    case "Reduce":
      return { ...expr, initial: first, list: second, step: third };
    default:
      return unreachable(expr);
  }
}

/** Puts values in the place of variables, outside of subqueries. */
export function substitute(expr: Expr, values: ReadonlyMap<Variable, Expr>): Expr {
  if (expr.kind === "Variable") return values.get(expr.variable) ?? expr;
  return mapChildren(expr, (child) => substitute(child, values));
}

/** A text that two expressions share only if they are the same computation. Undefined for the more involved kinds. */
export function fingerprint(expr: Expr): string | undefined {
  const head = headOf(expr);
  const parts = head === undefined ? [undefined] : childrenOf(expr).map(fingerprint);
  return parts.includes(undefined) ? undefined : `${expr.kind}${JSON.stringify(head)}(${parts.join()})`;
}

function headOf(expr: Expr): string | number | undefined {
  switch (expr.kind) {
    case "Literal":
    case "Parameter":
      return expr.slot;
    case "Variable":
      return expr.variable.id;
    case "Property":
      return expr.key;
    case "HasLabel":
      return typeof expr.label === "string" ? expr.label : undefined;
    case "Operator":
    case "Call":
      return expr.name;
    default:
      return undefined;
  }
}
