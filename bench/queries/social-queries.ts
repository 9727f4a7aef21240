/** The queries on the social graph, and the parameters that every side gets. */
import type { EdgeList } from "../../modules/algorithms/csr.ts";
import { Random } from "../../modules/algorithms/random.ts";
import { USER_COUNT } from "../harness/social-graph.ts";
import { countTriangles } from "./triangles.ts";

export type Parameters = Readonly<Record<string, number>>;

export type SocialQuery = Readonly<{
  name: string;
  text: string;
  /** A peer's own spelling, where it needs one or runs faster with one. */
  neo4j?: string;
  kuzu?: string;
  /** Makes this a write, and reads back what it did. */
  effect?: string;
  /** The answer without a database, for a count that a peer may not finish. */
  count?: (graph: EdgeList) => number;
}>;

const USER = "(u:User {id: $id})";
const ADULT = "n.age >= 18";

/**
 * A match may not use a relationship twice, but Kuzu allows it, so its spelling forbids it. The graph has neither
 * loops nor parallel edges: only steps that are not adjacent can be the same, and then they have the same ends.
 */
function hopsOut(hops: number, filtered: boolean): SocialQuery {
  const nodes = ["u", ...["a", "b", "c"].slice(0, hops - 1), "n"];
  const chain = (names: readonly string[]): string => USER + names.map((name) => `-[:FRIEND]->(${name})`).join("");
  const where = (conditions: readonly string[]): string =>
    conditions.length > 0 ? ` WHERE ${conditions.join(" AND ")}` : "";
  const filter = filtered ? [ADULT] : [];
  const noStepTwice: string[] = [];
  for (let late = 2; late < hops; late++) {
    for (let early = 0; early < late - 1; early++) {
      noStepTwice.push(`(${nodes[early]}.id <> ${nodes[late]}.id OR ${nodes[early + 1]}.id <> ${nodes[late + 1]}.id)`);
    }
  }
  const pattern = chain([...Array<string>(hops - 1).fill(""), "n"]);
  return {
    name: `Users ${hops} ${hops === 1 ? "hop" : "hops"} out${filtered ? ", filtered" : ""}`,
    text: `MATCH ${pattern}${where(filter)} RETURN DISTINCT n.id`,
    // This reads the properties once for each user, and not for each path.
    neo4j: `MATCH ${pattern} WITH DISTINCT n${where(filter)} RETURN n.id`,
    kuzu: `MATCH ${chain(nodes.slice(1))}${where([...noStepTwice, ...filter])} RETURN DISTINCT n.id`,
  };
}

export const FETCH_BY_ID: SocialQuery = { name: "Fetch by id", text: `MATCH ${USER} RETURN u` };

export const READS: readonly SocialQuery[] = [
  FETCH_BY_ID,
  { name: "Count per age", text: "MATCH (n:User) RETURN n.age, count(*)" },
  { name: "Count per age, filtered", text: `MATCH (n:User) WHERE ${ADULT} RETURN n.age, count(*)` },
  ...[1, 2, 3, 4].flatMap((hops) => [hopsOut(hops, false), hopsOut(hops, true)]),
  { name: "Two-edge cycles", text: `MATCH ${USER}-[:FRIEND]->(n)-[:FRIEND]->(u) RETURN n.id` },
  {
    name: "Shortest path",
    text: `MATCH ${USER}, (v:User {id: $other}) MATCH p = shortestPath((u)-[:FRIEND*..15]->(v)) RETURN length(p)`,
    kuzu: `MATCH ${USER}-[p:FRIEND* SHORTEST 1..15]->(v:User {id: $other}) RETURN length(p)`,
  },
  {
    name: "Top 10 by in-degree",
    text: "MATCH (n:User) RETURN n.id AS id, COUNT { (n)<-[:FRIEND]-() } AS degree ORDER BY degree DESC, id LIMIT 10",
    kuzu: "MATCH (n:User)<-[:FRIEND]-() RETURN n.id AS id, count(*) AS degree ORDER BY degree DESC, id LIMIT 10",
  },
  {
    name: "Filtered two-hop paths",
    text: "MATCH (a:User)-[:FRIEND]->()-[:FRIEND]->(c) WHERE a.age < 20 AND c.age >= 60 RETURN count(*)",
  },
  {
    name: "Triangles",
    text: `MATCH (a:User)-[:FRIEND]->(b)-[:FRIEND]->(c)-[:FRIEND]->(a)
           WHERE a.id < b.id AND a.id < c.id RETURN count(*)`,
    count: countTriangles,
  },
  { name: "Return every user", text: "MATCH (n:User) RETURN n" },
];

export const WRITES: readonly SocialQuery[] = [
  {
    name: "Set a property",
    text: `MATCH ${USER} SET u.visits = u.visits + 1`,
    effect: FETCH_BY_ID.text,
  },
  {
    name: "Create an edge",
    text: `MATCH ${USER}, (v:User {id: $other}) CREATE (u)-[:FRIEND]->(v)`,
    effect: `MATCH ${USER}-[:FRIEND]->(n) RETURN n.id`,
  },
  {
    name: "Create a node",
    text: "CREATE (:User {id: $unused, age: 30, name: 'newcomer', city: 'city0', visits: 0})",
    effect: "MATCH (u:User {id: $unused}) RETURN u",
  },
];

/** Those whose names match the environment variable ONLY, or else all. */
export function chosen(queries: readonly SocialQuery[]): SocialQuery[] {
  const pattern = new RegExp(process.env.ONLY ?? "", "i");
  return queries.filter(({ name }) => pattern.test(name));
}

export function hasParameters({ text }: SocialQuery): boolean {
  return text.includes("$");
}

const SHUFFLED_USERS = new Random(3).permutation(new Int32Array(USER_COUNT));

/** A stretch of one endless sequence, which names each user once before it names any again. */
export function drawParameters({ text }: SocialQuery, from: number, length: number): Parameters[] {
  const user = (place: number): number => SHUFFLED_USERS[place % USER_COUNT];
  return Array.from({ length }, (_, i) => {
    const draw = from + i;
    const all = { id: user(2 * draw), other: user(2 * draw + 1), unused: USER_COUNT + draw };
    return Object.fromEntries(Object.entries(all).filter(([name]) => text.includes(`$${name}`)));
  });
}
