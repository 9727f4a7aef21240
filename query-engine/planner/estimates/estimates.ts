/** What the planner expects of expressions: how many values they take, how long their lists are, how many rows pass. */
import { isList, type Value } from "../../../core/values/value.ts";
import {
  entityKindOf,
  freeVariables,
  reference,
  type Expr,
  type ExprOf,
  type OperatorName,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import { substitute } from "../../binder/tree/transform.ts";
import { isFixed } from "../../rewrite/traits.ts";
import type { PropertySummary } from "../../statistics/statistics.ts";
import { costOfExpression } from "./costs.ts";
import { FactTable, type Facts } from "./facts.ts";
import type { GraphSizes } from "./graph-sizes.ts";

/** For one run of a plan. */
export type Estimate = Readonly<{ cost: number; rows: number }>;

/** What is assumed where nothing is known. */
export const TYPICAL_LIST_LENGTH = 20;
const TYPICAL_DISTINCT = 20;
const RANGE_SELECTIVITY = 0.3;
const NEARLY_NEVER = 1e-6;
const TEXT_SELECTIVITY = 0.1;
/** A subquery's rows may all belong to a few of its inputs, so its test is never taken to be sure. */
const LEAST_SUBQUERY_DOUBT = 0.1;

/** These seldom give one result for two different arguments. */
const KEEPS_DISTINCT = [
  "toLower",
  "toUpper",
  "trim",
  "toString",
  "toInteger",
  "toFloat",
  "coalesce",
  "id",
  "elementId",
];
const ARITHMETIC: readonly OperatorName[] = ["add", "subtract", "multiply", "negate"];

export interface EstimateSources {
  /** The value of a constant, or that which a literal has this time. */
  peek(expr: Expr): Value | undefined;
  /** The length of a list that depends on parameters, if a probe has measured it. */
  probeLength(list: Expr): number | undefined;
  /** Whether a condition on the parameters holds. It is taken not to until a probe shows that it does. */
  probeTruth(condition: Expr): boolean;
  estimateSubquery(subquery: ExprOf<"Subquery">): Estimate;
}

export class Estimates {
  readonly facts = new FactTable();
  /** The share of rows that pass, where a probe has measured it. */
  readonly measured = new Map<Expr, number>();

  constructor(
    readonly sizes: GraphSizes,
    private readonly sources: EstimateSources,
  ) {}

  cost(expr: Expr): number {
    if (expr.kind !== "Variable" && isFixed(expr)) return 0;
    return costOfExpression(expr, (subquery) => this.sources.estimateSubquery(subquery as ExprOf<"Subquery">).cost);
  }

  number(expr: Expr | undefined): number | undefined {
    const value = expr && this.sources.peek(expr);
    return typeof value === "number" ? value : undefined;
  }

  /** The expression in terms of literals, parameters and the variable `kept`, if it reads nothing else. */
  fixed(expr: Expr, kept?: Variable): Expr | undefined {
    const values = new Map<Variable, Expr>();
    for (const variable of freeVariables([expr])) {
      const { fixed } = this.facts.of(variable);
      if (fixed) values.set(variable, fixed);
      else if (variable !== kept) return undefined;
    }
    const result = values.size > 0 ? substitute(expr, values) : expr;
    return kept || isFixed(result) ? result : undefined;
  }

  /** What can be expected of a variable that takes the expression's value. */
  factsOf(expr: Expr): Facts {
    if (expr.kind === "Variable") return { ...this.facts.of(expr.variable), isFound: false };
    const fixed = this.fixed(expr);
    if (fixed) return { fixed, distinct: 1, length: expr.kind === "Attempt" ? this.#knownLength(expr) : undefined };
    if (expr.kind === "Operator" && ["asNode", "asRelationship"].includes(expr.name)) return this.factsOf(expr.args[0]);
    return { distinct: this.distinct(expr), length: this.#knownLength(expr), item: this.itemOf(expr) };
  }

  itemOf(list: Expr): Facts | undefined {
    if (list.kind === "Variable") return this.facts.of(list.variable).item;
    if (list.kind === "Subquery" && list.result) return this.factsOf(reference(list.result));
    if (list.kind === "Comprehension" && list.result.kind === "Variable") return this.itemOf(list.list);
    return list.kind === "Operator" && ["slice", "add"].includes(list.name) ? this.itemOf(list.args[0]) : undefined;
  }

  length(list: Expr): number {
    return this.#knownLength(list) ?? TYPICAL_LIST_LENGTH;
  }

  /** How many values the expression takes, if that can be told. */
  distinct(expr: Expr): number | undefined {
    switch (expr.kind) {
      case "Variable":
        return this.facts.of(expr.variable).distinct;
      case "Property":
        return this.#summaryOf(expr)?.distinct;
      case "Call":
      case "Operator": {
        if (!(expr.kind === "Call" ? KEEPS_DISTINCT.includes(expr.name) : ARITHMETIC.includes(expr.name))) break;
        const counts = expr.args.flatMap((arg) => (isFixed(arg) ? [] : (this.distinct(arg) ?? [])));
        return counts.length > 0 ? Math.max(...counts) : undefined;
      }
      default:
    }
    return undefined;
  }

  /** The share of rows that pass. `isOpen` tells the variables that range over all of their label or type. */
  selectivity(predicate: Expr, isOpen: (variable: Variable) => boolean = () => true): number {
    const measured = this.measured.get(predicate);
    if (measured !== undefined) return measured;
    const of = (arg: Expr): number => this.selectivity(arg, isOpen);
    switch (predicate.kind) {
      case "And":
        return predicate.args.reduce((share, arg) => share * of(arg), 1);
      case "Or":
        return 1 - predicate.args.reduce((share, arg) => share * (1 - this.armSelectivity(arg, isOpen)), 1);
      case "HasLabel":
        return this.#labelSelectivity(predicate);
      case "Subquery":
        return Math.min(this.sources.estimateSubquery(predicate).rows, 1 - LEAST_SUBQUERY_DOUBT);
      case "Operator":
        break;
      default:
        return 0.5;
    }
    const [subject, other] = predicate.args;
    switch (predicate.name) {
      case "not":
        return Math.max(1 - of(subject), LEAST_SUBQUERY_DOUBT);
      case "equal":
        return this.#equality(predicate.args, isOpen);
      case "isIn":
        return Math.min(this.length(other) * this.#equality([subject], isOpen), 0.9);
      case "isNotNull":
        return this.#summaryOf(subject)?.present ?? 0.9;
      case "isNull":
        // The planner's own lists are null only after an error.
        if (subject.kind === "Variable" && this.facts.of(subject.variable).length !== undefined) return NEARLY_NEVER;
        return Math.max(1 - (this.#summaryOf(subject)?.present ?? 0.9), 0.01);
      case "startsWith":
      case "endsWith":
      case "contains":
      case "matches":
        return TEXT_SELECTIVITY;
      case "notEqual":
      case "areDisjoint":
      case "isPresent":
        return 1;
      default:
        return predicate.args.every((arg) => !this.fixed(arg)) ? 0.5 : RANGE_SELECTIVITY;
    }
  }

  /** An arm of an OR such as `$id IS NULL` turns the other arms on or off for a whole run. */
  armSelectivity(arm: Expr, isOpen: (variable: Variable) => boolean): number {
    const fixed = this.fixed(arm);
    if (!fixed) return this.selectivity(arm, isOpen);
    return this.sources.probeTruth(fixed) ? 1 : NEARLY_NEVER;
  }

  #equality(sides: readonly Expr[], isOpen: (variable: Variable) => boolean): number {
    const open = sides.filter((side) => [...freeVariables([side])].some(isOpen));
    const counts = open.map((side) => {
      const entity = side.kind === "Call" && ["id", "elementId"].includes(side.name) ? side.args[0] : side;
      const kind = entityKindOf(entity.type);
      if (kind && entity.kind === "Variable") return this.sizes.count(kind, this.tokenOf(entity.variable));
      return (this.distinct(side) ?? TYPICAL_DISTINCT) / (this.#summaryOf(side)?.present ?? 1);
    });
    return 1 / (counts.length > 0 ? Math.max(...counts) : 2);
  }

  tokenOf(variable: Variable): string | undefined {
    const { tokens } = this.facts.of(variable);
    return entityKindOf(variable.type) === "node" ? this.sizes.rarest(tokens) : tokens?.[0];
  }

  #labelSelectivity({ subject, label }: ExprOf<"HasLabel">): number {
    const kind = entityKindOf(subject.type);
    if (!kind || subject.kind !== "Variable" || typeof label !== "string") return 0.5;
    if (this.facts.of(subject.variable).tokens?.includes(label)) return 1;
    return Math.min(1, this.sizes.count(kind, label) / this.sizes.count(kind, this.tokenOf(subject.variable)));
  }

  #summaryOf(expr: Expr): PropertySummary | undefined {
    if (expr.kind !== "Property" || expr.subject.kind !== "Variable") return undefined;
    const kind = entityKindOf(expr.subject.type);
    return kind && this.sizes.property(kind, this.tokenOf(expr.subject.variable), expr.key);
  }

  #knownLength(list: Expr): number | undefined {
    if (list.kind === "Attempt") return this.#knownLength(list.value);
    if (list.kind === "List") return list.args.length;
    if (list.kind === "Constant") return isList(list.value) ? list.value.length : undefined;
    if (list.kind === "Call" && list.name === "range") {
      const [first, last, step = 1] = list.args.map((arg) => this.number(arg));
      if (first !== undefined && last !== undefined) return Math.max(1, (last - first) / (step || 1) + 1);
    }
    const fixed = this.fixed(list);
    if (fixed)
      return fixed.kind === "List" || fixed.kind === "Constant"
        ? this.#knownLength(fixed)
        : this.sources.probeLength(fixed);
    if (list.kind === "Variable") return this.facts.of(list.variable).length;
    if (list.kind === "Subquery") return this.sources.estimateSubquery(list).rows;
    if (list.kind === "Comprehension") return this.#knownLength(list.list);
    if (list.kind === "Operator" && list.name === "slice")
      return this.number(list.args[2]) ?? this.#knownLength(list.args[0]);
    if (list.kind === "Operator" && list.name === "add" && list.args.some((arg) => this.#knownLength(arg)))
      return list.args.reduce((sum, arg) => sum + (this.#knownLength(arg) ?? 1), 0);
    return this.#summaryOf(list)?.length;
  }
}
