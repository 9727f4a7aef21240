/**
 * The score of a term in a document, as Lucene has it. Of the N documents that have the field, n have the term, and this
 * one has it f times:
 *
 *     score = rarity * f / (f + damping)
 *     rarity = ln(1 + (N - n + 0.5) / (n + 0.5))
 *     damping = k1 * (1 - b) + slope * length          slope = k1 * b / mean length
 *
 * @see S. Robertson and H. Zaragoza, "The probabilistic relevance framework: BM25 and beyond", 2009.
 */
import { lengthOf } from "./segment.ts";

const K1 = 1.2;
const B = 0.75;
const LENGTHS = Float64Array.from({ length: 256 }, (_, norm) => lengthOf(norm));

/** How many documents have the field, and how many terms they have in it. */
export type FieldTotals = { documents: number; terms: number };

/** `damping` is by norm. */
export type Damping = Readonly<{ slope: number; damping: Float32Array }>;

export function rarityOf(totals: FieldTotals, frequency: number): number {
  const documents = Math.max(frequency, totals.documents);
  return Math.log(1 + (documents - frequency + 0.5) / (frequency + 0.5));
}

export function scoreOf(weight: number, frequency: number, damping: number): number {
  return (weight * frequency) / (frequency + damping);
}

export function slopeOf({ documents, terms }: FieldTotals): number {
  return (K1 * B) / (terms / documents || 1);
}

export function dampingAt(slope: number, norm: number): number {
  return K1 * (1 - B) + slope * LENGTHS[norm];
}

const latest = new WeakMap<FieldTotals, Damping>();

export function dampingOf(totals: FieldTotals): Damping {
  const slope = slopeOf(totals);
  if (latest.get(totals)?.slope === slope) return latest.get(totals)!;
  const damping = new Float32Array(LENGTHS.length);
  for (let norm = 0; norm < damping.length; norm++) damping[norm] = dampingAt(slope, norm);
  return latest.set(totals, { slope, damping }).get(totals)!;
}
