/** Reads the syntax of a search text, which Lucene and Tantivy nearly share. `query-maker.ts` gives the parts their meaning. */
import { argumentError, type KithError } from "../../../../core/errors.ts";
import type { Edge, QueryMaker } from "./query-maker.ts";
import { anyOf, type TextQuery } from "./text-query.ts";

export const MAX_SEARCH_LENGTH = 100_000;
const MAX_DEPTH = 32;

/** The characters that end a word, in each dialect. */
const SEPARATORS = { neo4j: /[\s()[\]{}:^"~!]/, memgraph: /[\s()[\]{}:^"~]/ };
const OPERATOR = /(AND|OR|NOT)(?=[\s("]|$)|&&|\|\|/y;
const NUMBER = /\d+(\.\d+)?/y;
const COMPARISON = /[<>]=?/y;
const RANGE_END = /(?:\\.|[^\s\]}\\])+/sy;

type Clause = { query: TextQuery | undefined; occurs: "must" | "should" | "mustNot"; followsAnd: boolean };

/** Undefined if the text has no word to search for. */
export function parseSearchText(text: string, maker: QueryMaker): TextQuery | undefined {
  if (text.length > MAX_SEARCH_LENGTH)
    throw argumentError(
      `A search text may have ${MAX_SEARCH_LENGTH} characters, and this has ${text.length}. Shorten it.`,
    );
  if (text.trim() === "") throw argumentError("The search text is empty. Give a word, or * for everything.");
  return new SearchTextParser(text, maker).clauses(undefined, 0);
}

class SearchTextParser {
  #at = 0;
  readonly #isLucene: boolean;

  constructor(
    private readonly text: string,
    private readonly maker: QueryMaker,
  ) {
    this.#isLucene = maker.dialect === "neo4j";
  }

  /** Up to the end, or within brackets up to the closing one. */
  clauses(field: string | undefined, depth: number): TextQuery | undefined {
    const opening = this.#at - 1;
    if (depth > MAX_DEPTH) throw this.#error(`brackets nest more than ${MAX_DEPTH} deep`, opening);
    const clauses: Clause[] = [];
    for (let next; (next = this.#peek()) !== undefined && next !== ")";) {
      const start = this.#at;
      let operator = this.#match(OPERATOR);
      const joins = operator !== undefined && operator !== "NOT";
      if (joins && clauses.length === 0) throw this.#error(`${operator} has nothing before it`, start);
      const followsAnd = operator === "AND" || operator === "&&";
      if (joins && this.#peek() !== undefined) operator = this.#match(OPERATOR);
      if (operator !== undefined && operator !== "NOT") throw this.#error(`${operator} has nothing to join`, start);
      const sign = operator ? "-" : this.#sign();
      const occurs = sign === "+" ? "must" : sign ? "mustNot" : "should";
      clauses.push({ occurs, followsAnd, query: this.#clause(field, depth) });
    }
    if (this.#take(")") !== depth > 0)
      throw depth > 0
        ? this.#error("this ( is never closed", opening)
        : this.#error("this ) closes nothing", this.#at - 1);
    if (clauses.length === 0) throw this.#error("these brackets are empty", opening);
    return this.#combine(this.#isLucene ? withLuceneOperators(clauses) : this.#withPrecedence(clauses));
  }

  /** A sign that stands alone is punctuation. */
  #sign(): string | undefined {
    const sign = this.#peek();
    const isSign = sign === "+" || sign === "-" || (sign === "!" && this.#isLucene);
    return isSign && /\S/.test(this.text.charAt(this.#at + 1)) ? this.text[this.#at++] : undefined;
  }

  #clause(outerField: string | undefined, depth: number): TextQuery | undefined {
    this.#peek();
    const start = this.#at;
    const name = this.#word();
    const hasField = name !== "" && this.#take(":");
    if (!hasField) this.#at = start;
    const query = this.#value(
      !hasField ? outerField : name === "*" ? undefined : this.maker.field(unescaped(name)),
      depth,
    );
    if (!this.#take("^")) return query;
    const factor = this.#match(NUMBER);
    if (factor === undefined) throw this.#error("^ needs a number after it", this.#at - 1);
    return query && { kind: "boost", query, factor: Math.min(Number(factor), 1e9) };
  }

  #value(field: string | undefined, depth: number): TextQuery | undefined {
    const { maker } = this;
    const next = this.#peek();
    if (this.#take("(")) return this.clauses(field, depth + 1);
    if (next === "[" || next === "{") return this.#range(field);
    if (next === "/") return maker.regex(field, this.#enclosed("/").replaceAll("\\/", "/"));
    if (next === '"' || (next === "'" && !this.#isLucene)) {
      const phrase = unescaped(this.#enclosed(next));
      const slop = this.#take("~") ? Number(this.#match(NUMBER) ?? 0) : 0;
      return maker.phrase(field, phrase, Math.floor(slop), !this.#isLucene && this.#take("*"));
    }
    if (next === "!" && this.#isLucene && this.#take("!")) return undefined;
    const special = this.#isLucene ? undefined : (this.#comparison(field) ?? this.#set(field));
    if (special) return special;
    const word = this.#word();
    if (word === "") throw this.#error(next ? `${next} is out of place` : "a word is missing at the end", this.#at);
    if (this.#take("~")) return maker.fuzzy(field, unescaped(word), Number(this.#match(NUMBER) ?? 2));
    const parts = word.match(/\\.|./gsu)!;
    const isWild = parts.some((part) => part === "*" || (part === "?" && this.#isLucene));
    return isWild ? maker.wildcard(field, parts) : maker.word(field, unescaped(word));
  }

  #range(field: string | undefined): TextQuery {
    const start = this.#at++;
    const end = (): string | undefined => {
      const quoted = this.#peek() === '"' ? this.#enclosed('"') : undefined;
      const text = quoted ?? this.#match(RANGE_END);
      if (text === undefined) throw this.#error("a range is written as [a TO b]", start);
      return text === "*" && quoted === undefined ? undefined : unescaped(text);
    };
    const [lower, to, upper] = [end(), end(), end()];
    const closing = this.#peek();
    if (to !== "TO" || (closing !== "]" && closing !== "}")) throw this.#error("a range is written as [a TO b]", start);
    this.#at++;
    return this.maker.range(field, edgeAt(lower, this.text[start] === "["), edgeAt(upper, closing === "]"));
  }

  /** Tantivy's `field:>=5`. */
  #comparison(field: string | undefined): TextQuery | undefined {
    const operator = field === undefined ? undefined : this.#match(COMPARISON);
    if (operator === undefined) return undefined;
    const text = this.#peek() === '"' ? this.#enclosed('"') : this.#word();
    if (text === "") throw this.#error(`${operator} needs a value after it`, this.#at);
    const edge = edgeAt(unescaped(text), operator.length === 2);
    return operator[0] === ">" ? this.maker.range(field, edge, undefined) : this.maker.range(field, undefined, edge);
  }

  /** Tantivy's `field: IN [a b]`. */
  #set(field: string | undefined): TextQuery | undefined {
    const start = this.#at;
    if (this.#match(/IN\s*\[/y) === undefined) return undefined;
    const members: TextQuery[] = [];
    while (this.#peek() !== "]") {
      const word = this.#peek() === '"' ? this.#enclosed('"') : this.#word();
      if (word === "") throw this.#error("a set is written as IN [a b c]", start);
      const member = this.maker.word(field, unescaped(word));
      if (member) members.push(member);
    }
    this.#at++;
    return anyOf(members);
  }

  /** In Tantivy, AND binds more tightly than OR. */
  #withPrecedence(clauses: readonly Clause[]): Clause[] {
    const chains: Clause[][] = [];
    for (const clause of clauses) {
      if (clause.followsAnd) chains.at(-1)!.push(clause);
      else chains.push([clause]);
    }
    return chains.map((chain) => {
      if (chain.length === 1) return chain[0];
      const required = chain.map((each): Clause => (each.occurs === "should" ? { ...each, occurs: "must" } : each));
      return { query: this.#combine(required), occurs: "should", followsAnd: false };
    });
  }

  #combine(clauses: readonly Clause[]): TextQuery | undefined {
    const [must, should, mustNot] = (["must", "should", "mustNot"] as const).map((occurs) =>
      clauses.flatMap((clause) => (clause.occurs === occurs && clause.query) || []),
    );
    if (must.length + mustNot.length === 0) return should.length > 0 ? anyOf(should) : undefined;
    if (must.length + should.length === 0) must.push(...this.maker.besidesExclusions());
    return { kind: "boolean", must, should, mustNot };
  }

  /** With its escapes. */
  #word(): string {
    const { text } = this;
    const start = this.#at;
    const separators = SEPARATORS[this.maker.dialect];
    while (this.#at < text.length && !separators.test(text[this.#at])) this.#at += text[this.#at] === "\\" ? 2 : 1;
    if (this.#at > text.length) throw this.#error("the last \\ escapes nothing", text.length - 1);
    return text.slice(start, this.#at);
  }

  #enclosed(delimiter: string): string {
    const { text } = this;
    const start = this.#at++;
    while (this.#at < text.length && text[this.#at] !== delimiter) this.#at += text[this.#at] === "\\" ? 2 : 1;
    if (this.#at >= text.length) throw this.#error(`this ${delimiter} is never closed`, start);
    return text.slice(start + 1, this.#at++);
  }

  /** The next character after any spaces, which it passes. */
  #peek(): string | undefined {
    this.#match(/\s*/y);
    return this.text.at(this.#at);
  }

  #take(character: string): boolean {
    return this.text[this.#at] === character && ++this.#at > 0;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.text)?.[0];
    this.#at += found?.length ?? 0;
    return found;
  }

  #error(problem: string, at: number): KithError {
    const excerpt = this.text.slice(Math.max(0, at - 20), at + 20);
    return argumentError(
      `The search text is malformed at character ${at + 1}, near '${excerpt}': ${problem}. ` +
        "To search for a special character itself, put a backslash before it.",
    );
  }
}

/** Lucene has no precedence: AND makes both of its neighbours required, and OR changes nothing. */
function withLuceneOperators(clauses: readonly Clause[]): Clause[] {
  const kept: Clause[] = [];
  for (const clause of clauses) {
    for (const each of clause.followsAnd ? [...kept.slice(-1), clause] : [])
      if (each.occurs === "should") each.occurs = "must";
    if (clause.query) kept.push(clause);
  }
  return kept;
}

function edgeAt(text: string | undefined, isIncluded: boolean): Edge | undefined {
  return text === undefined ? undefined : { text, isIncluded };
}

function unescaped(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_, escaped: string) =>
    escaped.length > 1 ? String.fromCharCode(parseInt(escaped.slice(1), 16)) : escaped,
  );
}
