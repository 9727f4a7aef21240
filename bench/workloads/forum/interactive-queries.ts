import type { InteractiveQuery } from "../data-set.ts";
import type { Sampler } from "../generation/sampler.ts";
import { daysAgo } from "../generation/time.ts";
import { COUNTRIES } from "../generation/words.ts";
import { BOARD_TREE, boardName, handleOf, MODERATOR_COUNT, tagName, TAGS, THREAD_COUNT, USERS } from "./schema.ts";

/** Active users visit more often than others. */
const visitor = (random: Sampler): number => USERS.pick(random, 2);

export const INTERACTIVE: readonly InteractiveQuery[] = [
  {
    name: "Home feed",
    text: `MATCH (me:User {id: $me})-[:FOLLOWS]->(author:User)-[:WROTE]->(post:Post)-[:IN_THREAD]->(thread:Thread)
           WHERE post.created < $before AND NOT author:Banned
           RETURN post.id, post.created, left(post.body, 40) AS preview, author.handle, thread.title
           ORDER BY post.created DESC, post.id LIMIT 20`,
    parameters: (random) => ({ me: visitor(random), before: daysAgo(random.below(200)) }),
  },
  {
    name: "Thread page",
    text: `MATCH (t:Thread) WHERE t.id = $thread
           MATCH (p:Post)-[:IN_THREAD]->(t)
           MATCH (author:User)-[:WROTE]->(p)
           OPTIONAL MATCH (p)-[:REPLY_TO]->(:Post)<-[:WROTE]-(repliedTo:User)
           OPTIONAL MATCH (p)<-[vote:UPVOTED]-()
           WITH p, author, repliedTo, count(vote) AS votes
           RETURN p {.id, .body, .created, .edited} AS post, author.handle AS author, repliedTo.handle AS repliedTo,
                  votes, p:Solution AS isSolution, [(author)-[:EARNED]->(b:Badge {tier: 'gold'}) | b.name] AS medals
           ORDER BY p.created, p.id LIMIT 50`,
    parameters: (random) => ({ thread: random.below(THREAD_COUNT) }),
  },
  {
    name: "Profile card",
    text: `MATCH (u:User {handle: $handle})
           OPTIONAL MATCH (u)-[:LIVES_IN]->(city)-[:IN_COUNTRY]->(country)
           RETURN u.firstName, u.birthday, city.name + ', ' + country.name AS place,
                  COUNT { (u)<-[:FOLLOWS]-() } AS followers,
                  COUNT { (u)-[:FOLLOWS]->() } AS following,
                  COUNT { (u)-[:WROTE]->(:Post)<-[:UPVOTED]-() } AS karma,
                  COLLECT {
                    MATCH (u)-[:WROTE]->()-[:IN_THREAD]->()-[:TAGGED]->(tag)
                    WITH tag.name AS name, count(*) AS uses ORDER BY uses DESC, name LIMIT 5
                    RETURN name
                  } AS favouriteTags`,
    parameters: (random) => ({ handle: handleOf(USERS.pick(random)) }),
  },
  {
    name: "Who to follow",
    text: `MATCH (me:User {id: $me})-[:FOLLOWS]->(friend)-[:FOLLOWS]->(candidate)
           WHERE candidate <> me AND NOT (me)-[:FOLLOWS]->(candidate) AND NOT (me)-[:BLOCKS]-(candidate)
           WITH me, candidate, count(DISTINCT friend) AS mutual
           OPTIONAL MATCH (me)-[:SUBSCRIBES_TO]->(board:Board)<-[:SUBSCRIBES_TO]-(candidate)
           WITH candidate, mutual, count(board) AS sharedBoards
           RETURN candidate.handle AS handle, mutual, sharedBoards
           ORDER BY 2 * mutual + sharedBoards DESC, handle LIMIT 10`,
    parameters: (random) => ({ me: visitor(random) }),
  },
  {
    name: "Latest threads of a section",
    text: `MATCH (t:Thread)-[:IN_BOARD]->(b:Board)-[:SUB_BOARD_OF*0..]->(section:Board)
           WHERE section.name = $section AND t.created >= $since AND NOT b.restricted
           WITH t, b ORDER BY t.created DESC, t.id LIMIT 25
           MATCH (t)<-[:STARTED]-(starter)
           RETURN t.id, t.title, b.name, starter.handle, [(t)-[:TAGGED]->(tag) | tag.name] AS tags,
                  size([(t)<-[:IN_THREAD]-(p) | p]) - 1 AS replies
           ORDER BY t.created DESC, t.id`,
    parameters: (random) => ({
      section: boardName(BOARD_TREE.pickOn(random, random.below(2))),
      since: daysAgo(random.between(30, 180)),
    }),
  },
  {
    name: "Degrees of separation",
    text: `MATCH (me:User {handle: $me})
           UNWIND $others AS otherId
           MATCH (other:User {id: otherId}) WHERE other <> me
           OPTIONAL MATCH path = shortestPath((me)-[:FOLLOWS*..6]->(other))
           RETURN other.handle AS handle, coalesce(length(path), -1) AS distance ORDER BY distance, handle`,
    parameters: (random) => ({ me: handleOf(visitor(random)), others: random.distinct(8, () => visitor(random)) }),
  },
  {
    name: "Local experts on a tag",
    text: `MATCH (country:Country)<-[:IN_COUNTRY]-(city:City)<-[:LIVES_IN]-(u:User)-[:WROTE]->(p:Post)
                 -[:IN_THREAD]->(t:Thread)-[:TAGGED]->(tag:Tag)
           WHERE country.name = $country AND tag.name = $tag AND NOT (u)-[:STARTED]->(t)
           RETURN u.handle AS expert, city.name AS city, count(DISTINCT t) AS threads,
                  sum(CASE WHEN p:Solution THEN 1 ELSE 0 END) AS solutions
           ORDER BY solutions DESC, threads DESC, expert LIMIT 10`,
    parameters: (random) => ({ country: random.oneOf(COUNTRIES, 3), tag: tagName(TAGS.pick(random)) }),
  },
  {
    name: "Notifications",
    text: `MATCH (me:User) WITH me WHERE me.id = $me
           CALL {
             WITH me
             MATCH (me)-[:WROTE]->(:Post)<-[:REPLY_TO*1..3]-(post:Post) RETURN post, 'reply' AS kind
             UNION
             WITH me
             MATCH (post:Post)-[:MENTIONS]->(me) RETURN post, 'mention' AS kind
           }
           MATCH (sender:User)-[:WROTE]->(post)
           WHERE post.created > $since AND sender <> me AND NOT EXISTS { (me)-[:BLOCKS]->(sender) }
           RETURN kind, post.id, sender.handle, post.created ORDER BY post.created DESC, post.id, kind LIMIT 30`,
    parameters: (random) => ({ me: USERS.pick(random), since: daysAgo(random.between(200, 800)) }),
  },
  {
    name: "Search by tags",
    text: `MATCH (t:Thread)-[:TAGGED]->(tag:Tag)
           WHERE tag.name IN $tags AND t.status <> 'locked'
           WITH t, collect(tag.name) AS matched
           WHERE none(name IN [(t)-[:TAGGED]->(x) | x.name] WHERE name IN $muted)
             AND EXISTS { MATCH (t)<-[:IN_THREAD]-(p:Post) WHERE p.created >= $activeSince }
           RETURN t.id AS id, t.title AS title, matched, t.views AS views
           ORDER BY size(matched) DESC, views DESC, id SKIP $offset LIMIT 15`,
    parameters: (random) => ({
      tags: random.distinct(4, () => tagName(TAGS.pick(random))),
      muted: random.distinct(3, () => tagName(TAGS.pick(random))),
      activeSince: daysAgo(random.between(300, 900)),
      offset: 15 * random.skewed(3, 3),
    }),
  },
  {
    name: "Moderation queue",
    text: `MATCH (r:Report)-[:ABOUT]->(p:Post)-[:IN_THREAD]->(:Thread)-[:IN_BOARD]->(b:Board),
                 (b)-[:SUB_BOARD_OF*0..3]->(:Board)<-[:MODERATES]-(m:Moderator:User {id: $moderator})
           WHERE r.outcome IS NULL
           WITH p, collect(DISTINCT r.reason) AS reasons, min(r.filed) AS waitingSince
           MATCH (offender:User)-[:WROTE]->(p)
           CALL (offender) {
             MATCH (offender)-[:WROTE]->()<-[:ABOUT]-(earlier:Report)
             WHERE earlier.outcome IN ['warned', 'removed']
             RETURN count(earlier) AS strikes
           }
           RETURN p.id, p.toxicity, offender.handle, reasons, strikes, waitingSince
           ORDER BY strikes DESC, waitingSince, p.id LIMIT 20`,
    parameters: (random) => ({ moderator: USERS.atRank(random.below(MODERATOR_COUNT)) }),
  },
];
