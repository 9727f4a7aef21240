/**
 * Each .txt file here is a transcript that starts on an empty database. Every input is followed by its answer.
 *
 *     # A comment.
 *     > MATCH (n)           A query.
 *     . RETURN n            A further line of that query.
 *     alice> BEGIN          A query in the session named alice, which opens when it is first used. BEGIN, COMMIT and
 *                           ROLLBACK control a session's transaction. Outside one, each query commits on its own.
 *     ! crash               An event, which is something that no query can do.
 *
 * The database lives only in memory, unless the transcript begins with `! start`. These are the events:
 *
 *     ! start                        Starts the server on a simulated disk, and recovers what is there.
 *     ! crash                        Cuts the power.
 *     ! crash during QUERY           Cuts the power when half of the query's log record has reached the disk.
 *     ! files                        Lists the files on the disk.
 *     ! damage PATH at offset N      Flips one bit of a file.
 *     ! truncate PATH to N bytes     Cuts off the end of a file.
 *     ! turn off NAME                Disables one of the planner's optimisations, until `! turn on NAME`.
 *     ! show estimates               Keeps the estimated rows in the lines of later plans.
 *     ! load remote.twice            Adds a function that the planner treats as one of a user's module.
 *
 * Inputs run one after another, so an answer never depends on timing. PROFILE is shown without its times.
 * `UPDATE_GOLDEN=1 npm test` rewrites the answers; check them before you commit them.
 */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { OPTIMISATIONS } from "../../query-engine/planner/plan/optimisations.ts";
import { answerTo } from "./runner/answers.ts";
import { performEvent } from "./runner/events.ts";
import { Server } from "./runner/server.ts";
import { inputsOf, withAnswers } from "./runner/transcript.ts";

const files = readdirSync(import.meta.dirname, { recursive: true, encoding: "utf8" }).filter((file) =>
  file.endsWith(".txt"),
);

test.each(files.sort())("%s", async (file) => {
  const path = join(import.meta.dirname, file);
  const expected = readFileSync(path, "utf8");
  const server = new Server();
  onTestFinished(() => server.close());
  const answers = [];
  for (const { isEvent, session, text } of inputsOf(expected)) {
    answers.push(
      await (isEvent ? performEvent(server, text) : answerTo(server.session(session), text, server.showsEstimates)),
    );
    await server.finishCleanUp();
  }
  expect(answers).not.toHaveLength(0);
  const actual = withAnswers(expected, answers);
  if (process.env.UPDATE_GOLDEN) writeFileSync(path, actual);
  else expect(actual).toBe(expected);
});

test("every optimisation has a transcript that turns it off", () => {
  const transcripts = files.map((file) => readFileSync(join(import.meta.dirname, file), "utf8")).join("\n");
  expect(OPTIMISATIONS.filter((name) => !transcripts.includes(`\n! turn off ${name}\n`))).toEqual([]);
});
