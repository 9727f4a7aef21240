/**
 * Writes a data set as one CSV file for each table, and keeps the files under .cache/ until its generator changes.
 * The files have no header, because each database wants its own. An empty cell is a missing property.
 *
 *     A node:          id, the columns, the sublabel if the table has any
 *     A relationship:  the id of its start, the id of its end, the columns
 */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { note } from "../../harness/report.ts";
import type { DataSet } from "../data-set.ts";
import type { Columns, ColumnType } from "../schema.ts";

const WORKLOADS = fileURLToPath(new URL("..", import.meta.url));
const CACHE = fileURLToPath(new URL("../../../.cache/bench-workloads", import.meta.url));
const RANDOM = fileURLToPath(new URL("../../../modules/algorithms/random.ts", import.meta.url));

type Cell = number | string | boolean | null;

/** Gives a function from a table's name to the path of its file. */
export function csvFilesOf(dataSet: DataSet): (table: string) => string {
  const directory = join(CACHE, `${dataSet.name}-${hashOfGenerator(dataSet)}`);
  if (!existsSync(directory)) {
    note(`generating the data set '${dataSet.name}'`);
    mkdirSync(CACHE, { recursive: true });
    // An interrupted run must not leave a directory that looks complete.
    const unfinished = mkdtempSync(`${directory}-`);
    for (const [table, lines] of generateLines(dataSet)) {
      writeFileSync(join(unfinished, `${table}.csv`), `${lines.join("\n")}\n`);
    }
    renameSync(unfinished, directory);
  }
  return (table) => join(directory, `${table}.csv`);
}

function hashOfGenerator({ name }: DataSet): string {
  const sources = [name, "generation"].flatMap((folder) =>
    readdirSync(join(WORKLOADS, folder))
      .filter((file) => !file.endsWith("queries.ts"))
      .sort()
      .map((file) => join(WORKLOADS, folder, file)),
  );
  const hash = createHash("sha256");
  for (const path of [RANDOM, ...sources]) hash.update(readFileSync(path));
  return hash.digest("hex").slice(0, 12);
}

function generateLines(dataSet: DataSet): Map<string, string[]> {
  const { nodes, relationships } = dataSet.schema;
  const lines = new Map(Object.keys({ ...nodes, ...relationships }).map((table) => [table, [] as string[]]));
  dataSet.generate({
    node(label, id, row, sublabel) {
      const { columns, sublabels } = nodes[label];
      lines.get(label)!.push([id, ...formatRow(columns, row), ...(sublabels ? [sublabel ?? ""] : [])].join());
    },
    relationship(table, from, to, row = {}) {
      lines.get(table)!.push([from, to, ...formatRow(relationships[table].columns ?? {}, row)].join());
    },
  });
  return lines;
}

function formatRow(columns: Columns, row: Readonly<Record<string, Cell>>): string[] {
  return Object.keys(columns).map((name) => formatCell(columns[name], row[name]));
}

function formatCell(type: ColumnType, cell: Cell): string {
  if (cell === null) return "";
  if (type === "date" || type === "datetime") {
    const text = new Date(1000 * Number(cell)).toISOString();
    return type === "date" ? text.slice(0, 10) : `${text.slice(0, 19)}Z`;
  }
  const isValid = type === "integer" ? Number.isInteger(cell) : type !== "string" || /^[^,"\n]+$/.test(String(cell));
  if (!isValid) throw new Error(`'${cell}' cannot be written unquoted in a column of type ${type}.`);
  return String(cell);
}
