/** Loops over lists, and expressions that contain one. */
import type { Expr, ExprOf, Variable } from "../binder/bound-expression.ts";
import type { OperatorOf } from "../planner/plan.ts";
import type { Code } from "./code.ts";
import { assignValue, boxed, emitCondition, emitList, emitTruth, emitValue } from "./expressions.ts";

type Items = Readonly<{ name: string; at: (index: string) => string }>;

/** Names a list or null. A `range()` is never built: its items are computed. */
function emitItems(list: Expr, convert: "asList" | "unwound" | "distinctItems", code: Code): Items {
  const isRange = list.kind === "Call" && list.name === "range";
  const name = code.stash(
    isRange ? code.call("lazyRange", emitList(list.args, code)) : code.call(convert, emitValue(list, code), "q"),
  );
  return { name, at: (index) => (isRange ? `${name}.at(${index})` : `${name}[${index}]`) };
}

function openLoop({ name, at }: Items, variable: Variable, code: Code): void {
  const index = code.fresh("i");
  code.loop(`if (${name} !== null) for (let ${index} = 0; ${index} < ${name}.length; ${index}++)`);
  assignValue(variable, at(index), code);
}

export function emitUnwind({ kind, list, variable }: OperatorOf<"Unwind" | "UnwindDistinct">, code: Code): void {
  openLoop(emitItems(list, kind === "Unwind" ? "unwound" : "distinctItems", code), variable, code);
}

function emitListBuilder(code: Code, fill: (push: (value: string) => void) => void): string {
  const builder = code.stash(`new ${code.runtime("ListBuilder")}(q)`);
  code.scoped(() => fill((value) => code.line(`${builder}.push(${value});`)));
  return code.stash(`${builder}.finish()`);
}

export function emitComprehension({ variable, list, where, result }: ExprOf<"Comprehension">, code: Code): string {
  const items = emitItems(list, "asList", code);
  const built = emitListBuilder(code, (push) => {
    openLoop(items, variable, code);
    code.open(`if (${emitCondition(where, code)})`);
    push(emitValue(result, code));
  });
  return `(${items.name} === null ? null : ${built})`;
}

export function emitQuantifier({ quantifier, variable, list, where }: ExprOf<"Quantifier">, code: Code): string {
  const items = emitItems(list, "asList", code);
  const hits = code.mutable("0");
  const sawNull = code.mutable("false");
  code.scoped(() => {
    openLoop(items, variable, code);
    const truth = code.stash(emitTruth(where, code));
    code.line(`if (${truth} === null) ${sawNull} = true;`);
    code.line(
      `else if (${truth} === ${quantifier !== "all"} && ++${hits} === ${quantifier === "single" ? 2 : 1}) break;`,
    );
  });
  return `(${items.name} === null ? null : ${code.call("quantify", code.data(quantifier), hits, sawNull)})`;
}

export function emitReduce({ accumulator, initial, variable, list, step }: ExprOf<"Reduce">, code: Code): string {
  const items = emitItems(list, "asList", code);
  code.assign(accumulator, emitValue(initial, code));
  code.scoped(() => {
    openLoop(items, variable, code);
    code.assign(accumulator, emitValue(step, code));
  });
  return code.stash(`${items.name} === null ? null : ${code.read(accumulator)}`);
}

export function emitSubquery(subquery: ExprOf<"Subquery">, code: Code): string {
  const emitRows = (): void => code.options.emitPlan(code.options.planner.subplan(subquery), code);
  if (subquery.form === "collect") {
    return emitListBuilder(code, (push) => {
      emitRows();
      push(boxed(subquery.result!, code));
    });
  }
  const result = code.mutable(subquery.form === "count" ? "0" : "false");
  const label = code.fresh("found");
  code.block(`${label}:`, () => {
    emitRows();
    const last = code.options.planner.subplan(subquery).at(-1);
    const rows = last?.kind === "CountHops" ? code.read(last.variable) : "1";
    code.line(subquery.form === "count" ? `${result} += ${rows};` : `${result} = true; break ${label};`);
  });
  return result;
}
