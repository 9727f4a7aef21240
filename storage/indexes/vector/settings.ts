import { METRICS, type Metric } from "../../../core/vectors/vectors.ts";
import type { IndexDefinition } from "../definition.ts";

/** Part of the format of the data files. */
export type VectorSettings = Readonly<{
  metric: Metric;
  /** Without it, vectors may have any dimension, and a search finds those of its own. */
  dimensions?: number;
  /** False keeps 32-bit floats. Otherwise the index keeps a byte for each component, where that is precise enough. */
  mayQuantise: boolean;
  /** HNSW's `M` and `efConstruction`. */
  links: number;
  buildWidth: number;
  /** Only an index of Memgraph's spelling has these. They are shown, and change nothing. */
  capacity?: number;
  scalarKind?: string;
}>;

export function vectorSettingsOf({ settings }: IndexDefinition): VectorSettings {
  if (!Object.hasOwn(METRICS, String(settings?.metric))) throw new RangeError("a vector index has no known metric");
  return settings as VectorSettings;
}
