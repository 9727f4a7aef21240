/** The operators that run other plans. */
import type { OperatorOf, Plan } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { emitTypes } from "./expand.ts";

export function emitAll(plan: Plan, code: Code, eachRow = ""): void {
  code.block("", () => {
    code.options.emitPlan(plan, code);
    code.line(eachRow);
  });
}

/**
 * For rows that come from several places. Each place yields from an inner generator, which shares
 * the query's variables, so the code that follows is written once.
 */
export function emitMergedRows(code: Code, write: (passRow: string) => void): void {
  const [rows, signal] = [code.fresh("rows"), code.fresh("signal")];
  code.block(`function* ${rows}()`, () => write("yield true;"));
  code.open(`for (const ${signal} of ${rows}())`);
  code.line(`if (${signal} !== true) { yield ${signal}; continue; }`);
}

export function emitUnion({ branches }: OperatorOf<"Union">, code: Code): void {
  emitMergedRows(code, (passRow) => branches.forEach((branch) => emitAll(branch, code, passRow)));
}

export function emitChoose(choice: OperatorOf<"Choose">, code: Code): void {
  emitMergedRows(code, (passRow) => emitBranches(choice, code, (branch) => emitAll(branch, code, passRow)));
}

function emitBranches(
  { ends, types, limit, branches }: OperatorOf<"Choose">,
  code: Code,
  write: (branch: Plan) => void,
): void {
  const cursor = code.hoist(`tx.adjacency(${emitTypes(types, code)})`);
  const tests = ends.map(({ node, direction }) =>
    code.call("hasAtMost", cursor, code.read(node), code.data(direction), limit),
  );
  code.block(`if (${tests.join(" || ")})`, () => write(branches[0]));
  code.block("else", () => write(branches[1]));
}

export function emitForeach({ body }: OperatorOf<"Foreach">, code: Code): void {
  emitAll(body, code);
}

/** Finds every match before it changes one, so that ON MATCH cannot affect what matches. */
export function emitMerge({ match, onMatch, create, outputs }: OperatorOf<"Merge">, code: Code): void {
  const found = code.stash(`new ${code.runtime("ValueBuffer")}(q)`);
  const matches = code.mutable("0");
  const keepRow = (): string => outputs.map((variable) => `${found}.push(${code.read(variable)}); `).join("");
  const forEachRow = (count: string, after = ""): void => {
    const [row, at] = [code.fresh("row"), code.fresh("at")];
    code.loop(`for (let ${row} = 0, ${at} = 0; ${row} < ${count}; ${row}++)`, { after });
    for (const variable of outputs) code.assign(variable, `${found}.get(${at}++)`);
  };
  const emitKeeping = (plan: Plan, eachRow: string): void =>
    code.scoped(() => {
      code.options.emitPlan(plan, code);
      code.line(keepRow() + eachRow);
    });

  const [first] = match;
  // The code for a match is short, so each branch can have its own.
  if (match.length === 1 && first.kind === "Choose" && !code.options.profileLines)
    emitBranches(first, code, (branch) => emitKeeping(branch, `${matches}++;`));
  else emitKeeping(match, `${matches}++;`);
  code.block(`if (${matches} === 0)`, () => emitKeeping(create, ""));
  if (onMatch.length > 0) {
    code.scoped(() => {
      forEachRow(matches);
      emitAll(onMatch, code);
    });
  }
  forEachRow(`Math.max(${matches}, 1)`, `${found}.clear();`);
}
