import { RankStep } from "../../algorithms/centrality/pagerank.ts";
import { MoveProposer } from "../../algorithms/community/batched-moving.ts";
import { RowMerger } from "../../algorithms/community/coarsen.ts";
import { InnerWeight } from "../../algorithms/community/inner-weight.ts";
import { Refiner } from "../../algorithms/community/refinement.ts";
import type { Phase } from "../../algorithms/sharing/phase.ts";

/** The phases that a worker can help with. A class cannot be sent to another thread, so its position here is. */
export const PHASES: readonly Phase<never>[] = [InnerWeight, MoveProposer, RankStep, Refiner, RowMerger];
