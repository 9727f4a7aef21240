/** Turns a plan into one JavaScript generator of fused loops. */
import { unreachable } from "../../core/errors.ts";
import type { Operator, Plan } from "../planner/plan/plan.ts";
import { emitAggregate } from "./aggregate.ts";
import { emitBatchCall } from "./batch-call.ts";
import { emitGoneEntityFilter, LOOPS } from "./batches.ts";
import { emitCallProcedure } from "./calls.ts";
import { Code, type CodeOptions } from "./code.ts";
import { emitCountAll, emitCountHops } from "./counting.ts";
import { emitCreateScript, fitsScript, type Element } from "./create-script.ts";
import { emitEnds, emitExpand, emitExpandVariable } from "./expand.ts";
import { emitProject } from "./expressions.ts";
import { emitFilter, emitIntersect, emitPrunePaths, emitRecheck } from "./filters.ts";
import { emitHashJoin } from "./hash-join.ts";
import { emitUnwind } from "./iteration.ts";
import { emitLoad } from "./load.ts";
import { emitMemoize } from "./memoize.ts";
import { emitChoose, emitForeach, emitMerge, emitUnion } from "./nesting.ts";
import { emitOptional } from "./optional.ts";
import type { Program } from "./program.ts";
import { emitDistinct, emitEager, emitLimit, emitOrderBy, emitPeriodicCommit, emitProduce, emitSkip } from "./rows.ts";
import { emitScan, emitSeekById, emitSeekIndex } from "./scans.ts";
import type { Resume, Segment } from "./segment.ts";
import { emitCreateNode, emitCreateRelationship, emitDelete, emitSetLabels, emitSetProperty } from "./updates.ts";

export function compile(plan: Plan, options: Omit<CodeOptions, "emitPlan">): Program {
  const code = new Code({ emitPlan, ...options });
  emitPlan(plan, code);
  return code.finish();
}

function emitPlan(plan: Plan, code: Code): void {
  const since = code.assignmentCount;
  code.open("");
  code.countRow(plan);
  const { depth } = code;
  let segment = openSegment(code, since);
  for (let i = 0; i < plan.length; i++) {
    const script = code.options.usesFrame ? scriptAt(plan, i) : [];
    if (script.length > 0) i += script.length - 1;
    code.outerVariables.push(code.live(since));
    const resume = script.length > 0 ? emitCreateScript(script, code) : emitOperator(plan[i], code, segment);
    code.outerVariables.pop();
    if (!["Scan", "SeekIndex", "Ends"].includes(plan[i].kind)) code.proofs = [];
    if (resume) {
      code.closeTo(depth);
      segment = openSegment(code, since);
      resume();
    }
    if (code.options.commitsInBatches && (resume || LOOPS.has(plan[i].kind))) emitGoneEntityFilter(code, since);
    code.countRow(plan[i]);
  }
}

function openSegment(code: Code, since: number): Segment {
  const label = code.fresh("segment");
  const prelude = code.placeholder();
  const wrapper = { opening: code.placeholder(), closing: [] };
  code.open(`${label}:`, { after: wrapper.closing });
  return { label, prelude, wrapper, guards: code.placeholder(), since, orderedCursors: [] };
}

function scriptAt(plan: Plan, start: number): Element[] {
  const elements: Element[] = [];
  for (let next; (next = plan.at(start + elements.length)) && fitsScript(next);) elements.push(next);
  return elements;
}

function emitOperator(operator: Operator, code: Code, segment: Segment): Resume | void {
  switch (operator.kind) {
    case "Scan":
      return emitScan(operator, code);
    case "SeekById":
      return emitSeekById(operator, code);
    case "SeekIndex":
      return emitSeekIndex(operator, code, segment);
    case "Ends":
      return emitEnds(operator, code);
    case "Expand":
      return emitExpand(operator, code);
    case "ExpandVariable":
      return emitExpandVariable(operator, code);
    case "CountHops":
      return emitCountHops(operator, code);
    case "CountAll":
      return emitCountAll(operator, code);
    case "HashJoin":
      return emitHashJoin(operator, code);
    case "Memoize":
      return emitMemoize(operator, code, segment);
    case "Choose":
      return emitChoose(operator, code);
    case "Recheck":
      return emitRecheck(operator, code);
    case "PrunePaths":
      return emitPrunePaths(operator, code, segment);
    case "Intersect":
      return emitIntersect(operator, code);
    case "Filter":
      return emitFilter(operator, code);
    case "Project":
      return emitProject(operator, code);
    case "Unwind":
    case "UnwindDistinct":
      return emitUnwind(operator, code);
    case "Load":
      return emitLoad(operator, code);
    case "Aggregate":
      return emitAggregate(operator, code, segment);
    case "Distinct":
      return emitDistinct(operator, code, segment);
    case "OrderBy":
      return emitOrderBy(operator, code, segment);
    case "Skip":
      return emitSkip(operator, code, segment);
    case "Limit":
      return emitLimit(operator, code, segment);
    case "Eager":
      return emitEager(code, segment);
    case "PeriodicCommit":
      return emitPeriodicCommit(operator, code, segment);
    case "Produce":
      return emitProduce(operator, code);
    case "CreateNode":
      return emitCreateNode(operator, code);
    case "CreateRelationship":
      return emitCreateRelationship(operator, code);
    case "SetProperty":
      return emitSetProperty(operator, code);
    case "SetLabels":
      return emitSetLabels(operator, code);
    case "Delete":
      return emitDelete(operator, code);
    case "CallProcedure":
      return emitCallProcedure(operator, code);
    case "BatchCall":
      return emitBatchCall(operator, code, segment);
    case "Optional":
      return emitOptional(operator, code);
    case "Apply":
      return emitPlan(operator.body, code);
    case "Foreach":
      return emitForeach(operator, code);
    case "Union":
      return emitUnion(operator, code);
    case "Merge":
      return emitMerge(operator, code);
    default:
      return unreachable(operator);
  }
}
