/** Checks that two sides give the same answers. */
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import type { Rows, Side } from "./side.ts";
import { drawParameters, hasParameters, type Parameters, type SocialQuery } from "./social-queries.ts";

const CHECKED_DRAWS = 5;

export type Contest = Readonly<{ ours: Side; theirs: Side; graph: EdgeList; limitSeconds: number }>;

/** Throws if the answers differ. False if time ran out before they could be compared. */
export async function checkAgreement(contest: Contest, query: SocialQuery): Promise<boolean> {
  const { ours, theirs, graph, limitSeconds } = contest;
  const ask = async (side: Side, parameters: Parameters): Promise<Rows | undefined> => {
    const rows = await side.answer(side.spell(query), parameters, limitSeconds);
    return query.effect === undefined ? rows : side.answer(query.effect, parameters, limitSeconds);
  };
  const isOrdered = query.text.includes("ORDER BY");
  for (const parameters of drawParameters(query, 0, hasParameters(query) ? CHECKED_DRAWS : 1)) {
    const ourRows = await ask(ours, parameters);
    if (!ourRows) return false;
    const theirRows = (await ask(theirs, parameters)) ?? (query.count && [[query.count(graph)]]);
    if (!theirRows) return false;
    const [ourLines, theirLines] = [ourRows, theirRows].map((rows) =>
      isOrdered ? linesOf(rows) : linesOf(rows).sort(),
    );
    for (let row = 0; row < Math.max(ourLines.length, theirLines.length); row++) {
      if (ourLines[row] === theirLines[row]) continue;
      throw new Error(
        `'${query.name}' with ${JSON.stringify(parameters)} differs at row ${row}: ` +
          `${ours.name} has ${ourLines[row]}, and ${theirs.name} has ${theirLines[row]}.`,
      );
    }
  }
  return true;
}

function linesOf(rows: Rows): string[] {
  const inKeyOrder = (value: unknown): unknown => (value instanceof Object ? Object.entries(value).sort() : value);
  return rows.map((row) => JSON.stringify(row.map(inKeyOrder)));
}
