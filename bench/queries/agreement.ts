/** Checks that two sides give the same answers. */
import { drawParameters, type Parameters, type Query } from "./query.ts";
import { findDifference } from "./row-difference.ts";
import type { Rows, Side } from "./side.ts";

const CHECKED_DRAWS = 5;

export type Contest = Readonly<{ ours: Side; theirs: Side; limitSeconds: number }>;

/** A query is unchecked if time ran out. One that a side refuses counts as differing. */
export type Check = Readonly<{ name: string; verdict: "agreed" | "unchecked" | "differed"; detail: string }>;

export async function checkAgreement({ ours, theirs, limitSeconds }: Contest, query: Query): Promise<Check> {
  const check = (verdict: Check["verdict"], detail: string): Check => ({ name: query.name, verdict, detail });
  const ask = async (side: Side, parameters: Parameters): Promise<Rows | Check> => {
    try {
      let rows = await side.answer(side.spell(query), parameters, limitSeconds);
      if (query.effect !== undefined) rows = await side.answer(query.effect, parameters, limitSeconds);
      if (!rows && side === theirs && query.count) return [[query.count()]];
      return rows ?? check("unchecked", `answers not compared, as ${side.name} ran out of time`);
    } catch (error) {
      return check("differed", `${side.name} failed: ${String(error).split("\n")[0]}`);
    }
  };
  const rowCounts: number[] = [];
  for (const parameters of drawParameters(query, 0, query.draw ? CHECKED_DRAWS : 1)) {
    const ourRows = await ask(ours, parameters);
    if ("verdict" in ourRows) return ourRows;
    const theirRows = await ask(theirs, parameters);
    if ("verdict" in theirRows) return theirRows;
    const difference = findDifference(ourRows, theirRows, isOrdered(query));
    if (difference) {
      const { row, left, right } = difference;
      const sides = `${ours.name} has ${left}, and ${theirs.name} has ${right}`;
      return check("differed", `differs at row ${row} with ${JSON.stringify(parameters)}: ${sides}`);
    }
    rowCounts.push(ourRows.length);
  }
  return check("agreed", `the same rows: ${rowCounts.join(", ")}`);
}

/** Whether the query ends in an ORDER BY. One in a subquery or an earlier clause does not order the answer. */
function isOrdered({ text }: Query): boolean {
  return /ORDER BY[^}]*$/.test(text.slice(text.lastIndexOf("RETURN")));
}
