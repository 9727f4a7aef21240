import type { IndexDefinition } from "../definition.ts";
import { ANALYZERS } from "./parsing/analyzers.ts";

/** Part of the format of the data files. */
export type TextSettings = Readonly<{
  /** Memgraph's indexes also have numbers and booleans, and Neo4j's have lists of strings. */
  dialect: "memgraph" | "neo4j";
  analyzer: string;
  /** It is shown, and changes nothing. */
  isEventuallyConsistent?: boolean;
}>;

export function textSettingsOf({ settings }: IndexDefinition): TextSettings {
  if (!ANALYZERS.has(String(settings?.analyzer))) throw new RangeError("a text index has no known analyzer");
  return settings as TextSettings;
}
