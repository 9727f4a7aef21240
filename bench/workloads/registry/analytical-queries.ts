import type { AnalyticalQuery } from "../data-set.ts";

/** These run only against Neo4j, so none has a spelling for Kuzu. */
export const ANALYTICAL: readonly AnalyticalQuery[] = [
  {
    name: "Distribution of dependency counts",
    text: `MATCH (r:Release)
           OPTIONAL MATCH (r)-[d:DEPENDS_ON]->() WHERE d.scope IN ['runtime', 'optional']
           WITH r, count(d) AS dependencies
           RETURN dependencies, count(*) AS releases, percentileDisc(r.kilobytes, 0.9) AS large, stDev(r.kilobytes) AS spread
           ORDER BY dependencies`,
  },
  {
    name: "Single points of failure",
    text: `MATCH (d:Developer)-[:MAINTAINS]->(p:Package)
           WITH p, collect(d) AS maintainers WHERE size(maintainers) = 1
           WITH p, maintainers[0] AS only WHERE only.twoFactor = false
           MATCH (p)<-[:RELEASE_OF]-()<-[:DEPENDS_ON*1..2]-(:Latest)-[:RELEASE_OF]->(user:Package)
           RETURN only.login AS login, count(DISTINCT user) AS dependents ORDER BY dependents DESC, login LIMIT 10`,
  },
  {
    name: "Licence conflicts",
    text: `MATCH (mine:Licence)<-[:LICENSED_UNDER]-(r:Latest)-[:DEPENDS_ON {scope: 'runtime'}]->(middle:Release),
                 (middle)-[:DEPENDS_ON {scope: 'runtime'}]->(far:Release)-[:LICENSED_UNDER]->(theirs:Licence)
           WHERE theirs.copyleft AND NOT mine.copyleft
             AND NOT EXISTS { (middle)-[:LICENSED_UNDER]->(:Licence {copyleft: true}) }
           RETURN mine.name, theirs.name, count(DISTINCT r) AS releases ORDER BY mine.name, theirs.name`,
  },
  {
    name: "Diamonds with two versions",
    text: `MATCH (top:Latest)-[:DEPENDS_ON]->(direct:Release)-[:RELEASE_OF]->(p:Package),
                 (top)-[:DEPENDS_ON]->(:Release)-[:DEPENDS_ON]->(indirect:Release)-[:RELEASE_OF]->(p)
           WHERE top.published >= datetime('2024-09-01T00:00:00Z')
             AND split(direct.version, '.')[0] <> split(indirect.version, '.')[0]
           RETURN p.name AS name, count(DISTINCT top) AS conflicts ORDER BY conflicts DESC, name LIMIT 15`,
  },
  {
    name: "Suspicious releases",
    text: `MATCH (d:Developer)-[:PUBLISHED]->(r:Release)-[:RELEASE_OF]->(p:Package)
           WHERE NOT (d)-[:MAINTAINS]->(p)
           RETURN p.name AS package, r.version AS version, 'stranger' AS sign
           UNION
           MATCH (p:Package)<-[:RELEASE_OF]-(r:Release)-[:SUPERSEDES]->(before:Release)
           WHERE r.kilobytes > 2 * before.kilobytes
           RETURN p.name AS package, r.version AS version, 'growth' AS sign
           UNION
           MATCH (new:Licence)<-[:LICENSED_UNDER]-(r:Release)-[:SUPERSEDES]->()-[:LICENSED_UNDER]->(old:Licence),
                 (r)-[:RELEASE_OF]->(p:Package)
           WHERE new.copyleft <> old.copyleft
           RETURN p.name AS package, r.version AS version, 'licence' AS sign`,
  },
  {
    name: "Share of each language by year",
    text: `UNWIND range(2022, 2024) AS year
           CALL (year) {
             MATCH (c:Commit) WHERE c.at.year = year RETURN count(c) AS total
           }
           WITH year, total, datetime({year: year}) AS first, datetime({year: year + 1}) AS next
           MATCH (c:Commit)-[:COMMITTED_TO]->(repo:Repository)
           WHERE c.at >= first AND c.at < next
           RETURN year, repo.language AS language, 1.0 * count(c) / max(total) AS share ORDER BY year, language`,
  },
  {
    name: "Stale dependencies",
    text: `MATCH (:Latest)-[d:DEPENDS_ON]->(used:Release)
           WHERE d.pinned
           MATCH lag = (used)<-[:SUPERSEDES*0..]-(newest:Latest)
           RETURN d.scope AS scope, count(*) AS pins, avg(length(lag)) AS releasesBehind,
                  max(newest.published.epochSeconds - used.published.epochSeconds) / 86400 AS mostDaysBehind
           ORDER BY scope`,
  },
  {
    name: "Dependence between mail domains",
    text: `MATCH (a:Developer)-[:PUBLISHED]->(r:Release)-[:DEPENDS_ON]->(:Release)<-[:PUBLISHED]-(b:Developer)
           WHERE r.published >= datetime('2024-01-01T00:00:00Z') AND a.email =~ '.+@[a-m].*'
           WITH split(a.email, '@')[1] AS user, split(b.email, '@')[1] AS supplier
           WHERE user <> supplier
           RETURN user, supplier, count(*) AS links ORDER BY links DESC, user, supplier LIMIT 20`,
  },
  {
    name: "Forks that outshine their origin",
    text: `MATCH (fork:Repository)-[:FORK_OF*]->(origin:Repository)
           WHERE COUNT { (fork)<-[:STARRED]-() } > COUNT { (origin)<-[:STARRED]-() }
           OPTIONAL MATCH (fork)<-[:COMMITTED_TO]-(:Commit)<-[:AUTHORED]-(d:Developer)-[:AUTHORED]->(:Commit)-[:COMMITTED_TO]->(origin)
           WITH fork, origin, count(DISTINCT d) AS movers
           OPTIONAL MATCH (origin)<-[:FILED_IN]-(i:Issue) WHERE i.closed IS NULL
           RETURN fork.url, origin.url, movers, count(i) AS openIssues
           ORDER BY movers DESC, openIssues DESC, fork.url, origin.url LIMIT 20`,
  },
  {
    name: "Fixes that were never released",
    text: `MATCH (i:Issue)<-[:FIXES]-(c:Commit)-[:COMMITTED_TO]->(repo:Repository)
           WHERE i.kind IN ['bug', 'security']
           WITH repo, max(c.at) AS lastFix, count(i) AS fixes
           MATCH (repo)<-[:HOSTED_AT]-(p:Package)
           WHERE all(time IN [(p)<-[:RELEASE_OF]-(r) | r.published] WHERE time < lastFix)
           OPTIONAL MATCH (repo)<-[:OWNS]-(:Team)-[:PART_OF*0..]->(org:Team) WHERE NOT (org)-[:PART_OF]->()
           RETURN coalesce(org.name, 'independent') AS owner, count(p) AS packages, sum(fixes) AS fixes,
                  sum(p.downloads) AS downloads
           ORDER BY packages DESC, owner LIMIT 15`,
  },
];
