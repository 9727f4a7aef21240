/** Ways to pass over postings without reading each. A *block* is 64 postings of a segment, counted across its entries. */
import type { Task } from "../../../core/task.ts";
import { dampingAt, slopeOf, type Damping, type FieldTotals } from "./bm25.ts";
import type { Matches } from "./matches.ts";
import { MOST_DOCUMENTS, type Segment } from "./segment.ts";

const BLOCK_BITS = 6;
export const BLOCK_SIZE = 1 << BLOCK_BITS;
export const POSTINGS_PER_PAUSE = 65_536;
const STEPS_PER_PAUSE = 32_768;
/** Seeking a document costs about as much as testing this many postings. */
const SEEK_COST = 10;

/** By document: its place among some matches, plus one. It is all zeros between calls. */
let marks: Uint16Array | undefined;
let pairs: Int32Array | undefined;

/** Completes a segment whose postings are written. Only a block that lies within one entry is described. */
export function* summariseBlocks(segment: Segment): Task {
  const { postingStarts, positionStarts, frequencies, norms, fields, valueFields, valueLengths } = segment;
  const count = frequencies.length >> BLOCK_BITS;
  const positions = (segment.blockPositions = new Uint32Array(count));
  const slopes = (segment.blockSlopes = new Float32Array(count));
  const ratios = (segment.blockRatios = new Float32Array(count));
  const totals = new Map<number, FieldTotals>();
  let steps = 0;
  for (let value = 0; count > 0 && value < valueFields.length; value++) {
    const field = valueFields[value];
    const own = totals.get(field) ?? totals.set(field, { documents: 0, terms: 0 }).get(field)!;
    own.documents++;
    own.terms += valueLengths[value];
    if (++steps % STEPS_PER_PAUSE === 0) yield;
  }
  for (let entry = 0; entry < segment.entryCount; entry++) {
    const [start, end] = [postingStarts[entry], postingStarts[entry + 1]];
    if ((steps += 1 + end - start) >= STEPS_PER_PAUSE) yield void (steps = 0);
    if (end - start < BLOCK_SIZE) continue;
    const slope = Math.fround(slopeOf(totals.get(fields[entry])!));
    let position = positionStarts[entry];
    let posting = start;
    while (posting % BLOCK_SIZE !== 0) position += frequencies[posting++];
    for (let block = posting >> BLOCK_BITS; block < end >> BLOCK_BITS; block++) {
      positions[block] = position;
      let least = Infinity;
      for (const stop = posting + BLOCK_SIZE; posting < stop; position += frequencies[posting++])
        least = Math.min(least, dampingAt(slope, norms[posting]) / frequencies[posting]);
      slopes[block] = slope;
      ratios[block] = least;
    }
  }
}

/** No posting of the block that begins here scores a higher share of its term's weight, but for rounding. */
export function blockCeiling({ blockSlopes, blockRatios }: Segment, posting: number, slope: number): number {
  const block = posting >> BLOCK_BITS;
  return 1 / (1 + blockRatios[block] * Math.min(1, slope / blockSlopes[block]));
}

/** The same for some postings of one entry. */
export function ceilingOf(segment: Segment, start: number, end: number, { slope, damping }: Damping): number {
  const { frequencies, norms } = segment;
  let most = 0;
  for (let posting = start; posting < end;) {
    const isBlock = posting % BLOCK_SIZE === 0 && posting + BLOCK_SIZE <= end;
    const frequency = isBlock ? 0 : frequencies[posting];
    const share = isBlock ? blockCeiling(segment, posting, slope) : frequency / (frequency + damping[norms[posting]]);
    if (share > most) most = share;
    posting += isBlock ? BLOCK_SIZE : 1;
  }
  return most;
}

/** Where the positions of a posting begin, given those of an earlier one. Its entry's postings stop at `end`. */
export function positionsOf(segment: Segment, posting: number, end: number, earlier: number, position: number): number {
  const { frequencies, blockPositions } = segment;
  const block = Math.min(posting >> BLOCK_BITS, (end >> BLOCK_BITS) - 1);
  if (block << BLOCK_BITS > earlier) {
    earlier = block << BLOCK_BITS;
    position = blockPositions[block];
  }
  while (earlier < posting) position += frequencies[earlier++];
  return position;
}

/** The first posting that is not before the document, or `end`. It is seldom far, so the steps start small. */
export function firstFrom(documents: Uint16Array, start: number, end: number, document: number): number {
  let low = start;
  let step = 8;
  while (low + step < end && documents[low + step] < document) {
    low += step;
    step <<= 1;
  }
  // No branch depends on the documents here, as it would be mispredicted half the time.
  for (let length = Math.min(step, end - low); length > 0;) {
    const half = (length + 1) >> 1;
    low = (low + (half & ((documents[low + half - 1] - document) >> 31))) | 0;
    length -= half;
  }
  return low;
}

/**
 * Finds the postings whose documents are among the matches. For each it gives the place of the match, and then the
 * posting. The list is valid until the next call.
 */
export function intersect(documents: Uint16Array, start: number, end: number, matches: Matches): Int32Array {
  const found = (pairs ??= new Int32Array(2 * MOST_DOCUMENTS));
  const { count, documents: wanted } = matches;
  let length = 0;
  if (SEEK_COST * count < end - start) {
    for (let i = 0, posting = start; i < count; i++) {
      if ((posting = firstFrom(documents, posting, end, wanted[i])) === end) break;
      if (documents[posting] !== wanted[i]) continue;
      found[length++] = i;
      found[length++] = posting;
    }
  } else if (start < end) {
    const places = (marks ??= new Uint16Array(MOST_DOCUMENTS));
    for (let i = 0; i < count; i++) places[wanted[i]] = i + 1;
    for (let posting = start; posting < end; posting++) {
      const place = places[documents[posting]];
      if (place === 0) continue;
      found[length++] = place - 1;
      found[length++] = posting;
    }
    for (let i = 0; i < count; i++) places[wanted[i]] = 0;
  }
  return found.subarray(0, length);
}
