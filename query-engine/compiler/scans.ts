/** The operators that find entities without a neighbour. */
import { ANY_TOKEN } from "../../storage/cursors/scan-cursor.ts";
import type { IndexDefinition } from "../../storage/indexes/definition.ts";
import { entityKindOf, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import type { Code, Proof } from "./code.ts";
import { emitList, emitValue } from "./expressions.ts";
import type { Segment } from "./segment.ts";

export function tableOf(variable: Pick<Variable, "type">): string {
  return entityKindOf(variable.type) === "node" ? "tx.nodes" : "tx.relationships";
}

function openCursorLoops(cursor: string, variable: Variable, code: Code): void {
  const [index, ids, count] = ["i", "ids", "count"].map((prefix) => code.fresh(prefix));
  code.loop(`while (${cursor}.advance())`);
  code.loop(
    `for (let ${index} = 0, ${ids} = ${cursor}.ids, ${count} = ${cursor}.count; ${index} < ${count}; ${index}++)`,
  );
  code.assign(variable, `${ids}[${index}]`);
}

type HashedSearch = Readonly<{
  label?: string | null;
  keys: readonly string[];
  values: readonly Expr[];
  index?: IndexDefinition;
}>;

function emitHashedSeek(variable: Variable, { label, keys, values, index }: HashedSearch, code: Code): void {
  const token = typeof label === "string" ? code.constant({ kind: "label", name: label }) : ANY_TOKEN;
  const keyIds = keys.map((name) => code.constant({ kind: "key", name })).join(", ");
  const cursor = code.hoist(`new ${code.runtime("HashedSeek")}(q, ${token}, [${keyIds}], ${code.data(index)})`);
  code.line(`${cursor}.open(${emitList(values, code)});`);
  code.proofs =
    keys.length === 1
      ? [{ variable, key: keys[0], names: ["equal"], value: values[0], flag: `${cursor}.isExact` }]
      : [];
  openCursorLoops(cursor, variable, code);
}

export function emitScan({ variable, token, equal }: OperatorOf<"Scan">, code: Code): void {
  if (equal) {
    const search = { label: token, keys: equal.map(({ key }) => key), values: equal.map(({ value }) => value) };
    return emitHashedSeek(variable, search, code);
  }
  const cursor = code.hoist(`tx.scan(${tableOf(variable)})`);
  const kind = entityKindOf(variable.type) === "node" ? "label" : "type";
  code.line(`${cursor}.open(${token === undefined ? "" : code.constant({ kind, name: token })});`);
  openCursorLoops(cursor, variable, code);
}

export function emitSeekIndex(operator: OperatorOf<"SeekIndex">, code: Code, segment: Segment): void {
  const { variable, index, equal, range, order, search } = operator;
  if (search) {
    const cursor = code.hoist(`tx.${index.kind === "point" ? "seekPoints" : "seekText"}(${code.data(index)})`);
    code.line(`${cursor}.open(${code.data(search.test)}, ${emitList(search.operands, code)});`);
    code.proofs = [];
    return openCursorLoops(cursor, variable, code);
  }
  const keyNames = index.properties.flat();
  if (
    index.entity === "node" &&
    keyNames.length === equal.length &&
    index.properties.length === equal.length &&
    code.options.planner.uses("hashSeek")
  )
    return emitHashedSeek(variable, { label: index.token, keys: keyNames, values: equal, index }, code);
  const cursor = code.hoist(`tx.${order ? "ordered" : "seek"}(${code.data(index)})`);
  if (order) segment.orderedCursors.push(cursor);
  const keys = emitList(equal, code);
  const bounds = range && Object.entries(range).map(([bound, value]) => `${bound}: ${emitValue(value, code)}`);
  code.line(
    `${cursor}.open(${keys}, ${bounds ? `{ ${bounds.join(", ")} }` : "undefined"}${order ? `, ${order === "descending"}` : ""});`,
  );
  const proofAt = (position: number, names: Proof["names"], value: Expr | undefined): Proof[] => {
    const path = index.properties[position];
    return value && path.length === 1 ? [{ variable, key: path[0], names, value, flag: `${cursor}.isExact` }] : [];
  };
  code.proofs = [
    ...equal.flatMap((value, i) => proofAt(i, ["equal"], value)),
    ...proofAt(equal.length, ["greater", "greaterOrEqual"], range?.lower),
    ...proofAt(equal.length, ["less", "lessOrEqual"], range?.upper),
  ];
  openCursorLoops(cursor, variable, code);
}

export function emitSeekById({ variable, by, key, many }: OperatorOf<"SeekById">, code: Code): void {
  const id = code.fresh("id");
  const find = (value: string): string => code.call("findEntity", tableOf(variable), code.data(by), value, "q");
  if (many) {
    const item = code.fresh("item");
    const items = code.paced(code.call("distinctItems", emitValue(key, code), "q"));
    code.loop(`for (const ${item} of ${items} ?? [])`);
    code.line(`const ${id} = ${find(item)};`);
  } else {
    code.line(`const ${id} = ${find(emitValue(key, code))};`);
  }
  code.open(`if (${id} >= 0)`);
  code.assign(variable, id);
}
