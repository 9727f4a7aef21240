/** Computes the columns that do not decide which rows are kept after SKIP and LIMIT, and so only for those that are. */
import { readsOf } from "../binder/tree/step-flow.ts";
import type { Step } from "../binder/tree/steps.ts";
import { substitute } from "../binder/tree/transform.ts";
import { isPure, mayFail } from "./traits.ts";

export function withLateProjections(given: readonly Step[]): readonly Step[] {
  const steps = [...given];
  for (let limit = steps.length - 1; limit > 0; limit--) {
    if (steps[limit].kind !== "Limit") continue;
    let start = limit;
    while (start > 0 && ["Project", "OrderBy", "Skip"].includes(steps[start - 1].kind) && isPure(steps[start - 1]))
      start--;
    const run = steps.slice(start, limit + 1);
    if (run.some(({ kind }) => kind === "OrderBy" || kind === "Skip"))
      steps.splice(start, run.length, ...reordered(run));
    limit = start;
  }
  return steps;
}

function reordered(run: readonly Step[]): Step[] {
  const early: Step[] = [];
  const late: Step[] = [];
  for (const step of run.toReversed()) {
    if (step.kind !== "Project") {
      early.unshift(step);
      continue;
    }
    // The sort reads a property where it lies, and only as far as it needs to.
    const properties = step.assignments.filter(({ value }) => value.kind === "Property" && !mayFail(value));
    const values = new Map(properties.map(({ variable, value }) => [variable, value]));
    early.forEach((later, i) => {
      if (later.kind === "OrderBy")
        early[i] = { ...later, keys: later.keys.map((key) => ({ ...key, value: substitute(key.value, values) })) };
    });
    const needed = readsOf(early);
    for (const [list, isNeeded] of [[early, true] as const, [late, false] as const]) {
      const assignments = step.assignments.filter(({ variable }) => needed.has(variable) === isNeeded);
      if (assignments.length > 0) list.unshift({ kind: "Project", assignments });
    }
  }
  return [...early, ...late];
}
