import fc from "fast-check";
import { expect, test } from "vitest";
import { KithError } from "../../../core/errors.ts";
import { runNow } from "../../../core/task.ts";
import { Random } from "../../../modules/algorithms/random.ts";
import { ANALYZERS, numberTerm, termsOf } from "../../../storage/indexes/text/parsing/analyzers.ts";
import { EditTable } from "../../../storage/indexes/text/edit-distance.ts";
import { QueryMaker } from "../../../storage/indexes/text/parsing/query-maker.ts";
import { parseSearchText } from "../../../storage/indexes/text/parsing/search-text.ts";
import { lengthOf, normOf } from "../../../storage/indexes/text/segment.ts";
import { MAX_TEXT_LENGTH } from "../../../storage/indexes/text/text-index.ts";
import { createNode } from "../durability/support.ts";
import { newStore, range, write } from "../support.ts";
import { createIndex, fractionOf, textIndex, textSearch } from "./support.ts";

test.each([
  ["standard-no-stop-words", "Can't stop: U.S.A. 3.14, 1,000 a_b x-ray __", "can't stop u.s.a 3.14 1,000 a_b x ray"],
  ["standard-no-stop-words", "Straße İZMİR ΟΔΟΣ ＡＢＣ cafe\u0301 🦊", "strasse izmir οδοσ abc café 🦊"],
  ["standard-no-stop-words", "图数据 ひら カタカナ 한국어", "图 数 据 ひ ら カタカナ 한국어"],
  ["alphanumeric", "can't a_b 3.14 カタ", "can t a b 3 14 カ タ"],
  ["cjk", "the 图数据库 x 图", "图数 数据 据库 x 图"],
  ["english", "The ponies' Ada's running", "poni ada run"],
  ["german", "Häuser", "haus"],
  ["standard-folding", "Ærø café", "aero cafe"],
  ["whitespace", "A-b  c", "A-b c"],
])("%s: %s", (name, text, expected) => {
  expect(termsOf(ANALYZERS.get(name), text).map((term) => term.text)).toEqual(expected.split(" "));
});

test("every analyzer keeps a word", () => {
  for (const [name, analyzer] of ANALYZERS) expect(termsOf(analyzer, "Graphen"), name).toHaveLength(1);
});

test("the terms of numbers are in their order", () => {
  const numbers = [-Infinity, -(2n ** 62n) - 1n, -(2n ** 62n), -1.5, 0, 1e-9, 2, 2n ** 62n, 2n ** 62n + 1n, Infinity];
  const terms = numbers.map(numberTerm);
  expect([...new Set(terms)].sort()).toEqual(terms);
  expect(numberTerm(-0)).toBe(numberTerm(0));
});

test("a norm keeps four significant bits of a length", () => {
  expect([39, 40, 41, 100, 1000, 2 ** 31 - 1].map((length) => lengthOf(normOf(length)))).toEqual([
    39, 40, 40, 96, 984, 2013265944,
  ]);
});

test("a table that is used again gives the edit distance", () => {
  const word = fc.string({ unit: fc.constantFrom("a", "b", "c"), maxLength: 5 });
  const distance = (a, b) =>
    a === "" || b === ""
      ? a.length + b.length
      : Math.min(
          1 + distance(a.slice(1), b),
          1 + distance(a, b.slice(1)),
          Number(a[0] !== b[0]) + distance(a.slice(1), b.slice(1)),
          a[0] === b[1] && a[1] === b[0] ? 1 + distance(a.slice(2), b.slice(2)) : Infinity,
        );
  fc.assert(
    fc.property(word, fc.array(word), fc.boolean(), (wanted, terms, isPrefix) => {
      const table = new EditTable(wanted, { edits: 2, transposes: true, isPrefix });
      for (const term of terms) {
        const least = Math.min(
          ...(isPrefix ? range(term.length + 1) : [term.length]).map((end) => distance(wanted, term.slice(0, end))),
        );
        expect(table.distanceTo(term)).toBe(least > 2 ? Infinity : least);
      }
    }),
  );
});

