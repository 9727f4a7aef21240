/** Loops over lists, and expressions that contain one. */
import { LIST_PAGE_BITS, LIST_PAGE_LENGTH } from "../../core/values/page-sizes.ts";
import type { Expr, ExprOf, Variable } from "../binder/tree/bound-expression.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { assignValue, boxed, emitCondition, emitList, emitTruth, emitValue } from "./expressions.ts";

type Items = Readonly<{ name: string; at: (index: string) => string }>;

/** Names a list or null. A `range()` is never built: its items are computed. */
function emitItems(list: Expr, convert: "asList" | "unwound" | "distinctItems", code: Code): Items {
  if (list.kind === "Call" && list.name === "range") {
    const name = code.stash(code.call("lazyRange", emitList(list.args, code)));
    return { name, at: (index) => `${name}.at(${index})` };
  }
  const call = code.call(convert, emitValue(list, code), "q");
  const name = code.stash(convert === "distinctItems" ? code.paced(call) : call);
  const pages = code.stash(code.call("pagesOf", name));
  const inPage = (index: string): string =>
    `${pages}[${index} >>> ${LIST_PAGE_BITS}][${index} & ${LIST_PAGE_LENGTH - 1}]`;
  return { name, at: (index) => `(${pages} === undefined ? ${name}[${index}] : ${inPage(index)})` };
}

function openLoop({ name, at }: Items, variable: Variable, code: Code): void {
  const [index, count] = [code.fresh("i"), code.fresh("count")];
  code.loop(`if (${name} !== null) for (let ${index} = 0, ${count} = ${name}.length; ${index} < ${count}; ${index}++)`);
  assignValue(variable, at(index), code);
}

export function emitUnwind({ kind, list, variable }: OperatorOf<"Unwind" | "UnwindDistinct">, code: Code): void {
  openLoop(emitItems(list, kind === "Unwind" ? "unwound" : "distinctItems", code), variable, code);
}

function emitListBuilder(code: Code, fill: (push: (value: string) => void) => void): string {
  const builder = code.stash(`new ${code.runtime("ListBuilder")}(q)`);
  code.scoped(() =>
    fill((value) => {
      code.line(`${builder}.push(${value});`);
      code.runDeferred();
    }),
  );
  return code.stash(code.paced(`${builder}.finish()`));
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
    if (subquery.form === "exists") return code.line(`${result} = true; break ${label};`);
    const last = code.options.planner.subplan(subquery).at(-1) as OperatorOf<"Aggregate" | "CountHops">;
    code.line(`${result} = ${code.read(last.kind === "Aggregate" ? last.calls[0].variable : last.variable)};`);
  });
  return result;
}
