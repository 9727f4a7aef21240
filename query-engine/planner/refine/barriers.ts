/**
 * Rows flow through a plan one at a time, yet Cypher reads as if each clause finished before the next
 * began. Where that could show, an Eager operator lets one side finish first:
 *
 *     MATCH (n) CREATE ()                     Scan, Eager, CreateNode         or the scan would find the new nodes
 *     MATCH (a), (b) CREATE (a)-[:R]->(b)     Scan, Scan, CreateRelationship  nothing reads relationships
 *
 * Consecutive updates form one group and run row by row, as in Memgraph, so a bulk MERGE streams.
 */
import type { ClauseBoundary } from "../../binder/tree/steps.ts";
import type { Operator, Plan } from "../plan/plan.ts";
import { Effects, effectsOf } from "./effects.ts";
import type { Refining } from "./refining.ts";

type Kind = Operator["kind"];

const BLOCKING: readonly Kind[] = ["Aggregate", "OrderBy", "Eager"];
const ROW_FOR_ROW: readonly Kind[] = [
  "Recheck",
  "Project",
  "CreateNode",
  "CreateRelationship",
  "SetProperty",
  "SetLabels",
  "Delete",
  "Foreach",
];
const NEVER_MORE_ROWS: readonly Kind[] = [
  ...ROW_FOR_ROW,
  ...BLOCKING,
  "BatchCall",
  "Filter",
  "Distinct",
  "Skip",
  "Limit",
  "PeriodicCommit",
];
const GROUPED: readonly Kind[] = ["CreateNode", "CreateRelationship", "SetProperty", "SetLabels", "Merge", "Foreach"];

/** Most operators nest the code that follows them, and V8 parses nesting recursively. */
const DEEPEST_NESTING = 48;
/** Reads matter only where something writes. */
const NO_EFFECTS = new Effects();

export function insertBarriers(operators: readonly (Operator | ClauseBoundary)[], planner: Refining): Plan {
  const plan: Operator[] = [];
  /** The effects of the operators that may run again after the current group has begun. */
  let upstream = new Effects();
  let group = { start: 0, effects: new Effects(), role: "" };
  let manyRows = false;
  let nesting = 0;
  let wroteInSegment = false;

  const beginGroup = (role: string): void => {
    upstream.include(group.effects);
    if (!manyRows) upstream = new Effects();
    group = { start: plan.length, effects: new Effects(), role };
  };
  const forgetUpstream = (): void => {
    upstream = new Effects();
    nesting = 0;
    wroteInSegment = false;
  };

  for (const operator of operators) {
    if (operator.kind === "ClauseBoundary") {
      beginGroup("");
      continue;
    }
    const { kind } = operator;
    // A Project among updates only names what they make.
    const role = GROUPED.includes(kind)
      ? "update"
      : kind === "Delete"
        ? "delete"
        : kind === "Project"
          ? group.role
          : "";
    if (role === "" || role !== group.role || nesting > DEEPEST_NESTING) beginGroup(role);
    const effects = planner.isReadOnly ? NO_EFFECTS : effectsOf(operator, planner);
    // A LIMIT stops its input early, and must not stop a write.
    const cutsWrites = kind === "Limit" && wroteInSegment;
    if (cutsWrites || effects.interferesWith(upstream) || nesting > DEEPEST_NESTING) {
      // Between a PeriodicCommit and its subquery, the barrier would let every batch end before the first write.
      const followsBatching = plan[group.start - 1]?.kind === "PeriodicCommit";
      plan.splice(followsBatching ? group.start - 1 : group.start, 0, { kind: "Eager" });
      forgetUpstream();
    }
    plan.push(operator);
    group.effects.include(effects);
    wroteInSegment ||= !group.effects.writes.isEmpty;
    if (!ROW_FOR_ROW.includes(kind)) nesting++;
    if (!NEVER_MORE_ROWS.includes(kind)) manyRows = true;
    if (BLOCKING.includes(kind)) {
      forgetUpstream();
      group.effects = new Effects();
      if (operator.kind === "Aggregate" && operator.keys.length === 0) manyRows = false;
    }
  }
  return plan;
}
