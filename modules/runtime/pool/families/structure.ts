import { coverAgreement } from "../../../algorithms/community/judging/cover-agreement.ts";
import { communityFeatures } from "../../../algorithms/community/judging/features.ts";
import { portraits } from "../../../algorithms/community/judging/portraits.ts";
import { groupTotals } from "../../../algorithms/community/judging/totals.ts";
import { cliquePercolation } from "../../../algorithms/community/overlapping/clique-percolation.ts";
import { strongComponents } from "../../../algorithms/components/strong-components.ts";
import { weakComponents } from "../../../algorithms/components/weak-components.ts";
import { countCliques } from "../../../algorithms/structure/cliques.ts";
import { cores } from "../../../algorithms/structure/cores.ts";
import { peeledGraph } from "../../../algorithms/structure/later-neighbours.ts";
import { triangles } from "../../../algorithms/structure/triangles.ts";

export const STRUCTURE_JOBS = {
  weakComponents: { kernel: weakComponents, inPlaceSize: 4096 },
  strongComponents: { kernel: strongComponents, inPlaceSize: 4096 },
  cores: { kernel: cores, inPlaceSize: 4096 },
  triangles: { kernel: triangles, inPlaceSize: 2048 },
  peeledGraph: { kernel: peeledGraph, inPlaceSize: 2048 },
  countCliques: { kernel: countCliques, inPlaceSize: 128 },
  cliquePercolation: { kernel: cliquePercolation, inPlaceSize: 128 },
  groupTotals: { kernel: groupTotals, inPlaceSize: 4096 },
  coverAgreement: { kernel: coverAgreement, inPlaceSize: 0 },
  portraits: { kernel: portraits, inPlaceSize: 0 },
  communityFeatures: { kernel: communityFeatures, inPlaceSize: 64 },
};
