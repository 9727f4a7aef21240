import { describe, expect, test } from "vitest";
import { FILE_HEADER_BYTES, FRAME_HEADER_BYTES } from "../../../storage/files/format.ts";
import { createNode, Machine } from "./support.ts";

const NAMES = ["a", "b", "c", "d"];
const FIRST_LOG = "/data/wal/000000000000001.wal";
/** A change to these bytes of a file may read as a newer format. */
const isVersion = (offset) => offset >= 8 && offset < 12;

/** One commit for each name, and where in the first log each ends. The server is then killed. */
async function withCommits(options) {
  const machine = new Machine();
  const engine = await machine.start(options);
  const ends = [];
  for (const name of NAMES) {
    await engine.add(name);
    ends.push(machine.bytes(FIRST_LOG)?.length);
  }
  return { machine, engine, ends };
}

async function refusal(machine) {
  const before = machine.disk.files;
  const error = await machine.start().then(
    () => expect.unreachable("It started."),
    (thrown) => thrown,
  );
  expect(machine.disk.files).toEqual(before);
  return error.message;
}

/** Does what the message tells an operator to do. */
function followRemedy(machine, message) {
  for (const [, path] of message.matchAll(/move '([^']+)'/g)) machine.disk.put(path, undefined);
  const [, path, size] = /truncate '([^']+)' to (\d+) bytes/.exec(message) ?? [];
  if (path) machine.disk.put(path, Buffer.concat([machine.bytes(path)], Number(size)));
  return machine.start();
}

describe("a torn tail", () => {
  test("is dropped wherever the file ends, and the log goes on from there", async () => {
    const { machine, ends } = await withCommits();
    for (let size = FILE_HEADER_BYTES; size <= ends.at(-1); size++) {
      const copy = machine.copy();
      copy.disk.put(FIRST_LOG, machine.bytes(FIRST_LOG).subarray(0, size));
      const engine = await copy.start();
      const kept = NAMES.filter((_, i) => ends[i] <= size);
      expect(engine.warnings.length).toBe([FILE_HEADER_BYTES, ...ends].includes(size) ? 0 : 1);
      await engine.add("e");
      expect((await copy.cutPowerAndStart()).names).toEqual([...kept, "e"]);
    }
  });

  test("may hold intact records of the same group, which never come back", async () => {
    const { machine, engine, ends } = await withCommits();
    await Promise.all([engine.add("x"), engine.add("y")]);
    machine.flip(FIRST_LOG, ends.at(-1) + 30);
    const next = await machine.start();
    expect(next.names).toEqual(NAMES);
    // It is as long as the broken record, so `y` would be next in line.
    await next.add("z");
    expect((await machine.start()).names).toEqual([...NAMES, "z"]);
  });

  test("may hold a copy of the log, as a value", async () => {
    const { machine, engine, ends } = await withCommits();
    await engine.add(new Uint8Array(machine.bytes(FIRST_LOG)));
    machine.flip(FIRST_LOG, ends.at(-1));
    expect((await machine.start()).names).toEqual(NAMES);
  });

  test("drops the whole of a large commit that lacks a part", async () => {
    const { machine, engine, ends } = await withCommits();
    await engine.write((transaction) => {
      for (let i = 0; i < 8; i++) createNode(transaction, [], { name: "x".repeat(100_000) });
    });
    expect((await machine.copy().start()).names.length).toBe(12);
    machine.flip(FIRST_LOG, ends.at(-1) + 400_000);
    expect((await machine.start()).names).toEqual(NAMES);
  });
});

describe("damage to the log", () => {
  test.each([
    ["an idle spell", (machine) => machine.idle()],
    ["a clean exit", (_, engine) => engine.durability.close()],
  ])("in any byte of any record stops the start after %s, and the remedy works", async (_, end) => {
    const { machine, engine, ends } = await withCommits();
    await end(machine, engine);
    for (let offset = 0; offset < ends.at(-1); offset++) {
      if (isVersion(offset)) continue;
      const copy = machine.copy();
      copy.flip(FIRST_LOG, offset);
      const message = await refusal(copy);
      const start = [0, FILE_HEADER_BYTES, ...ends].findLast((boundary) => boundary <= offset);
      expect(message).toContain(`'${FIRST_LOG}' is damaged at offset ${start}:`);
      expect((await followRemedy(copy, message)).names).toEqual(NAMES.filter((_, i) => ends[i] <= offset));
    }
  });

  test("is told in full", async () => {
    const { machine, ends } = await withCommits();
    machine.flip(FIRST_LOG, ends[0] + FRAME_HEADER_BYTES);
    expect(await refusal(machine)).toBe(
      `'${FIRST_LOG}' is damaged at offset ${ends[0]}: a record is cut short or fails its checksum. ` +
        "Starting would lose committed data, so no file was changed. Restore '/data' from a backup. " +
        "Or, to give up every change after time 1, keep a copy of the directory and " +
        `truncate '${FIRST_LOG}' to ${ends[0]} bytes.`,
    );
  });

  test.each([1, 3])("that takes record %i out whole is noticed", async (index) => {
    const { machine, ends } = await withCommits();
    await machine.idle();
    const bytes = machine.bytes(FIRST_LOG);
    machine.disk.put(FIRST_LOG, Buffer.concat([bytes.subarray(0, ends[index - 1]), bytes.subarray(ends[index])]));
    const message = await refusal(machine);
    expect(message).toContain(`the record with time ${index + 1}`);
    expect((await followRemedy(machine, message)).names).toEqual(NAMES.slice(0, index));
  });

  test.each([0, 1, 3])("that takes file %i of 4 away is noticed", async (index) => {
    const { machine } = await withCommits({ logFileBytes: 1 });
    machine.disk.put(machine.paths(".wal")[index], undefined);
    const message = await refusal(machine);
    expect(message).toMatch(new RegExp(`The log is missing a file .* from time ${index + 1} on`));
    expect((await followRemedy(machine, message)).names).toEqual(NAMES.slice(0, index));
  });

  test("does not matter where a snapshot covers it, even in the file that is in use", async () => {
    const { machine, engine, ends } = await withCommits();
    await engine.durability.hold();
    await engine.durability.createSnapshot();
    await engine.add("e");
    expect(machine.paths(".wal")).toEqual([FIRST_LOG]);
    machine.flip(FIRST_LOG, ends[2] + 1);
    expect((await machine.start()).names).toEqual([...NAMES, "e"]);
  });

  test("does not matter in the header of a file that has no record", async () => {
    const { machine, engine } = await withCommits();
    await engine.durability.createSnapshot();
    machine.flip(machine.paths(".wal").at(-1), 20);
    await (await machine.start()).add("e");
    expect((await machine.cutPowerAndStart()).names).toEqual([...NAMES, "e"]);
  });

  test("that makes it unreadable stops the start", async () => {
    const { machine } = await withCommits();
    machine.fail(/^read .*wal$/);
    expect(await refusal(machine)).toContain(`'${FIRST_LOG}' cannot be read: EIO`);
  });
});