test("any search text gives hits or an error for the client", () => {
  const store = newStore();
  write(store, (transaction) => createNode(transaction, ["N"], { t: "a b a" }));
  const index = createIndex(store, textIndex);
  const unit = fc.constantFrom(..."ab1 ()[]{}:^\"'~*?\\/+-!<>=", " AND ", " OR ", "NOT ", " TO ", "IN [", "t:", "图");
  fc.assert(
    fc.property(fc.string({ unit }), fc.constantFrom("neo4j", "memgraph"), (text, dialect) => {
      const maker = new QueryMaker({
        dialect,
        analyzer: index.analyzer,
        hasNumbers: true,
        compileRegex: () => () => true,
      });
      try {
        const query = parseSearchText(text, maker);
        if (query)
          expect(runNow(index.search(store.begin(), { query, count: 5, hold() {} })).costs.every(Number.isFinite)).toBe(
            true,
          );
      } catch (error) {
        if (!(error instanceof KithError)) throw error;
      }
    }),
    { numRuns: 3000 },
  );
});

test("scores do not depend on how the documents came in, nor on deleted ones", () => {
  const textAt = (i) => `${"ant ".repeat(1 + (i % 5))}${"bee ".repeat(i % 70)}`;
  const [atOnce, bitByBit] = [newStore(), newStore()];
  write(atOnce, (transaction) =>
    range(300).forEach((i) => createNode(transaction, ["N"], i % 4 ? { t: textAt(i) } : {})),
  );
  const indexes = [createIndex(atOnce, textIndex), createIndex(bitByBit, textIndex)];
  for (const i of range(300)) write(bitByBit, (transaction) => createNode(transaction, ["N"], { t: textAt(i) }));
  write(bitByBit, (transaction) => range(75).forEach((i) => transaction.deleteNode(4 * i)));
  const [first, second] = [atOnce, bitByBit].map((store, i) =>
    runNow(indexes[i].search(store.begin(), textSearch('ant "ant bee"'))),
  );
  expect(first.ids).toHaveLength(225);
  expect(second).toEqual(first);
});

test("a long text keeps its positions, and one beyond the limit is refused", () => {
  const store = newStore();
  const index = createIndex(store, textIndex);
  write(store, (transaction) => createNode(transaction, ["N"], { t: `${"a ".repeat(70_000)}b c` }));
  expect(['"a b c"', '"c a"'].map((text) => runNow(index.search(store.begin(), textSearch(text))).ids)).toEqual([
    [0],
    [],
  ]);
  expect(() => createNode(store.begin(), ["N"], { t: "a".repeat(MAX_TEXT_LENGTH + 1) })).toThrow(
    /the limit is 10000000/,
  );
});

test("the best few are the first of all hits, and phrases are where a scan finds them", () => {
  const random = new Random(1);
  const word = () => ["a", "b", "c", "d"].map(() => "xyzw"[Math.floor(4 * fractionOf(random) ** 3)]).join("");
  const words = (most) =>
    range(1 + random.below(most))
      .map(word)
      .join(" ");
  const store = newStore();
  const texts = range(9000).map((i) => words(i < 5000 ? 12 : 60));
  write(store, (transaction) => texts.forEach((t) => createNode(transaction, ["N"], { t, title: words(3) })));
  const index = createIndex(store, { ...textIndex, properties: [["t"], ["title"]] });
  write(store, (transaction) => range(900).forEach((i) => transaction.deleteNode(10 * i)));
  const search = (text, count) => runNow(index.search(store.begin(), textSearch(text, count)));
  const vocabulary = [...new Set(texts.join(" ").split(" "))];
  for (let round = 0; round < 40; round++) {
    const phrase = `${word()} ${word()}`;
    for (const text of [
      words(8),
      `"${phrase}"`,
      `"xxxx ${word()}"~3`,
      `"xxxx xxxx"~1 ${word()}`,
      `${word()}^0.1 t:${word()}^0`,
      `${word().slice(2)}*`,
      `${word()}~1`,
      `+${word()} "${phrase}"~2`,
    ]) {
      const [{ ids, costs }, count] = [search(text), 1 + random.below(30)];
      expect(search(text, count), text).toEqual({ ids: ids.slice(0, count), costs: costs.slice(0, count) });
    }
    const misspelt = `${word()}${"xz"[round % 2]}`.slice(round % 3);
    const table = new EditTable(misspelt, { edits: 1, transposes: true, isPrefix: false });
    const near = vocabulary.filter((each) => table.distanceTo(each) <= 1);
    expect(new Set(search(`t:${misspelt}~1`).ids)).toEqual(new Set(search(`t:(none ${near.join(" ")})`).ids));
    expect(search(`t:"${phrase}"`).ids.toSorted((a, b) => a - b)).toEqual(
      range(texts.length).filter((id) => id % 10 > 0 && texts[id].includes(phrase)),
    );
  }
});
