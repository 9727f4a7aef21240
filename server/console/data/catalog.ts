/** What the server says of its modules and its graph. */
import type { Control, Database } from "./database.ts";

export type Callable = Readonly<{
  module: string;
  name: string;
  kind: "procedure" | "function";
  is_write: boolean;
  signature: string;
  doc: string;
  arguments: readonly Readonly<{ name: string; doc: string }>[];
  example: string;
  /** `builtin`, or the module's file. */
  path: string;
}>;

export function readCallables(database: Database, control?: Control): Promise<Callable[]> {
  return database.records("CALL mg.help() YIELD *", {}, control);
}

export type PropertyInfo = Readonly<{
  key: string;
  filling_factor: number;
  types: readonly Readonly<{ type: string }>[];
}>;

type Counted = Readonly<{ count: number; properties: readonly PropertyInfo[] }>;

export type Schema = Readonly<{
  nodes: readonly (Counted & Readonly<{ labels: readonly string[] }>)[];
  edges: readonly (Counted &
    Readonly<{ type: string; start_node_labels: readonly string[]; end_node_labels: readonly string[] }>)[];
}>;

export async function readSchema(database: Database, control?: Control): Promise<Schema> {
  const [{ schema }] = await database.records<{ schema: string }>("SHOW SCHEMA INFO", {}, control);
  return JSON.parse(schema) as Schema;
}
