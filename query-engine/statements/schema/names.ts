import { createHash } from "node:crypto";
import type { ConstraintDefinition } from "../../../storage/constraints/definition.ts";
import type { IndexDefinition } from "../../../storage/indexes/definition.ts";

/** Neo4j's clients expect a name for everything, so one without gets a name that follows from its definition. */
export function nameOf(definition: IndexDefinition | ConstraintDefinition): string {
  if (definition.name !== undefined) return definition.name;
  const digest = createHash("sha256").update(JSON.stringify(definition)).digest("hex");
  return `${"requirement" in definition ? "constraint" : "index"}_${digest.slice(0, 8)}`;
}
