/** The queries on the social graph, and the parameters that every side gets. */
import { Random } from "../../modules/algorithms/random.ts";
import { friendships, USER_COUNT } from "../harness/social-graph.ts";
import type { Query } from "./query.ts";
import { countTriangles } from "./triangles.ts";

const USER = "(u:User {id: $id})";
const ADULT = "n.age >= 18";

/** From here on, Neo4j is faster with a variable-length pattern, which it prunes. */
const NEO4J_PRUNES_FROM = 4;

const SHUFFLED_USERS = new Random(3).permutation(new Int32Array(USER_COUNT));

/** Adds the parameters that the text names. Their sequence names each user once before it names any again. */
function withParameters(query: Query): Query {
  if (!query.text.includes("$")) return query;
  const user = (place: number): number => SHUFFLED_USERS[place % USER_COUNT];
  return {
    ...query,
    draw(place) {
      const all = { id: user(2 * place), other: user(2 * place + 1), unused: USER_COUNT + place };
      return Object.fromEntries(Object.entries(all).filter(([name]) => query.text.includes(`$${name}`)));
    },
  };
}

function hopsOut(hops: number, filtered: boolean): Query {
  const filter = filtered ? [ADULT] : [];
  const chain = `${USER}${"-[:FRIEND]->()".repeat(hops - 1)}-[:FRIEND]->(n)`;
  const ranged = `${USER}-[:FRIEND*${hops}..${hops}]->(n)`;
  return {
    name: `Users ${hops} ${hops === 1 ? "hop" : "hops"} out${filtered ? ", filtered" : ""}`,
    text: `MATCH ${chain}${where(filter)} RETURN DISTINCT n.id`,
    // This reads the properties once for each user, and not for each path.
    neo4j: `MATCH ${hops < NEO4J_PRUNES_FROM ? chain : ranged} WITH DISTINCT n${where(filter)} RETURN n.id`,
    kuzu: `MATCH ${hops === 2 ? ranged + where(filter) : kuzuTrail(hops, filter)} RETURN DISTINCT n.id`,
  };
}

/**
 * A match may not use a relationship twice. Kuzu allows it, so conditions forbid it, which is faster than its TRAIL.
 * The graph has no loops, so adjacent steps differ anyway.
 */
function kuzuTrail(hops: number, filter: readonly string[]): string {
  const steps = Array.from({ length: hops }, (_, step) => `r${step}`);
  const differ = steps.flatMap((step, i) => steps.slice(i + 2).map((later) => `id(${step}) <> id(${later})`));
  return `${USER}${steps.map((step) => `-[${step}:FRIEND]->`).join("()")}(n)${where([...differ, ...filter])}`;
}

function where(conditions: readonly string[]): string {
  return conditions.length > 0 ? ` WHERE ${conditions.join(" AND ")}` : "";
}

export const FETCH_BY_ID = withParameters({ name: "Fetch by id", text: `MATCH ${USER} RETURN u` });

export const TRIANGLES: Query = {
  name: "Triangles",
  text: `MATCH (a:User)-[:FRIEND]->(b)-[:FRIEND]->(c)-[:FRIEND]->(a)
         WHERE a.id < b.id AND a.id < c.id RETURN count(*)`,
  // The hint asks for the join that intersects adjacency lists.
  kuzu: `MATCH (a:User)-[r:FRIEND]->(b:User)-[s:FRIEND]->(c:User), (c)-[t:FRIEND]->(a)
         WHERE a.id < b.id AND a.id < c.id
         HINT (((a JOIN r) JOIN b) MULTI_JOIN s MULTI_JOIN t) JOIN c RETURN count(*)`,
  count: () => countTriangles(friendships()),
};

export const READS: readonly Query[] = [
  FETCH_BY_ID,
  { name: "Count per age", text: "MATCH (n:User) RETURN n.age, count(*)" },
  { name: "Count per age, filtered", text: `MATCH (n:User) WHERE ${ADULT} RETURN n.age, count(*)` },
  ...[1, 2, 3, 4].flatMap((hops) => [hopsOut(hops, false), hopsOut(hops, true)]),
  {
    name: "Two-edge cycles",
    text: `MATCH ${USER}-[:FRIEND]->(n)-[:FRIEND]->(u) RETURN n.id`,
    kuzu: `MATCH ${USER}-[:FRIEND]->(n)-[:FRIEND]->(:User {id: $id}) RETURN n.id`,
  },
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
  TRIANGLES,
  { name: "Return every user", text: "MATCH (n:User) RETURN n" },
].map(withParameters);

export const WRITES: readonly Query[] = [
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
].map(withParameters);
