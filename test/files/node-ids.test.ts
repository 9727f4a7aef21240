import { expect, test } from "vitest";
import { NodeIds } from "../../modules/formats/reading/node-ids.ts";

test("a large id keeps its number once the array of ids grows past it", () => {
  const ids = new NodeIds({ hold() {}, release() {} });
  const [early, late] = [2 ** 22 + 5, 2 ** 22 + 6];
  expect(ids.indexOfNatural(early)).toBe(0);
  for (let id = 1; id <= 600_000; id++) ids.indexOfNatural(id);
  expect(ids.find(late)).toBe(-1);
  expect(ids.indexOfNatural(late)).toBe(600_001);
  expect([ids.indexOfNatural(early), ids.find(early), ids.find(late), ids.count]).toEqual([0, 0, 600_001, 600_002]);
});
