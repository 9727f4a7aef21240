/**
 * Expressions as JavaScript. Each function may write statements, and returns an expression to be
 * evaluated once, after them. Nodes and relationships of a known type stay bare ids until a value is needed.
 */
import { unreachable } from "../../core/errors.ts";
import { commonComponent } from "../../core/temporal/common-components.ts";
import { Kind, type ValueType } from "../../core/values/types.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import {
  entityKindOf,
  isOnly,
  type Expr,
  type ExprOf,
  type Token,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { SIZED_KINDS } from "../runtime/sliced/pace.ts";
import { emitCached } from "./cached-values.ts";
import { emitCall, emitModuleCall } from "./calls.ts";
import type { Code } from "./code.ts";
import { emitComprehension, emitQuantifier, emitReduce, emitSubquery } from "./iteration.ts";
import { emitOperator } from "./operators.ts";
import { emitStoredComponent, storedProperty } from "./stored-properties.ts";

export function emitValue(expr: Expr, code: Code): string {
  switch (expr.kind) {
    case "Constant":
      return code.value(expr.value);
    case "Literal":
      return `literals[${expr.slot}]`;
    case "Parameter":
      return `parameters[${expr.slot}]`;
    case "Variable":
      return boxed(expr.variable, code);
    case "Property":
      return emitProperty(expr, code);
    case "HasLabel":
      return emitHasLabel(expr, code);
    case "IsTyped":
      return code.paced(code.call("hasTypePaced", emitValue(expr.subject, code), code.data(expr.expected), "q"));
    case "Operator":
      return emitOperator(expr, code);
    case "Call":
      return emitCall(expr, code);
    case "ModuleCall":
      return emitModuleCall(expr, code);
    case "And":
    case "Or":
      return emitLogical(expr, code);
    case "List":
      return emitMembers(expr.args, code);
    case "Map":
      return emitMap(expr, code);
    case "Case":
      return emitCase(expr, code);
    case "Let":
      emitAssignment(expr.variable, expr.value, code);
      return emitValue(expr.body, code);
    case "Cached":
      return emitCached(expr, code);
    case "Attempt": {
      const result = code.mutable("null");
      code.attempt(() => code.line(`${result} = ${emitValue(expr.value, code)};`));
      return result;
    }
    case "Comprehension":
      return emitComprehension(expr, code);
    case "Quantifier":
      return emitQuantifier(expr, code);
    case "Reduce":
      return emitReduce(expr, code);
    case "Subquery":
      return emitSubquery(expr, code);
    default:
      return unreachable(expr);
  }
}

export function emitList(items: readonly Expr[], code: Code): string {
  return `[${items.map((item) => emitValue(item, code)).join(", ")}]`;
}

function emitMap({ keys, args, base }: ExprOf<"Map">, code: Code): string {
  if (!base) return code.call("buildMap", code.data(keys), emitMembers(args, code));
  const subject = emitValue(base, code);
  return code.paced(code.call("extendMap", code.data(keys), emitMembers(args, code), subject, "q"));
}

/** The query's text bounds what it spells out, and a client or the store what they supply. */
const OF_BOUNDED_EXTENT: readonly Expr["kind"][] = ["Constant", "Parameter", "Property", "List", "Map"];

function emitMembers(members: readonly Expr[], code: Code): string {
  const values = members.map((member) => {
    const value = emitValue(member, code);
    const isBounded =
      !(member.type.kinds & (Kind.List | Kind.Map)) ||
      (OF_BOUNDED_EXTENT.includes(member.kind) && (member.kind !== "Property" || storedProperty(member) !== undefined));
    return isBounded ? value : code.paced(code.call("nestablePaced", value, "q"));
  });
  return `[${values.join(", ")}]`;
}

export function emitToken(token: Token, code: Code): string {
  return typeof token === "string" ? code.data(token) : emitValue(token, code);
}

export function emitTokens(tokens: readonly Token[], code: Code): string {
  return `[${tokens.map((token) => emitToken(token, code)).join(", ")}]`;
}

/** For an expression that is a node, a relationship or null. */
export function emitId(expr: Expr, code: Code): string {
  if (expr.kind === "Variable" && entityKindOf(expr.type)) return code.read(expr.variable);
  return code.call("idOf", emitValue(expr, code));
}

