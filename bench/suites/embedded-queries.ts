/** The social graph's read queries in-process, against Kuzu. */
import type { Report } from "../harness/report.ts";
import { friendships, writeSocialFiles } from "../harness/social-graph.ts";
import { compare, limitOr, type Rules } from "../queries/compare.ts";
import { EmbeddedSide } from "../queries/embedded-side.ts";
import { KuzuSide } from "../queries/kuzu-side.ts";
import { chosen, READS } from "../queries/social-queries.ts";

const RULES: Rules = {
  clientCounts: [1],
  warmUpSeconds: { ours: 0.4, theirs: 0.4 },
  leastMeanSpeed: 2,
  leastSpeed: 0.5,
};
const LIMIT_SECONDS = 10;

export async function embeddedQueriesSuite(scratch: string): Promise<Report> {
  const graph = friendships();
  const files = writeSocialFiles(graph, scratch);
  const ours = await EmbeddedSide.load(files);
  const theirs = await KuzuSide.load(files);
  try {
    return await compare({ ours, theirs, graph, limitSeconds: limitOr(LIMIT_SECONDS) }, [chosen(READS)], RULES);
  } finally {
    theirs.close();
    await ours.close();
  }
}
