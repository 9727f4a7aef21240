import fc from "fast-check";
import { expect, test } from "vitest";
import { runNow } from "../../core/task.ts";
import { ZonedDateTime } from "../../core/values/temporal.ts";
import { satisfies } from "./model.ts";
import { assertPromisesKept, batchesOf, batchOf } from "./seek-checks.ts";
import { ascending, newStore, Random, range, relatedValues, write } from "./support.ts";

const ON_P_Q = { entity: "node", token: "L", properties: [["p"], ["q"]] };

/** A node with the label L for each row, which holds its properties p and q. */
function storeWith(rows) {
  const store = newStore();
  runNow(store.indexes.node.create(ON_P_Q));
  write(store, (transaction) => {
    const { names } = transaction;
    for (const row of rows) {
      const id = transaction.createNode(names.labelSet([names.label("L")]));
      row.forEach((value, i) => transaction.setProperty(store.nodes, id, names.key("pq"[i]), value));
    }
  });
  return store;
}

const idsOf = (batches) => batches.flatMap(({ ids }) => ids);

function check(batches, rows, seek) {
  const matches = (id) => satisfies(rows[id], seek.equal, seek.range);
  expect(ascending(idsOf(batches).filter(matches))).toEqual(range(rows.length).filter(matches));
  assertPromisesKept(batches, (id) => rows[id], seek);
}

test("an ordered scan keeps its promises, whatever the values", () => {
  const checkAll = (values) => {
    const rows = values.flatMap((value, i) => [
      [value, values[(i + 1) % values.length]],
      [values[0], value],
    ]);
    const cursor = storeWith(rows).begin().ordered(ON_P_Q);
    const ranges = values.slice(0, 4).flatMap((value, i) => {
      const prefix = typeof value === "string" ? value.slice(0, -1) : value;
      return [{ lower: value }, { upper: value }, { lower: value, upper: values.at(i - 1) }, { prefix }];
    });
    for (const equal of [[], [values[0]]])
      for (const bounds of [undefined, {}, ...ranges])
        for (const descending of [false, true])
          check(batchesOf(cursor.open(equal, bounds, descending)), rows, { equal, range: bounds, descending });
  };
  fc.assert(fc.property(relatedValues(14), checkAll), { numRuns: 80 });
});

function manyRows(random, count) {
  const draws = [
    () => random.below(500),
    () => `name ${random.below(500)}`,
    () => new ZonedDateTime(random.below(500), 0, 3600, null),
    () => random.pick([null, NaN, true, -Infinity, Infinity]),
  ];
  return range(count).map(() => [random.pick(draws)(), null]);
}

test.each([false, true])("values of several kinds stay in order, in growing batches (descending: %s)", (descending) => {
  const rows = manyRows(new Random(1), 5000);
  const cursor = storeWith(rows).begin().ordered(ON_P_Q);
  const batches = batchesOf(cursor.open([], undefined, descending));
  check(batches, rows, { equal: [], descending });
  expect(batches.every(({ isOrdered }) => isOrdered)).toBe(true);
  const sizes = batchesOf(cursor.open([], { lower: 0 }, descending)).map(({ ids }) => ids.length);
  expect(sizes.slice(0, 3)).toEqual([8, 16, 32]);
});

test.each(range(8))("a paused scan gives its snapshot while others write and drop the index (seed %i)", (seed) => {
  const random = new Random(seed);
  const rows = manyRows(random, 3000).map((row) => (seed < 4 ? row : [row[0] ?? 0, null]));
  const store = storeWith(rows);
  const seek = { equal: [], descending: seed % 2 === 1 };
  const cursor = store.begin().ordered(ON_P_Q).open([], undefined, seek.descending);
  const dropAt = seed % 4 < 2 ? Infinity : random.below(14);
  const batches = [];
  while (cursor.advance()) {
    batches.push(batchOf(cursor));
    const writer = store.begin();
    for (const [value] of manyRows(random, 200)) {
      const id = random.below(rows.length);
      if (!writer.hasNode(id)) writer.createNode(writer.names.labelSet([writer.names.label("L")]));
      else if (random.below(5) === 0) writer.deleteNode(id);
      else writer.setProperty(store.nodes, id, writer.names.key("p"), value);
    }
    runNow(random.below(2) === 0 ? store.commit(writer) : store.rollback(writer));
    if (batches.length === dropAt + 1) store.indexes.node.drop(ON_P_Q);
  }
  check(batches, rows, seek);
  expect(idsOf(batches)).toHaveLength(rows.length);
  expect(cursor.isOrdered).toBe(dropAt === Infinity);
});

test("counts spare the search for nulls, but not for one that only a newer version has filled", () => {
  const rows = range(9000).map((i) => [i === 8000 ? null : i]);
  const store = storeWith(rows);
  const open = (reader) => reader.ordered(ON_P_Q).open([], undefined, true);
  const writer = store.begin();
  writer.setProperty(store.nodes, 8000, writer.names.key("p"), 8000);
  const [early, late] = [open(store.begin()), open(store.begin())];
  expect(batchesOf(early)[0].ids).toEqual([8000]);
  expect(batchesOf(open(writer)).findIndex(({ ids }) => ids[0] === 8999)).toBeLessThan(rows.length / 1024);
  runNow(store.rollback(writer));
  expect(idsOf(batchesOf(late)).slice(0, 2)).toEqual([8000, 8999]);
});

test("only the batches at the bounds of a range need a test", () => {
  const at = (day) => new ZonedDateTime(day, 0, 0, null);
  const store = storeWith(range(2000).map((day) => [at(day)]));
  const batches = batchesOf(
    store
      .begin()
      .seek(ON_P_Q)
      .open([], { lower: at(100), upper: at(1100) }),
  );
  expect(batches.map(({ isExact }) => isExact)).toEqual([false, true, true, false]);
});
