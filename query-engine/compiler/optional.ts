/**
 * OPTIONAL MATCH. The code that follows it must stand in one place, yet run both for each match and for the row of nulls.
 * A body of expansions and tests does that with a second pass through its own loops, in which every test holds and every
 * loop turns once:
 *
 *     for (pass 1, and pass 2 if nothing was found)
 *       for (each relationship, or just once in pass 2)
 *         if (pass 2 or the tests hold) { found; in pass 2, set the nulls; ...
 *
 * Any other body runs in an inner generator, which is several times slower for each row.
 */
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { entityKindOf, type Variable } from "../binder/tree/bound-expression.ts";
import type { Operator, OperatorOf } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { emitExpand } from "./expand.ts";
import { emitProject } from "./expressions.ts";
import { emitFilter, emitIntersect, emitRecheck } from "./filters.ts";
import { emitAll, emitMergedRows } from "./nesting.ts";

type Passable = OperatorOf<"Expand" | "Filter" | "Intersect" | "Project" | "Recheck">;

/** The loops of such a body stay open around all later code, and V8 bounds how deep that may nest. */
const DEEPEST_INLINED = 160;

function isPassable(operator: Operator): operator is Passable {
  return ["Expand", "Filter", "Intersect", "Project", "Recheck"].includes(operator.kind);
}

export function emitOptional({ body, outputs }: OperatorOf<"Optional">, code: Code): void {
  const { limitsHops, commitsInBatches } = code.options;
  if (!body.every(isPassable) || limitsHops || commitsInBatches || code.depth + 2 * body.length > DEEPEST_INLINED) {
    return emitMergedRows(code, (passRow) => {
      const found = code.mutable("false");
      emitAll(body, code, `${found} = true; ${passRow}`);
      code.line(`if (${found}) return;`);
      assignNulls(outputs, code);
      code.line(passRow);
    });
  }
  const [isBlank, found] = [code.fresh("blank"), code.fresh("found")];
  code.open(`for (let ${isBlank} = false, ${found} = false; !${found}; ${isBlank} = true)`);
  code.countRow(body, isBlank);
  for (const operator of body) {
    emitPassable(operator, isBlank, code);
    code.countRow(operator, isBlank);
  }
  code.line(`${found} = true;`);
  code.block(`if (${isBlank})`, () => assignNulls(outputs, code));
}

function emitPassable(operator: Passable, isBlank: string, code: Code): void {
  switch (operator.kind) {
    case "Expand":
      return emitExpand(operator, code, isBlank);
    case "Filter":
      return emitFilter(operator, code, isBlank);
    case "Intersect":
      return emitIntersect(operator, code, isBlank);
    case "Project":
      return code.block(`if (!${isBlank})`, () => emitProject(operator, code));
    case "Recheck":
      return code.block(`if (!${isBlank})`, () => emitRecheck(operator, code));
  }
}

function assignNulls(variables: readonly Variable[], code: Code): void {
  for (const variable of variables) code.assign(variable, entityKindOf(variable.type) ? String(NO_ENTITY) : "null");
}
