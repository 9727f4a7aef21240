import js from "@eslint/js";
import { dirname, relative, resolve, sep } from "node:path";
import tseslint from "typescript-eslint";

/** What each layer may import besides itself. The first matching layer applies. */
const LAYERS = {
  "modules/algorithms": [],
  storage: [],
  bolt: ["storage/values"],
  "query-engine": ["storage"],
  modules: ["query-engine", "storage"],
  server: ["bolt", "modules", "query-engine", "storage", "samples"],
};

const fromRoot = (path) => relative(import.meta.dirname, path).replaceAll(sep, "/");
const isWithin = (path, folder) => path.startsWith(`${folder}/`);

const layerRule = {
  create(context) {
    const file = fromRoot(context.filename);
    const layer = isWithin(file, "storage/values")
      ? "storage/values"
      : Object.keys(LAYERS).find((folder) => isWithin(file, folder));
    if (!layer) return {};
    const allowed = [layer, ...(LAYERS[layer] ?? [])];
    const check = ({ source }) => {
      if (typeof source?.value !== "string") return;
      const permitted = source.value.startsWith(".")
        ? allowed.some((folder) => isWithin(fromRoot(resolve(dirname(context.filename), source.value)), folder))
        : layer !== "modules/algorithms";
      if (!permitted) context.report({ node: source, message: `${layer} may import only ${allowed.join(", ")}.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportAllDeclaration: check,
      ExportNamedDeclaration: check,
    };
  },
};

export default tseslint.config(
  { ignores: ["dist", ".cache", "**/generated"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: "readonly", process: "readonly", URL: "readonly" } },
    plugins: { kithdb: { rules: { layers: layerRule } } },
    rules: {
      "kithdb/layers": "error",
      eqeqeq: "error",
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
    },
  },
  {
    files: ["{server,bolt,query-engine,storage,modules,bench}/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-misused-promises": ["error", { checksConditionals: false }],
    },
  },
);
