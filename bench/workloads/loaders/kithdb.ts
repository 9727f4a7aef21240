import type { DataSet } from "../data-set.ts";
import { csvFilesOf } from "../generation/csv-files.ts";
import { indexStatements, type Columns, type ColumnType } from "../schema.ts";

const CONVERSIONS: Readonly<Record<ColumnType, string>> = {
  integer: "toInteger",
  float: "toFloat",
  string: "toString",
  boolean: "toBoolean",
  date: "date",
  datetime: "datetime",
};

/** Loads a data set and its indexes into an empty database on this machine. `run` commits one statement. */
export async function loadIntoKithDb(dataSet: DataSet, run: (query: string) => Promise<unknown>): Promise<void> {
  const { schema } = dataSet;
  const fileOf = csvFilesOf(dataSet);
  const load = (table: string, clauses: string): Promise<unknown> =>
    run(`LOAD CSV FROM ${JSON.stringify(fileOf(table))} AS row ${clauses}`);
  for (const [label, { columns, sublabels = [] }] of Object.entries(schema.nodes)) {
    const sublabelling = sublabels.map(
      (sublabel) => `FOREACH (once IN CASE row[-1] WHEN '${sublabel}' THEN [1] ELSE [] END | SET n:${sublabel})`,
    );
    await load(label, `CREATE (n:${label} ${propertyMap({ id: "integer", ...columns }, 0)}) ${sublabelling.join(" ")}`);
  }
  for (const statement of indexStatements(schema)) await run(statement);
  for (const [table, { from, to, columns = {}, type = table }] of Object.entries(schema.relationships)) {
    await load(
      table,
      `MATCH (a:${from} {id: toInteger(row[0])}) MATCH (b:${to} {id: toInteger(row[1])})
       CREATE (a)-[:${type} ${propertyMap(columns, 2)}]->(b)`,
    );
  }
}

function propertyMap(columns: Columns, firstCell: number): string {
  const entries = Object.entries(columns).map(
    ([key, type], i) => `${key}: ${CONVERSIONS[type]}(row[${firstCell + i}])`,
  );
  return `{${entries.join(", ")}}`;
}
