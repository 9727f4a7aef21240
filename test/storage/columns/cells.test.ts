import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ByteReader, ByteWriter } from "../../../core/bytes/bytes.ts";
import { writeValue } from "../../../core/bytes/codec.ts";
import { EncodedValue, readStored } from "../../../core/bytes/encoded-value.ts";
import { HEAP_ONLY } from "../../../core/memory/budget.ts";
import { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { civilDate, startOfMonth } from "../../../core/temporal/calendar.ts";
import { Component, componentOfValue } from "../../../core/temporal/common-components.ts";
import { temporalComponent } from "../../../core/temporal/components.ts";
import { compare, equals, order, sortFields } from "../../../core/values/compare.ts";
import { hashValue } from "../../../core/values/hash.ts";
import { MAX_EPOCH_DAY, MIN_EPOCH_DAY, ZonedDateTime } from "../../../core/values/temporal.ts";
import { Kind, kindOf } from "../../../core/values/types.ts";
import { float } from "../../../core/values/value.ts";
import { Tag } from "../../../storage/columns/cell-page.ts";
import { itemOfCell, sizeOfCell } from "../../../storage/columns/cell-parts.ts";
import { compareCell, compareCells, Outcome } from "../../../storage/columns/compare-cells.ts";
import { componentOfCell } from "../../../storage/columns/temporal-cells.ts";
import { ValuePage } from "../../../storage/columns/value-page.ts";
import { Random, range } from "../support.ts";
import { KINDS, similarValues } from "./values.ts";

const tagOf = (page, slot) => page.tagAt(page.positionOf(slot));

function pageOf(values, meter = new MemoryMeter()) {
  const page = new ValuePage(meter);
  values.forEach((value, slot) => page.set(slot, value));
  return page;
}

function encoded(write) {
  const out = new ByteWriter(1);
  write(out);
  return out.view();
}

test("every form reads back exactly, is logged as the codec writes it, and survives a move to another page", () => {
  const check = (value) => {
    const bytes = encoded((out) => writeValue(out, value));
    const page = pageOf([value, readStored(new ByteReader(bytes))]);
    page.set(2, page.stored(0));
    for (const slot of range(3)) {
      expect(page.get(slot)).toStrictEqual(value);
      expect(tagOf(page, slot)).toBe(tagOf(page, 0));
      expect(encoded((out) => page.encode(slot, out)).equals(bytes)).toBe(true);
    }
    const stored = page.stored(0);
    if (stored instanceof EncodedValue) expect(stored.heapBytes).toBe(new EncodedValue(bytes).heapBytes);
  };
  fc.assert(fc.property(fc.oneof(...KINDS), check), { numRuns: 200 });
});

test("pages on one meter keep every form as they turn dense and sparse, and give all of their memory back", () => {
  const meter = new MemoryMeter();
  const random = new Random(1);
  const values = fc
    .sample(fc.oneof(...KINDS.slice(0, -3)), 100)
    .concat([...Array(20).fill("often"), [0.5], Array(300).fill(0.5)]);
  const pages = range(2).map(() => ({ page: new ValuePage(meter), expected: Array(1024).fill(null) }));
  for (const share of [0.005, 0.1, 1, 0.02, 0.9]) {
    for (const { page, expected } of pages) {
      for (const slot of random.shuffled(range(1024))) {
        expected[slot] = random.below(1000) < share * 1000 ? random.pick(values) : null;
        page.set(slot, expected[slot]);
      }
      page.trim();
    }
    for (const { page, expected } of pages) expect(range(1024).map((slot) => page.get(slot))).toStrictEqual(expected);
  }
  expect(pages[0].page.tags).toContain(Tag.DictionaryString);
  for (const { page } of pages) page.release();
  expect([meter.bytes, meter.heapBytes]).toEqual([0, 0]);
});

test("a comparison in place agrees with equality, comparison and order, and decides the usual cases", () => {
  let decided = 0;
  const check = ([a, b]) => {
    const page = pageOf([a, b]);
    for (const outcome of [compareCell(page, 0, b), compareCells(page, 0, page, 1)]) {
      if (outcome === Outcome.Undecided) continue;
      const sign = outcome === Outcome.Less ? -1 : outcome === Outcome.Greater ? 1 : 0;
      expect([Math.sign(compare(a, b)) + 0, Math.sign(order(a, b)) + 0, equals(a, b)]).toEqual([
        sign,
        sign,
        sign === 0,
      ]);
      decided++;
    }
  };
  fc.assert(fc.property(similarValues(2), check), { numRuns: 3000 });
  expect(decided).toBeGreaterThan(2000);
});

describe("temporal values", () => {
  const temporals = KINDS.slice(4, 10);

  test("order and hash as their sort fields do", () => {
    const check = ([a, b]) => {
      const expected = Math.sign(order(sortFields(kindOf(a), a), sortFields(kindOf(b), b))) + 0;
      return Math.sign(order(a, b)) + 0 === expected && (expected !== 0 || hashValue(a) === hashValue(b));
    };
    for (const kind of temporals) fc.assert(fc.property(fc.tuple(kind, kind), check), { numRuns: 1500 });
    expect(hashValue(new ZonedDateTime(1, 0, 3600, null))).toBe(hashValue(new ZonedDateTime(0, 23 * 3600e9, 0, "UTC")));
  });

  test("give each common component from a cell, from the value and by name alike", () => {
    const check = (value) => {
      const page = pageOf([value]);
      for (const [name, component] of Object.entries(Component)) {
        const isUsual = kindOf(value) === Kind.ZonedDateTime && Math.abs(value.epochDay) < 1e6;
        for (const quick of [componentOfCell(page, 0, component), componentOfValue(component, value)]) {
          if (quick !== undefined || isUsual) expect(quick).toBe(temporalComponent(value, name));
        }
      }
    };
    fc.assert(fc.property(fc.oneof(...temporals), check), { numRuns: 600 });
  });

  test("fall in the month that starts before them, in any year", () => {
    const isRight = (epochDay) => {
      const { year, month, day } = civilDate(epochDay);
      return day >= 1 && startOfMonth(year, month) + day - 1 === epochDay && epochDay < startOfMonth(year, month + 1);
    };
    for (const first of [MIN_EPOCH_DAY, -800_000, MAX_EPOCH_DAY - 147_000]) {
      expect(range(147_000).every((i) => isRight(first + i))).toBe(true);
    }
  });

  test("take more than nine bytes only while they are there", () => {
    const meter = new MemoryMeter();
    const page = pageOf(range(1024), meter);
    const { bytes } = meter;
    for (const slot of range(1024)) page.set(slot, new ZonedDateTime(slot, 1, 3600, "Europe/Zagreb"));
    expect(meter.bytes - bytes).toBe(8 * 1024);
    for (const slot of range(1024)) page.set(slot, slot);
    expect(meter.bytes).toBe(bytes);
  });
});

describe("the dictionary", () => {
  const fill = (meter, pages, textAt) =>
    range(pages).map((i) =>
      pageOf(
        range(1024).map((j) => textAt(1024 * i + j)),
        meter,
      ),
    );
  const countCoded = (page) => page.tags.filter((tag) => tag === Tag.DictionaryString).length;

  test.each([3, 3000])("takes strings that recur among %d", (distinct) => {
    const meter = new MemoryMeter();
    const textAt = (i) => `a rather long name, number ${(i * 31) % distinct}`;
    const pages = fill(meter, 30, textAt);
    expect(countCoded(pages.at(-1))).toBeGreaterThan(990);
    expect(range(1024).map((slot) => pages[29].get(slot))).toEqual(range(1024).map((j) => textAt(29 * 1024 + j)));
    for (const page of pages) for (const slot of range(1024)) page.set(slot, null);
    expect(meter.bytes).toBeLessThan(30 * 5000);
    for (const page of pages) page.release();
    expect([meter.bytes, meter.heapBytes]).toEqual([0, 0]);
  });

  test("takes no unique string, not even one that is stored twice", () => {
    const meter = new MemoryMeter();
    const pages = range(2).flatMap(() => fill(meter, 10, (i) => `user ${i}`));
    expect(pages.map(countCoded)).toEqual(Array(20).fill(0));
  });

  test("keeps a string while any page has it, and gives its code to another afterwards", () => {
    const meter = new MemoryMeter();
    const [first, second] = fill(meter, 2, (i) => (i % 2 ? "odd" : "even"));
    first.release();
    for (const slot of range(512)) second.set(2 * slot, "new");
    for (const slot of range(100)) second.set(2 * slot, "newer");
    expect([0, 198, 199, 1022].map((slot) => second.get(slot))).toEqual(["newer", "newer", "odd", "new"]);
  });

  test("changes no string, whether it is a number, a special name or half of a surrogate pair", () => {
    const texts = ["", "7", "__proto__", "é😀", "\ud83d"];
    const [page] = fill(new MemoryMeter(), 1, (i) => texts[i % 5]);
    expect(range(5).map((i) => page.get(1015 + i))).toEqual([...texts.slice(0, 4), "\ufffd"]);
    expect(range(5).map((i) => tagOf(page, 1015 + i) === Tag.DictionaryString)).toEqual([
      true,
      true,
      true,
      true,
      false,
    ]);
  });
});

describe("the parts of a value", () => {
  test("are its size and its items, read in any order", () => {
    const check = (value, indexes) => {
      const page = pageOf([value]);
      const size = typeof value === "string" ? [...value].length : (value.length ?? value.size);
      expect(sizeOfCell(page, 0, HEAP_ONLY)).toBe(size);
      for (const index of indexes) {
        expect(itemOfCell(page, 0, index, HEAP_ONLY)).toStrictEqual(
          Array.isArray(value) ? (value.at(index) ?? null) : undefined,
        );
      }
    };
    const index = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.integer({ min: -301, max: 301 }));
    fc.assert(fc.property(fc.oneof(...KINDS), fc.array(index), check), { numRuns: 500 });
  });

  test("of a list of floats take eight bytes each, and reserve nothing when read", () => {
    const meter = new MemoryMeter();
    const page = pageOf([range(768).map(float)], meter);
    const refuse = () => expect.fail("The whole list was decoded.");
    const budget = { reserve: refuse, reserveOperand: refuse, reserveBuffer: refuse, charge() {} };
    expect(meter.bytes - meter.heapBytes).toBe(8 * 768);
    expect([sizeOfCell(page, 0, budget), itemOfCell(page, 0, 767, budget)]).toStrictEqual([768, float(767)]);
  });
});
