/** The `config` map of the community procedures. A key is declared once, so it means the same everywhere. */
import type { CsrRequest, ValueMap } from "../../builtin-sdk/index.ts";
import {
  amount,
  count,
  propertyName,
  readConfig,
  SELECTION,
  type Config,
  type Setting,
  type Settings,
} from "../arguments/settings.ts";

export * from "../arguments/settings.ts";

export const WEIGHTED_SELECTION = { weight: propertyName("weight"), ...SELECTION };

export const SHARED = {
  seed: {
    fallback: 0 as number,
    expected: "an integer",
    read: (given) =>
      typeof given === "bigint"
        ? Number(BigInt.asIntN(53, given))
        : Number.isSafeInteger(given)
          ? Number(given)
          : undefined,
  } satisfies Setting<number>,
  resolution: amount(1),
  /** The number of communities. */
  k: count(null),
  min_size: count(1, 0),
  initial: propertyName(null),
  restarts: count(null, 1, 100_000),
  max_iterations: count(null),
};

const LEIDEN = "community.leiden or community.louvain";

/** The keys that only some methods can honour. */
const TAKERS = new Map([
  ...["objective", "sides", "layers", "max_size", "fixed", "resolution", "weight"].map((key) => [key, LEIDEN] as const),
  ["directed", "community.leiden, community.louvain or community.infomap"],
  ["k", "community.fluid or community.fast_greedy"],
]);

/** For a community method. It refuses a key that another can honour with that one's name. */
export function readMethodConfig<Declared extends Settings>(settings: Declared, given: ValueMap): Config<Declared> {
  return readConfig(settings, given, TAKERS);
}

/** Direction is ignored by every method, unless it says otherwise. */
export function csrRequest(config: Config<typeof SELECTION> & Partial<Config<typeof WEIGHTED_SELECTION>>): CsrRequest {
  const { weight, labels, relationship_types: types } = config;
  return {
    direction: "both",
    weight: weight ?? undefined,
    labels: labels ?? undefined,
    types: types ?? undefined,
    negativeRemedy: "If negative weights are to push nodes apart, use community.leiden({objective: 'signed'}).",
  };
}
