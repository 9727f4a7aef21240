/** Runs the scripts in bench/peers, in a virtual environment of their own under .cache/. */
import { execFile, spawn, type ChildProcessByStdio } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { note } from "./report.ts";

const run = promisify(execFile);

const PEERS = fileURLToPath(new URL("../peers", import.meta.url));
const ENVIRONMENT = fileURLToPath(new URL("../../.cache/bench-python", import.meta.url));
const ON_WINDOWS = process.platform === "win32";
export const PYTHON = pythonIn(ENVIRONMENT);

export function pythonIn(environment: string): string {
  return join(environment, ON_WINDOWS ? "Scripts/python.exe" : "bin/python");
}

export function installPythonPeers(): Promise<void> {
  return installEnvironment(ENVIRONMENT, join(PEERS, "requirements.txt"));
}

/** Does nothing when the environment already has the packages that the file `wanted` pins. */
export async function installEnvironment(environment: string, wanted: string): Promise<void> {
  const [python, installed] = [pythonIn(environment), join(environment, "requirements.txt")];
  if (existsSync(python) && existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted))) return;
  note("installing the Python peers");
  try {
    await run(process.env.PYTHON ?? (ON_WINDOWS ? "python" : "python3"), ["-m", "venv", "--clear", environment]);
    await run(python, ["-m", "pip", "install", "--quiet", "--requirement", wanted]);
  } catch (cause) {
    throw new Error("The peers need Python 3.10 or later with venv and pip. Set PYTHON to choose one.", { cause });
  }
  copyFileSync(wanted, installed);
}

/** Returns the JSON that the script prints. */
export async function runPythonPeer<Answer>(
  script: string,
  args: readonly (string | number)[],
  python = PYTHON,
): Promise<Answer> {
  const { stdout } = await run(python, [join(PEERS, script), ...args.map(String)]);
  return JSON.parse(stdout) as Answer;
}

/** A script that stays up, and answers each line of JSON with another. It ends when its input does. */
export class PythonDialogue {
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #lines: AsyncIterator<string, undefined>;

  constructor(
    private readonly script: string,
    args: readonly string[],
  ) {
    this.#child = spawn(PYTHON, [join(PEERS, script), ...args], { stdio: ["pipe", "pipe", "inherit"] });
    this.#lines = createInterface(this.#child.stdout)[Symbol.asyncIterator]();
  }

  async ask<Answer>(question: unknown): Promise<Answer> {
    this.#child.stdin.write(`${JSON.stringify(question)}\n`);
    const { value } = await this.#lines.next();
    if (value === undefined) throw new Error(`${this.script} ended without an answer.`);
    return JSON.parse(value) as Answer;
  }

  close(): void {
    this.#child.stdin.end();
  }
}
