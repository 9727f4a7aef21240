import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { installEnvironment, pythonIn } from "../harness/python.ts";
import { convertParameters, type Parameters, type Query } from "./query.ts";
import type { Rows, Side, Timing, Turn } from "./side.ts";

const ENVIRONMENT = fileURLToPath(new URL("../../.cache/bench-kuzu", import.meta.url));
const REQUIREMENTS = fileURLToPath(new URL("../peers/kuzu-requirements.txt", import.meta.url));
const SCRIPT = fileURLToPath(new URL("../peers/kuzu_queries.py", import.meta.url));

/** Kuzu inside a Python process, which does the timing itself and ends when its input closes. It has one client. */
export class KuzuSide implements Side {
  readonly #child = spawn(pythonIn(ENVIRONMENT), [SCRIPT], { stdio: ["pipe", "pipe", "inherit"] });
  readonly #replies = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
  #version = "";

  private constructor() {}

  /** The statements create the tables and fill them. */
  static async load(statements: readonly string[]): Promise<KuzuSide> {
    await installEnvironment(ENVIRONMENT, REQUIREMENTS);
    const side = new KuzuSide();
    side.#version = await side.#call("load", statements);
    return side;
  }

  get name(): string {
    return `Kuzu ${this.#version}`;
  }

  spell(query: Query): string {
    return query.kuzu ?? query.text;
  }

  async answer(text: string, parameters: Parameters, limitSeconds: number): Promise<Rows | undefined> {
    return (await this.#call<Rows | null>("answer", inline(text, parameters), limitSeconds)) ?? undefined;
  }

  time(text: string, { batch, seconds, limitSeconds }: Turn): Promise<Timing> {
    const statements = batch.map((parameters) => inline(text, parameters));
    return this.#call("take_turn", statements, seconds, limitSeconds);
  }

  close(): void {
    this.#child.stdin.end();
  }

  async #call<Reply>(...command: readonly unknown[]): Promise<Reply> {
    this.#child.stdin.write(`${JSON.stringify(command)}\n`);
    const reply = await this.#replies.next();
    if (reply.done) throw new Error("Kuzu's process ended without an answer. Its error is above.");
    return JSON.parse(reply.value) as Reply;
  }
}

/** Kuzu runs literals faster than a prepared statement's parameters: a fetch by id, by more than ten times. */
function inline(text: string, parameters: Parameters): string {
  const literals = convertParameters(
    parameters,
    (value) => (value instanceof Date ? `timestamp('${value.toISOString()}')` : JSON.stringify(value)),
    (items) => `[${items.join(", ")}]`,
  );
  return text.replace(/\$(\w+)/g, (_, name: string) => literals[name]);
}
