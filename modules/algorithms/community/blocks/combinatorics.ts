/** Logarithms of the counts in a description length. */

const FACTORIALS = 1 << 16;
let logFactorials: Float64Array | undefined;

export function logFactorial(n: number): number {
  if (n < FACTORIALS) return (logFactorials ?? tabulateFactorials())[n];
  return (n + 0.5) * Math.log(n) - n + Math.log(2 * Math.PI) / 2 + 1 / (12 * n);
}

function tabulateFactorials(): Float64Array {
  logFactorials = new Float64Array(FACTORIALS);
  for (let n = 2; n < FACTORIALS; n++) logFactorials[n] = logFactorials[n - 1] + Math.log(n);
  return logFactorials;
}

export function logBinomial(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** The table covers ln u in this range, beyond which the formula has reached its limit. */
const GRID = { least: -7, most: 3, points: 4096 };
let szekeres: Float64Array | undefined;

/**
 * Of the number of ways to write `total` as a sum of at most `parts` positive integers, in no order. It is approximate:
 * with u = parts / sqrt(total), that number is about f(u) / total * exp(sqrt(total) * g(u)).
 * @see G. Szekeres, "Some asymptotic formulae in the theory of partitions (II)", 1953.
 */
export function logPartitions(total: number, parts: number): number {
  if (total <= 1 || parts <= 1) return 0;
  // So few parts are nearly always all different, so their order can simply be divided out.
  if (parts * parts * parts * parts < total) return logBinomial(total + parts - 1, parts - 1) - logFactorial(parts);
  const table = szekeres ?? tabulateSzekeres();
  const root = Math.sqrt(total);
  const place = ((Math.log(Math.min(parts, total) / root) - GRID.least) / (GRID.most - GRID.least)) * GRID.points;
  const at = Math.max(0, Math.min(GRID.points - 1, Math.floor(place)));
  const share = Math.min(1, place - at);
  const before = table[2 * at] + root * table[2 * at + 1];
  const after = table[2 * at + 2] + root * table[2 * at + 3];
  return before + share * (after - before) - Math.log(total);
}

/** ln f and g for each point. Both come from the v for which (v / u)^2 is the integral of t / (e^t - 1) from 0 to v. */
function tabulateSzekeres(): Float64Array {
  szekeres = new Float64Array(2 * (GRID.points + 1));
  for (let point = 0, v = 1e-6; point <= GRID.points; point++) {
    const u = Math.exp(GRID.least + ((GRID.most - GRID.least) * point) / GRID.points);
    for (let turn = 0; turn < 30; turn++) v = u * Math.sqrt(boseIntegral(v));
    const spread = -Math.expm1(-v) - ((u * u) / 2) * Math.exp(-v);
    szekeres[2 * point] = Math.log(v / (2 ** 1.5 * Math.PI * u * Math.sqrt(spread)));
    szekeres[2 * point + 1] = (2 * v) / u - u * Math.log(-Math.expm1(-v));
  }
  return szekeres;
}

/** By its power series for a small v, and as a sum of exponentials otherwise. */
function boseIntegral(v: number): number {
  if (v < 1) return v - v ** 2 / 4 + v ** 3 / 36 - v ** 5 / 3600 + v ** 7 / 211_680 - v ** 9 / 10_886_400;
  let tail = 0;
  for (let k = 1, decay = Math.exp(-v), power = decay; power > 1e-12; k++, power *= decay)
    tail += power * (v / k + 1 / k ** 2);
  return Math.PI ** 2 / 6 - tail;
}
