/** The reference of the built-in modules, as Markdown blocks: an index, then one section for each module. */
import type { CatalogEntry } from "../../modules/builtin-sdk/engine-graph.ts";
import { EXAMPLE_GRAPH, INDEXED_EXAMPLE_GRAPH } from "../../modules/builtin/system/example-graph.ts";
import { argumentDoc } from "../../modules/runtime/signatures/documentation.ts";
import type { ArgumentDeclaration } from "../../modules/sdk/declarations.ts";

export function proceduresPage(catalog: readonly CatalogEntry[]): string[] {
  const modules = [...new Set(catalog.map(moduleOf))].map((name) => ({
    name,
    entries: catalog.filter((entry) => moduleOf(entry) === name),
  }));
  const index = modules.map(({ name, entries }) => {
    const members = entries.map((entry) => `\`${entry.name.slice(name.length + 1)}\``);
    return `| [${name}](#${name.replaceAll(".", "").toLowerCase()}) | ${members.join(", ")} |`;
  });
  return [
    "# Procedures",
    "These modules are built in. A signature reads `name(arguments) :: (columns)`, and an argument shown with `=` is\n" +
      "optional. A procedure only reads the graph unless it is marked *writes*.",
    ["| Module | Contents |", "| --- | --- |", ...index].join("\n"),
    "Each example runs on this graph:",
    cypherBlock(EXAMPLE_GRAPH),
    "Those about indexes also need these statements:",
    cypherBlock(INDEXED_EXAMPLE_GRAPH.filter((statement) => statement !== EXAMPLE_GRAPH).join(";\n")),
    ...modules.flatMap(({ name, entries }) => [`## ${name}`, ...entries.flatMap(entryBlocks)]),
  ];
}

function moduleOf({ name }: CatalogEntry): string {
  return name.slice(0, name.lastIndexOf("."));
}

function entryBlocks({ signature, declaration }: CatalogEntry): string[] {
  const { doc = "", args, example } = declaration;
  const mark = declaration.kind === "function" ? " *function*" : declaration.writes ? " *writes*" : "";
  const blocks = [`**\`${signature}\`**${mark}`, doc, args.flatMap(argumentItem).join("\n")];
  return [...blocks, example ? cypherBlock(example) : ""].filter((block) => block !== "");
}

/** Nothing, when the signature already says all that is known. */
function argumentItem(argument: ArgumentDeclaration): string[] {
  const doc = argumentDoc(argument);
  return doc === "" ? [] : [`- \`${argument.name}\`: ${doc}`];
}

function cypherBlock(query: string): string {
  return `\`\`\`cypher\n${query};\n\`\`\``;
}
