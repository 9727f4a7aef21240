/** The operators that follow relationships. */
import { ENTRY } from "../../storage/adjacency/adjacency-page.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import { SIDES } from "../../storage/cursors/adjacency-cursor.ts";
import { INCOMING, OUTGOING } from "../../storage/tables/node-table.ts";
import type { Expr, Token, Variable } from "../binder/tree/bound-expression.ts";
import type { WalkLambda } from "../binder/tree/steps.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { WalkEvent } from "../runtime/walks/walker.ts";
import type { Code } from "./code.ts";
import { emitCondition, emitTokens, emitValue } from "./expressions.ts";

/** The ids of the types, or null for any type. */
export function emitTypes(types: readonly Token[], code: Code): string {
  if (types.length === 0) return "null";
  if (types.every((type) => typeof type === "string")) return code.constant({ kind: "types", names: types });
  return code.call("knownTypes", emitTokens(types, code), "q");
}

/** A cursor that is set to the types. */
function emitCursor(types: readonly Token[], code: Code): string {
  if (types.every((type) => typeof type === "string")) return code.hoist(`tx.adjacency(${emitTypes(types, code)})`);
  const cursor = code.hoist("tx.adjacency()");
  code.line(`${cursor}.types = ${emitTypes(types, code)};`);
  return cursor;
}

/** While `isBlank` holds, it reads nothing and gives one row. See `optional.ts`. */
export function emitExpand(operator: OperatorOf<"Expand">, code: Code, isBlank?: string): void {
  const { from, relationship, to, direction, types, into } = operator;
  const source = code.stash(code.read(from));
  const [entries, end, exact, index] = ["entries", "end", "exact", "i"].map((prefix) => code.fresh(prefix));
  const side = direction === "both" ? code.fresh("side") : SIDES[direction][0];
  if (direction === "both")
    code.open(
      `for (let ${side} = ${isBlank ? `${isBlank} ? ${INCOMING} : ` : ""}${OUTGOING}; ${side} <= ${INCOMING}; ${side}++)`,
    );

  const wanted = into ? code.mutable(String(NO_ENTITY)) : undefined;
  let cursor!: string;
  code.block(isBlank ? `if (!${isBlank})` : "", () => {
    cursor = emitCursor(types, code);
    code.line(
      wanted
        ? `${wanted} = ${code.call("openBetween", cursor, source, code.read(to), side)};`
        : `${cursor}.open(${source}, ${side});`,
    );
  });
  if (isBlank) code.line(`else ${code.call("openBlank", cursor)};`);
  const skipped = wanted ? [`${entries}[${index}] !== ${wanted}`] : [];
  // A loop is on both sides of its node, and counts once.
  if (direction === "both") {
    const isLoop = `${side} === ${INCOMING} && ${into ? code.read(to) : `${entries}[${index}]`} === ${source}`;
    skipped.push(`(${isLoop}${isBlank ? ` && !${isBlank}` : ""})`);
  }
  skipped.push(`!(${exact} || ${cursor}.admits(${entries}[${index} + 1]))`);

  code.line(`const { entries: ${entries}, end: ${end}, exact: ${exact} } = ${cursor};`);
  code.loop(`for (let ${index} = ${cursor}.start; ${index} < ${end}; ${index} += ${ENTRY})`);
  code.line(`if (${skipped.join(" || ")}) continue;`);
  if (code.options.limitsHops) code.line("if (!q.takeHop()) break;");
  code.assign(relationship, `${entries}[${index} + 1]`);
  if (!into) code.assign(to, `${entries}[${index}]`);
}

export function emitEnds({ relationship, left, right, direction, known }: OperatorOf<"Ends">, code: Code): void {
  // A batch may have erased the relationship, which only the transaction checks.
  const table = code.options.commitsInBatches ? "tx" : "tx.relationships";
  const ends = ["startOf", "endOf"].map((method) => `${table}.${method}(${code.read(relationship)})`);
  if (direction !== "both" && known.length === 0 && left !== right) {
    const [first, second] = direction === "out" ? [left, right] : [right, left];
    code.assignIfRead(first, ends[0]);
    return code.assignIfRead(second, ends[1]);
  }
  const [start, end] = ends.map((js) => code.stash(js));
  const flipped = direction === "both" ? code.fresh("flipped") : direction === "in";
  if (direction === "both") code.open(`for (const ${flipped} of ${start} === ${end} ? [false] : [false, true])`);
  const take = (node: Variable, id: string, isKnown: boolean): void =>
    isKnown ? code.open(`if (${code.read(node)} === (${id}))`) : code.assign(node, id);
  take(left, `${flipped} ? ${end} : ${start}`, known.includes(left));
  take(right, `${flipped} ? ${start} : ${end}`, known.includes(right) || right === left);
}

/** The walker searches, and asks this loop whenever it needs a lambda's answer. */
export function emitExpandVariable(operator: OperatorOf<"ExpandVariable">, code: Code): void {
  const { from, relationship, to, direction, types, into, walk, reversed } = operator;
  const shape = code.data({
    algorithm: walk.algorithm,
    direction,
    filtered: walk.filters.length > 0,
    seesPath: walk.filters.some(({ path, weight }) => path || weight),
    endsOnly: operator.endsOnly,
  });
  const walker = code.hoist(code.call("createWalker", shape, "q"));
  const bounds = [walk.min, walk.max, walk.limit].map((bound: Expr | undefined) =>
    bound ? emitValue(bound, code) : "undefined",
  );
  const ends = [code.read(from), into ? code.read(to) : NO_ENTITY];
  const event = code.fresh("event");
  code.loop(`for (const ${event} of ${walker}.walk(${[...ends, emitTypes(types, code), ...bounds].join(", ")}))`);

  const enter = (lambda: WalkLambda): Expr => {
    code.assign(lambda.relationship, `${walker}.relationship`);
    if (lambda.node) code.assign(lambda.node, `${walker}.node`);
    if (lambda.path) code.assignIfRead(lambda.path, `${walker}.path()`);
    if (lambda.weight) code.assign(lambda.weight, `${walker}.total`);
    return lambda.body;
  };
  if (walk.filters.length > 0) {
    code.block(`if (${event} === ${WalkEvent.Filter})`, () => {
      code.line(`${walker}.answer = false;`);
      for (const filter of walk.filters) code.open(`if (${emitCondition(enter(filter), code)})`);
      code.line(`${walker}.answer = true;`);
    });
  }
  const { weight } = walk;
  if (weight)
    code.block(`if (${event} === ${WalkEvent.Weigh})`, () =>
      code.line(`${walker}.answer = ${emitValue(enter(weight), code)};`),
    );

  code.line(`if (${event} !== ${WalkEvent.Found}) continue;`);
  if (!into) code.assign(to, `${walker}.node`);
  if (walk.total) code.assign(walk.total, `${walker}.total`);
  code.assignIfRead(relationship, `${walker}.relationshipList(${reversed})`);
}
