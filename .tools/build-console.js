// Bundles the console for a browser, with the licences of the libraries that end up in it.
import { build } from "esbuild";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @param {string} root
 * @returns {Promise<{ outputFiles: { path: string, contents: Uint8Array }[] }>}
 */
export async function buildConsole(root) {
  const sources = ["main.tsx", "graph/layout-worker.ts", "console.css", "index.html", "icon.svg"];
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: sources.map((name) => join("server/console", name)),
    entryNames: "[name]",
    outdir: "dist/console",
    tsconfig: "server/console/tsconfig.json",
    loader: { ".html": "copy", ".svg": "copy", ".csv": "text" },
    define: { global: "globalThis" },
    bundle: true,
    platform: "browser",
    format: "esm",
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  const licences = [...new Set(folders)].sort().map((folder) => licenceOf(join(root, folder)));
  const contents = Buffer.from(licences.join(`\n\n${"-".repeat(80)}\n\n`));
  return { outputFiles: [...outputFiles, { path: join(root, "dist/console/licences.txt"), contents }] };
}

/** @param {string} folder */
function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [
    `${name} ${version} (${license})`,
    ...files.map((file) => readFileSync(join(folder, file), "utf8").trim()),
  ].join("\n\n");
}
