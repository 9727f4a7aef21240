/** The body runs for the first row with each node. Every row then reads what it found from a table. */
import type { OperatorOf } from "../planner/plan/plan.ts";
import { variablesBoundBy } from "../planner/refine/dataflow.ts";
import { NONE } from "../runtime/stores/growth.ts";
import type { Code } from "./code.ts";
import { carriedOf, operatorStore, type Carried } from "./rows.ts";
import type { Segment } from "./segment.ts";

export function emitMemoize({ node, body, row }: OperatorOf<"Memoize">, code: Code, segment: Segment): void {
  const table = operatorStore(`new ${code.runtime("MemoTable")}(q)`, code, segment);
  const place = code.mutable(`${table}.find(${code.read(node)})`);
  const since = code.assignmentCount;
  let carried!: Carried;
  code.block(`if (${place} === ${NONE})`, () => {
    code.line(`${place} = ${table}.open(${code.read(node)});`);
    code.options.emitPlan(body, code);
    carried = carriedOf(body.flatMap(variablesBoundBy), since, code);
    code.line(() => {
      const { ids, values } = carried();
      const stores = [...ids.map((js) => `addId(${js})`), ...values.map((js) => `values.push(${js})`), "addRow()"];
      return stores.map((call) => `${table}.${call};`).join(" ");
    });
  });
  const [at, end] = ["at", "end"].map((prefix) => code.fresh(prefix));
  code.loop(
    `for (let ${at} = ${table}.starts[${place}], ${end} = ${table}.starts[${place} + 1]; ${at} < ${end}; ${at}++)`,
  );
  code.assign(row, at);
  code.line(() => {
    const { ids, values } = carried();
    return [
      ...ids.map((js, i) => `${js} = ${table}.ids[${at} * ${ids.length} + ${i}];`),
      ...values.map((js, i) => `${js} = ${table}.values.get(${at} * ${values.length} + ${i});`),
    ].join(" ");
  });
}
