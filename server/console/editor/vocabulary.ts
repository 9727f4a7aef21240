/** Cypher's keywords and functions, as this server has them. */
import type { Vocabulary } from "../../../query-engine/vocabulary.ts";

export const { keywords: KEYWORDS, functions: FUNCTIONS } = (await (
  await fetch("/console/vocabulary.json")
).json()) as Vocabulary;
