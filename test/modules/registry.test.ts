import { afterAll, describe, expect, test } from "vitest";
import { ErrorCode } from "../../core/errors.ts";
import { runNow } from "../../core/task.ts";
import { float, NodeRef, Path } from "../../core/values/value.ts";
import * as mgp from "../../modules/builtin-sdk/index.ts";
import { BUILTIN_MODULES } from "../../modules/builtin/index.ts";
import { ModuleRegistry } from "../../modules/registry.ts";
import { callContext, rowsOf, storeOf } from "./calls.ts";
import { randomEdges } from "./graphs.ts";

const { ANY, FLOAT, INTEGER, listOf, MAP, NODE, nullable, PATH, readProcedure, STRING, userFunction } = mgp;

const echo = (type, bounds = {}) =>
  userFunction({ args: [{ name: "x", type, ...bounds }], returns: type, run: ({ x }) => x });

const sample = {
  tag: mgp.writeProcedure({ args: [{ name: "nodes", type: nullable(listOf(NODE)) }], run() {} }),
  options: readProcedure({
    args: [
      { name: "text", type: STRING, default: 'a "b"' },
      { name: "floats", type: listOf(FLOAT), default: [1, 0.85, 1e-5, 0.0001, 1234567, -Infinity] },
      { name: "map", type: MAP, default: { k: 1, on: true } },
      { name: "limit", type: nullable(INTEGER), default: null },
    ],
    yields: { z: FLOAT, a: nullable(STRING) },
    run: (_graph, { floats }) => floats.map((z) => ({ z })),
  }),
  wrong: readProcedure({ yields: { ids: listOf(INTEGER) }, run: () => [{ ids: [1, 1.5] }] }),
  describe: userFunction({ args: [{ name: "x", type: ANY }], returns: STRING, run: ({ x }) => JSON.stringify(x) }),
  share: echo(FLOAT, { min: 0, max: 1 }),
  integer: echo(INTEGER),
  map: echo(MAP),
  path: echo(PATH),
};

const registry = new ModuleRegistry({ sample, ...BUILTIN_MODULES });
const context = callContext(storeOf(0, []).begin());
const call = (name, args = [], on = context) => rowsOf(registry.procedures.get(name).call(args, on));
const evaluate = (name, ...args) => runNow(registry.functions.get(name).call(args, context));

afterAll(() => registry.close());

describe("listings", () => {
  test("mg.procedures() gives Memgraph's signature text, by module and name", async () => {
    const rows = await call("mg.procedures");
    expect(rows).toContainEqual([
      false,
      false,
      "louvain.communities",
      "builtin",
      "louvain.communities() :: (community :: INTEGER, id :: INTEGER)",
    ]);
    expect(rows.filter((row) => row[2].startsWith("sample.")).map((row) => [row[1], row[4]])).toEqual([
      [
        false,
        'sample.options(text = "a \\"b\\"" :: STRING, floats = [1, 0.85, 1e-05, 0.0001, 1.23457e+06, -inf] :: LIST OF ' +
          "FLOAT, map = {k: 1, on: true} :: MAP, limit = Null :: INTEGER?) :: (a :: STRING?, z :: FLOAT)",
      ],
      [true, "sample.tag(nodes :: LIST? OF NODE) :: ()"],
      [false, "sample.wrong() :: (ids :: LIST OF INTEGER)"],
    ]);
    expect(rows[0][2]).toMatch(/^apoc/);
  });

  test("mg.functions() ends a signature after the arguments", async () => {
    expect(await call("mg.functions")).toContainEqual([false, "sample.share", "builtin", "sample.share(x :: FLOAT)"]);
  });
});

describe("values", () => {
  test("a module sees plain numbers and objects", () => {
    const value = new Map([["a", [float(1), new Map([["__proto__", new NodeRef(4)]])]]]);
    expect(evaluate("sample.describe", value)).toBe('{"a":[1,{"__proto__":{"id":4}}]}');
  });

  test.each([
    ["share", float(1)],
    ["share", 0.5],
    ["integer", 2n ** 62n],
    ["map", new Map([["__proto__", [1, null, "x"]]])],
    ["path", new Path([0, 1], [0])],
  ])("sample.%s returns %o unchanged", (name, value) => {
    expect(evaluate(`sample.${name}`, value)).toStrictEqual(value);
  });

  test("rows follow the sorted columns, and a column left out is null", async () => {
    expect(await call("sample.options", ["", [float(2)], new Map(), null])).toEqual([[null, float(2)]]);
    expect(await call("sample.tag", [null])).toEqual([]);
  });

  test("a value of the wrong type names its procedure and column", async () => {
    await expect(call("sample.wrong")).rejects.toThrow(
      "sample.wrong: The column 'ids' must be of type LIST OF INTEGER, not a list that holds FLOAT.",
    );
  });

  test.each([
    [-0.5, "at least 0, but it is -0.5"],
    [float(2), "at most 1, but it is 2"],
    [NaN, "at least 0, but it is NaN"],
  ])("%o is out of bounds", (value, message) => {
    expect(() => evaluate("sample.share", value)).toThrow(`'sample.share' argument named 'x' must be ${message}.`);
  });
});

test("a faulty declaration is refused", () => {
  const declare = (args) => () => readProcedure({ args, run() {} });
  const a = { name: "a", type: STRING };
  expect(declare([a, a])).toThrow("Two arguments are named 'a'.");
  expect(declare([{ name: "b", type: STRING, default: "" }, a])).toThrow("'a' follows an optional one");
  expect(declare([{ name: "a", type: "STRING" }])).toThrow("'a' has no type");
});

describe("a built-in algorithm", () => {
  const large = storeOf(2000, randomEdges(2000, 20_000)).begin();

  test("waits for a worker only when the graph is not tiny", () => {
    const firstItem = (on) => {
      for (const item of registry.procedures.get("connectivity.weak").call([], on)) if (item) return item;
    };
    expect(firstItem(callContext(storeOf(3, []).begin()))).toEqual([0, 0]);
    expect(firstItem(callContext(large))).toBeInstanceOf(Promise);
  });

  test("reports its progress", async () => {
    const fractions = [];
    await call("louvain.modularity", [], callContext(large, { reportProgress: (done) => fractions.push(done) }));
    expect(fractions[0]).toBe(0);
  });

  test.each([
    ["while building the CSR", 1024, "1.00KiB"],
    ["in the kernel", 400 * 1024, "400.00KiB"],
  ])("meets its memory limit %s", async (_where, memoryLimit, shown) => {
    await expect(call("louvain.modularity", [], callContext(large, { memoryLimit }))).rejects.toMatchObject({
      code: ErrorCode.MemoryLimit,
      message: expect.stringMatching(`^Memory limit exceeded! .* ${shown}`),
    });
  });
});
