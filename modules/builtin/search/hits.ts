/** What the search procedures share: their first argument, and rows of entities. */
import { NodeRef, RelationshipRef } from "../../../core/values/value.ts";
import { INTEGER, STRING, type EntityKind } from "../../builtin-sdk/index.ts";

export const MAX_NEIGHBOURS = 1_000_000;

export function indexArgument<const Name extends string>(name: Name): Readonly<{ name: Name; type: typeof STRING }> {
  return { name, type: STRING };
}

export function countArgument<const Name extends string>(
  name: Name,
): Readonly<{ name: Name; type: typeof INTEGER; min: 0; max: number }> {
  return { name, type: INTEGER, min: 0, max: MAX_NEIGHBOURS };
}

export function entityAt(kind: EntityKind, id: number): NodeRef | RelationshipRef {
  return kind === "node" ? new NodeRef(id) : new RelationshipRef(id);
}
