import { blockModel } from "../../../algorithms/community/blocks/block-model.ts";
import { consensus } from "../../../algorithms/community/consensus/consensus.ts";
import { nestedCommunities } from "../../../algorithms/community/general/nested.ts";
import { stableRanges } from "../../../algorithms/community/general/resolutions.ts";
import { score } from "../../../algorithms/community/general/score.ts";
import { generalCommunities } from "../../../algorithms/community/general/search.ts";
import { twoModeSides } from "../../../algorithms/community/general/sides.ts";
import { leidenHierarchy } from "../../../algorithms/community/multilevel/leiden-hierarchy.ts";
import { leiden } from "../../../algorithms/community/multilevel/leiden.ts";
import { louvain } from "../../../algorithms/community/multilevel/louvain.ts";
import { fluid } from "../../../algorithms/community/propagation/fluid.ts";
import { labelPropagation } from "../../../algorithms/community/propagation/label-propagation.ts";

export const MODULARITY_JOBS = {
  louvain: { kernel: louvain, inPlaceSize: 64 },
  leiden: { kernel: leiden, inPlaceSize: 32 },
  leidenHierarchy: { kernel: leidenHierarchy, inPlaceSize: 32 },
  labelPropagation: { kernel: labelPropagation, inPlaceSize: 512 },
  generalCommunities: { kernel: generalCommunities, inPlaceSize: 32 },
  score: { kernel: score, inPlaceSize: 256 },
  twoModeSides: { kernel: twoModeSides, inPlaceSize: 4096 },
  nestedCommunities: { kernel: nestedCommunities, inPlaceSize: 0 },
  stableRanges: { kernel: stableRanges, inPlaceSize: 0 },
  blockModel: { kernel: blockModel, inPlaceSize: 0 },
  // These two can be asked for any amount of work on any graph.
  fluid: { kernel: fluid, inPlaceSize: 0 },
  consensus: { kernel: consensus, inPlaceSize: 0 },
};
