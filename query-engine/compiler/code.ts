/**
 * The JavaScript of one query, under construction. An operator writes the start of its loop or
 * condition and leaves the block open, so whatever is written next runs once for each of its rows:
 *
 *     for (each node) {                       Scan
 *       if (node has the label) {             Filter
 *         yield [name of the node];           Produce
 *       }
 *     }
 *
 * Invariant: the source holds only fixed fragments, generated names and numbers. Every name and
 * value from the query is a `Constant`, so no query can inject code.
 */
import { ByteWriter } from "../../core/bytes/bytes.ts";
import { writeValue } from "../../core/bytes/codec.ts";
import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Value } from "../../core/values/value.ts";
import type { Expr, OperatorName, Variable } from "../binder/tree/bound-expression.ts";
import type { Operator, Plan } from "../planner/plan/plan.ts";
import type { Planner } from "../planner/planner.ts";
import type { RowUse } from "../runtime/load.ts";
import type { Constant, Program, RuntimeName } from "./program.ts";

/** A function stands for text that can be known only once the whole query is written. */
export type Line = string | (() => string);

/** V8 compiles the source on the engine thread. This much takes a few tenths of a second. */
export const MAX_SOURCE_LENGTH = 8_000_000;

/**
 * V8 takes up to 50 µs to compile each `yield`, on the engine thread. Beyond this many, operations finish in place:
 * a generated query of that size is sure to be compiled, and unlikely to meet a large value.
 */
const MAX_PAUSING_OPERATIONS = 1000;

/** Whether a deferred task may pause. One that waits for another thread always must. */
type Pauses = "always" | "usually" | "never";

type LiveVariables = () => { variable: Variable; js: string }[];

/** While `flag` is true, the seek has shown that `variable.key` compares with `value` in one of these ways. */
export type Proof = Readonly<{
  variable: Variable;
  key: string;
  names: readonly OperatorName[];
  value: Expr;
  flag: string;
}>;

export type CodeOptions = Readonly<{
  planner: Planner;
  /** Keeps the variables in one array instead of in locals, for queries that have very many. */
  usesFrame: boolean;
  /** Under PROFILE, the line that counts each operator's rows. */
  profileLines?: ReadonlyMap<Operator | Plan, number>;
  limitsHops: boolean;
  commitsInBatches?: boolean;
  /** Writes a nested plan and leaves its loops open. Passed in, as plans and expressions need each other. */
  emitPlan: (plan: Plan, code: Code) => void;
}>;

export class Code {
  /** The calls that a BatchCall has made, and where their results are. */
  readonly batchedResults = new Map<Expr, Variable>();
  /** For the filter after a seek. */
  proofs: readonly Proof[] = [];
  /** For each plan around the one being written, its variables that are still in use. */
  readonly outerVariables: LiveVariables[] = [];
  readonly #lines: Line[] = [];
  readonly #closers: Line[] = [];
  readonly #hoisted: string[] = [];
  readonly #runtimeNames = new Set<RuntimeName>();
  readonly #constants: Constant[] = [];
  readonly #constantNames = new Map<string, string>();
  /** Every assignment so far, in order. */
  readonly #assigned: Variable[] = [];
  /** For each variable, how many reads of any variable came before its last. */
  readonly #lastRead = new Map<Variable, number>();
  readonly #rowUses = new Map<Variable, RowUse>();
  #batches: string | undefined;
  #readCount = 0;
  #nameCount = 0;
  #pausingOperations = 0;
  #frameSize = 0;

  constructor(readonly options: CodeOptions) {}

  line(text: Line): void {
    this.#lines.push(text);
  }

  /** Lines that may be added later, and stand here. */
  placeholder(): Line[] {
    const lines: Line[] = [];
    this.line(() => render(lines));
    return lines;
  }

  /** What `write` writes, taken out to stand in a placeholder. */
  aside(write: () => void): Line {
    const start = this.#lines.length;
    write();
    const lines = this.#lines.splice(start);
    return () => render(lines);
  }

  /** How many blocks are open. */
  get depth(): number {
    return this.#closers.length;
  }

