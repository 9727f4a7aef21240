/**
 * The engine must give the rows of a naive evaluator, whichever optimisations are on. Run `i` plays the scenario of the
 * seed SEED + i, so `SEED=<the seed in a failure> RUNS=1` repeats that one, and a large RUNS explores.
 */
import { expect, test } from "vitest";
import { OPTIMISATIONS, type Optimisation } from "../../../../query-engine/planner/plan/optimisations.ts";
import { lineOf, type Cell } from "./answers.ts";
import { findFailure } from "./engine.ts";
import { drawScenario } from "./generators/scenarios.ts";
import { printQuery } from "./printer.ts";
import { printScenario } from "./scenario.ts";
import { shrink, type Counterexample } from "./shrink.ts";

const SEED = Number(process.env.SEED ?? 1);
const RUNS = Number(process.env.RUNS ?? 70);
const SHOWN_ROWS = 40;

function describeFailure({ scenario, failure: { check, actual } }: Counterexample): string {
  const { query, expected } = check;
  const linesOf = (rows: Cell[][]): string[] => {
    const lines = rows.map((row) => `  ${lineOf(row, expected)}`);
    return expected.ties.length > 1 ? lines : lines.sort();
  };
  const shown = (lines: string[]): string => lines.slice(0, SHOWN_ROWS).join("\n");
  const ties = expected.ties.flatMap(({ rows, count }) => [
    ...(count < rows.length ? [`  (any ${count} of the next ${rows.length})`] : []),
    ...linesOf(rows),
  ]);
  return [
    printScenario(scenario),
    `The answers differ for: ${printQuery(query)}`,
    `The evaluator has ${expected.ties.reduce((sum, { count }) => sum + count, 0)} rows:\n${shown(ties)}`,
    actual instanceof Error
      ? `The engine fails: ${actual.stack}`
      : `The engine has ${actual.length} rows:\n${shown(linesOf(actual))}`,
  ].join("\n\n");
}

test("random queries give the evaluator's rows with each optimisation on and off", { timeout: 0 }, async () => {
  let [queries, withRows] = [0, 0];
  for (let seed = SEED; seed < SEED + RUNS; seed++) {
    const scenario = drawScenario(seed);
    const one = OPTIMISATIONS[seed % OPTIMISATIONS.length];
    // Scrambled costs give a small graph the joins and counts of a large one.
    const variants: (readonly Optimisation[])[] = [[], ["costModel"], seed % 2 ? [one] : ["costModel", one]];
    if (seed % 4 === 0) variants.push(OPTIMISATIONS);
    for (const disabled of variants) {
      const failure = await findFailure(scenario, disabled);
      if (!failure) continue;
      const state = disabled === OPTIMISATIONS ? "every optimisation" : disabled.join(" and ") || "no optimisation";
      const details = describeFailure(await shrink({ scenario, failure }, disabled));
      expect.fail(`With SEED=${seed} RUNS=1, and ${state} off:\n\n${details}`);
    }
    const answers = scenario.steps.flatMap((step) => (step.kind === "query" ? [step.expected] : []));
    queries += answers.length;
    withRows += answers.filter(({ isVacuous }) => !isVacuous).length;
  }
  expect(withRows / queries).toBeGreaterThan(0.6);
});
