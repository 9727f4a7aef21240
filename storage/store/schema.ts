/** Indexes and constraints as a sequence of changes, which is how they are made, logged and restored. */
import { unreachable } from "../../core/errors.ts";
import type { Task } from "../../core/task.ts";
import type { ConstraintDefinition } from "../constraints/definition.ts";
import type { IndexDefinition } from "../indexes/definition.ts";
import type { Store } from "./store.ts";

/**
 * Plain JSON, and part of the format of the data files: add to it, but never rename or reinterpret.
 * A drop carries the whole definition, name included, so creating that definition undoes it.
 */
export type SchemaChange =
  | Readonly<{ kind: "createIndex" | "dropIndex"; definition: IndexDefinition }>
  | Readonly<{ kind: "createConstraint" | "dropConstraint"; definition: ConstraintDefinition }>;

/**
 * False if there was nothing to do. The change takes effect in the task's last step, so one that fails or is
 * cut short leaves nothing. Without `validate`, the data is trusted to satisfy a new constraint or index.
 */
export function* applySchemaChange(
  store: Store,
  change: SchemaChange,
  { validate }: Readonly<{ validate: boolean }>,
): Task<boolean> {
  switch (change.kind) {
    case "createIndex":
      return yield* store.indexes[change.definition.entity].create(change.definition, validate);
    case "dropIndex":
      return store.indexes[change.definition.entity].drop(change.definition);
    case "createConstraint":
      return yield* store.constraints.create(change.definition, validate);
    case "dropConstraint":
      return store.constraints.drop(change.definition);
    default:
      return unreachable(change);
  }
}

/** The changes that give an empty store the schema of this one. */
export function schemaOf({ indexes, constraints }: Store): SchemaChange[] {
  return [
    ...[...indexes.node.all, ...indexes.relationship.all].map(({ definition }): SchemaChange => ({
      kind: "createIndex",
      definition,
    })),
    ...constraints.all.map((definition): SchemaChange => ({ kind: "createConstraint", definition })),
  ];
}

/** The property keys that an index or a constraint is about. */
export function keysIn({ definition }: SchemaChange): string[] {
  return definition.properties.map((property) => (typeof property === "string" ? property : property[0]));
}
