import type { Expr, Variable } from "../../binder/tree/bound-expression.ts";
import type { End } from "../../statistics/statistics.ts";
import { extended } from "../plan/extended.ts";

/** What the planner expects of the values of a variable. Only `isFound` is sure; the rest guides estimates. */
export type Facts = Readonly<{
  /** The labels of a node, or the type of a relationship. */
  tokens?: readonly string[];
  /** The relationships by which rows reach the node. A node with many of them is in many rows. */
  arrival?: readonly End[];
  /** How many different values it takes in the whole run. */
  distinct?: number;
  /** The mean length of a list, and what is expected of its items. */
  length?: number;
  item?: Facts;
  /** Its value, in terms of literals and parameters. */
  fixed?: Expr;
  /** A MATCH has found this node, so it is not null. */
  isFound?: boolean;
  /** Rises with each variable that is bound, so one with a lower rank changes less often. */
  rank?: number;
}>;

const NOTHING: Facts = {};

export class FactTable {
  readonly #facts = new Map<Variable, Facts>();
  /** What the changes within `tentatively` have replaced, oldest first. */
  #replaced: [Variable, Facts][] | undefined;
  #nextRank = 1;

  of(variable: Variable): Facts {
    return this.#facts.get(variable) ?? NOTHING;
  }

  /** For a variable that gets a new value in each row. */
  bind(variable: Variable, facts: Facts): void {
    this.#set(variable, extended(facts, { rank: this.#nextRank++ }));
  }

  update(variable: Variable, facts: Facts): void {
    this.#set(variable, extended(this.of(variable), facts));
  }

  /** Whether it should keep one value for the whole run. */
  isSteady(variable: Variable): boolean {
    return (this.of(variable).distinct ?? Infinity) < 1.5;
  }

  /** Runs `work`, and takes back whatever it has learnt. */
  tentatively<Result>(work: () => Result): Result {
    const outer = this.#replaced;
    const replaced: [Variable, Facts][] = (this.#replaced = []);
    const result = work();
    for (const [variable, facts] of replaced.reverse()) this.#facts.set(variable, facts);
    this.#replaced = outer;
    return result;
  }

  #set(variable: Variable, facts: Facts): void {
    this.#replaced?.push([variable, this.of(variable)]);
    this.#facts.set(variable, facts);
  }
}
