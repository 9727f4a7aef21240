import type { Entity, Graph, Key, Value } from "../graph.ts";
import type { Constant } from "../model.ts";
import type { Draw } from "./draw.ts";
import type { Domains } from "./graphs.ts";

export type VariableType = "node" | "relationship" | "path" | "scalar" | "nodes" | "relationships" | "scalars";

/** What a generator knows of a value. */
export type Meaning = Readonly<{
  type: VariableType;
  /** For scalars, the key whose values they resemble. */
  key?: Key;
  /** An entity that the variable probably takes. Patterns and constants follow it, so that most queries have rows. */
  witness?: Entity;
  isOptional?: boolean;
  /** An earlier filter has dropped the rows in which its property `n` is 0. */
  isGuarded?: boolean;
}>;

export type Variable = Meaning & Readonly<{ name: string }>;

/** What all parts of one query are drawn from. */
export type Source = { draw: Draw; graph: Graph; domains: Domains; indexes: readonly string[]; parameterCount: number };

/** The variables at one point of a query that is being generated. */
export class Scope {
  readonly source: Source;
  readonly draw: Draw;
  /** How many subqueries lie around this point. */
  readonly depth: number;
  variables: Variable[];
  /** Names that a subquery may not declare, even once it has dropped them. */
  #reserved: readonly string[];

  constructor(source: Source, variables: readonly Variable[] = [], depth = 0) {
    this.source = source;
    this.draw = source.draw;
    this.depth = depth;
    this.variables = [...variables];
    this.#reserved = variables.map(({ name }) => name);
  }

  /** Without `imports` it sees all that is here, as an EXISTS does. */
  nested(imports: readonly Variable[] = this.variables): Scope {
    const inner = new Scope(this.source, imports, this.depth + 1);
    if (imports === this.variables) inner.#reserved = [...this.#reserved, ...inner.#reserved];
    return inner;
  }

  /** Keeps `make` from declaring any of the names. */
  avoiding<Result>(names: readonly string[], make: () => Result): Result {
    const reserved = this.#reserved;
    this.#reserved = [...reserved, ...names];
    const result = make();
    this.#reserved = reserved;
    return result;
  }

  /** The first free name, so that names come back with other meanings after a WITH and in subqueries. */
  freshName(taken: readonly string[] = []): string {
    for (let i = 0; ; i++) {
      const name = "abcdeghjkmpqruvw"[i] ?? `v${i}`;
      const isTaken = [...taken, ...this.#reserved].includes(name) || this.variables.some((each) => each.name === name);
      if (!isTaken) return name;
    }
  }

  declare(meaning: Meaning): Variable {
    const declared = { ...meaning, name: this.freshName() };
    this.variables.push(declared);
    return declared;
  }

  /** Favours the latest, so that a clause mostly speaks of what it has just matched. */
  pick(...types: VariableType[]): Variable | undefined {
    const fitting = this.variables.filter(({ type }) => types.includes(type));
    return this.draw.pick(this.draw.chance(0.4) ? fitting.slice(-2) : fitting);
  }

  /** A literal or a parameter, which is mostly the witness's own value. */
  constantFor(key: Key, witness?: Entity): Constant {
    const { draw, domains } = this.source;
    const own = draw.chance(0.8) ? witness?.properties[key] : undefined;
    return { ...this.constant(own ?? (draw.chance(0.02) ? null : draw.pick(domains[key]))), key };
  }

  constant(value: Value): Constant {
    const parameter = this.draw.chance(0.35) ? `p${this.source.parameterCount++}` : undefined;
    return { kind: "constant", value, parameter };
  }
}
