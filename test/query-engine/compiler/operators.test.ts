import fc from "fast-check";
import { expect, test } from "vitest";
import { float } from "../../../core/values/value.ts";
import * as operators from "../../../query-engine/runtime/operators/index.ts";
import { openDatabase } from "../../support/database.ts";
import { anyInteger, openContext } from "../../support/function-context.ts";

const SYMBOLS = { add: "+", subtract: "-", multiply: "*", equal: "=", notEqual: "<>", less: "<", greaterOrEqual: ">=" };
const number = fc.oneof(
  anyInteger,
  fc.integer({ min: -2, max: 2 }),
  fc.double().map(float),
  fc.constantFrom(0.5, -0.5, float(-0), float(2), NaN, Infinity, 2 ** 53, null),
);

test.each(Object.entries(SYMBOLS))(
  "%s as generated code writes it out is the runtime's function",
  async (name, symbol) => {
    const { rows } = openDatabase();
    const { context } = openContext();
    const cases = fc.sample(fc.tuple(number, number), 1000).flatMap(([a, b]) => {
      try {
        return [{ pair: [a, b], result: [operators[name](a, b, context)] }];
      } catch {
        return [];
      }
    });
    const pairs = cases.map(({ pair }) => pair);
    expect(await rows(`UNWIND $pairs AS p RETURN p[0] ${symbol} p[1]`, { pairs })).toStrictEqual(
      cases.map(({ result }) => result),
    );
  },
);

test("operands are evaluated from left to right", async () => {
  const { value } = openDatabase();
  const next = "counter('c', 1)";
  expect(await value(`RETURN [${next}, ${next} * 10 + ${next}, ${next} < ${next}]`)).toEqual([1, 23, true]);
});
