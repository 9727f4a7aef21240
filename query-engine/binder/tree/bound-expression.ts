/** An expression with its names resolved, its type known and its syntactic sugar gone. */
import { unreachable } from "../../../core/errors.ts";
import { ANY, BOOLEAN, Kind, kindOf, listOf, unionOfTwo, type ValueType } from "../../../core/values/types.ts";
import { isList, type Value } from "../../../core/values/value.ts";
import type { EntityKind } from "../../../storage/tables/entity-table.ts";
import type { Quantifier } from "../../ast/ast.ts";
import type { Step } from "./steps.ts";

/** Compared by identity. Static types say nothing about null: any variable or expression may be null. */
export type Variable = Readonly<{ id: number; name: string; type: ValueType }>;

/** A label, type or key: as written, or computed for each row. */
export type Token = string | Expr;

/** Each is the runtime function of the same name. */
export type OperatorName =
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "modulo"
  | "power"
  | "negate"
  | "unaryPlus"
  | "equal"
  | "notEqual"
  | "less"
  | "lessOrEqual"
  | "greater"
  | "greaterOrEqual"
  | "isIn"
  | "startsWith"
  | "endsWith"
  | "contains"
  | "matches"
  | "not"
  | "xor"
  | "isNull"
  | "isNotNull"
  | "subscript"
  | "slice"
  | "asNode"
  | "asRelationship"
  | "isPresent"
  | "hasAnyLabel"
  | "areDisjoint"
  | "buildPath"
  | "virtualPart";

/** The same comparison with its operands swapped. */
export const MIRRORED: Partial<Record<OperatorName, OperatorName>> = {
  equal: "equal",
  less: "greater",
  lessOrEqual: "greaterOrEqual",
  greater: "less",
  greaterOrEqual: "lessOrEqual",
};

type Node<Name extends string, Fields> = Readonly<{ kind: Name; type: ValueType } & Fields>;

export type Expr =
  | Node<"Constant", { value: Value }>
  /** A literal that was lifted out of the text, and so differs between runs of one plan. */
  | Node<"Literal", { slot: number }>
  | Node<"Parameter", { slot: number }>
  | Node<"Variable", { variable: Variable }>
  | Node<"Property", { subject: Expr; key: string }>
  /** Also tests the type of a relationship. */
  | Node<"HasLabel", { subject: Expr; label: Token }>
  | Node<"IsTyped", { subject: Expr; expected: ValueType }>
  | Node<"Operator", { name: OperatorName; args: readonly Expr[] }>
  | Node<"Call", { name: string; args: readonly Expr[] }>
  | Node<"ModuleCall", { name: string; args: readonly Expr[] }>
  | Node<"And", { args: readonly Expr[] }>
  | Node<"Or", { args: readonly Expr[] }>
  | Node<"List", { args: readonly Expr[] }>
  /** Starts from the properties of `base`, if there is one. */
  | Node<"Map", { keys: readonly string[]; args: readonly Expr[]; base?: Expr }>
  | Node<"Case", { branches: readonly Readonly<{ when: Expr; then: Expr }>[]; otherwise: Expr }>
  /** Evaluates `value` once for a `body` that mentions it several times. */
  | Node<"Let", { variable: Variable; value: Expr; body: Expr }>
  /**
   * The planner's: evaluates `value` when first needed, and again only after one of `keys` has changed. With a `node`,
   * the value is a count or a truth, and one is kept for each such node.
   */
  | Node<"Cached", { value: Expr; keys: readonly Variable[]; node?: Variable }>
  /** The planner's: null if `value` raises an error. */
  | Node<"Attempt", { value: Expr }>
  | Node<"Comprehension", { variable: Variable; list: Expr; where: Expr; result: Expr }>
  | Node<"Quantifier", { quantifier: Quantifier; variable: Variable; list: Expr; where: Expr }>
  | Node<"Reduce", { accumulator: Variable; initial: Expr; variable: Variable; list: Expr; step: Expr }>
  /** `captures` are the outer variables that it reads. Only "collect" has a `result`. */
  | Node<
      "Subquery",
      { form: "exists" | "count" | "collect"; steps: readonly Step[]; captures: readonly Variable[]; result?: Variable }
    >;

export type ExprOf<Name extends Expr["kind"]> = Extract<Expr, { kind: Name }>;

export function constant(value: Value): Expr {
  return { kind: "Constant", value, type: typeOfValue(value) };
}

export function reference(variable: Variable): Expr {
  return { kind: "Variable", variable, type: variable.type };
}

