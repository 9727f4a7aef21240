import { REWRITES } from "../../rewrite/rewrites.ts";

/** The choices that change a plan's speed and never its rows. Tests turn each off to check just that. */
export const OPTIMISATIONS = [
  ...REWRITES,
  "idSeek",
  "indexSeek",
  "labelScan",
  "hashSeek",
  "indexOrder",
  "inferredLabels",
  "joinOrder",
  // Without it, costs are scrambled. So small graphs get the plans that only large ones would otherwise.
  "costModel",
  "probes",
  "hashJoins",
  "semiJoins",
  "runTimeChoices",
  "filterPushdown",
  "topRows",
  "countedHops",
  "countedBranches",
  "storedCounts",
  "pathPruning",
  "intersections",
  "rememberedVerdicts",
  "cachedValues",
  "memoizedHops",
] as const;

export type Optimisation = (typeof OPTIMISATIONS)[number];
