/** The social graph's read queries in-process, against Kuzu. */
import type { Report } from "../harness/report.ts";
import { friendships, loadSocialGraph, writeSocialFiles } from "../harness/social-graph.ts";
import { compare, limitOr, type Rules } from "../queries/compare.ts";
import { EmbeddedSide } from "../queries/embedded-side.ts";
import { KuzuSide } from "../queries/kuzu-side.ts";
import { chosen } from "../queries/query.ts";
import { socialKuzuStatements } from "../queries/social-peers.ts";
import { READS } from "../queries/social-queries.ts";

const RULES: Rules = {
  clientCounts: [1],
  warmUpSeconds: { ours: 0.4, theirs: 0.4 },
  leastMeanSpeed: 2,
  leastSpeed: 0.5,
};
const LIMIT_SECONDS = 10;

export async function embeddedQueriesSuite(scratch: string): Promise<Report> {
  const files = writeSocialFiles(friendships(), scratch);
  const ours = await EmbeddedSide.load((client) => loadSocialGraph(client, files));
  const theirs = await KuzuSide.load(socialKuzuStatements(files));
  try {
    return await compare({ ours, theirs, limitSeconds: limitOr(LIMIT_SECONDS) }, [chosen(READS)], RULES);
  } finally {
    theirs.close();
    await ours.close();
  }
}
