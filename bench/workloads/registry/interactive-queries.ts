import type { InteractiveQuery } from "../data-set.ts";
import type { Sampler } from "../generation/sampler.ts";
import { daysAgo } from "../generation/time.ts";
import { commonWord } from "../generation/words.ts";
import {
  ADVISORY_COUNT,
  advisoryCode,
  COMMIT_COUNT,
  DEVELOPERS,
  hashOf,
  keywordName,
  KEYWORDS,
  loginOf,
  packageName,
  PACKAGES,
  TEAM_TREE,
  teamName,
} from "./schema.ts";

/** Applications are unpopular and have many dependencies. Libraries are the reverse. */
const application = (random: Sampler): string => packageName(PACKAGES.atRank(random.between(8000, PACKAGES.size)));
const library = (random: Sampler, among: number): string => packageName(PACKAGES.atRank(random.below(among)));

export const INTERACTIVE: readonly InteractiveQuery[] = [
  {
    name: "Install size",
    text: `MATCH (:Package {name: $name})<-[:RELEASE_OF]-(root:Latest)
           MATCH (root)-[:DEPENDS_ON*0.. {scope: 'runtime'}]->(r:Release)
           WITH DISTINCT r
           MATCH (r)-[:RELEASE_OF]->(p)
           WITH p, collect(r.version) AS versions, sum(r.kilobytes) AS kilobytes
           RETURN count(p) AS packages, sum(kilobytes) AS kilobytes,
                  collect(CASE WHEN size(versions) > 1 THEN p.name END) AS duplicated`,
    parameters: (random) => ({ name: application(random) }),
  },
  {
    name: "Audit a lock file",
    text: `UNWIND $lines AS line
           WITH split(line, '@') AS parts
           MATCH (p:Package)<-[:RELEASE_OF]-(r:Release)
           WHERE p.name = parts[0] AND r.version STARTS WITH parts[1]
           MATCH (r)-[:DEPENDS_ON*0..2]->(bad:Release)<-[:AFFECTS]-(a:Advisory)
           WHERE a.score >= $score
           WITH DISTINCT a, bad
           OPTIONAL MATCH (fix:Release)-[:SUPERSEDES*]->(bad) WHERE NOT (a)-[:AFFECTS]->(fix)
           RETURN a.code AS code, bad.id AS release, a.score AS score, min(fix.published) AS fixedAt
           ORDER BY score DESC, code, release LIMIT 40`,
    parameters: (random) => ({
      lines: random.distinct(6, () => `${application(random)}@${random.skewed(2, 2)}.`),
      score: random.between(5, 9),
    }),
  },
  {
    name: "Why is this installed",
    text: `MATCH (app:Package), (lib:Package) WHERE app.name = $application AND lib.name = $library
           MATCH path = (app)<-[:RELEASE_OF]-(:Latest)-[:DEPENDS_ON*1..5]->(:Release)-[:RELEASE_OF]->(lib)
           WITH [n IN nodes(path) WHERE n:Release | n.id] AS ids, path
           RETURN reduce(text = '', id IN ids | text + '/' + toString(id)) AS route,
                  any(r IN relationships(path) WHERE coalesce(r.pinned, false)) AS isPinned
           ORDER BY size(ids), route LIMIT 10`,
    parameters: (random) => ({ application: application(random), library: library(random, 2) }),
  },
  {
    name: "Whom to warn",
    text: `MATCH (a:Advisory {code: $code})-[:AFFECTS]->(:Release)<-[:DEPENDS_ON*0..3]-(:Latest)-[:RELEASE_OF]->(p:Package)
           WHERE NOT p:Deprecated
           WITH DISTINCT p
           MATCH (d:Developer&!Bot)-[:MAINTAINS]->(p) WHERE d.email IS NOT NULL
           RETURN d.email AS email, count(p) AS packages, sum(p.downloads) AS downloads
           ORDER BY downloads DESC, email LIMIT 25`,
    parameters: (random) => ({ code: advisoryCode(random.below(ADVISORY_COUNT)) }),
  },
  {
    name: "Changes between releases",
    text: `MATCH (p:Package {name: $name})<-[:RELEASE_OF]-(new:Release)-[:SUPERSEDES]->(old:Release)
           WITH new, old,
                COLLECT { MATCH (new)-[:DEPENDS_ON]->()-[:RELEASE_OF]->(x) RETURN x.name } AS after,
                COLLECT { MATCH (old)-[:DEPENDS_ON]->()-[:RELEASE_OF]->(x) RETURN x.name } AS before
           RETURN old.version, new.version, duration.inDays(old.published, new.published).days AS days,
                  [x IN after WHERE NOT x IN before] AS added, [x IN before WHERE NOT x IN after] AS removed
           ORDER BY new.published DESC`,
    parameters: (random) => ({ name: library(random, 8000) }),
  },
  {
    name: "Packages with every keyword",
    text: `MATCH (k:Keyword) WHERE k.name IN $keywords
           WITH collect(k) AS wanted
           MATCH (p:Package)
           WHERE all(k IN wanted WHERE (p)-[:HAS_KEYWORD]->(k)) OR p.summary CONTAINS $phrase
           OPTIONAL MATCH (p)-[:HOSTED_AT]->(repo:Repository WHERE NOT repo.archived)
           RETURN p.name AS name, p.downloads AS downloads, repo.url AS url
           ORDER BY downloads DESC, name LIMIT 10`,
    parameters: (random) => ({
      keywords: random.distinct(2, () => keywordName(KEYWORDS.pick(random, 5))),
      phrase: `${commonWord(random)} ${commonWord(random)}`,
    }),
  },
  {
    name: "Similar packages",
    text: `MATCH (p:Package {name: $name})<-[:RELEASE_OF]-(:Latest)-[:DEPENDS_ON]->()-[:RELEASE_OF]->(shared:Package)
           WITH p, collect(shared) AS mine
           MATCH (p)-[:HAS_KEYWORD]->()<-[:HAS_KEYWORD]-(other:Package)
           WITH DISTINCT mine, other
           MATCH (other)<-[:RELEASE_OF]-(:Latest)-[:DEPENDS_ON]->()-[:RELEASE_OF]->(theirs:Package)
           WITH other, size(mine) AS a, count(theirs) AS b, sum(CASE WHEN theirs IN mine THEN 1 ELSE 0 END) AS both
           WHERE both > 0
           RETURN other.name AS name, toFloat(both) / (a + b - both) AS jaccard ORDER BY jaccard DESC, name LIMIT 10`,
    parameters: (random) => ({ name: application(random) }),
  },
  {
    name: "Commit log",
    text: `MATCH (head:Commit {hash: $hash})-[:PARENT*0..15]->(c:Commit)
           WITH DISTINCT c
           MATCH (c)<-[:AUTHORED]-(author)
           OPTIONAL MATCH (c)-[:FIXES]->(issue)<-[:OPENED]-(reporter)
           RETURN c.hash, c.at, author.login, c.added - c.removed AS net, issue.title, reporter = author AS isOwnIssue,
                  COUNT { (c)-[:PARENT]->() } > 1 AS isMerge
           ORDER BY c.at DESC, c.hash`,
    parameters: (random) => ({ hash: hashOf(random.between(COMMIT_COUNT / 2, COMMIT_COUNT)) }),
  },
  {
    name: "Outside contributors of an organisation",
    text: `MATCH (org:Team {name: $team})
           MATCH (d:Developer)-[:AUTHORED]->(c:Commit)-[:COMMITTED_TO]->(repo:Repository)<-[:OWNS]-(:Team)-[:PART_OF*0..]->(org)
           WHERE c.at > $since AND NOT EXISTS { (d)-[:MEMBER_OF]->(:Team)-[:PART_OF*0..]->(org) }
           RETURN d.login AS login, count(c) AS commits, count(DISTINCT repo) AS repositories,
                  sum(c.added + c.removed) AS lines
           ORDER BY commits DESC, login LIMIT 15`,
    parameters: (random) => ({
      team: teamName(TEAM_TREE.pickOn(random, 0, 1.5)),
      since: daysAgo(random.between(300, 1000)),
    }),
  },
  {
    name: "Footprint of a developer",
    text: `MATCH (d:Developer {login: $login})-[r]->(thing)
           WITH d, type(r) AS kind, count(*) AS links,
                max(coalesce(r.at, thing.at, thing.published, thing.opened)) AS latest
           CALL (d) {
             MATCH (d)-[:MAINTAINS|MEMBER_OF]->()<-[:MAINTAINS|MEMBER_OF]-(colleague:Developer)
             WHERE (colleague)-[:STARRED]->(:Repository)<-[:HOSTED_AT]-(:Package)<-[:MAINTAINS]-(d)
             RETURN count(DISTINCT colleague) AS admirers
           }
           RETURN kind, links, latest, admirers ORDER BY kind`,
    parameters: (random) => ({ login: loginOf(DEVELOPERS.pick(random)) }),
  },
];
