import { expect, test } from "vitest";
import { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { float } from "../../../core/values/value.ts";
import { Random } from "../../../modules/algorithms/random.ts";
import { KeyTable } from "../../../query-engine/runtime/stores/key-table.ts";
import { TupleTable } from "../../../query-engine/runtime/stores/tuple-table.ts";
import { Tag } from "../../../storage/columns/cell-page.ts";
import { ValuePage } from "../../../storage/columns/value-page.ts";
import { range } from "../../storage/support.ts";
import { finished, openQuery } from "../../support/query-context.ts";

const FORMS = [(n) => n, (n) => n, float, (n) => -1 - n, (n) => n + 0.5, (n) => n + 2 ** 31, String, (n) => `s${n}`];

test.each([20, 3000, 50_000, 2 ** 30])(
  "keys drawn below %d are numbered in order, however they are sought",
  (bound) => {
    const random = new Random(bound);
    const query = openQuery();
    const table = new KeyTable(query);
    // A slice that is over makes even a small key take the sliced way.
    const slicer = { affords: () => false, defer: (task) => query.defer(task) };
    for (let round = 0; round < 2; round++) {
      const model = new Map();
      const [answers, expected] = [[], []];
      for (let i = 0; i < 30_000; i++) {
        const key = FORMS[random.below(FORMS.length)](random.below(bound));
        const plain = key.value ?? key;
        const way = random.below(3);
        if (way > 0 && !model.has(plain)) model.set(plain, model.size);
        expected.push(model.get(plain) ?? -1);
        answers.push(
          way === 0
            ? table.find(key)
            : way === 1
              ? table.numberOf(key)
              : finished(query, table.numberOfPaced(key, slicer)),
        );
      }
      expect(answers).toEqual(expected);
      table.clear();
      expect(query.held).toBe(0);
    }
  },
);

test("triples are numbered in order, past the size at which a shard splits", () => {
  const query = openQuery();
  const table = new TupleTable(query);
  const numbers = () =>
    range(80_000).map((i) => table.numberOf((i % 40) - 1, ~(((i / 40) % 50) | 0), (i / 2000) << 25));
  expect(numbers()).toEqual(range(80_000));
  expect(numbers()).toEqual(range(80_000));
  table.clear();
  expect([query.held, table.add(0, 0, 0), table.add(0, 0, 0)]).toEqual([0, true, false]);
});

test("strings from a dictionary keep their numbers while their codes pass to other strings", () => {
  const random = new Random(1);
  const table = new KeyTable(openQuery());
  const page = new ValuePage(new MemoryMeter());
  const model = new Map();
  const [answers, expected] = [[], []];
  for (let round = 0; round < 6; round++) {
    for (const slot of range(1024)) page.set(slot, `text ${100 * round + random.below(200)}`);
    for (let i = 0; i < 3000; i++) {
      const text = page.get(random.below(1024));
      if (random.below(4) === 0) page.get(random.below(1024));
      const adds = random.below(10) === 0;
      if (adds && !model.has(text)) model.set(text, model.size);
      expected.push(model.get(text) ?? -1);
      answers.push(adds ? table.numberOf(text) : table.find(text));
    }
  }
  expect(page.tags).toContain(Tag.DictionaryString);
  expect(answers).toEqual(expected);
});
