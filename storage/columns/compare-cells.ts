/**
 * Compares stored values where they lie. These functions decide only the common cases, in which Cypher's equality,
 * comparison and order all agree. For any other, the caller must read the value and apply the general rule.
 */
import { compareStrings } from "../../core/values/compare.ts";
import { WholeFloat, type Value } from "../../core/values/value.ts";
import { offsetOf, sizeOf, Tag } from "./cell-page.ts";
import { distanceToCell, distanceToValue, isTemporalTag } from "./temporal-cells.ts";
import type { ValuePage } from "./value-page.ts";

/** One bit each, so that an operator is the set of the outcomes that make it true. */
export const Outcome = { Undecided: 0, Less: 1, Equal: 2, Greater: 4 } as const;

function outcomeOf(a: number, b: number): number {
  return a < b ? Outcome.Less : a > b ? Outcome.Greater : a === b ? Outcome.Equal : Outcome.Undecided;
}

/** How the value in the slot stands to `value`. */
export function compareCell(page: ValuePage, slot: number, value: Value): number {
  const position = page.positionOf(slot);
  const tag = page.tagAt(position);
  // Kept this short so that V8 inlines it into a query's loops.
  return (tag === Tag.Number || tag === Tag.WholeFloat) && typeof value === "number"
    ? outcomeOf(page.payloads[position], value)
    : compareOther(page, position, tag, value);
}

function compareOther(page: ValuePage, position: number, tag: number, value: Value): number {
  if (tag === Tag.Absent) return Outcome.Undecided;
  if (isTemporalTag(tag)) return outcomeOf(distanceToValue(page, position, value), 0);
  const payload = page.payloads[position];
  if (typeof value === "string") {
    if (tag === Tag.DictionaryString) return outcomeOf(compareStrings(page.textAt(position), value), 0);
    return tag === Tag.Ascii ? outcomeOf(compareAscii(page.arena, payload, value), 0) : Outcome.Undecided;
  }
  if (tag === Tag.Boolean) return typeof value === "boolean" ? outcomeOf(payload, value ? 1 : 0) : Outcome.Undecided;
  if (tag !== Tag.Number && tag !== Tag.WholeFloat) return Outcome.Undecided;
  return value instanceof WholeFloat ? outcomeOf(payload, value.value) : Outcome.Undecided;
}

/** How the value in the first slot stands to that in the second. */
export function compareCells(page: ValuePage, slot: number, other: ValuePage, otherSlot: number): number {
  const position = page.positionOf(slot);
  const otherPosition = other.positionOf(otherSlot);
  const tag = page.tagAt(position);
  const otherTag = other.tagAt(otherPosition);
  if ((tag === Tag.Number || tag === Tag.WholeFloat) && (otherTag === Tag.Number || otherTag === Tag.WholeFloat)) {
    return outcomeOf(page.payloads[position], other.payloads[otherPosition]);
  }
  if (tag !== otherTag || !isTemporalTag(tag)) return Outcome.Undecided;
  return outcomeOf(distanceToCell(page, position, other, otherPosition), 0);
}

/** Undefined unless the slot holds a string in the dictionary or in ASCII. */
export function cellEqualsText(page: ValuePage, slot: number, text: string): boolean | undefined {
  const position = page.positionOf(slot);
  const tag = page.tagAt(position);
  if (tag === Tag.DictionaryString) return page.textAt(position) === text;
  if (tag !== Tag.Ascii) return undefined;
  const payload = page.payloads[position];
  return sizeOf(payload) === text.length && matchesAt(page.arena, offsetOf(payload), text);
}

export const Place = { Start: 0, End: 1, Anywhere: 2 } as const;
export type Place = (typeof Place)[keyof typeof Place];

/** V8 searches a longer string so much faster that making it pays. */
const LONGEST_SEARCHED = 96;

/** Whether the slot's string has `text` in that place. Undefined unless it is in ASCII and the search is short. */
export function cellHasText(page: ValuePage, slot: number, text: string, place: Place): boolean | undefined {
  const position = page.positionOf(slot);
  if (page.tagAt(position) !== Tag.Ascii) return undefined;
  const { arena } = page;
  const start = offsetOf(page.payloads[position]);
  const size = sizeOf(page.payloads[position]);
  const last = start + size - text.length;
  if (last < start) return false;
  if (place !== Place.Anywhere || text.length === 0) return matchesAt(arena, place === Place.End ? last : start, text);
  if (size > LONGEST_SEARCHED) return undefined;
  const first = text.charCodeAt(0);
  for (let at = start; at <= last; at++) if (arena[at] === first && matchesAt(arena, at, text)) return true;
  return false;
}

function matchesAt(arena: Buffer, offset: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (arena[offset + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** An ASCII character comes before any other, so UTF-16 units give the order of code points here. */
function compareAscii(arena: Buffer, payload: number, text: string): number {
  const offset = offsetOf(payload);
  const size = sizeOf(payload);
  for (let i = 0; i < size && i < text.length; i++) {
    const difference = arena[offset + i] - text.charCodeAt(i);
    if (difference !== 0) return difference;
  }
  return size - text.length;
}
