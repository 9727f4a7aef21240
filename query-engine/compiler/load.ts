import type { OperatorOf } from "../planner/plan/plan.ts";
import type { CsvForm } from "../runtime/load.ts";
import type { Code } from "./code.ts";
import { emitValue } from "./expressions.ts";

export function emitLoad({ source, csv, variable }: OperatorOf<"Load">, code: Code): void {
  const path = code.stash(emitValue(source, code));
  let rows = code.call("loadJsonLines", path, "q");
  if (csv) {
    const { options, ...shape } = csv;
    const form: CsvForm = { ...shape, use: shape.hasHeader ? code.watchRow(variable) : undefined };
    const values = Object.entries(options).map(([name, value]) => `${name}: ${code.stash(emitValue(value, code))}`);
    rows = code.call("loadCsv", path, code.data(form), `{ ${values.join(", ")} }`, "q");
  }
  const row = code.fresh("row");
  code.loop(`for (const ${row} of ${rows})`);
  code.line(`if (${row} === undefined || ${row} instanceof Promise) { yield ${row}; continue; }`);
  code.assign(variable, row);
}
