import type { DataSet } from "../data-set.ts";
import { csvFilesOf } from "../generation/csv-files.ts";
import type { Columns, ColumnType } from "../schema.ts";

const TYPES: Readonly<Record<ColumnType, string>> = {
  integer: "INT64",
  float: "DOUBLE",
  string: "STRING",
  boolean: "BOOLEAN",
  date: "DATE",
  datetime: "TIMESTAMP",
};

/** The statements that load a data set into Kuzu. It indexes only primary keys. */
export function kuzuStatementsOf(dataSet: DataSet): string[] {
  const fileOf = csvFilesOf(dataSet);
  const copy = (into: string, table: string, ...options: string[]): string =>
    `COPY ${into} FROM ${JSON.stringify(fileOf(table))} (${["header = false", ...options].join(", ")})`;
  const nodes = Object.entries(dataSet.schema.nodes).flatMap(([label, { columns, sublabels }]) => {
    const fields = ["id INT64 PRIMARY KEY", ...fieldsOf(columns), ...(sublabels ? ["sublabel STRING"] : [])];
    return [`CREATE NODE TABLE ${label}(${fields.join(", ")})`, copy(label, label)];
  });
  const tables = Object.entries(dataSet.schema.relationships).map(([name, table]) => ({ name, type: name, ...table }));
  const relationships = [...new Set(tables.map(({ type }) => type))].flatMap((type) => {
    const ofType = tables.filter((table) => table.type === type);
    const fields = [...ofType.map(({ from, to }) => `FROM ${from} TO ${to}`), ...fieldsOf(ofType[0].columns ?? {})];
    return [
      `CREATE REL TABLE ${type}(${fields.join(", ")})`,
      ...ofType.map(({ name, from, to }) => copy(type, name, `from = '${from}'`, `to = '${to}'`)),
    ];
  });
  return [...nodes, ...relationships];
}

function fieldsOf(columns: Columns): string[] {
  return Object.entries(columns).map(([name, type]) => `${name} ${TYPES[type]}`);
}