export function operator(name: OperatorName, type: ValueType, ...args: Expr[]): Expr {
  return { kind: "Operator", name, args, type };
}

export function connect(kind: "And" | "Or", args: readonly Expr[]): Expr {
  return args.length === 1 ? args[0] : { kind, args, type: BOOLEAN };
}

export function conjunctsOf(expr: Expr): Expr[] {
  return expr.kind === "And" ? expr.args.flatMap(conjunctsOf) : [expr];
}

export function commonType(types: readonly ValueType[]): ValueType {
  return types.reduce(unionOfTwo, { kinds: 0 });
}

export function typeOfValue(value: Value): ValueType {
  return isList(value) ? listOf(commonType(value.map(typeOfValue))) : { kinds: kindOf(value) };
}

/** Whether a value of `type` that is not null can only be of these kinds. */
export function isOnly(type: ValueType, kinds: number): boolean {
  return (type.kinds & ANY.kinds & ~kinds) === 0;
}

/** Whether a value of `type` could be of these kinds, or could only be null. */
export function mayBe(type: ValueType, kinds: number): boolean {
  return (type.kinds & ANY.kinds & kinds) !== 0 || isOnly(type, 0);
}

/** Such variables and expressions are held as bare ids. */
export function entityKindOf(type: ValueType): EntityKind | undefined {
  const kinds = type.kinds & ANY.kinds;
  return kinds === Kind.Node ? "node" : kinds === Kind.Relationship ? "relationship" : undefined;
}

const NO_CHILDREN: readonly Expr[] = [];

/** The direct subexpressions. The inside of a subquery is not among them. */
export function childrenOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "Constant":
    case "Literal":
    case "Parameter":
    case "Variable":
      return NO_CHILDREN;
    case "Property":
    case "IsTyped":
      return [expr.subject];
    case "HasLabel":
      return typeof expr.label === "string" ? [expr.subject] : [expr.subject, expr.label];
    case "Operator":
    case "Call":
    case "ModuleCall":
    case "And":
    case "Or":
    case "List":
      return expr.args;
    case "Map":
      return expr.base ? [expr.base, ...expr.args] : expr.args;
    case "Case":
      return [...expr.branches.flatMap(({ when, then }) => [when, then]), expr.otherwise];
    case "Let":
      return [expr.value, expr.body];
    case "Cached":
    case "Attempt":
      return [expr.value];
    case "Comprehension":
      return [expr.list, expr.where, expr.result];
    case "Quantifier":
      return [expr.list, expr.where];
    case "Reduce":
      return [expr.initial, expr.list, expr.step];
    case "Subquery":
      return expr.captures.map(reference);
    default:
      return unreachable(expr);
  }
}

export function computed(tokens: readonly Token[]): Expr[] {
  return tokens.filter((token) => typeof token !== "string");
}

export function forEachNode(expr: Expr, visit: (node: Expr) => void): void {
  visit(expr);
  for (const child of childrenOf(expr)) forEachNode(child, visit);
}

export function someNode(expr: Expr, test: (node: Expr) => boolean): boolean {
  if (test(expr)) return true;
  for (const child of childrenOf(expr)) if (someNode(child, test)) return true;
  return false;
}

export function hasSubquery(expr: Expr): boolean {
  return someNode(expr, ({ kind }) => kind === "Subquery");
}

/** Every variable that is read, those declared inside the expression included. */
export function variablesOf(expr: Expr): Set<Variable> {
  const variables = new Set<Variable>();
  forEachNode(expr, (node) => node.kind === "Variable" && variables.add(node.variable));
  return variables;
}

/** The variables that the expressions take from their row. */
export function freeVariables(expressions: readonly Expr[]): Set<Variable> {
  const read = new Set<Variable>();
  const declared: Variable[] = [];
  for (const expr of expressions) addVariables(expr, read, declared);
  for (const variable of declared) read.delete(variable);
  return read;
}

function addVariables(expr: Expr, read: Set<Variable>, declared: Variable[]): void {
  if (expr.kind === "Variable") return void read.add(expr.variable);
  if ("variable" in expr) declared.push(expr.variable);
  if (expr.kind === "Reduce") declared.push(expr.accumulator);
  for (const child of childrenOf(expr)) addVariables(child, read, declared);
}

export function isVariable(expr: Expr, variable: Variable): boolean {
  return expr.kind === "Variable" && expr.variable === variable;
}

/** The operands of `expr`, if it is one of these operators. */
export function operandsOf(expr: Expr, ...names: OperatorName[]): readonly Expr[] | undefined {
  return expr.kind === "Operator" && names.includes(expr.name) ? expr.args : undefined;
}
