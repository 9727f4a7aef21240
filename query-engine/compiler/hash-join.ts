/** The build side of a join runs where the first row meets the join, so a join that no row reaches costs nothing. */
import type { Expr, Variable } from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import { variablesBoundBy } from "../planner/refine/dataflow.ts";
import { mayFail } from "../rewrite/traits.ts";
import { JoinRecord } from "../runtime/stores/join-table.ts";
import { watchKeys } from "./cached-values.ts";
import type { Code } from "./code.ts";
import { emitValue } from "./expressions.ts";
import { carriedOf, type Carried } from "./rows.ts";

type HashJoin = OperatorOf<"HashJoin">;

export function emitHashJoin(join: HashJoin, code: Code): void {
  const { nodes, keys, context } = join;
  const table = code.hoist(`new ${code.runtime("JoinTable")}(q)`);
  const { haveChanged, remember } = watchKeys(context, code);
  let carried!: Carried;
  code.block(`if (!${table}.isBuilt${haveChanged})`, () => {
    const saved = nodes.map((node) => code.mutable(code.read(node)));
    code.line(() => `${table}.clear(${nodes.length + carried().ids.length});`);
    carried = emitBuild(join, table, code);
    code.line(`q.defer(${table}.finish());`);
    code.runDeferred();
    nodes.forEach((node, i) => code.assign(node, saved[i]));
    code.line(remember);
  });
  const hash = emitHash(
    nodes,
    keys.map(({ probe }) => probe),
    code,
  );
  const [at, end, records] = ["at", "end", "records"].map((prefix) => code.fresh(prefix));
  code.line(() => `const ${records}_width = ${JoinRecord.Ids + nodes.length + carried().ids.length};`);
  code.loop(
    `for (let ${at} = ${table}.search(${hash}), ${end} = ${table}.end, ${records} = ${table}.records; ${at} < ${end}; ${at} += ${records}_width)`,
  );
  const idAt = (i: number): string => `${records}[${at} + ${JoinRecord.Ids + i}]`;
  const differs = nodes.map((node, i) => `${idAt(i)} !== ${code.read(node)}`);
  if (keys.length > 0) differs.push(`(${records}[${at}] !== ${hash} && ${hash} !== null && ${table}.isKeyed)`);
  if (differs.length > 0) code.line(`if (${differs.join(" || ")}) continue;`);
  code.line(() => {
    const { ids, values } = carried();
    const valueAt = (i: number): string =>
      `${table}.values.get(${records}[${at} + ${JoinRecord.Row}] * ${values.length} + ${i})`;
    return [
      ...ids.map((js, i) => `${js} = ${idAt(nodes.length + i)};`),
      ...values.map((js, i) => `${js} = ${valueAt(i)};`),
    ].join(" ");
  });
}

function emitBuild({ body, nodes, keys }: HashJoin, table: string, code: Code): Carried {
  const since = code.assignmentCount;
  const own = body.flatMap(variablesBoundBy).filter((variable) => !nodes.includes(variable));
  let carried!: Carried;
  code.block("", () => {
    code.options.emitPlan(body, code);
    const hash = emitHash(
      nodes,
      keys.map(({ build }) => build),
      code,
    );
    const shared = nodes.map((node) => code.read(node));
    carried = carriedOf(own, since, code);
    if (keys.length > 0) code.line(`if (${hash} === null) ${table}.isKeyed = false;`);
    const at = code.stash(`${table}.add(${hash} ?? 0)`);
    code.line(() => {
      const { ids, values } = carried();
      const stores = [...shared, ...ids].map((js, i) => `${table}.records[${at} + ${i}] = ${js};`);
      return [...stores, ...values.map((js) => `${table}.values.push(${js});`)].join(" ");
    });
  });
  return carried;
}

/** Goes on only if no key is null, as null equals nothing. The hash is null if a key has raised an error. */
function emitHash(nodes: readonly Variable[], keys: readonly Expr[], code: Code): string {
  const ids = nodes.map((node) => code.read(node));
  const hash = code.mutable(ids.length === 0 ? "0" : ids.reduce((a, b) => code.call("combine", a, b)));
  if (keys.length === 0) return hash;
  const hasNull = code.mutable("false");
  const hashKeys = (): void => {
    for (const key of keys) {
      const value = code.stash(emitValue(key, code));
      code.line(`if (${value} === null) ${hasNull} = true;`);
      code.line(`${hash} = ${code.call("combine", hash, code.call("joinHash", value, "q"))};`);
    }
  };
  // The equality is tested after the join, and raises the error there if the row gets so far.
  if (keys.some(mayFail)) code.attempt(hashKeys, `${hash} = null;`);
  else hashKeys();
  code.open(`if (!${hasNull})`);
  return hash;
}
