import { ErrorCode, type KithError } from "../../../core/errors.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import { describeKinds, type ValueType } from "../../../core/values/types.ts";
import type { Name, Query, Span } from "../../ast/ast.ts";
import type { Privilege } from "../../ast/privilege.ts";
import { errorAt } from "../../parser/lexer/syntax-error.ts";
import { mayBe, type Expr, type Variable } from "../tree/bound-expression.ts";
import type { Step } from "../tree/steps.ts";
import type { Catalog } from "./catalog.ts";
import type { LiteralSlots } from "./literal-slots.ts";
import { NameSlips } from "./name-slips.ts";
import type { Scope } from "./scope.ts";

export type BoundQuery = Readonly<{
  steps: Step[];
  /** By name, in order. Empty when the query ends without RETURN. */
  columns: ReadonlyMap<string, Variable>;
}>;

/** What the binding of one statement shares. */
export class BindContext {
  variableCount = 0;
  /** How many clauses that read the graph, and how many that write, have been bound. */
  readCount = 0;
  writeCount = 0;
  /** The comparisons of all the chains around the expression that is being bound. */
  enclosingComparisons = 0;
  commitsInBatches = false;
  runsGivenQuery = false;
  callsBatchedFunctions = false;
  /** Whether `derive()` has been bound. */
  derivesGraphs = false;
  /** What the clauses so far take. */
  readonly privileges = new Set<Privilege>();
  readonly nameSlips = new NameSlips();
  readonly #parameters = new Map<string, number>();
  readonly #references: Variable[] = [];
  #referenced: Set<Variable> | undefined;

  constructor(
    readonly text: string,
    readonly catalog: Catalog,
    readonly literals: LiteralSlots,
    /** Binds the query inside an expression. Passed in, as clauses and expressions need each other. */
    readonly bindSubquery: (query: Query, outer: Scope, context: BindContext) => BoundQuery,
  ) {}

  /** By slot. */
  get parameterNames(): string[] {
    return [...this.#parameters.keys()];
  }

  parameterSlot(name: string): number {
    if (!this.#parameters.has(name)) this.#parameters.set(name, this.#parameters.size);
    return this.#parameters.get(name)!;
  }

  newVariable(type: ValueType, name = `anon${this.variableCount}`): Variable {
    return { id: this.variableCount++, name, type };
  }

  /** Adds a name that must be new. */
  declare(scope: Scope, name: Name, type: ValueType): Variable {
    if (scope.find(name.name)) throw this.alreadyDeclared(name);
    return this.shadow(scope, name, type);
  }

  shadow(scope: Scope, { name }: Name, type: ValueType): Variable {
    const variable = this.newVariable(type, name);
    scope.own.set(name, variable);
    return variable;
  }

  resolve(scope: Scope, name: Name): Variable {
    const variable = scope.find(name.name);
    if (variable) return this.noteReference(variable);
    const remedy = suggestion(name.name, scope.visibleNames(), "Introduce it earlier, and carry it through each WITH.");
    throw this.error(name, `Variable '${name.name}' is not defined. ${remedy}`);
  }

  noteReference(variable: Variable): Variable {
    this.#references.push(variable);
    return variable;
  }

  /** Whether any expression mentions the variable. Ask only once the statement is bound. */
  isRead(variable: Variable): boolean {
    return (this.#referenced ??= new Set(this.#references)).has(variable);
  }

  /** Runs `bind`, and also gives the variables from before that it referred to. */
  capturing<T>(bind: () => T): [result: T, captures: Variable[]] {
    const firstInner = this.variableCount;
    const from = this.#references.length;
    const result = bind();
    return [result, [...new Set(this.#references.slice(from))].filter(({ id }) => id < firstInner)];
  }

  /** Rejects an expression that can never be of the kinds that `user` needs. */
  expectKinds(expr: Expr, kinds: number, at: Span, user: string, code: ErrorCode = ErrorCode.Syntax): Expr {
    if (mayBe(expr.type, kinds)) return expr;
    const mismatch = `${user} expects ${describeKinds(kinds)}, but this is ${describeKinds(expr.type.kinds)}`;
    throw this.error(at, `Type mismatch: ${mismatch}.`, code);
  }

  alreadyDeclared(name: Name): KithError {
    return this.error(name, `Variable '${name.name}' is already declared. Choose another name.`);
  }

  error(at: Span, message: string, code: ErrorCode = ErrorCode.Syntax): KithError {
    return errorAt(this.text, at.start, message, code);
  }
}
