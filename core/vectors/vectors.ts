/** Lists of numbers as vectors, and the distances between them. */
import { argumentError } from "../errors.ts";
import { isList, isNumeric, toDouble, type Value } from "../values/value.ts";

export const MAX_DIMENSIONS = 16_384;

/** The largest 32-bit float. It keeps every sum of squares finite. */
const MAX_COMPONENT = 3.4028234663852886e38;

/** Undefined for any value but a list of numbers that is not far too long for a vector. */
export function numbersIn(value: Value): Float64Array | undefined {
  if (!isList(value) || value.length > 4 * MAX_DIMENSIONS) return undefined;
  const numbers = new Float64Array(value.length);
  for (let i = 0; i < numbers.length; i++) {
    const item = value[i];
    if (!isNumeric(item)) return undefined;
    numbers[i] = toDouble(item);
  }
  return numbers;
}

/** Completes "the vector ...", unless it can be searched. */
export function flawOf(vector: Float64Array | undefined, dimensions?: number): string | undefined {
  if (vector === undefined) return `is not a list of up to ${MAX_DIMENSIONS} numbers`;
  const { length } = vector;
  if (dimensions !== undefined && length !== dimensions) return `has ${length} dimensions, and not ${dimensions}`;
  if (length === 0 || length > MAX_DIMENSIONS) return `has ${length} dimensions, and not from 1 to ${MAX_DIMENSIONS}`;
  for (let i = 0; i < length; i++)
    if (!(Math.abs(vector[i]) <= MAX_COMPONENT))
      return `has ${vector[i]} at index ${i}, which is no finite 32-bit float`;
  return undefined;
}

/** Throws if it has a flaw. `subject` begins the error's sentence. */
export function vectorOf(value: Value, subject: string, dimensions?: number): Float64Array {
  const vector = numbersIn(value);
  const flaw = flawOf(vector, dimensions);
  if (flaw !== undefined) throw argumentError(`${subject} ${flaw}. Check which model made it.`);
  return vector!;
}

/** Of two vectors of one length. */
type Measure = (a: Float64Array, b: Float64Array) => number;

/** 0 if either vector is zero. */
export function cosine(a: Float64Array, b: Float64Array): number {
  let product = 0;
  let squareA = 0;
  let squareB = 0;
  let i = 0;
  // Each addition to a sum waits for the one before, so four terms are added up apart.
  for (const end = a.length - 3; i < end; i += 4) {
    const a0 = a[i];
    const a1 = a[i + 1];
    const a2 = a[i + 2];
    const a3 = a[i + 3];
    const b0 = b[i];
    const b1 = b[i + 1];
    const b2 = b[i + 2];
    const b3 = b[i + 3];
    product += a0 * b0 + a1 * b1 + (a2 * b2 + a3 * b3);
    squareA += a0 * a0 + a1 * a1 + (a2 * a2 + a3 * a3);
    squareB += b0 * b0 + b1 * b1 + (b2 * b2 + b3 * b3);
  }
  for (; i < a.length; i++) {
    product += a[i] * b[i];
    squareA += a[i] * a[i];
    squareB += b[i] * b[i];
  }
  const norms = Math.sqrt(squareA * squareB);
  return norms === 0 ? 0 : Math.max(-1, Math.min(1, product / norms));
}

export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function centred(vector: Float64Array): Float64Array {
  const mean = vector.reduce((sum, each) => sum + each, 0) / vector.length;
  return vector.map((each) => each - mean);
}

/** The angle between two pairs of latitude and longitude. It takes degrees, and gives radians. */
function haversine(a: Float64Array, b: Float64Array): number {
  const [latitudeA, longitudeA, latitudeB, longitudeB] = [...a, ...b].map((degrees) => (degrees * Math.PI) / 180);
  const narrowing = Math.cos(latitudeA) * Math.cos(latitudeB);
  const sum = Math.sin((latitudeA - latitudeB) / 2) ** 2 + narrowing * Math.sin((longitudeA - longitudeB) / 2) ** 2;
  return 2 * Math.asin(Math.sqrt(Math.max(0, Math.min(1, sum))));
}

/** Jensen and Shannon's, of two distributions. A negative component counts as 0. */
function divergence(a: Float64Array, b: Float64Array): number {
  const term = (own: number, other: number): number =>
    own > 0 ? own * Math.log((2 * own) / (own + Math.max(0, other))) : 0;
  return a.reduce((sum, each, i) => sum + term(each, b[i]) + term(b[i], each), 0) / 2;
}

/** For vectors that stand for sets: a component other than 0 is a member. */
function ofSets(measure: (shared: number, unshared: number) => number): Measure {
  return (a, b) => {
    let shared = 0;
    let unshared = 0;
    for (let i = 0; i < a.length; i++) {
      shared += +(a[i] !== 0 && b[i] !== 0);
      unshared += +((a[i] !== 0) !== (b[i] !== 0));
    }
    return unshared === 0 ? 0 : measure(shared, unshared);
  };
}

const jaccard = ofSets((shared, unshared) => unshared / (shared + unshared));
const complement = (distance: number): number => 1 - distance;
const reciprocal = (distance: number): number => 1 / (1 + distance);

/** By Memgraph's names. */
export const METRICS = {
  l2sq: { distance: squaredDistance, similarity: reciprocal },
  cos: { distance: (a, b) => 1 - cosine(a, b), similarity: complement },
  ip: { distance: (a, b) => 1 - dot(a, b), similarity: complement },
  pearson: { distance: (a, b) => 1 - cosine(centred(a), centred(b)), similarity: complement },
  haversine: { distance: haversine, similarity: reciprocal },
  divergence: { distance: divergence, similarity: reciprocal },
  hamming: { distance: ofSets((_, unshared) => unshared), similarity: reciprocal },
  tanimoto: { distance: jaccard, similarity: complement },
  jaccard: { distance: jaccard, similarity: complement },
  sorensen: { distance: ofSets((shared, unshared) => unshared / (2 * shared + unshared)), similarity: complement },
} satisfies Record<string, Readonly<{ distance: Measure; similarity: (distance: number) => number }>>;

export type Metric = keyof typeof METRICS;

/** Neo4j's score, which for a cosine too lies between 0 and 1. */
export function scoreOf(metric: Metric, distance: number): number {
  return metric === "cos" ? 1 - distance / 2 : METRICS[metric].similarity(distance);
}