  /** Opens a block. `last` runs at its end, and `after` follows it: text, or lines that may be added later. */
  open(header: string, { last = "", after = "" }: { last?: string; after?: string | readonly Line[] } = {}): void {
    this.line(`${header} {`);
    this.#closers.push(() => `${last}} ${typeof after === "string" ? after : render(after)}`);
  }

  /** Opens a loop that offers the thread to other queries now and then. */
  loop(header: string, closing?: { last?: string; after?: string }): void {
    this.open(header, closing);
    this.line("if (--q.fuel < 0 && q.refuel()) yield;");
  }

  closeTo(depth: number): void {
    while (this.depth > depth) this.line(this.#closers.pop()!);
  }

  /** Runs `write`, then closes the blocks that it left open. */
  scoped(write: () => void): void {
    const { depth } = this;
    write();
    this.closeTo(depth);
  }

  block(header: string, write: () => void): void {
    this.scoped(() => {
      this.open(header);
      write();
    });
  }

  fresh(prefix = "t"): string {
    return `${prefix}_${this.#nameCount++}`;
  }

  /** Evaluates `js` now, and names the result. */
  stash(js: string): string {
    if (/^(?:[a-z]+_\d+|-?\d+|null|true|false)$/.test(js)) return js;
    const name = this.fresh();
    this.line(`const ${name} = ${js};`);
    return name;
  }

  mutable(initial: string): string {
    const name = this.fresh();
    this.line(`let ${name} = ${initial};`);
    return name;
  }

  /** Evaluates `js` once, when the query starts. */
  hoist(js: string): string {
    const name = this.fresh("h");
    this.#hoisted.push(`const ${name} = ${js};`);
    return name;
  }

  /** A variable that keeps its value from row to row. It starts undefined. */
  state(): string {
    const name = this.fresh("s");
    this.#hoisted.push(`let ${name};`);
    return name;
  }

  /** For code that runs sooner than the query says. If it raises an error of the data, `instead` runs. */
  attempt(write: () => void, instead = ""): void {
    this.scoped(() => {
      this.open("try", { after: `catch (error) { q.postpone(error); ${instead} }` });
      write();
    });
  }

  /** Under PROFILE, counts a row of an operator or of the start of a plan. */
  countRow(source: Operator | Plan, unless = "false"): void {
    const line = this.options.profileLines?.get(source);
    if (line !== undefined) this.line(`if (!${unless}) q.profile.count(${line});`);
  }

  /** The query's `Batches`. */
  get batches(): string {
    return (this.#batches ??= this.hoist(`new ${this.runtime("Batches")}(q)`));
  }

  runtime(name: RuntimeName): string {
    this.#runtimeNames.add(name);
    return name;
  }

  call(name: RuntimeName, ...args: (string | number | boolean)[]): string {
    return `${this.runtime(name)}(${args.join(", ")})`;
  }

  /** The result of a call that may defer its work. See `runtime/sliced/pace.ts`. */
  paced(call: string, pauses: Pauses = "usually"): string {
    return `(${call} ?? (q.deferred && ${this.#runOfDeferred(pauses)}))`;
  }

  /** Follows a statement that may have deferred its work. */
  runDeferred(): void {
    this.line(`if (q.deferred !== null) ${this.#runOfDeferred("usually")};`);
  }

  constant(constant: Constant): string {
    const identity = "name" in constant ? `${constant.kind} ${constant.name}` : undefined;
    const known = identity && this.#constantNames.get(identity);
    if (known) return known;
    const name = `k_${this.#constants.push(constant) - 1}`;
    if (identity) this.#constantNames.set(identity, name);
    return name;
  }

  /** `data` must survive a structured clone. */
  data(data: unknown): string {
    return this.constant({ kind: "data", data });
  }

  value(value: Value): string {
    if (value === null || typeof value === "boolean") return String(value);
    if (typeof value !== "object") return this.data(value);
    const out = new ByteWriter();
    writeValue(out, value);
    return this.constant({ kind: "value", encoded: out.view() });
  }

  read(variable: Variable): string {
    const use = this.#rowUses.get(variable);
    if (use) use.isReadWhole = true;
    this.#lastRead.set(variable, this.#readCount++);
    return this.#nameOf(variable);
  }

  assign(variable: Variable, js: string): void {
    this.#assigned.push(variable);
    this.line(`${this.#nameOf(variable)} = ${js};`);
  }

  /** For a value that is costly to build and has no effects. */
  assignIfRead(variable: Variable, js: string): void {
    this.#assigned.push(variable);
    const text = `${this.#nameOf(variable)} = ${js};`;
    this.line(() => (this.#lastRead.has(variable) ? text : ""));
  }

  /** For code that reaches a variable through the frame, by its id. */
  frameSlot(variable: Variable): number {
    this.read(variable);
    return variable.id;
  }

  /** How later code reads a row of a file. It is complete once the query is written. */
  watchRow(variable: Variable): RowUse {
    return this.#rowUses.set(variable, { keys: [], isReadWhole: false }).get(variable)!;
  }

  /** Undefined unless the variable is such a row. */
  readCell(variable: Variable, key: string): string | undefined {
    const use = this.#rowUses.get(variable);
    if (!use) return undefined;
    if (!use.keys.includes(key)) use.keys.push(key);
    this.#lastRead.set(variable, this.#readCount++);
    return this.call("cellOf", this.#nameOf(variable), use.keys.indexOf(key), this.data(key));
  }

  /** A mark for `carried`. */
  get assignmentCount(): number {
    return this.#assigned.length;
  }

  /**
   * What an operator that stores rows here must keep of each: the variables assigned since the mark
   * that later code reads. Call the result in a deferred line.
   */
  carried(since: number): () => { save: string; target: string }[] {
    if (this.options.usesFrame) return () => [{ save: "frame.slice()", target: "frame" }];
    const live = this.live(since);
    return () => live().map(({ js }) => ({ save: js, target: js }));
  }

  /** The variables assigned since the mark that later code reads. Call the result in a deferred line. */
  live(since: number): LiveVariables {
    const until = this.#assigned.length;
    const here = this.#readCount;
    return () =>
      [...new Set(this.#assigned.slice(since, until))]
        .filter((variable) => (this.#lastRead.get(variable) ?? -1) >= here)
        .map((variable) => ({ variable, js: this.#nameOf(variable) }));
  }

  finish(): Program {
    this.closeTo(0);
    const body = render(this.#lines);
    const locals = [...new Set([...this.#assigned, ...this.#lastRead.keys()])].map((variable) =>
      this.#nameOf(variable),
    );
    const source = [
      `"use strict";`,
      `const { ${[...this.#runtimeNames].join(", ")} } = runtime;`,
      ...this.#constants.map((_, i) => `const k_${i} = constants[${i}];`),
      "return function* query(q) {",
      "const { transaction: tx, literals, parameters } = q;",
      this.options.usesFrame
        ? `let frame = new Array(${this.#frameSize}).fill(null);`
        : locals.map((name) => `let ${name};`).join(" "),
      ...this.#hoisted,
      body,
      "};",
    ].join("\n");
    if (source.length > MAX_SOURCE_LENGTH) {
      throw new KithError(
        ErrorCode.Semantic,
        `The query has too many clauses to compile: its code may have ${MAX_SOURCE_LENGTH} characters, which is tens of thousands of clauses, branches or conditions. Send the data as a parameter and UNWIND it, or split the query.`,
      );
    }
    return { source, constants: this.#constants };
  }

  #runOfDeferred(pauses: Pauses): string {
    const yields = pauses === "usually" ? this.#pausingOperations++ < MAX_PAUSING_OPERATIONS : pauses === "always";
    return yields ? "(yield* q.runDeferred())" : "q.finishDeferred()";
  }

  #nameOf({ id }: Variable): string {
    this.#frameSize = Math.max(this.#frameSize, id + 1);
    return this.options.usesFrame ? `frame[${id}]` : `v_${id}`;
  }
}

function render(lines: readonly Line[]): string {
  return lines.map((line) => (typeof line === "string" ? line : line())).join("\n");
}
