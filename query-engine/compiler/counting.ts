/** The operators that give the number of some rows in place of the rows. */
import { ENTRY } from "../../storage/adjacency/entry.ts";
import { SIDES } from "../../storage/cursors/adjacency-cursor.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { NONE } from "../runtime/stores/growth.ts";
import type { Code } from "./code.ts";
import { emitExpand, emitTypes } from "./expand.ts";
import { emitCountIfPassing, emitFilter } from "./filters.ts";

type CountHops = OperatorOf<"CountHops">;

export function emitCountAll({ stored, body, weight, variable }: OperatorOf<"CountAll">, code: Code): void {
  const idOf = (kind: "label" | "type", name?: string): string =>
    name === undefined ? "undefined" : code.constant({ kind, name });
  const what =
    stored.kind === "node"
      ? `{ kind: "node", label: ${idOf("label", stored.label)} }`
      : `{ kind: "relationship", type: ${idOf("type", stored.type)}, end: ${stored.end && `{ side: ${stored.end.side}, label: ${idOf("label", stored.end.label)} }`} }`;
  const count = code.mutable(`tx.exactCount(${what})`);
  code.block(`if (${count} === undefined)`, () => {
    code.line(`${count} = 0;`);
    code.options.emitPlan(body, code);
    code.line(`${count} += ${weight ? code.read(weight) : 1};`);
  });
  code.open(`if (${count} > 0)`);
  code.assign(variable, count);
}

export function emitCountHops(operator: CountHops, code: Code): void {
  const { from, direction, types, predicates, recurs, variable } = operator;
  const cursor = code.hoist(`tx.adjacency(${emitTypes(types, code)})`);
  const node = code.stash(code.read(from));
  const known = recurs ? code.hoist(`new ${code.runtime("NodeMap")}(q)`) : undefined;
  const count = code.mutable(String(NONE));
  // Both sides together would count a loop twice.
  if (predicates.length === 0 && direction !== "both") {
    code.line(`${cursor}.open(${node}, ${SIDES[direction][0]});`);
    code.line(`if (${cursor}.exact) ${count} = (${cursor}.end - ${cursor}.start) >> ${Math.log2(ENTRY)};`);
  }
  code.block(`if (${count} === ${NONE}${known ? ` && (${count} = ${known}.get(${node})) === ${NONE}` : ""})`, () => {
    code.line(`${count} = 0;`);
    code.scoped(() => {
      emitExpand({ ...operator, kind: "Expand" }, code);
      emitCountIfPassing(count, operator, code);
    });
    if (known) code.line(`${known}.set(${node}, ${count});`);
  });
  operator.unlike.forEach((_, i) => emitTakingOff(operator, i, { cursor, node, count }, code));
  code.open(`if (${count} > 0)`);
  code.assign(variable, count);
}

/** Takes off the relationship of the earlier hop `index`, if it was counted. */
function emitTakingOff(
  operator: CountHops,
  index: number,
  { cursor, node, count }: Readonly<Record<"cursor" | "node" | "count", string>>,
  code: Code,
): void {
  const { relationship, to, direction, predicates, unlike } = operator;
  const earlier = unlike[index];
  const used = code.read(earlier.relationship);
  const ends = [earlier.from, earlier.to].map((end) => `${code.read(end)} === ${node}`);
  // The row has its ends, so most relationships are ruled out without looking them up.
  const isIncident =
    direction === "both" || earlier.direction === "both"
      ? ends.join(" || ")
      : ends[earlier.direction === direction ? 0 : 1];
  const conditions = [
    `(${isIncident})`,
    ...(direction === "both" ? [] : [`tx.${direction === "out" ? "startOf" : "endOf"}(${used}) === ${node}`]),
    ...unlike.slice(0, index).map((other) => `${used} !== ${code.read(other.relationship)}`),
    `${cursor}.admits(${used})`,
  ];
  code.block(`if (${conditions.join(" && ")})`, () => {
    code.assign(relationship, used);
    code.assign(to, `${ends[0]} ? ${code.read(earlier.to)} : ${code.read(earlier.from)}`);
    emitFilter({ predicates }, code);
    code.line(`${count}--;`);
  });
}