describe("damage to a snapshot", () => {
  async function withSnapshots(count, options) {
    const { machine, engine } = await withCommits(options);
    for (let i = 0; i < count; i++) {
      await engine.add(i);
      await engine.durability.createSnapshot();
    }
    await engine.add("last");
    return { machine, names: engine.names, newest: machine.paths(".snapshot").at(-1) };
  }

  test.each([1, 4])("in any byte, or at any length, falls back when %i have been made", async (count) => {
    const { machine, names, newest } = await withSnapshots(count, { snapshotsKept: 2 });
    const bytes = machine.bytes(newest);
    for (let offset = 0; offset < bytes.length; offset++) {
      const [flipped, cut] = [machine.copy(), machine.copy()];
      flipped.flip(newest, offset);
      cut.disk.put(newest, bytes.subarray(0, offset));
      for (const copy of isVersion(offset) ? [cut] : [flipped, cut]) {
        const engine = await copy.start();
        expect(engine.names).toEqual(names);
        expect(engine.warnings).toEqual([expect.stringContaining(`'${newest}' is damaged at offset`)]);
        expect(copy.paths(".damaged")).toEqual([`${newest}.damaged`]);
      }
    }
  });

  test("leaves nothing of the failed load in memory", async () => {
    const { machine, newest } = await withSnapshots(2);
    const { store } = await machine.copy().start();
    machine.flip(newest, machine.bytes(newest).length - 1);
    expect((await machine.start()).store.meter.bytes).toBe(store.meter.bytes);
  });

  test.each([
    ["the older log is pruned", { snapshotsKept: 1 }, []],
    ["there is no log", { logEnabled: false }, [...NAMES, 0]],
  ])("stops the start if %s", async (_, options, remaining) => {
    const { machine, newest } = await withSnapshots(2, options);
    machine.flip(newest, FILE_HEADER_BYTES + 5);
    const message = await refusal(machine);
    expect(message).toContain(`'${newest}' is damaged at offset ${FILE_HEADER_BYTES}`);
    expect((await followRemedy(machine, message)).names).toEqual(remaining);
  });

  test("that was recovered stops the start, as the log leads to other data", async () => {
    const { machine, engine } = await withCommits();
    const { path } = await engine.durability.createSnapshot();
    await engine.add("undone");
    await engine.durability.recoverSnapshot(path);
    machine.flip(machine.paths(".snapshot").at(-1), 50);
    expect(await refusal(machine)).toContain("Starting would lose committed data");
  });
});

describe("a file that does not belong", () => {
  test.each([".wal", ".snapshot"])("a %s file of a newer format is refused by name", async (extension) => {
    const { machine, engine } = await withCommits();
    await engine.durability.createSnapshot();
    const [path] = machine.paths(extension);
    machine.disk.put(path, Buffer.concat([machine.bytes(path).subarray(0, 8), Buffer.of(3, 0, 0, 0, 9, 9)]));
    expect(await refusal(machine)).toBe(
      `'${path}' has storage format 3, and this version of KithDB reads formats up to 2. Use the newer KithDB that wrote it. No file was changed.`,
    );
  });

  test("a snapshot of another database is refused beside a log, and opens alone", async () => {
    const other = new Machine(2);
    const engine = await other.start();
    await engine.add("other");
    const { path } = await engine.durability.createSnapshot();
    const { machine } = await withCommits();
    machine.disk.put(path, other.bytes(path));
    expect(await refusal(machine)).toContain("belong to different databases");
    machine.disk.put(FIRST_LOG, undefined);
    await (await machine.start()).add("more");
    expect((await machine.start()).names).toEqual(["other", "more"]);
  });

  test("a renamed file is refused, and a file with another sort of name is left alone", async () => {
    const { machine } = await withCommits();
    machine.disk.put("/data/wal/notes.txt", Buffer.from("mine"));
    expect((await machine.start()).names).toEqual(NAMES);
    expect(machine.paths(".txt")).toHaveLength(1);
    machine.disk.put("/data/wal/000000000000009.wal", machine.bytes(FIRST_LOG));
    expect(await refusal(machine)).toContain(`has been renamed. Call it '${FIRST_LOG}'`);
  });
});
