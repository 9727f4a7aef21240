/** Small segments are merged so that a search meets few, and one with many removed documents is written again without. */
import type { Task } from "../../../core/task.ts";
import { summariseBlocks } from "./postings.ts";
import { compareTerms, MOST_DOCUMENTS, REMOVED, Segment } from "./segment.ts";

/** So many segments of about one size become one, so each term is copied a logarithmic number of times. */
const MERGED_AT_ONCE = 8;
const MOST_POSITIONS = 2 ** 23;
const MOST_REMOVED_SHARE = 1 / 3;
const STEPS_PER_PAUSE = 16_384;

/** The segments to merge next, if any. */
export function chooseMerge(segments: readonly Segment[]): Segment[] {
  const worn = segments.find(({ ids, live }) => ids.length - live > MOST_REMOVED_SHARE * ids.length);
  if (worn) return [worn];
  const tiers = new Map<number, Segment[]>();
  for (const segment of segments) {
    const fullness = fullnessOf([segment]);
    if (fullness > 1 / 2) continue;
    const tier = Math.floor(Math.log(fullness) / Math.log(MERGED_AT_ONCE));
    const peers = tiers.get(tier) ?? tiers.set(tier, []).get(tier)!;
    if (fullnessOf([...peers, segment]) > 1) return peers;
    if (peers.push(segment) === MERGED_AT_ONCE) return peers;
  }
  return [];
}

/** As a share of the largest segment that a merge makes. */
function fullnessOf(segments: readonly Segment[]): number {
  return Math.max(
    sumOver(segments, ({ ids }) => ids.length) / MOST_DOCUMENTS,
    sumOver(segments, ({ positions }) => positions.length) / MOST_POSITIONS,
  );
}

function sumOver(segments: readonly Segment[], amountOf: (segment: Segment) => number): number {
  return segments.reduce((sum, segment) => sum + amountOf(segment), 0);
}

/** Has the documents that are there at its first step. `numbers` gives the new number of each, or REMOVED. */
export function* merge(sources: readonly Segment[]): Task<{ merged: Segment; numbers: Int32Array[] }> {
  const merged = new Segment({
    documents: sumOver(sources, ({ live }) => live),
    values: sumOver(sources, ({ ids, valueStarts }) =>
      ids.reduce((sum, id, i) => (id === REMOVED ? sum : sum + valueStarts[i + 1] - valueStarts[i]), 0),
    ),
    entries: sumOver(sources, ({ entryCount }) => entryCount),
    characters: sumOver(sources, ({ characters }) => characters.length),
    postings: sumOver(sources, ({ documents }) => documents.length),
    positions: sumOver(sources, ({ positions }) => positions.length),
    isWide: sources.some(({ positions }) => positions instanceof Uint32Array),
  });
  const numbers = copyDocuments(sources, merged);
  const next = sources.map(() => 0);
  const compareNext = (a: number, b: number): number => compareEntries(sources[a], next[a], sources[b], next[b]);
  const filled = { postings: 0, positions: 0 };
  const least: number[] = [];
  for (let steps = 0; ;) {
    least.length = 0;
    for (let i = 0; i < sources.length; i++) {
      if (next[i] === sources[i].entryCount) continue;
      const sign = least.length === 0 ? 0 : compareNext(i, least[0]);
      if (sign < 0) least.length = 0;
      if (sign <= 0) least.push(i);
    }
    if (least.length === 0) break;
    const { characters, termStarts, fields } = sources[least[0]];
    const entry = next[least[0]];
    const before = filled.positions;
    for (const i of least) copyPostings(sources[i], next[i]++, numbers[i], merged, filled);
    if (filled.positions > before)
      merged.addEntry(
        characters,
        termStarts[entry],
        termStarts[entry + 1],
        fields[entry],
        filled.postings,
        filled.positions,
      );
    if ((steps += 2 * sources.length + filled.positions - before) < STEPS_PER_PAUSE) continue;
    steps = 0;
    yield;
  }
  merged.trim();
  yield* summariseBlocks(merged);
  return { merged, numbers };
}

function compareEntries(a: Segment, entryA: number, b: Segment, entryB: number): number {
  return (
    compareTerms(
      a.characters,
      a.termStarts[entryA],
      a.termStarts[entryA + 1],
      b.characters,
      b.termStarts[entryB],
      b.termStarts[entryB + 1],
    ) || a.fields[entryA] - b.fields[entryB]
  );
}

function copyDocuments(sources: readonly Segment[], merged: Segment): Int32Array[] {
  let [count, values] = [0, 0];
  return sources.map(({ ids, valueStarts, valueFields, valueLengths }) =>
    ids.map((id, document) => {
      if (id === REMOVED) return REMOVED;
      for (let value = valueStarts[document]; value < valueStarts[document + 1]; value++, values++) {
        merged.valueFields[values] = valueFields[value];
        merged.valueLengths[values] = valueLengths[value];
      }
      merged.ids[count] = id;
      merged.valueStarts[count + 1] = values;
      return count++;
    }),
  );
}

function copyPostings(
  source: Segment,
  entry: number,
  numbers: Int32Array,
  merged: Segment,
  filled: { postings: number; positions: number },
): void {
  let { postings, positions } = filled;
  let from = source.positionStarts[entry];
  for (let posting = source.postingStarts[entry], end = source.postingStarts[entry + 1]; posting < end; posting++) {
    const document = numbers[source.documents[posting]];
    const frequency = source.frequencies[posting];
    if (document !== REMOVED) {
      merged.documents[postings] = document;
      merged.norms[postings] = source.norms[posting];
      merged.frequencies[postings++] = frequency;
      for (let i = 0; i < frequency; i++) merged.positions[positions++] = source.positions[from + i];
    }
    from += frequency;
  }
  filled.postings = postings;
  filled.positions = positions;
}
