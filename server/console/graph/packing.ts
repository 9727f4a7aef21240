export type Place = Readonly<{ x: number; y: number }>;

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** Centres for discs, largest first, such that none overlap: the first in the middle, and the others in rings around it. */
export function packInRings(radii: readonly number[]): Place[] {
  let [inner, ring, angle] = [radii[0], 0, Infinity];
  return radii.map((radius, index) => {
    if (index === 0) return { x: 0, y: 0 };
    if (angle + 2 * Math.asin(Math.min(1, radius / ring)) > 2 * Math.PI)
      [ring, inner, angle] = [inner + radius, inner + 2 * radius, 0];
    const half = Math.asin(radius / ring);
    const middle = angle + half;
    angle += 2 * half;
    return { x: ring * Math.cos(middle), y: ring * Math.sin(middle) };
  });
}

/** Point `index` of an even spiral, whose first n points fill a disc of radius `spacing * sqrt(n)`. */
export function onSpiral({ x, y }: Place, index: number, spacing: number): Place {
  const distance = spacing * Math.sqrt(index + 0.5);
  return { x: x + distance * Math.cos(index * GOLDEN_ANGLE), y: y + distance * Math.sin(index * GOLDEN_ANGLE) };
}
