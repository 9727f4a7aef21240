/** How well `community.sbm` and graph-tool recover planted blocks. ONLY=regex chooses cases by name. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { runNow } from "../../core/task.ts";
import { agreement } from "../../modules/algorithms/community/judging/agreement.ts";
import type { Partition } from "../../modules/algorithms/partition.ts";
import { Random } from "../../modules/algorithms/random.ts";
import { unlimited } from "../harness/kernels.ts";
import { median } from "../harness/measure.ts";
import { pythonIn, runPythonPeer } from "../harness/python.ts";
import { note, type Report } from "../harness/report.ts";
import { caseOf, type Case } from "./cases.ts";
import { edgeList } from "./families.ts";
import { callForSeeds, overCases, SEEDS } from "./objectives.ts";

const ENVIRONMENT = fileURLToPath(new URL("../../.cache/bench-graph-tool", import.meta.url));

type Design = Readonly<{
  nodeCount: number;
  blocks: number;
  meanDegree: number;
  /** The share of the edges that ignore the blocks. */
  noise: number;
  /** Draws the block to which an edge from `block` leads. */
  partnerOf: (block: number, random: Random) => number;
  isSkewed?: boolean;
}>;

const ownBlock: Design["partnerOf"] = (block) => block;
const USUAL = { nodeCount: 2000, blocks: 8, meanDegree: 14, noise: 0.3, partnerOf: ownBlock };

const DESIGNS: Readonly<Record<string, Design>> = {
  assortative: USUAL,
  "assortative and weak": { ...USUAL, blocks: 4, noise: 0.58 },
  "assortative, skewed degrees": { ...USUAL, isSkewed: true },
  "thirty small blocks": { ...USUAL, nodeCount: 3000, blocks: 30 },
  "pairs of blocks": { ...USUAL, partnerOf: (block) => block ^ 1 },
  "pairs, weak and skewed": { ...USUAL, blocks: 4, noise: 0.5, isSkewed: true, partnerOf: (block) => block ^ 1 },
  "a ring of blocks": { ...USUAL, blocks: 7, noise: 0.1, partnerOf: (block) => (block + 1) % 7 },
  "three colours": {
    ...USUAL,
    blocks: 3,
    meanDegree: 20,
    noise: 0.05,
    partnerOf: (block, random) => (block + 1 + random.below(2)) % 3,
  },
  "cores and peripheries": { ...USUAL, blocks: 6, noise: 0.1, partnerOf: (block) => block & ~1 },
  random: { ...USUAL, blocks: 1 },
  "random, skewed degrees": { ...USUAL, blocks: 1, isSkewed: true },
};

/** Node v is in block v modulo their number. */
function plantBlocks(
  name: string,
  { nodeCount, blocks, meanDegree, noise, partnerOf, isSkewed }: Design,
): Case & { blocks: number } {
  const random = new Random(1);
  const size = Math.floor(nodeCount / blocks);
  const memberOf = (block: number): number =>
    block + blocks * Math.floor(size * random.fraction() ** (isSkewed ? 2 : 1));
  const edges = edgeList(size * blocks, (nodeCount * meanDegree) / 2, () => {
    const block = random.below(blocks);
    return [memberOf(block), memberOf(random.fraction() < noise ? random.below(blocks) : partnerOf(block, random))];
  });
  return { ...caseOf(name, "plain", edges), blocks };
}

function partitionOf(labels: readonly number[]): Partition {
  const distinct = [...new Set(labels)];
  return { groupOf: Int32Array.from(labels, (label) => distinct.indexOf(label)), count: distinct.length };
}

/** It is not on PyPI. */
function installGraphTool(): string {
  const python = process.env.GRAPH_TOOL_PYTHON ?? pythonIn(ENVIRONMENT);
  if (existsSync(python)) return python;
  note("installing graph-tool");
  try {
    execFileSync("micromamba", [
      "create",
      "--quiet",
      "--yes",
      "--prefix",
      ENVIRONMENT,
      "--channel",
      "conda-forge",
      "graph-tool-base=2.98",
    ]);
  } catch (cause) {
    throw new Error("graph-tool needs micromamba. Or set GRAPH_TOOL_PYTHON to a Python that has it.", { cause });
  }
  return python;
}

export function blocksSuite(scratch: string): Promise<Report> {
  const python = installGraphTool();
  const cases = Object.entries(DESIGNS).map(([name, design]) => plantBlocks(name, design));
  return overCases(cases, scratch, async ({ name, nodeCount, blocks }, client, file) => {
    const truth = partitionOf(Array.from({ length: nodeCount }, (_, node) => node % blocks));
    const summarise = (partitions: readonly number[][], seconds: number[]): { nmi: number; text: string } => {
      const found = partitions.map(partitionOf);
      const nmi = median(found.map((each) => runNow(agreement(each, truth, unlimited().memory)).nmi));
      return {
        nmi,
        text: `NMI ${nmi.toFixed(3)} with ${median(found.map(({ count }) => count))} blocks in ${median(seconds).toFixed(2)} s`,
      };
    };
    const called = await callForSeeds(client, "sbm", {});
    const runs = await runPythonPeer<{ seconds: number; groupOf: number[] }[]>(
      "graph_tool_peer.py",
      [file, SEEDS],
      python,
    );
    const ours = summarise(called.partitions, called.seconds);
    const theirs = summarise(
      runs.map(({ groupOf }) => groupOf),
      runs.map(({ seconds }) => seconds),
    );
    return {
      figures: [[name, `${ours.text}, against ${theirs.text}`]],
      targets: [
        { measure: `${name}: our NMI less graph-tool's`, value: ours.nmi - theirs.nmi, unit: "", atLeast: -0.03 },
      ],
    };
  });
}
