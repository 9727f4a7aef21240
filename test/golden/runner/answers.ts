/** Runs a query, and writes its outcome as the lines that a transcript shows. */
import { KithError } from "../../../core/errors.ts";
import { runQuery } from "../../support/database.ts";

/** The engine does not parse these words. The Bolt server turns them into calls of the session, and so does this. */
const TRANSACTION_CONTROL = new Map([
  ["BEGIN", (session) => session.begin()],
  ["COMMIT", (session) => session.commit()],
  ["ROLLBACK", (session) => session.rollback()],
]);

/** These columns of PROFILE differ from run to run. */
const TIME_COLUMNS = ["RELATIVE TIME", "ABSOLUTE TIME"];
const ESTIMATE = / \(estimated \S+ rows?\)/;

export async function answerTo(session, query, showsEstimates) {
  try {
    const control = TRANSACTION_CONTROL.get(query);
    if (!control) return resultLines(await runQuery(session, query), showsEstimates);
    await control(session);
    return ["ok"];
  } catch (error) {
    if (!(error instanceof KithError)) throw error;
    return [`${error.code.split(".").at(-1)}: ${error.message}`];
  }
}

function resultLines({ columns, texts, summary }, showsEstimates) {
  const changes = Object.entries(summary.counters).flatMap(([name, count]) => (count ? `${name} ${count}` : []));
  const withoutTimes = (cells) => cells.filter((_, i) => !TIME_COLUMNS.includes(columns[i]));
  const shown = showsEstimates ? texts : texts.map((cells) => cells.map((cell) => cell.replace(ESTIMATE, "")));
  const rows = columns.length > 0 ? table([columns, ...shown].map(withoutTimes)) : [];
  const status = changes.length > 0 ? [`ok: ${changes.join(", ")}`] : columns.length === 0 ? ["ok"] : [];
  return [...rows, ...status, ...summary.notifications.map(({ title }) => `note: ${title}`)];
}

/** Lines up rows of strings in columns. */
export function table(lines) {
  const widths = lines[0].map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  return lines.map((cells) =>
    cells
      .map((cell, i) => cell.padEnd(widths[i]))
      .join(" | ")
      .trimEnd(),
  );
}
