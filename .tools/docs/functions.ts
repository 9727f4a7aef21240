import type { BuiltinFunction } from "../../query-engine/functions/declaration.ts";
import { FUNCTION_FAMILIES } from "../../query-engine/functions/index.ts";
import { signatureOf } from "../../query-engine/vocabulary.ts";

export function functionsPage(): string[] {
  return [
    "# Functions",
    "Part of the [Cypher reference](cypher.md). Names ignore letter case. An argument in `[ ]` is optional. A null argument\n" +
      "makes the result null, unless its type ends in `?`. Aggregates skip nulls, and take `DISTINCT`.",
    ...FUNCTION_FAMILIES.flatMap(({ title, functions }) => [
      `## ${title}`,
      ["| Function | Meaning | Example |", "| --- | --- | --- |", ...functions.map(row)].join("\n"),
    ]),
  ];
}

function row(declared: BuiltinFunction): string {
  const { doc, example } = declared;
  const cells = [`\`${signatureOf(declared)}\``, doc, `\`${example[0]}\` → \`${example[1]}\``];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}
