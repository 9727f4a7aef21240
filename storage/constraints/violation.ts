/** How a broken constraint is told. Clients match on "unique constraint violation", "share the property value" and their like. */
import { ErrorCode, KithError } from "../../core/errors.ts";
import { formatValue } from "../../core/printing/format.ts";
import { isList, type Value } from "../../core/values/value.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import { describeConstraint, describeSubject, REQUIREMENT_WORDS, type ConstraintDefinition } from "./definition.ts";

export type Violation = Readonly<{
  /** Names the nodes, properties and values. */
  finding: string;
  /** False if it takes a change that the read view does not see. */
  isSeenBy: (view: ReadView) => boolean;
}>;

const REMEDIES = {
  unique: "No two may share the property value. Change or delete one of them",
  exists: "Set the property or remove the label",
  type: "Convert or remove the value",
} as const;

export function commitRefused(definition: ConstraintDefinition, violation: Violation, committer: ReadView): KithError {
  const cause = `${REQUIREMENT_WORDS[definition.requirement]} constraint violation on ${describeSubject(definition)}`;
  if (!violation.isSeenBy(committer)) return raced(`with another one, this would be a ${cause}`, violation);
  return new KithError(
    ErrorCode.ConstraintViolated,
    `Unable to commit due to ${cause}: ${violation.finding}. ${REMEDIES[definition.requirement]}.`,
  );
}

export function creationRefused(definition: ConstraintDefinition, violation: Violation, latest: ReadView): KithError {
  const constraint = describeConstraint(definition);
  if (!violation.isSeenBy(latest))
    return raced(`another one is committing a violation of the ${constraint}`, violation);
  return new KithError(
    ErrorCode.ConstraintViolated,
    `Unable to create the ${constraint}, because existing data violates it: ${violation.finding}. ${REMEDIES[definition.requirement]} first.`,
  );
}

function raced(cause: string, { finding }: Violation): KithError {
  return new KithError(
    ErrorCode.Conflict,
    `Cannot resolve conflicting transactions: ${cause}: ${finding}. Retry this transaction.`,
  );
}

const LONGEST_SHOWN = 100;

/** `name = 'Oslo'`, with a long value cut short. */
export function describeProperty(key: string, value: Value, view: ReadView): string {
  const text = formatValue(typeof value === "string" || isList(value) ? value.slice(0, LONGEST_SHOWN) : value, view);
  return `${key} = ${text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}... (cut short)` : text}`;
}
