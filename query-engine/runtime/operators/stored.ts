/**
 * Operators on a property that lies at `slot` of `column`. Each answers from the stored form where it can, and otherwise
 * reads the value and calls the general operator. A column is good only until the next pause, so it is the last operand
 * that generated code evaluates.
 */
import type { Component } from "../../../core/temporal/common-components.ts";
import { NodeRef, RelationshipRef, type Value } from "../../../core/values/value.ts";
import { itemOfCell } from "../../../storage/columns/cell-parts.ts";
import {
  cellEqualsText,
  cellHasText,
  compareCell,
  compareCells,
  Outcome,
  Place,
} from "../../../storage/columns/compare-cells.ts";
import { componentOfCell } from "../../../storage/columns/temporal-cells.ts";
import { NO_VALUES, type ValuePage } from "../../../storage/columns/value-page.ts";
import type { FunctionContext } from "../sliced/function-context.ts";
import type { Deferrable } from "../sliced/pace.ts";
import { property, subscript } from "./access.ts";
import { equal, greater, greaterOrEqual, less, lessOrEqual, notEqual } from "./comparison.ts";
import { contains, endsWith, startsWith } from "./string-predicates.ts";

type Truth = Deferrable<boolean | null>;

/** Each comparison as the outcomes that make it true. */
export const ACCEPTED_OUTCOMES = {
  equal: Outcome.Equal,
  notEqual: Outcome.Less | Outcome.Greater,
  less: Outcome.Less,
  lessOrEqual: Outcome.Less | Outcome.Equal,
  greater: Outcome.Greater,
  greaterOrEqual: Outcome.Greater | Outcome.Equal,
} as const;

function compareValues(a: Value, b: Value, accepted: number, context: FunctionContext): Truth {
  switch (accepted) {
    case ACCEPTED_OUTCOMES.equal:
      return equal(a, b, context);
    case ACCEPTED_OUTCOMES.notEqual:
      return notEqual(a, b, context);
    case ACCEPTED_OUTCOMES.less:
      return less(a, b, context);
    case ACCEPTED_OUTCOMES.lessOrEqual:
      return lessOrEqual(a, b, context);
    case ACCEPTED_OUTCOMES.greater:
      return greater(a, b, context);
    default:
      return greaterOrEqual(a, b, context);
  }
}

export function storedValue(column: ValuePage, slot: number, context: FunctionContext): Value {
  return column.get(slot, context.graph.budget, true);
}

/** The property is the left operand. */
export function compareStored(
  value: Value,
  column: ValuePage,
  slot: number,
  accepted: number,
  context: FunctionContext,
): Truth {
  const outcome = compareCell(column, slot, value);
  if (outcome !== Outcome.Undecided) return (outcome & accepted) !== 0;
  return compareValues(storedValue(column, slot, context), value, accepted, context);
}

/** The same for `=` and `<>`, as telling strings apart is quicker than ordering them. */
export function equalStored(
  value: Value,
  column: ValuePage,
  slot: number,
  accepted: number,
  context: FunctionContext,
): Truth {
  const same = typeof value === "string" ? cellEqualsText(column, slot, value) : undefined;
  return same === undefined
    ? compareStored(value, column, slot, accepted, context)
    : same === (accepted === Outcome.Equal);
}

export function compareTwoStored(
  column: ValuePage,
  slot: number,
  other: ValuePage,
  otherSlot: number,
  accepted: number,
  context: FunctionContext,
): Truth {
  const outcome = compareCells(column, slot, other, otherSlot);
  if (outcome !== Outcome.Undecided) return (outcome & accepted) !== 0;
  const value = storedValue(other, otherSlot, context);
  const isEquality = accepted === ACCEPTED_OUTCOMES.equal || accepted === ACCEPTED_OUTCOMES.notEqual;
  return (isEquality ? equalStored : compareStored)(value, column, slot, accepted, context);
}

/** STARTS WITH, ENDS WITH or CONTAINS. */
export function storedHasText(
  text: Value,
  column: ValuePage,
  slot: number,
  place: Place,
  context: FunctionContext,
): Truth {
  const found = typeof text === "string" ? cellHasText(column, slot, text, place) : undefined;
  if (found !== undefined) return found;
  const value = storedValue(column, slot, context);
  if (place === Place.Anywhere) return contains(value, text, context);
  return place === Place.Start ? startsWith(value, text, context) : endsWith(value, text, context);
}

export function storedItem(index: Value, column: ValuePage, slot: number, context: FunctionContext): Value {
  const isPlain = typeof index === "number" && (index | 0) === index;
  const item = isPlain ? itemOfCell(column, slot, index | 0, context.graph.budget) : undefined;
  return item === undefined ? subscript(storedValue(column, slot, context), index, context) : item;
}

/** `name` is that of the component, and is the key if the property turns out to be a map. */
export function storedComponent(
  column: ValuePage,
  slot: number,
  component: Component,
  name: string,
  context: FunctionContext,
): Value {
  return componentOfCell(column, slot, component) ?? property(storedValue(column, slot, context), name, context);
}

/** The column of a property, which then lies at `graph.slot`. It is empty if the subject is not an entity. */
export function columnOf(subject: Value, key: string, { graph }: FunctionContext): ValuePage {
  const isNode = subject instanceof NodeRef;
  if (!isNode && !(subject instanceof RelationshipRef)) return NO_VALUES;
  const id = graph.store.keys.find(key);
  if (id === undefined) return NO_VALUES;
  return isNode ? graph.nodeColumn(subject.id, id) : graph.relationshipColumn(subject.id, id);
}

/** `subject.key IS NOT NULL`, for a subject of any kind. */
export function hasProperty(subject: Value, key: string, context: FunctionContext): boolean {
  const column = columnOf(subject, key, context);
  return column === NO_VALUES ? property(subject, key, context) !== null : column.has(context.graph.slot);
}

/** `subject.key[index]`, for a subject of any kind. */
export function itemOfProperty(subject: Value, key: string, index: Value, context: FunctionContext): Value {
  const column = columnOf(subject, key, context);
  if (column === NO_VALUES) return subscript(property(subject, key, context), index, context);
  return storedItem(index, column, context.graph.slot, context);
}
