import fc from "fast-check";
import { expect, test } from "vitest";
import { order } from "../../../core/values/compare.ts";
import { float } from "../../../core/values/value.ts";
import { Sorter } from "../../../query-engine/runtime/stores/sorter.ts";
import { similarValues } from "../../storage/columns/values.ts";
import { openDatabase } from "../../support/database.ts";
import { finished, openQuery } from "../../support/query-context.ts";

const key = fc.oneof(
  { weight: 30, arbitrary: fc.integer({ min: -8, max: 8 }) },
  fc.constantFrom(null, NaN, Infinity, -Infinity, 0.5, float(8), float(-8), 2n ** 60n, "a", true, [1]),
);

test("the best rows are the first of all the rows sorted, with ties and mixed types", async () => {
  const { rows } = openDatabase();
  const orders = fc.constantFrom("k", "k DESC", "k, i DESC", "k DESC, i DESC");
  const keys = fc.array(key, { minLength: 100, maxLength: 200 });
  await fc.assert(
    fc.asyncProperty(keys, orders, fc.nat(5), fc.nat(20), async (keys, order, skip, limit) => {
      const query = `UNWIND range(0, size($keys) - 1) AS i RETURN $keys[i] AS k, i ORDER BY ${order}`;
      const all = await rows(query, { keys });
      expect(await rows(`${query} SKIP ${skip} LIMIT ${limit}`, { keys })).toEqual(all.slice(skip, skip + limit));
    }),
  );
});

test("a key is past exactly when as many rows as are wanted sort before it", () => {
  const check = (keys, descending, count, firstAsked) => {
    const query = openQuery();
    const compare = (a, b) => (descending ? order(b[0], a[0]) : order(a[0], b[0]));
    const sorter = new Sorter(query, compare, [descending]);
    sorter.keepOnly(count);
    keys.forEach((key, i) => {
      const isPast = keys.slice(0, i).filter((earlier) => compare([earlier], [key]) < 0).length >= count;
      if (i >= firstAsked) expect(sorter.isPast(key)).toBe(isPast);
      if (sorter.excludes(key)) expect(isPast).toBe(true);
      else finished(query, sorter.add([key]));
    });
    sorter.clear();
    expect(query.held).toBe(0);
  };
  const keys = fc.oneof(fc.array(key, { minLength: 80 }), similarValues(80));
  fc.assert(fc.property(keys, fc.boolean(), fc.nat(12), fc.constantFrom(0, 0, 70), check), { numRuns: 60 });
});

test("a key can be past more rows than the sorter trims to", () => {
  const query = openQuery();
  const sorter = new Sorter(query, (a, b) => a[0] - b[0], [false]);
  sorter.keepOnly(10_000);
  let next = 0;
  while (next < 20_000 && !sorter.isPast(next >> 5)) finished(query, sorter.add([next++ >> 5]));
  expect(next).toBe(10_016);
});
