import type { InteractiveQuery } from "../data-set.ts";
import type { Sampler } from "../generation/sampler.ts";
import { daysAgo } from "../generation/time.ts";
import { COUNTRIES } from "../generation/words.ts";
import { ACCOUNTS, COMPANY_TREE, companyName, emailOf, ibanOf, merchantName, MERCHANTS, PEOPLE } from "./schema.ts";

/** An account is looked at about as often as it sends money. */
const account = (random: Sampler): number => ACCOUNTS.pick(random, 1.6);
const busyAccount = (random: Sampler): number => ACCOUNTS.atRank(random.between(100, 5000));

/** A time window of so many days. */
function period(random: Sampler, days: number): { from: Date; to: Date } {
  const end = random.below(366 - days);
  return { from: daysAgo(end + days), to: daysAgo(end) };
}

function twoPeople(random: Sampler): { first: number; second: number } {
  const first = random.below(PEOPLE.size);
  return { first, second: (first + random.between(1, PEOPLE.size)) % PEOPLE.size };
}

export const INTERACTIVE: readonly InteractiveQuery[] = [
  {
    name: "Account statement",
    text: `MATCH (a:Account {iban: $iban})-[t:TRANSFER]-(other:Account)
           WHERE $from <= t.at < $to
           OPTIONAL MATCH (other)<-[:HOLDS]-(holder)
           WITH a, t, other, collect(coalesce(holder.name, holder.firstName + ' ' + holder.lastName)) AS names
           RETURN t.reference AS reference, t.at AS at, other.iban AS counterparty, names,
                  CASE WHEN startNode(t) = a THEN -t.amount ELSE t.amount END AS amount
           ORDER BY at DESC, reference LIMIT 50`,
    parameters: (random) => ({ iban: ibanOf(account(random)), ...period(random, 180) }),
  },
  {
    name: "Customer overview",
    text: `MATCH (p:Person) WHERE p.email = toLower($email)
           OPTIONAL MATCH (p)-[:HOLDS]->(a:Account)-[:AT_BANK]->(bank:Bank)
           OPTIONAL MATCH (a)<-[:DRAWS_ON]-(card:Card)
           OPTIONAL MATCH (a)<-[:RAISED_ON]-(alert:Alert) WHERE alert.closed IS NULL
           OPTIONAL MATCH (p)-[:USED]->(d:Device)
           OPTIONAL MATCH (card)-[pay:PAID]->(m:Merchant) WHERE pay.at >= $since
           RETURN p.lastName, p.born, collect(DISTINCT a {.iban, .balance, bank: bank.name}) AS accounts,
                  count(DISTINCT card) AS cards, count(DISTINCT alert) AS openAlerts,
                  collect(DISTINCT d.platform) AS platforms, collect(DISTINCT m.category) AS spendsOn`,
    parameters: (random) => ({ email: emailOf(PEOPLE.pick(random)).toUpperCase(), since: daysAgo(90) }),
  },
  {
    name: "Follow the money",
    text: `MATCH path = (source:Account {id: $account})-[hops:TRANSFER*1..3]->(target:Account)
           WHERE all(t IN hops WHERE t.amount >= $least AND t.at >= $since)
             AND all(i IN range(0, size(hops) - 2) WHERE hops[i].at < hops[i + 1].at)
           RETURN target.iban AS iban, min(length(path)) AS steps, count(*) AS routes, max(last(hops).amount) AS largest
           ORDER BY routes DESC, iban LIMIT 20`,
    parameters: (random) => ({ account: busyAccount(random), least: 100 * random.between(2, 6), since: daysAgo(240) }),
  },
  {
    name: "Link between two people",
    text: `MATCH (a:Person {id: $first}), (b:Person {id: $second})
           MATCH p = allShortestPaths((a)-[:USED|LIVES_AT|DIRECTS|HOLDS|TRANSFER*..8]-(b))
           RETURN length(p) AS hops, count(*) AS paths`,
    parameters: twoPeople,
  },
  {
    name: "Shared identity",
    text: `MATCH (p:Person {id: $person})-[:USED|LIVES_AT]->(shared)<-[:USED|LIVES_AT]-(other:Person)
           WITH other, collect(labels(shared)[0]) AS through
           RETURN other.email AS email, through, other.riskScore AS risk,
                  EXISTS { (other)-[:HOLDS]->(:Frozen) } AS hasFrozenAccount,
                  COUNT { MATCH (other)-[:HOLDS]->()-[:TRANSFER]->()<-[:RAISED_ON]-(x:Alert) WHERE x.severity >= 4 } AS alerts
           ORDER BY alerts DESC, email`,
    parameters: (random) => ({ person: PEOPLE.pick(random) }),
  },
  {
    name: "Exposure of a group to a country",
    text: `MATCH (top:Company {name: $company})<-[:SUBSIDIARY_OF*0..]-(c:Company)-[:HOLDS]->(:Account)-[t:TRANSFER]->(:Account)
                 -[:AT_BANK]->(bank:Bank)-[:BASED_IN]->(:Country {name: $country})
           RETURN c.name AS company, bank.name AS bank, count(t) AS transfers, sum(t.amount) AS total
           ORDER BY company, bank`,
    parameters: (random) => ({
      company: companyName(COMPANY_TREE.pickOn(random, 0, 2)),
      country: random.oneOf(COUNTRIES, 2),
    }),
  },
  {
    name: "Beneficial owners of payees",
    text: `MATCH (a:Account) WHERE a.id IN $accounts
           MATCH (a)-[:TRANSFER]->(payee:Account)<-[:HOLDS]-(c:Company)
           WITH DISTINCT c
           MATCH chain = (c)-[:SUBSIDIARY_OF*0..]->(top:Company)
           WHERE NOT (top)-[:SUBSIDIARY_OF]->(:Company)
           WITH c, top, reduce(share = 1.0, r IN relationships(chain) | share * r.stake) AS share
           WHERE share > 0.2501
           RETURN c.name AS company, top.name AS owner, share,
                  [(d:Person)-[:DIRECTS]->(top) WHERE d.riskScore > 0.3 OR d:Sanctioned | d.email] AS riskyDirectors
           ORDER BY company`,
    parameters: (random) => ({ accounts: random.distinct(10, () => account(random)) }),
  },
  {
    name: "Merchant dashboard",
    text: `MATCH (m:Merchant {name: $merchant})<-[p:PAID]-(card:Card)
           WHERE p.at >= $from AND p.at < $to
           WITH date.truncate('week', p.at) AS week, p, card
           RETURN week, count(*) AS payments, count(DISTINCT card) AS cards,
                  sum(CASE p.status WHEN 'settled' THEN p.amount ELSE 0.0 END) AS takings,
                  percentileCont(p.amount, 0.5) AS typical
           ORDER BY week`,
    parameters: (random) => ({ merchant: merchantName(MERCHANTS.pick(random)), ...period(random, 91) }),
  },
  {
    name: "Alert inbox",
    text: `MATCH (alert:Alert)-[:RAISED_ON]->(a:Account)
           WITH alert, a
           WHERE alert.raised > $to - duration({days: 7}) AND alert.raised <= $to
             AND alert.closed IS NULL AND (alert.severity >= 3 OR a:Frozen)
           CALL (a, alert) {
             OPTIONAL MATCH (a)-[t:TRANSFER]->(b:Account)
             WHERE t.at <= alert.raised AND t.at > alert.raised - duration('P30D')
             RETURN sum(t.amount) AS sent, count(DISTINCT b) AS payees
           }
           RETURN alert.id, alert.rule, alert.severity, a.iban, sent, payees
           ORDER BY alert.severity DESC, alert.raised DESC, alert.id LIMIT 25`,
    parameters: (random) => ({ to: daysAgo(random.below(350)) }),
  },
  {
    name: "Round trips through an account",
    text: `MATCH (a:Account {iban: $iban})-[t1:TRANSFER]->(b)-[t2:TRANSFER]->(c)-[t3:TRANSFER]->(d)-[t4:TRANSFER]->(a)
           WHERE t1.at < t2.at AND t2.at < t3.at AND t3.at < t4.at AND a <> c AND b <> d
           RETURN b.iban AS firstHop, d.iban AS lastHop, count(*) AS trips, max(t4.amount) AS returned
           ORDER BY trips DESC, firstHop, lastHop LIMIT 10`,
    parameters: (random) => ({ iban: ibanOf(ACCOUNTS.atRank(random.between(50, 600))) }),
  },
];
