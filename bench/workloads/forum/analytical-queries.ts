import type { AnalyticalQuery } from "../data-set.ts";

export const ANALYTICAL: readonly AnalyticalQuery[] = [
  {
    name: "Posts by month and client",
    text: `MATCH (p:Post)
           WHERE p.created >= datetime('2023-01-01T00:00:00Z')
           RETURN p.created.year AS year, p.created.month AS month, p.client AS client, count(*) AS posts,
                  count(p.edited) AS edited, avg(size(p.body)) AS meanLength, avg(p.toxicity) AS meanToxicity
           ORDER BY year, month, client`,
    kuzu: `MATCH (p:Post)
           WHERE p.created >= datetime('2023-01-01T00:00:00Z')
           RETURN date_part('year', p.created) AS year, date_part('month', p.created) AS month, p.client AS client,
                  count(*) AS posts, count(p.edited) AS edited, avg(size(p.body)) AS meanLength,
                  avg(p.toxicity) AS meanToxicity
           ORDER BY year, month, client`,
  },
  {
    name: "Activity of each section",
    text: `MATCH (section:Board) WHERE NOT (section)-[:SUB_BOARD_OF]->()
           MATCH (section)<-[:SUB_BOARD_OF*0..]-(:Board)<-[:IN_BOARD]-(t:Thread)<-[:IN_THREAD]-(p:Post)<-[:WROTE]-(u:User)
           WHERE p.created >= datetime('2024-01-01T00:00:00Z')
           RETURN section.name AS name, count(DISTINCT t) AS threads, count(p) AS posts, count(DISTINCT u) AS authors
           ORDER BY posts DESC, name`,
    kuzu: `MATCH (section:Board) WHERE NOT EXISTS { MATCH (section)-[:SUB_BOARD_OF]->(:Board) }
           MATCH (section)<-[:SUB_BOARD_OF*0..5]-(b:Board)
           WITH section, b
           MATCH (b)<-[:IN_BOARD]-(t:Thread)<-[:IN_THREAD]-(p:Post)<-[:WROTE]-(u:User)
           WHERE p.created >= datetime('2024-01-01T00:00:00Z')
           WITH section.name AS name, count(*) AS posts, count(DISTINCT t.id) AS threads, count(DISTINCT u.id) AS authors
           RETURN name, threads, posts, authors ORDER BY posts DESC, name`,
  },
  {
    name: "Mutual upvoters",
    text: `MATCH (a:User)-[v:UPVOTED]->(p:Post)<-[:WROTE]-(b:User), (b)-[w:UPVOTED]->(q:Post)<-[:WROTE]-(a)
           WHERE a.id < b.id AND a.language = 'de'
             AND v.at >= datetime('2024-07-01T00:00:00Z') AND w.at >= datetime('2024-07-01T00:00:00Z')
           WITH a, b, count(DISTINCT p) AS given, count(DISTINCT q) AS received
           RETURN a.handle AS first, b.handle AS second, given, received
           ORDER BY given * received DESC, first, second LIMIT 20`,
  },
  {
    name: "Tags that go together",
    text: `MATCH (a:Tag)<-[:TAGGED]-(t:Thread)-[:TAGGED]->(b:Tag)
           WHERE a.name < b.name
           WITH a, b, count(t) AS together, sum(t.views) AS views
           WHERE together >= 10
           RETURN a.name, b.name, together, views ORDER BY together DESC, a.name, b.name LIMIT 25`,
  },
  {
    name: "Lurkers by country",
    text: `MATCH (u:User)-[:LIVES_IN]->(:City)-[:IN_COUNTRY]->(c:Country)
           WHERE EXISTS { MATCH (u)-[v:UPVOTED]->(:Post) WHERE v.at >= datetime('2024-01-01T00:00:00Z') }
             AND NOT EXISTS { MATCH (u)-[:WROTE]->(p:Post) WHERE p.created >= datetime('2024-01-01T00:00:00Z') }
           RETURN c.name AS country, count(*) AS lurkers, avg(u.reputation) AS reputation, min(u.birthday) AS oldest
           ORDER BY lurkers DESC, country`,
  },
  {
    name: "Deepest arguments",
    text: `MATCH chain = (last:Post)-[:REPLY_TO*4..]->(opening:Post)
           WHERE last.toxicity > 0.5 AND NOT (opening)-[:REPLY_TO]->()
           MATCH (opening)-[:IN_THREAD]->(t:Thread)
           RETURN t.id AS id, t.title AS title, max(length(chain)) AS depth, count(*) AS heated
           ORDER BY depth DESC, heated DESC, id LIMIT 10`,
    kuzu: `MATCH (last:Post)-[chain:REPLY_TO*4..30]->(opening:Post)
           WHERE last.toxicity > 0.5 AND NOT EXISTS { MATCH (opening)-[:REPLY_TO]->(:Post) }
           MATCH (opening)-[:IN_THREAD]->(t:Thread)
           RETURN t.id AS id, t.title AS title, max(length(chain)) AS depth, count(*) AS heated
           ORDER BY depth DESC, heated DESC, id LIMIT 10`,
  },
  {
    name: "Circles of three in a city",
    text: `MATCH (city:City)-[:IN_COUNTRY]->(:Country {name: 'Spain'})
           MATCH (a:User)-[:LIVES_IN]->(city)
           MATCH (b:User)-[:LIVES_IN]->(city)
           MATCH (a)-[:FOLLOWS]->(b)-[:FOLLOWS]->(c:User)-[:FOLLOWS]->(a)
           RETURN city.name AS name, count(*) AS circles, count(DISTINCT c) AS thirdParties
           ORDER BY circles DESC, name LIMIT 10`,
  },
  {
    name: "Votes from followers",
    text: `MATCH (voter:User)-[v:UPVOTED]->(:Post)<-[:WROTE]-(author:User)
           WHERE v.at >= datetime('2024-06-01T00:00:00Z') AND v.at < datetime('2024-12-01T00:00:00Z')
           OPTIONAL MATCH (voter)-[f:FOLLOWS]->(author)
           WITH author.language AS language, count(*) AS votes, count(f) AS fromFollowers
           RETURN language, votes, 100.0 * fromFollowers / votes AS percent ORDER BY language`,
    kuzu: `MATCH (voter:User)-[v:UPVOTED]->(:Post)<-[:WROTE]-(author:User)
           WHERE v.at >= datetime('2024-06-01T00:00:00Z') AND v.at < datetime('2024-12-01T00:00:00Z')
           OPTIONAL MATCH (voter)-[f:FOLLOWS]->(author)
           WITH author.language AS language, count(*) AS votes, count(f.since) AS fromFollowers
           RETURN language, votes, 100.0 * fromFollowers / votes AS percent ORDER BY language`,
  },
  {
    name: "Time to the first answer",
    text: `MATCH (asker:User)-[:STARTED]->(t:Thread)-[:IN_BOARD]->(b:Board)
           OPTIONAL MATCH (t)<-[:IN_THREAD]-(p:Post)<-[:WROTE]-(helper:User) WHERE helper <> asker
           WITH b, t, min(p.created) AS answered
           WITH b, count(*) AS threads, count(answered) AS answeredThreads,
                avg(duration.inSeconds(t.created, answered).seconds) / 3600.0 AS hours
           WHERE threads >= 50
           RETURN b.name AS board, threads, threads - answeredThreads AS unanswered, hours
           ORDER BY unanswered DESC, board LIMIT 20`,
    kuzu: `MATCH (asker:User)-[:STARTED]->(t:Thread)-[:IN_BOARD]->(b:Board)
           OPTIONAL MATCH (t)<-[:IN_THREAD]-(p:Post)<-[:WROTE]-(helper:User) WHERE helper.id <> asker.id
           WITH b.name AS board, t.id AS thread, t.created AS created, min(p.created) AS answered
           WITH board, count(*) AS threads, count(answered) AS answeredThreads,
                avg(to_epoch_ms(answered) - to_epoch_ms(created)) / 3600000.0 AS hours
           WHERE threads >= 50
           RETURN board, threads, threads - answeredThreads AS unanswered, hours
           ORDER BY unanswered DESC, board LIMIT 20`,
  },
  {
    name: "Reach of solutions",
    text: `MATCH (tag:Tag)<-[:TAGGED]-(:Thread)<-[:IN_THREAD]-(:Solution)<-[:WROTE]-(:User)<-[:FOLLOWS]-(reader:User)
           WHERE reader.reputation >= 100
           RETURN tag.name AS name, count(*) AS impressions ORDER BY impressions DESC, name LIMIT 15`,
    kuzu: `MATCH (tag:Tag)<-[:TAGGED]-(:Thread)<-[:IN_THREAD]-(p:Post)<-[:WROTE]-(:User)<-[:FOLLOWS]-(reader:User)
           WHERE p.sublabel = 'Solution' AND reader.reputation >= 100
           RETURN tag.name AS name, count(*) AS impressions ORDER BY impressions DESC, name LIMIT 15`,
  },
];
