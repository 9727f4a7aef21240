import { Linter } from "eslint";
import { resolve } from "node:path";
import tseslint from "typescript-eslint";
import { expect, test } from "vitest";
import { FolderGraph } from "../../.tools/lint/folder-graph.js";
import { importsRule } from "../../.tools/lint/imports-rule.js";

const config = {
  files: ["**/*.ts"],
  languageOptions: { parser: tseslint.parser },
  plugins: { kithdb: { rules: { imports: importsRule } } },
  rules: { "kithdb/imports": "error" },
};

/** The complaints about a new file in today's tree. */
const complaints = (file, code) => new Linter().verify(code, config, resolve(file)).map(({ message }) => message);

test.each([
  ["core/x.ts", "../storage/store/store.ts", "core may import only core."],
  ["core/x.ts", "pino", "core may import no package but those of Node.js."],
  ["storage/x.ts", "../query-engine/planner/plan/plan.ts", "storage may import only storage, core."],
  ["bolt/x.ts", "../storage/store/store.ts", "bolt may import only bolt, core."],
  ["query-engine/x.ts", "../modules/registry.ts", "query-engine may import only query-engine, storage, core."],
  ["modules/x.ts", "../server/main.ts", "modules may import only modules, query-engine, storage, core."],
  ["modules/algorithms/x.ts", "../../core/errors.ts", "modules/algorithms may import only modules/algorithms."],
  ["modules/algorithms/x.ts", "node:os", "modules/algorithms may import no package."],
  ["modules/builtin/x.ts", "../../storage/store/store.ts", "modules/builtin may import only"],
  ["modules/builtin/x.ts", "../../query-engine/planner/plan/plan.ts", "modules/builtin may import only"],
  ["modules/builtin/x.ts", "../runtime/csr/x.ts", "modules/builtin may import only"],
  ["server/x.ts", "../test/support/x.ts", "server may import only"],
  ["storage/mvcc/x.ts", "../store/store.ts", "storage/mvcc -> storage/store -> storage/mvcc"],
  ["storage/store/x.ts", "../durability.ts", "storage/store -> storage/* -> storage/store"],
  ["query-engine/binder/tree/x.ts", "../clauses/x.ts", "query-engine/binder/tree -> query-engine/binder/clauses ->"],
])("%s may not import %s", (file, specifier, message) => {
  expect(complaints(file, `import { x } from "${specifier}";`)).toEqual([expect.stringContaining(message)]);
});

test.each([
  `import type { X } from "../storage/x.ts";`,
  `import "../storage/x.ts";`,
  `export * from "../storage/x.ts";`,
  `export { x } from "../storage/x.ts";`,
  `await import("../storage/x.ts");`,
  `type X = import("../storage/x.ts").X;`,
  `import { x } from "./../core/../storage/x.ts";`,
])("the spelling does not matter: %s", (code) => {
  expect(complaints("bolt/x.ts", code)).toEqual(["bolt may import only bolt, core."]);
});

test.each([
  ["bolt/x.ts", "../core/errors.ts"],
  ["storage/store/x.ts", "../mvcc/read-view.ts"],
  ["storage/files/x.ts", "node:fs"],
  ["modules/builtin/community/x.ts", "../../builtin-sdk/index.ts"],
  ["test/storage/x.ts", "../../server/main.ts"],
])("%s may import %s", (file, specifier) => {
  expect(complaints(file, `import { x } from "${specifier}";`)).toEqual([]);
});

test("a cycle may pass through several folders, and through their subfolders", () => {
  const graph = new FolderGraph();
  graph.addImport("top/a/deep/one.ts", "top/b/two.ts");
  graph.addImport("top/b/two.ts", "top/c/deep/three.ts");
  expect(graph.cycleThrough("top/c/x.ts", "top/a/y.ts")).toEqual(["top/c", "top/a", "top/b", "top/c"]);
  expect(graph.cycleThrough("top/a/x.ts", "top/c/y.ts")).toBeUndefined();
  expect(graph.cycleThrough("top/a/x.ts", "top/a/y.ts")).toBeUndefined();
});
