/** How the peers load the social graph. */
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { writeSocialFiles, type SocialFiles } from "../harness/social-graph.ts";
import type { Neo4jImport } from "../peers/neo4j/neo4j-process.ts";

const NEO4J_HEADERS = { users: "id:ID,age:long,name,city,visits:long", friends: ":START_ID,:END_ID" };

export function socialNeo4jImport(graph: EdgeList, scratch: string): Neo4jImport {
  const { users, friends } = writeSocialFiles(graph, mkdtempSync(join(scratch, "import-")), NEO4J_HEADERS);
  return {
    sources: [`--nodes=User=${users}`, `--relationships=FRIEND=${friends}`],
    indexes: ["CREATE INDEX FOR (u:User) ON (u.id)"],
  };
}

export function socialKuzuStatements({ users, friends }: SocialFiles): string[] {
  return [
    "CREATE NODE TABLE User(id INT64 PRIMARY KEY, age INT64, name STRING, city STRING, visits INT64)",
    "CREATE REL TABLE FRIEND(FROM User TO User)",
    `COPY User FROM ${JSON.stringify(users)} (header = true)`,
    `COPY FRIEND FROM ${JSON.stringify(friends)} (header = true)`,
  ];
}
