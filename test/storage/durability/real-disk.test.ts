import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { ErrorCode } from "../../../core/errors.ts";
import { assertCoherent, contentsOf } from "./contents.ts";
import { afterSnapshot, beforeSnapshot, VALUES } from "./format-1.ts";
import { createNode, Engine } from "./support.ts";

let directory;
beforeEach(() => void (directory = mkdtempSync(join(tmpdir(), "kithdb-"))));
afterEach(() => rmSync(directory, { recursive: true }));

test.each([
  { source: "its snapshot and log", removed: [], replayedRecords: 5 },
  { source: "its log alone", removed: ["snapshots"], replayedRecords: 19 },
])("the directory of format 1 opens from $source, and takes changes", async ({ removed, replayedRecords }) => {
  cpSync(new URL("../../fixtures/format-1", import.meta.url), directory, { recursive: true });
  for (const folder of removed) rmSync(join(directory, folder), { recursive: true });
  const model = new Engine();
  await beforeSnapshot(model);
  await afterSnapshot(model);

  const engine = await Engine.open({ directory });
  const contents = contentsOf(engine.store);
  expect(contents).toEqual(contentsOf(model.store));
  expect(contents.graph.node.get(0).properties).toEqual(new Map(Object.entries({ name: "Ada", ...VALUES })));
  expect([engine.durability.recovery.replayedRecords, engine.warnings]).toEqual([replayedRecords, []]);
  assertCoherent(engine.store);
  const add = (properties) => engine.write((transaction) => createNode(transaction, ["Person"], properties));
  await expect(add({ name: "Ada", small: -300 })).rejects.toMatchObject({ code: ErrorCode.ConstraintViolated });
  expect(await add({ name: "Di" })).toBe(8);
  await engine.durability.close();
  const logs = readdirSync(join(directory, "wal")).sort();
  expect(logs.map((name) => readFileSync(join(directory, "wal", name)).readUInt32LE(8)).slice(-2)).toEqual([1, 2]);

  const next = await Engine.open({ directory });
  expect(contentsOf(next.store)).toEqual(contentsOf(engine.store));
  await next.durability.close();
});

test("a start without recovery is empty, and deletes nothing", async () => {
  const nested = join(directory, "new", "data");
  const first = await Engine.open({ directory: nested });
  await first.add("a");
  await first.durability.createSnapshot();
  await first.add("b");
  await first.durability.close();
  const second = await Engine.open({ directory: nested, recover: false });
  await second.durability.close();
  const setAside = readdirSync(nested).find((name) => name.startsWith("set-aside-"));
  expect([second.names, second.warnings]).toEqual([[], [expect.stringContaining(setAside)]]);
  const third = await Engine.open({ directory: join(nested, setAside) });
  expect(third.names).toEqual(["a", "b"]);
  await third.durability.close();
});

test("a path of the wrong kind is refused by name", async () => {
  const file = join(directory, "file");
  writeFileSync(file, "");
  await expect(Engine.open({ directory: file })).rejects.toThrow(`The data directory '${file}' cannot be opened`);
  const { durability } = await Engine.open({ directory });
  await expect(durability.recoverSnapshot(directory)).rejects.toThrow("it is not a regular file");
  await durability.close();
});
