/** The tables of a data set. Its CSV files, and the statements that load them into each database, derive from these. */

/** A generator gives a date or a date-time as seconds since 1970. Date-times are in UTC. */
export type ColumnType = "integer" | "float" | "string" | "boolean" | "date" | "datetime";
export type Columns = Readonly<Record<string, ColumnType>>;

/** Every node also has the integer `id`, which is indexed and is unique within its table. */
export type NodeTable = Readonly<{
  columns: Columns;
  indexes?: readonly string[];
  /** A node may have one of these as a second label. Kuzu allows one label, so it has these in the column `sublabel`. */
  sublabels?: readonly string[];
}>;

export type RelationshipTable = Readonly<{
  from: string;
  to: string;
  columns?: Columns;
  /** By default the table's name. Tables that share a type have the same columns. */
  type?: string;
}>;

/** A node table's name is its label. */
export type Schema = Readonly<{
  nodes: Readonly<Record<string, NodeTable>>;
  relationships: Readonly<Record<string, RelationshipTable>>;
}>;

type Cell<Type> = Type extends "string" ? string : Type extends "boolean" ? boolean : number;

/** A null cell is a property that the node or relationship lacks. */
type Row<Table> = Table extends { columns: infer Of }
  ? { readonly [Name in keyof Of]: Cell<Of[Name]> | null }
  : Record<string, never>;

type Sublabel<Table> = Table extends { sublabels: readonly (infer Label extends string)[] } ? Label : never;

/** Takes the rows that a generator makes. */
export interface Tables<S extends Schema> {
  node<Label extends keyof S["nodes"] & string>(
    label: Label,
    id: number,
    row: Row<S["nodes"][Label]>,
    sublabel?: Sublabel<S["nodes"][Label]> | null,
  ): void;
  relationship<Name extends keyof S["relationships"] & string>(
    table: Name,
    from: number,
    to: number,
    row?: Row<S["relationships"][Name]>,
  ): void;
}

/** In a spelling that both KithDB and Neo4j accept. */
export function indexStatements({ nodes }: Schema): string[] {
  return Object.entries(nodes).flatMap(([label, { indexes = [] }]) =>
    ["id", ...indexes].map((key) => `CREATE INDEX FOR (n:${label}) ON (n.${key})`),
  );
}
