/**
 * Points in a B+ tree, in Z-order: the key interleaves the bits of x and y, so each square of a quadtree is one range of
 * keys. A box is covered by splitting squares until each lies inside it or has few points, which suits any distribution.
 */
import type { Stored } from "../../../core/bytes/encoded-value.ts";
import type { MemoryMeter } from "../../../core/memory/memory-meter.ts";
import { Point } from "../../../core/values/point.ts";
import type { SeekRange } from "../btree/bounds.ts";
import { BTree } from "../btree/btree.ts";
import type { Key } from "../btree/key.ts";
import type { IndexKind } from "../index-kind.ts";

export const POINT: IndexKind<PointTree> = { name: "point", create: (_, meter) => new PointTree(meter) };

/** Its edges count. Heights are left to whoever tests the candidates. */
export type Box = Readonly<{ west: number; east: number; south: number; north: number }>;

export type Seek = Readonly<{ equal: readonly number[]; range: SeekRange }>;

/** Its lowest ranks, and how many it spans along each axis. */
type Square = Readonly<{ x: number; y: number; side: number }>;

/** Testing so many points costs about as much as splitting their square. */
const FEW_POINTS = 48;
const MOST_SQUARES = 256;
const HALF = 2 ** 16;

export class PointTree extends BTree {
  /** A key is the reference system and the two halves of the interleaved bits. */
  constructor(meter: MemoryMeter) {
    super([["srid"], ["high"], ["low"]], meter);
  }

  override writeKey(id: number, values: readonly Stored[] | undefined, into: Key): boolean {
    const point = values?.[0];
    if (!(point instanceof Point)) return false;
    return super.writeKey(id, [point.srid, ...interleave(rankOf(point.x), rankOf(point.y))], into);
  }

  /** Seeks that give each point in one of the boxes once, and some near them. */
  cover(srid: number, boxes: readonly Box[]): Seek[] {
    const ranked = boxes.map(({ west, east, south, north }) => [west, east, south, north].map(rankOf));
    const seeks: Seek[] = [];
    const squares: Square[] = [{ x: 0, y: 0, side: 2 ** 32 }];
    for (let next = 0, splits = 0; next < squares.length; next++) {
      const { x, y, side } = squares[next];
      const seek = seekOf(srid, squares[next]);
      const quarters = side === 1 ? [] : quartersOf(squares[next]).filter((each) => ranked.some(overlaps(each)));
      const isInside = ranked.some(
        ([west, east, south, north]) => west <= x && x + side - 1 <= east && south <= y && y + side - 1 <= north,
      );
      // Narrowing down to a single quarter costs no seek, so it needs no count.
      const count = quarters.length === 1 ? Infinity : this.estimate(seek.equal, seek.range);
      const isSplit =
        quarters.length === 1 || (count > FEW_POINTS && !isInside && side > 1 && splits++ < MOST_SQUARES / 4);
      if (isSplit) squares.push(...quarters);
      else if (count > 0) seeks.push(seek);
    }
    return seeks;
  }
}

function quartersOf({ x, y, side: whole }: Square): Square[] {
  const side = whole / 2;
  return [0, 1, 2, 3].map((quarter) => ({ x: x + side * (quarter >> 1), y: y + side * (quarter & 1), side }));
}

function overlaps({ x, y, side }: Square): (box: readonly number[]) => boolean {
  return ([west, east, south, north]) => west < x + side && x <= east && south < y + side && y <= north;
}

function seekOf(srid: number, { x, y, side }: Square): Seek {
  const [first, last] = [interleave(x, y), interleave(x + side - 1, y + side - 1)];
  if (side >= HALF) return { equal: [srid], range: { lower: first[0], upper: last[0] } };
  return { equal: [srid, first[0]], range: { lower: first[1], upper: last[1] } };
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

/** The place of the nearest 32-bit float among all of them, so that coordinates need no bounds. */
function rankOf(coordinate: number): number {
  // A tiny negative number rounds to -0, which must not come before 0.
  float[0] = Math.fround(coordinate) + 0;
  return (floatBits[0] < 0 ? ~floatBits[0] : floatBits[0] ^ (1 << 31)) >>> 0;
}

function interleave(x: number, y: number): [high: number, low: number] {
  return [2 * spread(x >>> 16) + spread(y >>> 16), 2 * spread(x & 0xffff) + spread(y & 0xffff)];
}

/** Puts a 0 before each of 16 bits. */
function spread(bits: number): number {
  bits = (bits | (bits << 8)) & 0x00ff00ff;
  bits = (bits | (bits << 4)) & 0x0f0f0f0f;
  bits = (bits | (bits << 2)) & 0x33333333;
  return (bits | (bits << 1)) & 0x55555555;
}
