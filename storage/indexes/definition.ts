import { isDeepStrictEqual } from "node:util";
import type { EntityKind } from "../tables/entity-table.ts";

export const DEFAULT_INDEX_KIND = "btree";

export type IndexDefinition = Readonly<{
  /** The name of an `IndexKind`. Left out for the B+ tree. */
  kind?: string;
  entity: EntityKind;
  /** The label or relationship type; null for a global index, and for one that has `tokens`. */
  token: string | null;
  /** Two or more labels or types, of which an entity needs any one, or all. */
  tokens?: Readonly<{ names: readonly string[]; needs: "any" | "all" }>;
  /** Each is a property key, then the keys of nested maps. A label or type index has none. */
  properties: readonly (readonly string[])[];
  /** Set if it has every property, and so lists none. */
  hasAllProperties?: true;
  name?: string;
  /** Only an index that is searched by its name has these. Its kind gives them their meaning. */
  settings?: Readonly<Record<string, string | number | boolean>>;
}>;

/** Keeps a key, and so a node of the tree, small. */
export const MAX_INDEX_PROPERTIES = 32;

/** Whether one can take the other's place. Names count only for indexes that are searched by name. */
export function isSameIndex(a: IndexDefinition, b: IndexDefinition): boolean {
  if (!hasSameContents(a, b)) return false;
  return a.settings === undefined || (a.name === b.name && isDeepStrictEqual(a.settings, b.settings));
}

/** Whether the two are of one kind, and have the same properties of the same entities. */
export function hasSameContents(a: IndexDefinition, b: IndexDefinition): boolean {
  return (
    a.kind === b.kind &&
    a.entity === b.entity &&
    a.token === b.token &&
    (a.tokens === b.tokens || isDeepStrictEqual(a.tokens, b.tokens)) &&
    a.properties.length === b.properties.length &&
    a.properties.every((path, i) => isSamePath(path, b.properties[i]))
  );
}

/** Its labels or types. A global index has none. */
export function tokenNamesOf({ token, tokens }: IndexDefinition): readonly string[] {
  return tokens?.names ?? (token === null ? [] : [token]);
}

/** `City`, `Article|Blog` or `Article&Published`, with each name as `spell` gives it. */
export function joinTokens(definition: IndexDefinition, spell = (name: string): string => name): string {
  return tokenNamesOf(definition)
    .map(spell)
    .join(definition.tokens?.needs === "all" ? "&" : "|");
}

/** For messages: `index on :City(land, geo.zip)`, `edge index on :ROAD`, `vector index 'plots' on :Film(plot)`. */
export function describeIndex(definition: IndexDefinition): string {
  const { kind, entity, properties, settings, name } = definition;
  const paths = properties.length > 0 ? `(${properties.map((path) => path.join(".")).join(", ")})` : "";
  const noun = `${kind ? `${kind} ` : ""}${entity === "node" ? "" : "edge "}index${settings ? ` '${name}'` : ""}`;
  return `${noun} on :${joinTokens(definition)}${paths}`;
}

function isSamePath(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((key, i) => key === b[i]);
}
