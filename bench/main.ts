/** `npm run bench` runs every suite, and `npm run bench -- NAME...` those named. It fails if a target is missed. */
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { BASELINE_SUITES } from "./baseline/suites.ts";
import { blocksSuite } from "./communities/blocks.ts";
import { nestedSuite, objectivesSuite } from "./communities/objectives.ts";
import { isMet, printReport, type Suite } from "./harness/report.ts";
import { plansSuite } from "./planner/plans.ts";
import { spellingsSuite } from "./planner/spellings.ts";
import { textSuite } from "./search/text.ts";
import { vectorsNeo4jSuite } from "./search/vectors-neo4j.ts";
import { vectorsSuite } from "./search/vectors.ts";
import { algorithmsSuite } from "./suites/algorithms.ts";
import { cModulesSuite } from "./suites/c-modules.ts";
import { durabilitySuite } from "./suites/durability.ts";
import { embeddedQueriesSuite } from "./suites/embedded-queries.ts";
import { footprintSuite } from "./suites/footprint.ts";
import { gdsSuite } from "./suites/gds.ts";
import * as hierarchies from "./suites/hierarchies.ts";
import { importSuite } from "./suites/import.ts";
import { infomapSuite, spinglassSuite } from "./suites/infomap-spinglass.ts";
import { fluidSuite, labelPropagationSuite, leidenSuite } from "./suites/leiden-propagation.ts";
import { louvainSuite } from "./suites/louvain.ts";
import { modulesSuite } from "./suites/modules.ts";
import { networkitSuite } from "./suites/networkit.ts";
import { postgresSuite } from "./suites/postgres.ts";
import { pythonModulesSuite } from "./suites/python-modules.ts";
import { queriesSuite } from "./suites/queries.ts";
import { scaleSuite } from "./suites/scale.ts";
import { scriptSuite } from "./suites/script.ts";
import { stallsSuite } from "./suites/stalls.ts";
import { threadsSuite } from "./suites/threads.ts";
import { workloadsKuzuSuite, workloadsSuite, workloadsUnseenSuite } from "./suites/workloads.ts";

const PEER_SUITES = new Map<string, Suite>([
  ["louvain", louvainSuite],
  ["leiden", leidenSuite],
  ["objectives", objectivesSuite],
  ["hierarchy", nestedSuite],
  ["sbm", blocksSuite],
  ["networkit", networkitSuite],
  ["threads", threadsSuite],
  ["label-propagation", labelPropagationSuite],
  ["fluid", fluidSuite],
  ["fast-greedy", hierarchies.fastGreedySuite],
  ["fast-greedy-memory", hierarchies.fastGreedyMemorySuite],
  ["girvan-newman", hierarchies.girvanNewmanSuite],
  ["walktrap", hierarchies.walktrapSuite],
  ["infomap", infomapSuite],
  ["spinglass", spinglassSuite],
  ["algorithms", algorithmsSuite],
  ["queries", queriesSuite],
  ["embedded-queries", embeddedQueriesSuite],
  ["workloads", workloadsSuite],
  ["workloads-kuzu", workloadsKuzuSuite],
  ["plans", plansSuite],
  ["spellings", spellingsSuite],
  ["workloads-unseen", workloadsUnseenSuite],
  ["vectors", vectorsSuite],
  ["vectors-neo4j", vectorsNeo4jSuite],
  ["text", textSuite],
  ["gds", gdsSuite],
  ["footprint", footprintSuite],
  ["scale", scaleSuite],
  ["script", scriptSuite],
  ["stalls", stallsSuite],
  ["import", importSuite],
  ["durability", durabilitySuite],
  ["modules", modulesSuite],
  ["python-modules", pythonModulesSuite],
  ["c-modules", cModulesSuite],
  ["postgres", postgresSuite],
]);

const SUITES = process.env.BASELINE ? BASELINE_SUITES : PEER_SUITES;
const names = process.argv.length > 2 ? process.argv.slice(2) : [...SUITES.keys()];
const unknown = names.find((name) => !SUITES.has(name));
if (unknown !== undefined) {
  console.error(`There is no suite named '${unknown}'. Choose from: ${[...SUITES.keys()].join(", ")}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "kithdb-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 }));
// Exiting runs the handlers that stop servers and remove files, which a signal's default action would skip.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));

console.log(`Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`);
for (const name of names) {
  console.log(`\n## ${name}\n`);
  const report = await SUITES.get(name)!(mkdtempSync(join(scratch, `${name}-`)));
  printReport(report);
  if (!report.targets.every(isMet)) process.exitCode = 1;
}
