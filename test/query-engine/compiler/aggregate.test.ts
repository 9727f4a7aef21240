import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { equivalent } from "../../../core/values/compare.ts";
import { Duration } from "../../../core/values/temporal.ts";
import { INTEGER, UNKNOWN } from "../../../core/values/types.ts";
import { float, MAX_INTEGER } from "../../../core/values/value.ts";
import { constant, operator, reference } from "../../../query-engine/binder/tree/bound-expression.ts";
import { compile } from "../../../query-engine/compiler/compile.ts";
import { link } from "../../../query-engine/compiler/program.ts";
import { range } from "../../storage/support.ts";
import { openDatabase } from "../../support/database.ts";
import { openQuery } from "../../support/query-context.ts";

const key = fc.oneof(
  fc.nat(2),
  fc.constantFrom(null, float(1), float(-0), -1, 2 ** 31, 2 ** 32 - 1, NaN, "a", "1", true, [1], [float(1)], [null]),
);

/** The groups of equivalent rows, in order of first appearance. */
function groupsOf(rows, keyOf) {
  const groups = [];
  for (const row of rows) {
    const group = groups.find(([first]) => equivalent(keyOf(first), keyOf(row)));
    if (group) group.push(row);
    else groups.push([row]);
  }
  return groups;
}

test.each([1, 2, 3, 4, 5, 6])("groups by %d keys come in order, each with the keys of its first row", async (width) => {
  const { rows } = openDatabase();
  const keys = range(width).map((i) => `r[${i}] AS k${i}`);
  const row = fc.array(key, { minLength: width + 1, maxLength: width + 1 });
  const check = async (pool, picks) => {
    const input = picks.map(([first, rest]) => [pool[first][0], ...pool[rest].slice(1, width), pool[first][width]]);
    const groups = groupsOf(input, (r) => r.slice(0, width));
    const lastOf = (group) => group.map((r) => r[width]).filter((value) => value !== null);
    expect(await rows(`UNWIND $input AS r RETURN DISTINCT ${keys}`, { input })).toStrictEqual(
      groups.map(([first]) => first.slice(0, width)),
    );
    const calls = `count(*), collect(r[${width}]), count(DISTINCT r[${width}])`;
    expect(await rows(`UNWIND $input AS r RETURN ${keys}, ${calls}`, { input })).toStrictEqual(
      groups.map((group) => [
        ...group[0].slice(0, width),
        group.length,
        lastOf(group),
        groupsOf(lastOf(group), (x) => x).length,
      ]),
    );
  };
  const picks = fc.array(fc.tuple(fc.nat(11), fc.nat(11)), { minLength: 200, maxLength: 200 });
  await fc.assert(fc.asyncProperty(fc.array(row, { minLength: 12, maxLength: 12 }), picks, check), { numRuns: 5 });
});

test("many groups of nodes keep their states apart, and start over for each row of a subquery", async () => {
  const { run, rows } = openDatabase();
  await run("UNWIND range(0, 4999) AS i CREATE (:N {i: i})");
  const query = `UNWIND [1, 2] AS round CALL (round) {
    UNWIND [1, 2] AS x MATCH (n:N) OPTIONAL MATCH (n)-[none]->()
    WITH n, none, count(*) AS c, sum(x * n.i) AS s, avg(x) AS a, max(x + n.i) AS m, count(DISTINCT n) AS d
    RETURN count(*) AS groups, sum(CASE WHEN [c, s, a, m, d] = [2, 3 * n.i, 1.5, n.i + 2, 1] THEN round END) AS right
  } RETURN groups, right`;
  expect(await rows(query)).toEqual([
    [5000, 5000],
    [5000, 10_000],
  ]);
});

