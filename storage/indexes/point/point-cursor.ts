import { EARTH_RADIUS } from "../../../core/spatial/geometry.ts";
import { isGeographic } from "../../../core/spatial/points.ts";
import { Point } from "../../../core/values/point.ts";
import { isNumeric, toDouble, type Value } from "../../../core/values/value.ts";
import type { IdCursor } from "../../cursors/scan-cursor.ts";
import type { ReadView } from "../../mvcc/read-view.ts";
import { SeekCursor } from "../btree/seek-cursor.ts";
import type { IndexDefinition } from "../definition.ts";
import type { IndexedGraph } from "../index-set.ts";
import { POINT, type Box, type Seek } from "./point-tree.ts";

/** Widens a box by more than rounding can have moved a distance. */
const SLACK = 1 + 1e-6;
const DEGREES_PER_RADIAN = 180 / Math.PI;

/** The visible entities whose points may lie in a region, each once. The caller keeps its predicate. */
export class PointCursor implements IdCursor {
  readonly #cursor: SeekCursor;
  #seeks: Seek[] = [];

  constructor(
    private readonly view: ReadView<IndexedGraph>,
    private readonly definition: IndexDefinition,
  ) {
    this.#cursor = new SeekCursor(view, definition, POINT);
  }

  get ids(): readonly number[] {
    return this.#cursor.ids;
  }

  get count(): number {
    return this.#cursor.count;
  }

  /** For a centre and a radius, or for two corners. With operands of a wrong type it scans, and the predicate complains. */
  open(shape: "circle" | "box", [first, second]: readonly Value[]): this {
    const { view, definition } = this;
    const index = view.store.indexes[definition.entity].find(POINT, definition);
    const boxes = first instanceof Point ? (shape === "box" ? between : around)(first, second) : undefined;
    const canSeek = boxes !== undefined && index?.isUsableBy(view);
    this.#seeks = canSeek ? index!.structure.cover((first as Point).srid, boxes).reverse() : [];
    const seek = this.#seeks.pop();
    // A `SeekCursor` finds nothing for a key of null, and scans without a key.
    this.#cursor.open(seek?.equal ?? (canSeek || first === null || second === null ? [null] : []), seek?.range);
    return this;
  }

  advance(): boolean {
    while (!this.#cursor.advance()) {
      const seek = this.#seeks.pop();
      if (seek === undefined) return false;
      this.#cursor.openNext(seek.equal, seek.range);
    }
    return true;
  }
}

function between(lower: Point, upper: Value): Box[] | undefined {
  if (!(upper instanceof Point)) return undefined;
  const box = { west: lower.x, east: upper.x, south: lower.y, north: upper.y };
  return isGeographic(lower) && box.west > box.east ? acrossDateLine(box) : [box];
}

function around(centre: Point, distance: Value): Box[] | undefined {
  if (!isNumeric(distance) || !Number.isFinite(toDouble(distance))) return undefined;
  const { x, y } = centre;
  const radius = Math.max(0, toDouble(distance)) * SLACK;
  if (!isGeographic(centre)) return [{ west: x - radius, east: x + radius, south: y - radius, north: y + radius }];
  // The millimetre keeps a circle of no size on both sides of the date line.
  const angle = (radius + 0.001) / EARTH_RADIUS;
  const [south, north] = [y - angle * DEGREES_PER_RADIAN, y + angle * DEGREES_PER_RADIAN];
  if (south <= -90 || north >= 90) return [{ west: -Infinity, east: Infinity, south, north }];
  const reach = Math.asin(Math.min(1, Math.sin(angle) / Math.cos(y / DEGREES_PER_RADIAN))) * DEGREES_PER_RADIAN;
  const [west, east] = [x - reach, x + reach];
  if (west > -180 && east < 180) return [{ west, east, south, north }];
  return acrossDateLine(
    west <= -180 ? { west: west + 360, east, south, north } : { west, east: east - 360, south, north },
  );
}

function acrossDateLine(box: Box): Box[] {
  return [
    { ...box, east: Infinity },
    { ...box, west: -Infinity },
  ];
}
