import type { AnalyticalQuery } from "../data-set.ts";

export const ANALYTICAL: readonly AnalyticalQuery[] = [
  {
    name: "Volume by channel and size",
    text: `MATCH ()-[t:TRANSFER]->()
           WITH t, CASE WHEN t.amount < 100 THEN 'small' WHEN t.amount < 5000 THEN 'medium' ELSE 'large' END AS band
           RETURN t.channel AS channel, band, count(*) AS transfers, sum(t.amount) AS volume, max(t.at) AS latest
           ORDER BY channel, band`,
  },
  {
    name: "Cross-border corridors",
    text: `MATCH (origin:Country)<-[:BASED_IN]-(:Bank)<-[:AT_BANK]-(a:Account)
           MATCH (destination:Country)<-[:BASED_IN]-(:Bank)<-[:AT_BANK]-(b:Account)
           MATCH (a)-[t:TRANSFER]->(b)
           WHERE origin <> destination AND t.at >= datetime('2024-10-01T00:00:00Z')
           RETURN origin.name, destination.name, count(t) AS transfers, sum(t.amount) AS volume
           ORDER BY transfers DESC, origin.name, destination.name LIMIT 20`,
  },
  {
    name: "Laundering rings",
    text: `MATCH (a:Account)-[x:TRANSFER]->(b:Account)-[y:TRANSFER]->(c:Account)-[z:TRANSFER]->(a)
           WHERE x.amount > 5000 AND y.amount > 0.9 * x.amount AND z.amount > 0.9 * y.amount
             AND x.at < y.at AND y.at < z.at AND z.at < x.at + duration({days: 7})
           RETURN a.iban, b.iban, c.iban, x.amount - z.amount AS lost, x.reference, y.reference, z.reference`,
    kuzu: `MATCH (a:Account)-[x:TRANSFER]->(b:Account)-[y:TRANSFER]->(c:Account)
           WHERE x.amount > 5000 AND y.amount > 0.9 * x.amount AND x.at < y.at
           WITH a, b, c, x, y
           MATCH (c)-[z:TRANSFER]->(a)
           WHERE z.amount > 0.9 * y.amount AND y.at < z.at AND z.at < x.at + interval('7 days')
           RETURN a.iban, b.iban, c.iban, x.amount - z.amount AS lost, x.reference, y.reference, z.reference`,
  },
  {
    name: "Money mules",
    text: `MATCH (a:Account)<-[i:TRANSFER]-(sender:Account)
           WHERE a.kind <> 'business'
           WITH a, sum(i.amount) AS received, count(DISTINCT sender) AS senders
           WHERE senders >= 4 AND received > 8000
           MATCH (a)-[o:TRANSFER]->()
           WITH a, received, senders, sum(o.amount) AS sent
           WHERE abs(sent - received) < 0.1 * received
           RETURN a.iban AS iban, senders, received, sent ORDER BY senders DESC, iban LIMIT 30`,
    kuzu: `MATCH (a:Account)<-[i:TRANSFER]-(sender:Account)
           WHERE a.kind <> 'business'
           WITH a, sum(i.amount) AS received, count(DISTINCT sender.id) AS senders
           WHERE senders >= 4 AND received > 8000
           MATCH (a)-[o:TRANSFER]->(:Account)
           WITH a.iban AS iban, received, senders, sum(o.amount) AS sent
           WHERE abs(sent - received) < 0.1 * received
           RETURN iban, senders, received, sent ORDER BY senders DESC, iban LIMIT 30`,
  },
  {
    name: "Chargeback rates",
    text: `MATCH (c:Country)<-[:BASED_IN]-(m:Merchant)<-[p:PAID]-(:Card)
           WITH c.name AS country, m.category AS category, count(p) AS payments,
                sum(CASE WHEN p.status = 'chargeback' THEN 1 ELSE 0 END) AS chargebacks, avg(p.amount) AS ticket
           WHERE payments >= 500
           RETURN country, category, payments, 10000 * chargebacks / payments AS basisPoints, ticket
           ORDER BY basisPoints DESC, country, category LIMIT 20`,
  },
  {
    name: "Two steps from sanctions",
    text: `MATCH (:Sanctioned)-[:HOLDS]->(s:Account)
           WITH collect(DISTINCT s) AS sanctioned
           UNWIND sanctioned AS s
           MATCH (s)-[:TRANSFER*1..2]->(a:Account)-[:AT_BANK]->(bank:Bank)
           WHERE NOT a IN sanctioned AND NOT (a)<-[:RAISED_ON]-(:Alert)
           RETURN bank.name AS name, count(DISTINCT a) AS unwatched ORDER BY unwatched DESC, name LIMIT 15`,
    kuzu: `MATCH (p:Person)-[:HOLDS]->(s:Account) WHERE p.sublabel = 'Sanctioned'
           WITH DISTINCT s
           MATCH (s)-[:TRANSFER* SHORTEST 1..2]->(a:Account)
           WITH DISTINCT a
           MATCH (a)-[:AT_BANK]->(bank:Bank)
           WHERE NOT EXISTS { MATCH (q:Person)-[:HOLDS]->(a) WHERE q.sublabel = 'Sanctioned' }
             AND NOT EXISTS { MATCH (a)<-[:RAISED_ON]-(:Alert) }
           RETURN bank.name AS name, count(*) AS unwatched ORDER BY unwatched DESC, name LIMIT 15`,
  },
  {
    name: "Transfers between users of a device",
    text: `MATCH (p:Person)-[:USED]->(d:Device)<-[:USED]-(q:Person),
                 (p)-[:HOLDS]->(:Account)-[t:TRANSFER]->(:Account)<-[:HOLDS]-(q)
           WHERE NOT EXISTS { MATCH (p)-[:LIVES_AT]->(:Address)<-[:LIVES_AT]-(q) }
           RETURN d.platform AS platform, count(DISTINCT d) AS devices, count(*) AS transfers, sum(t.amount) AS volume
           ORDER BY platform`,
    kuzu: `MATCH (p:Person)-[:USED]->(d:Device)<-[:USED]-(q:Person),
                 (p)-[:HOLDS]->(:Account)-[t:TRANSFER]->(:Account)<-[:HOLDS]-(q)
           WHERE p.id <> q.id AND NOT EXISTS { MATCH (p)-[:LIVES_AT]->(:Address)<-[:LIVES_AT]-(q) }
           WITH d.platform AS platform, count(*) AS transfers, sum(t.amount) AS volume, count(DISTINCT d.id) AS devices
           RETURN platform, devices, transfers, volume ORDER BY platform`,
  },
  {
    name: "Card takings of each group",
    text: `MATCH (top:Company) WHERE NOT EXISTS { (top)-[:SUBSIDIARY_OF]->() }
           CALL {
             WITH top
             MATCH (top)<-[:SUBSIDIARY_OF*0..4]-(:Company)-[:OPERATES]->(m:Merchant)<-[p:PAID {status: 'settled'}]-()
             RETURN count(DISTINCT m) AS merchants, sum(p.amount) AS takings
           }
           RETURN top.name AS name, top.sector AS sector, merchants, takings ORDER BY takings DESC, name LIMIT 10`,
    kuzu: `MATCH (top:Company) WHERE NOT EXISTS { MATCH (top)-[:SUBSIDIARY_OF]->(:Company) }
           MATCH (top)<-[:SUBSIDIARY_OF*0..4]-(c:Company)
           WITH top, c
           MATCH (c)-[:OPERATES]->(m:Merchant)<-[p:PAID {status: 'settled'}]-(:Card)
           WITH top.name AS name, top.sector AS sector, sum(p.amount) AS takings, count(DISTINCT m.id) AS merchants
           RETURN name, sector, merchants, takings ORDER BY takings DESC, name LIMIT 10`,
  },
  {
    name: "Duplicate customers",
    text: `MATCH (a:Person), (b:Person)
           WHERE a.lastName = b.lastName AND a.born = b.born AND a.id < b.id AND a.riskScore >= 0.2
           RETURN a.email AS first, b.email AS second, a.born AS born, a.firstName = b.firstName AS sameFirstName
           ORDER BY first, second`,
  },
  {
    name: "Common point of compromise",
    text: `MATCH (card:Card)-[bad:PAID]->(:Merchant)
           WHERE bad.status = 'chargeback' AND bad.at >= datetime('2024-07-01T00:00:00Z')
           MATCH (card)-[earlier:PAID]->(m:Merchant)
           WHERE earlier.at < bad.at AND earlier.at >= bad.at - duration('P30D')
           WITH m, count(DISTINCT card) AS victims
           WHERE victims >= 5
           RETURN m.name AS merchant, victims, COUNT { MATCH (m)<-[:PAID]-(:Card) } AS payments
           ORDER BY victims DESC, merchant LIMIT 20`,
    kuzu: `MATCH (card:Card)-[bad:PAID]->(:Merchant)
           WHERE bad.status = 'chargeback' AND bad.at >= datetime('2024-07-01T00:00:00Z')
           MATCH (card)-[earlier:PAID]->(m:Merchant)
           WHERE earlier.at < bad.at AND earlier.at >= bad.at - interval('30 days')
           WITH m, count(DISTINCT card.id) AS victims
           WHERE victims >= 5
           RETURN m.name AS merchant, victims, COUNT { MATCH (m)<-[:PAID]-(:Card) } AS payments
           ORDER BY victims DESC, merchant LIMIT 20`,
  },
];
