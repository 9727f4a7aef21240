import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { generatedPages } from "../../../.tools/docs/pages.ts";
import { proceduresPage } from "../../../.tools/docs/procedures.ts";
import { INTEGER, STRING, userFunction, writeProcedure } from "../../../modules/builtin-sdk/index.ts";
import { exampleSetUp } from "../../../modules/builtin/system/example-graph.ts";
import { ModuleRegistry } from "../../../modules/registry.ts";
import { openWithFiles } from "../../query-engine/files/support.ts";
import { answering, openWithModules } from "../loading/workspace.ts";

test("the generated pages are current", () => {
  for (const { file, text } of generatedPages()) {
    expect(readFileSync(file, "utf8"), `${file} is out of date. Run: npm run docs`).toBe(text);
  }
});

test.each(new ModuleRegistry().catalog)("$name is described, and its example runs", async ({ name, declaration }) => {
  expect(declaration.doc).toMatch(/\.$/);
  expect(declaration.example).toContain(`${name}(`);
  const { run } = name.startsWith("mg.") ? await openWithModules({ "hello.ts": answering(1) }) : openWithFiles();
  for (const statement of exampleSetUp(name)) await run(statement);
  const { columns, rows } = await run(declaration.example);
  expect(rows.length > 0, "An example that has columns gives rows").toBe(columns.length > 0);
});

test("an entry marks writers and functions, and lists what is known of its arguments", () => {
  const args = [
    { name: "text", type: STRING },
    { name: "copies", type: INTEGER, default: 1, min: 0, max: 9, doc: "How many." },
  ];
  const add = writeProcedure({ doc: "Adds tags.", args, run() {} });
  const first = userFunction({ returns: STRING, run: () => "a" });
  const blocks = proceduresPage(new ModuleRegistry({ "my.tags": { add, first } }).catalog);
  expect(blocks.join("\n")).toContain("| [my.tags](#mytags) | `add`, `first` |");
  expect(blocks.slice(blocks.indexOf("## my.tags") + 1)).toEqual([
    "**`my.tags.add(text :: STRING, copies = 1 :: INTEGER) :: ()`** *writes*",
    "Adds tags.",
    "- `copies`: How many. At least 0. At most 9.",
    "**`my.tags.first()`** *function*",
  ]);
});
