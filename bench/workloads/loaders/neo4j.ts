import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Neo4jImport } from "../../peers/neo4j/neo4j-process.ts";
import type { DataSet } from "../data-set.ts";
import { csvFilesOf } from "../generation/csv-files.ts";
import { indexStatements, type Columns, type ColumnType } from "../schema.ts";

const TYPES: Readonly<Record<ColumnType, string>> = {
  integer: "long",
  float: "double",
  string: "string",
  boolean: "boolean",
  date: "date",
  datetime: "datetime",
};

/** Writes the headers that Neo4j's bulk importer needs into `directory`. */
export function neo4jImportOf(dataSet: DataSet, directory: string): Neo4jImport {
  const { schema } = dataSet;
  const fileOf = csvFilesOf(dataSet);
  const withHeader = (table: string, fields: readonly string[]): string => {
    const header = join(directory, `${table}-header.csv`);
    writeFileSync(header, `${fields.join()}\n`);
    return `${header},${fileOf(table)}`;
  };
  const nodes = Object.entries(schema.nodes).map(([label, { columns, sublabels }]) => {
    const fields = [`id:ID(${label})`, ...fieldsOf(columns), ...(sublabels ? [":LABEL"] : [])];
    return `--nodes=${label}=${withHeader(label, fields)}`;
  });
  const relationships = Object.entries(schema.relationships).map(
    ([table, { from, to, columns = {}, type = table }]) => {
      const fields = [`:START_ID(${from})`, `:END_ID(${to})`, ...fieldsOf(columns)];
      return `--relationships=${type}=${withHeader(table, fields)}`;
    },
  );
  return { sources: [...nodes, ...relationships], indexes: indexStatements(schema) };
}

function fieldsOf(columns: Columns): string[] {
  return Object.entries(columns).map(([name, type]) => `${name}:${TYPES[type]}`);
}