describe("a row with a weight", () => {
  /** Runs one aggregate over rows of a key, a value and a weight. */
  function aggregate(name, input, { distinct = false, grouped = true, weighted = true, arity = 1, sliceEnd } = {}) {
    const [row, group, result] = range(3).map((id) => ({ id, name: `v${id}`, type: UNKNOWN }));
    const weight = { id: 3, name: "weight", type: INTEGER };
    const part = (i) => operator("subscript", UNKNOWN, reference(row), constant(i));
    const plan = [
      { kind: "Unwind", list: { kind: "Parameter", slot: 0, type: UNKNOWN }, variable: row },
      { kind: "Project", assignments: [{ variable: weight, value: part(2) }] },
      {
        kind: "Aggregate",
        keys: grouped ? [{ variable: group, value: part(0) }] : [],
        calls: [{ name, distinct, args: [part(1), constant(0.5)].slice(0, arity), variable: result }],
        weight: weighted ? weight : undefined,
      },
      { kind: "Produce", columns: [result] },
    ];
    const program = link(compile(plan, { usesFrame: false, limitsHops: false }), undefined, false);
    const query = openQuery({ parameters: [input], sliceEnd });
    query.mayWrite = false;
    return [...program(query)].map((output) => output?.[0]);
  }

  const CALLS = [
    ["count", 0],
    ["count", 1],
    ["sum", 1],
    ["avg", 1],
    ["min", 1],
    ["max", 1],
    ["collect", 1],
    ["stDev", 1],
    ["percentileDisc", 2],
  ];

  test.each(CALLS)("counts as so many rows for %s with %d arguments", (name, arity) => {
    // These floats add up without rounding.
    const value = fc.constantFrom(null, 1, -7, 0.5, float(2), 2 ** 40);
    const input = fc.array(fc.tuple(fc.nat(2), value, fc.integer({ min: 1, max: 4 })));
    const check = (rows, distinct, grouped) => {
      const options = { arity, distinct: distinct && arity > 0, grouped };
      const repeated = rows.flatMap((row) => Array(row[2]).fill(row));
      expect(aggregate(name, rows, options)).toStrictEqual(aggregate(name, repeated, { ...options, weighted: false }));
    };
    fc.assert(fc.property(input, fc.boolean(), fc.boolean(), check), { numRuns: 30 });
  });

  test.each([true, false])("is exact to 64 bits, and overflows beyond them (grouped: %s)", (grouped) => {
    const one = (name, ...rows) =>
      aggregate(
        name,
        rows.map((row) => [0, ...row]),
        { grouped },
      )[0];
    expect(one("count", [1, 2 ** 53 - 1], [1, 2], [null, 5])).toBe(2n ** 53n + 1n);
    expect(one("count", [1, MAX_INTEGER - 1n], [1, 1])).toBe(MAX_INTEGER);
    expect(one("sum", [3, 2 ** 52 + 1])).toBe(3n * (2n ** 52n + 1n));
    expect(one("sum", [-(2 ** 53 - 1), 1], [3, 2 ** 52 + 1])).toBe(2 ** 52 + 4);
    expect(one("sum", [4, 2n ** 62n], [-4, 2n ** 62n], [5, 1])).toBe(5);
    expect(one("avg", [1, MAX_INTEGER], [2, MAX_INTEGER])).toBe(1.5);
    expect(one("max", [1, MAX_INTEGER], [2, MAX_INTEGER])).toBe(2);
    expect(one("sum", [new Duration(0, 1, 1n, 0), 3])).toEqual(new Duration(0, 3, 3n, 0));
    expect(one("avg", [new Duration(0, 0, 1n, 0), 3], [new Duration(0, 0, 5n, 0), 1])).toEqual(
      new Duration(0, 0, 2n, 0),
    );
    expect(() => one("count", [1, MAX_INTEGER], [1, 1])).toThrow("Integer overflow");
    expect(() => one("sum", [2, 2n ** 62n])).toThrow("Integer overflow");
  });

  test("is added in slices where it must be repeated", () => {
    const outputs = aggregate("stDev", [[0, 1, 100_000]], { sliceEnd: 0 });
    expect(outputs.length).toBeGreaterThan(50);
    expect(outputs.filter((output) => output !== undefined)).toEqual([float(0)]);
  });
});
