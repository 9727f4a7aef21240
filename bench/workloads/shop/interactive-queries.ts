import type { InteractiveQuery } from "../data-set.ts";
import { daysAgo } from "../generation/time.ts";
import { commonWord } from "../generation/words.ts";
import {
  brandName,
  BRANDS,
  CATEGORY_TREE,
  categoryName,
  COLOURS,
  CUSTOMERS,
  emailOf,
  PRODUCTS,
  REGION_TREE,
  regionName,
  skuOf,
} from "./schema.ts";

export const INTERACTIVE: readonly InteractiveQuery[] = [
  {
    name: "Product page",
    text: `MATCH (p:Product {sku: $sku})-[:MADE_BY]->(brand:Brand)
           CALL (p) {
             MATCH (p)<-[:RATES]-(r:Review) RETURN count(r) AS reviews, avg(r.stars) AS stars
           }
           RETURN p {.name, .price, .colour, .launched} AS product, brand.name, reviews, stars,
                  [(p)-[:IN_CATEGORY]->()-[:CHILD_OF*0..]->(c:Category) | c.name] AS categories,
                  COLLECT {
                    MATCH (s:Seller)-[o:OFFERS]->(p)
                    RETURN {seller: s.name, price: o.price} AS offer ORDER BY o.price, s.id LIMIT 3
                  } AS offers,
                  COLLECT {
                    MATCH (c:Customer)-[:WROTE]->(r:Review)-[:RATES]->(p) WHERE r.text IS NOT NULL
                    RETURN c.name + ': ' + r.text AS quote ORDER BY r.helpful DESC, r.id LIMIT 3
                  } AS quotes,
                  EXISTS { MATCH (p)<-[s:STOCKS]-() WHERE s.quantity > 0 } AS inStock`,
    parameters: (random) => ({ sku: skuOf(PRODUCTS.pick(random)) }),
  },
  {
    name: "Browse a category",
    text: `MATCH (p:Product)
           WHERE p.price >= $least AND p.price <= $most AND p.colour IN $colours AND NOT p:Discontinued
           MATCH (p)-[:IN_CATEGORY]->(:Category)-[:CHILD_OF*0..]->(:Category {name: $category})
           WITH DISTINCT p
           OPTIONAL MATCH (p)<-[:RATES]-(r:Review)
           RETURN p.sku AS sku, p.name AS name, p.price AS price, count(r) AS reviews, avg(r.stars) AS stars
           ORDER BY reviews DESC, price, sku LIMIT 24`,
    parameters: (random) => ({
      category: categoryName(CATEGORY_TREE.pickOn(random, random.between(1, 3))),
      least: 5 * random.below(5),
      most: 50 * random.between(1, 6),
      colours: random.distinct(3, () => random.oneOf(COLOURS, 2)),
    }),
  },
  {
    name: "Bought together",
    text: `MATCH (p:Product {id: $product})<-[:INCLUDES]-(o:Purchase)-[:INCLUDES]->(other:Product)
           WHERE o.status <> 'cancelled' AND NOT other:Discontinued
           WITH p, other, count(*) AS baskets ORDER BY baskets DESC, other.id LIMIT 8
           RETURN other.sku, other.name, baskets, exists((other)-[:ACCESSORY_FOR]-(p)) AS isAccessory
           ORDER BY baskets DESC, other.sku`,
    parameters: (random) => ({ product: PRODUCTS.pick(random) }),
  },
  {
    name: "Recommendations",
    text: `MATCH (me:Customer {email: $email})-[:PLACED]->(:Purchase)-[:INCLUDES]->(p:Product)
           WITH me, collect(DISTINCT p) AS owned
           UNWIND owned AS p
           MATCH (p)<-[:INCLUDES]-(:Purchase)<-[:PLACED]-(peer:Customer) WHERE peer <> me
           WITH owned, peer, count(DISTINCT p) AS overlap ORDER BY overlap DESC, peer.id LIMIT 30
           MATCH (peer)-[:PLACED]->()-[:INCLUDES]->(suggestion:Product)
           WHERE NOT suggestion IN owned
           RETURN suggestion.sku AS sku, sum(overlap) AS score ORDER BY score DESC, sku LIMIT 10`,
    parameters: (random) => ({ email: emailOf(CUSTOMERS.pick(random)) }),
  },
  {
    name: "Order history",
    text: `MATCH (c:Customer)-[:PLACED]->(o:Purchase)
           WHERE c.id = $customer AND o.placed < $before
           WITH o ORDER BY o.placed DESC, o.id LIMIT 10
           MATCH (o)-[line:INCLUDES]->(p:Product)
           OPTIONAL MATCH (o)-[back:RETURNED]->(p)
           OPTIONAL MATCH (o)-[:REDEEMED]->(coupon:Coupon)
           RETURN o.id AS id, toString(date(o.placed)) AS day, o.status AS status, coupon.code AS coupon,
                  collect({name: p.name, quantity: line.quantity, returned: back.reason}) AS lines,
                  sum(line.quantity * line.unitPrice) AS total
           ORDER BY id DESC`,
    parameters: (random) => ({ customer: CUSTOMERS.pick(random), before: daysAgo(random.below(100)) }),
  },
  {
    name: "Search as you type",
    text: `MATCH (p:Product)-[:MADE_BY]->(b:Brand)
           WHERE p.name STARTS WITH $prefix OR p.sku = $sku
           WITH p, b, COUNT { (p)<-[:VIEWED]-() } AS views
           RETURN p.name AS name, b.name AS brand, views ORDER BY views DESC, p.id LIMIT 10`,
    parameters: (random) => ({ prefix: commonWord(random).slice(0, 4), sku: skuOf(PRODUCTS.pick(random)) }),
  },
  {
    name: "Warehouses for a basket",
    text: `MATCH (:Customer {id: $customer})-[:LIVES_IN]->(home:Region)
           UNWIND $skus AS sku
           MATCH (w:Warehouse)-[s:STOCKS]->(p:Product) WHERE p.sku = sku AND s.quantity > 0
           WITH home, w, collect(sku) AS available
           MATCH (w)-[:LOCATED_IN]->(site:Region)
           RETURN w.code AS code, [sku IN $skus WHERE NOT sku IN available] AS missing,
                  EXISTS { (home)-[:PART_OF*0..2]->(:Region)<-[:PART_OF*0..2]-(site) } AS isNear
           ORDER BY size(missing), isNear DESC, code LIMIT 5`,
    parameters: (random) => ({
      customer: CUSTOMERS.pick(random),
      skus: random.distinct(6, () => skuOf(PRODUCTS.pick(random))),
    }),
  },
  {
    name: "Buyers of a brand in a region",
    text: `MATCH (area:Region {name: $region}), (brand:Brand {name: $brand})
           MATCH (area)<-[:PART_OF*0..]-(:Region)<-[:LIVES_IN]-(c:Customer)-[:PLACED]->(o:Purchase)
           MATCH (o)-[line:INCLUDES]->(p:Product)-[:MADE_BY]->(brand)
           WHERE o.placed >= $since AND NOT (o)-[:RETURNED]->(p)
           RETURN c.email AS email, sum(line.quantity) AS units, max(o.placed) AS latest
           ORDER BY units DESC, latest DESC, email LIMIT 20`,
    parameters: (random) => ({
      region: regionName(REGION_TREE.pickOn(random, random.below(2), 1.5)),
      brand: brandName(BRANDS.pick(random)),
      since: daysAgo(random.between(180, 720)),
    }),
  },
  {
    name: "Referral earnings",
    text: `MATCH path = (:Customer {id: $customer})-[:REFERRED*1..4]->(friend:Customer)
           OPTIONAL MATCH (friend)-[:PLACED]->(o:Purchase {status: 'delivered'})
           WHERE o.delivered >= date($since)
           WITH length(path) AS level, friend, sum(o.total) AS spent
           RETURN level, count(friend) AS friends, sum(spent) * 0.05 / level AS commission ORDER BY level`,
    parameters: (random) => ({ customer: random.skewed(2000, 1.5), since: `2024-0${random.between(1, 10)}-01` }),
  },
  {
    name: "Trending now",
    text: `MATCH (o:Purchase) WHERE o.placed <= $now
           WITH o ORDER BY o.placed DESC, o.id DESC LIMIT 300
           MATCH (o)-[line:INCLUDES]->(p:Product)-[:IN_CATEGORY]->(c:Category)
           RETURN c.name AS category, sum(line.quantity) AS units, count(DISTINCT p) AS products
           ORDER BY units DESC, category LIMIT 10`,
    parameters: (random) => ({ now: daysAgo(random.below(365)) }),
  },
];
