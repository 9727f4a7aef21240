/** Carries out the lines of a transcript that begin with "! ". The head of `golden.test.ts` lists them. */
import assert from "node:assert/strict";
import { KithError } from "../../../core/errors.ts";
import { INTEGER } from "../../../core/values/types.ts";
import { OPTIMISATIONS } from "../../../query-engine/planner/plan/optimisations.ts";
import { runQuery } from "../../support/database.ts";
import { table } from "./answers.ts";

/** Each function takes the server and the groups of its pattern. It returns the lines of its answer, if it has one. */
const EVENTS = [
  [/^start$/, start],
  [/^crash$/, (server) => server.crash()],
  [/^crash during (.+)$/s, crashDuring],
  [/^files$/, listFiles],
  [/^damage (\S+) at offset (\d+)$/, damage],
  [/^truncate (\S+) to (\d+) bytes$/, truncate],
  [/^turn (on|off) (\w+)$/, turn],
  [/^show estimates$/, (server) => void (server.showsEstimates = true)],
  [/^load remote\.twice$/, loadRemoteFunction],
];

export async function performEvent(server, text) {
  const event = EVENTS.find(([pattern]) => pattern.test(text));
  assert(event, `'! ${text}' is not an event. The head of golden.test.ts lists them.`);
  const [pattern, perform] = event;
  return (await perform(server, ...pattern.exec(text).slice(1))) ?? [];
}

async function start(server) {
  const filesBefore = server.machine.disk.files;
  const warnings = [];
  try {
    const { snapshot, replayedRecords } = await server.start((message) => warnings.push(`warning: ${message}`));
    const loaded = snapshot ? `snapshot ${snapshot.path}` : "no snapshot";
    return [...warnings, `started: ${loaded}, log records replayed ${replayedRecords}`];
  } catch (error) {
    if (!(error instanceof KithError)) throw error;
    assert.deepEqual(server.machine.disk.files, filesBefore, "A start that is refused must change no file.");
    return [...warnings, `refused: ${error.message}`];
  }
}

/** Runs the query and takes back half of what it logged. That leaves the disk as a crash during the write would. */
async function crashDuring(server, query) {
  const log = server.machine.paths(".wal").at(-1);
  const recordStart = server.machine.bytes(log).length;
  await runQuery(server.session(""), query);
  const recordBytes = server.machine.bytes(log).length - recordStart;
  const keptBytes = Math.floor(recordBytes / 2);
  await server.crash();
  truncate(server, log, recordStart + keptBytes);
  return [`no answer: ${keptBytes} of the record's ${recordBytes} bytes reached the disk`];
}

function listFiles({ machine }) {
  return table([["file", "bytes"], ...Array.from(machine.disk.files, ([path, { length }]) => [path, String(length)])]);
}

function damage({ machine }, path, offset) {
  requireByte(machine, path, Number(offset));
  machine.flip(path, Number(offset));
}

function truncate({ machine }, path, size) {
  requireByte(machine, path, Number(size));
  machine.disk.put(path, machine.bytes(path).subarray(0, Number(size)));
}

/** Without this check, an event that misses its file would change nothing, and its transcript would test nothing. */
function requireByte(machine, path, offset) {
  assert(offset < machine.bytes(path)?.length, `'${path}' is missing, or has no byte at offset ${offset}.`);
}

function turn(server, state, name) {
  assert(OPTIMISATIONS.includes(name), `'${name}' is not one of ${OPTIMISATIONS.join(", ")}.`);
  server.switchOptimisation(name, state === "on");
}

/** A real module would need a process of its own. The planner asks only whether a function has `callMany`. */
function loadRemoteFunction({ modules }) {
  modules.functions.set("remote.twice", {
    signature: { name: "remote.twice", args: [{ name: "n", type: INTEGER }], returns: INTEGER },
    *call([n]) {
      yield;
      return 2 * n;
    },
    *callMany(argumentLists) {
      yield;
      return { values: argumentLists.map(([n]) => 2 * n) };
    },
  });
  modules.version++;
}
