/** Points of different reference systems have no relation to each other, so these give null for them. */
import type { Point } from "../values/point.ts";
import { isGeographic } from "./points.ts";

/** The Earth's mean radius, in metres. */
export const EARTH_RADIUS = 6_371_009;
const RADIANS_PER_DEGREE = Math.PI / 180;

export function distance(a: Point, b: Point): number | null {
  if (a.srid !== b.srid) return null;
  const rise = (a.z ?? 0) - (b.z ?? 0);
  return isGeographic(a) ? Math.hypot(greatCircle(a, b), rise) : Math.hypot(a.x - b.x, a.y - b.y, rise);
}

/** By the haversine formula. Rounding can take its sum past 1 for opposite points. */
function greatCircle(a: Point, b: Point): number {
  const haversine = (degrees: number): number => Math.sin((degrees * RADIANS_PER_DEGREE) / 2) ** 2;
  const narrowing = Math.cos(a.y * RADIANS_PER_DEGREE) * Math.cos(b.y * RADIANS_PER_DEGREE);
  const sum = haversine(a.y - b.y) + narrowing * haversine(a.x - b.x);
  return 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(sum, 1)));
}

/** The edges count. A geographic box whose west lies east of its east crosses the 180th meridian. */
export function withinBox(point: Point, lower: Point, upper: Point): boolean | null {
  if (point.srid !== lower.srid || point.srid !== upper.srid) return null;
  const along = (axis: "x" | "y" | "z"): boolean =>
    (lower[axis] ?? 0) <= (point[axis] ?? 0) && (point[axis] ?? 0) <= (upper[axis] ?? 0);
  const wraps = isGeographic(point) && lower.x > upper.x;
  return (wraps ? point.x >= lower.x || point.x <= upper.x : along("x")) && along("y") && along("z");
}