/** The form in which a variable of the expression's own type holds it. */
export function emitHeld(expr: Expr, code: Code): string {
  return entityKindOf(expr.type) ? emitId(expr, code) : emitValue(expr, code);
}

/** True, false or null. */
export function emitTruth(expr: Expr, code: Code): string {
  const value = emitValue(expr, code);
  return isOnly(expr.type, Kind.Boolean) ? value : code.call("asBoolean", value);
}

export function emitCondition(expr: Expr, code: Code): string {
  return `${emitTruth(expr, code)} === true`;
}

function emitAssignment(variable: Variable, value: Expr, code: Code): void {
  code.assign(variable, entityKindOf(variable.type) ? emitId(value, code) : emitValue(value, code));
}

export function emitProject({ assignments }: OperatorOf<"Project">, code: Code): void {
  for (const { variable, value } of assignments) code.block("", () => emitAssignment(variable, value, code));
}

/** Assigns JavaScript that gives a value. */
export function assignValue(variable: Variable, js: string, code: Code): void {
  code.assign(variable, entityKindOf(variable.type) ? code.call("idOf", js) : js);
}

export function boxed(variable: Variable, code: Code): string {
  return entityKindOf(variable.type) ? boxedId(code.read(variable), variable.type, code) : code.read(variable);
}

export function boxedId(id: string, type: ValueType, code: Code): string {
  return code.call(entityKindOf(type) === "node" ? "nodeValue" : "relationshipValue", id);
}

/** `use(id)`, or null if the entity is. */
export function withId(entity: Expr, code: Code, use: (id: string) => string): string {
  const id = code.stash(emitId(entity, code));
  return `(${id} === ${NO_ENTITY} ? null : ${use(id)})`;
}

function emitProperty(expr: ExprOf<"Property">, code: Code): string {
  const { subject, key } = expr;
  const kind = entityKindOf(subject.type);
  const cell = subject.kind === "Variable" && code.readCell(subject.variable, key);
  if (cell) return cell;
  if (!kind && (key === "nodes" || key === "edges")) {
    return code.paced(code.call("graphProperty", emitValue(subject, code), code.data(key), "q"));
  }
  if (!kind) return emitStoredComponent(expr, code) ?? emitKeyOfValue(expr, code);
  return withId(subject, code, (id) => `tx.${kind}Property(${id}, ${code.constant({ kind: "key", name: key })})`);
}

function emitKeyOfValue({ subject, key }: ExprOf<"Property">, code: Code): string {
  const [value, name, component] = [emitValue(subject, code), code.data(key), commonComponent(key)];
  return component === undefined
    ? code.call("property", value, name, "q")
    : code.call("componentOrProperty", value, component, name, "q");
}

function emitHasLabel({ subject, label }: ExprOf<"HasLabel">, code: Code): string {
  if (entityKindOf(subject.type) !== "node" || typeof label !== "string") {
    return code.call("hasLabel", emitValue(subject, code), emitToken(label, code), "q");
  }
  return withId(subject, code, (id) => `tx.hasLabel(${id}, ${code.constant({ kind: "label", name: label })})`);
}

export function mayBeLarge({ kinds }: ValueType): boolean {
  return (kinds & SIZED_KINDS) !== 0;
}

/** Stops at the first operand that decides, and stays flat however many there are. */
function emitLogical({ kind, args }: ExprOf<"And" | "Or">, code: Code): string {
  const deciding = kind === "Or";
  const result = code.mutable(String(!deciding));
  const label = code.fresh("decided");
  code.block(`${label}:`, () => {
    for (const arg of args) {
      code.block("", () => {
        const truth = code.stash(emitTruth(arg, code));
        code.line(`if (${truth} === ${deciding}) { ${result} = ${deciding}; break ${label}; }`);
        code.line(`if (${truth} === null) ${result} = null;`);
      });
    }
  });
  return result;
}

function emitCase({ branches, otherwise }: ExprOf<"Case">, code: Code): string {
  const result = code.mutable("null");
  const label = code.fresh("chosen");
  code.block(`${label}:`, () => {
    for (const { when, then } of branches) {
      code.block(`if (${emitCondition(when, code)})`, () =>
        code.line(`${result} = ${emitValue(then, code)}; break ${label};`),
      );
    }
    code.line(`${result} = ${emitValue(otherwise, code)};`);
  });
  return result;
}
