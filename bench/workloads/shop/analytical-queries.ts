import type { AnalyticalQuery } from "../data-set.ts";

export const ANALYTICAL: readonly AnalyticalQuery[] = [
  {
    name: "Revenue by department and quarter",
    text: `MATCH (o:Purchase)-[line:INCLUDES]->(:Product)-[:IN_CATEGORY]->(:Category)-[:CHILD_OF*]->(department:Category {depth: 0})
           WHERE o.placed.year = 2024 AND o.status <> 'cancelled'
           RETURN department.name AS name, o.placed.quarter AS quarter, sum(line.quantity * line.unitPrice) AS revenue
           ORDER BY name, quarter`,
    kuzu: `MATCH (c:Category)-[:CHILD_OF*1..5]->(department:Category {depth: 0})
           WITH c, department.name AS name
           MATCH (o:Purchase)-[line:INCLUDES]->(:Product)-[:IN_CATEGORY]->(c)
           WHERE date_part('year', o.placed) = 2024 AND o.status <> 'cancelled'
           RETURN name, date_part('quarter', o.placed) AS quarter, sum(line.quantity * line.unitPrice) AS revenue
           ORDER BY name, quarter`,
  },
  {
    name: "Best customers",
    text: `MATCH (c:Customer)-[:PLACED]->(o:Purchase)
           WHERE o.status = 'delivered'
           WITH c, count(o) AS purchases, sum(o.total) AS spent, max(o.placed) AS latest
           WHERE purchases >= 3
           MATCH (c)-[:LIVES_IN]->(r:Region)
           RETURN c.email AS email, c.segment AS segment, r.name AS region, purchases, spent, latest
           ORDER BY spent DESC, email LIMIT 50`,
  },
  {
    name: "Return rates of brands",
    text: `MATCH (b:Brand)<-[:MADE_BY]-(p:Product)<-[:INCLUDES]-(o:Purchase)
           OPTIONAL MATCH (o)-[r:RETURNED]->(p)
           WITH b.name AS brand, count(*) AS sold, count(r.reason) AS returned, collect(DISTINCT r.reason) AS reasons
           WHERE sold >= 300
           RETURN brand, sold, 1000 * returned / sold AS perThousand, reasons ORDER BY perThousand DESC, brand LIMIT 15`,
  },
  {
    name: "Brands bought together",
    text: `MATCH (o:Purchase) WHERE o.placed >= datetime('2024-07-01T00:00:00Z')
           MATCH (o)-[:INCLUDES]->(:Product)-[:MADE_BY]->(a:Brand)
           MATCH (o)-[:INCLUDES]->(:Product)-[:MADE_BY]->(b:Brand)
           WITH a, b, o WHERE a.id < b.id
           RETURN a.name AS first, b.name AS second, count(DISTINCT o) AS baskets
           ORDER BY baskets DESC, first, second LIMIT 20`,
    kuzu: `MATCH (a:Brand)<-[:MADE_BY]-(:Product)<-[:INCLUDES]-(o:Purchase)-[:INCLUDES]->(:Product)-[:MADE_BY]->(b:Brand)
           WHERE o.placed >= datetime('2024-07-01T00:00:00Z') AND a.id < b.id
           RETURN a.name AS first, b.name AS second, count(DISTINCT o.id) AS baskets
           ORDER BY baskets DESC, first, second LIMIT 20`,
  },
  {
    name: "Conversion by source",
    text: `MATCH (c:Customer)-[v:VIEWED]->(p:Product)
           WHERE v.at >= datetime('2024-11-01T00:00:00Z')
           WITH v.source AS source, EXISTS {
             MATCH (c)-[:PLACED]->(o:Purchase)-[:INCLUDES]->(p)
             WHERE o.placed > v.at AND o.placed < v.at + duration({hours: 24})
           } AS converted
           RETURN source, count(*) AS views, sum(CASE WHEN converted THEN 1 ELSE 0 END) AS conversions ORDER BY source`,
    kuzu: `MATCH (c:Customer)-[v:VIEWED]->(p:Product)
           WHERE v.at >= datetime('2024-11-01T00:00:00Z')
           OPTIONAL MATCH (c)-[:PLACED]->(o:Purchase)-[:INCLUDES]->(p)
           WITH id(v) AS view, v.source AS source,
                max(CASE WHEN o.placed > v.at AND o.placed < v.at + interval('24 hours') THEN 1 ELSE 0 END) AS converted
           RETURN source, count(*) AS views, sum(converted) AS conversions ORDER BY source`,
  },
  {
    name: "Reviews without a purchase",
    text: `MATCH (c:Customer)-[:WROTE]->(r:Review)-[:RATES]->(p:Product)
           WHERE (r.stars = 1 OR r.stars = 5) AND NOT (c)-[:PLACED]->(:Purchase)-[:INCLUDES]->(p)
           RETURN c.email AS email, count(*) AS reviews, avg(r.stars) AS stars, min(r.posted) AS first
           ORDER BY reviews DESC, email LIMIT 20`,
  },
  {
    name: "Wished for but sold out",
    text: `MATCH (p:Product) WHERE NOT p:Discontinued
           WITH p, reduce(units = 0, q IN [(p)<-[s:STOCKS]-(:Warehouse) | s.quantity] | units + q) AS stock,
                size([(p)<-[:WISHES]-(c:Premium) | c]) AS wishes
           WHERE wishes > stock
           RETURN p.sku AS sku, stock, wishes, (wishes - stock) * p.price AS missed
           ORDER BY wishes - stock DESC, sku LIMIT 25`,
    kuzu: `MATCH (p:Product)<-[:WISHES]-(c:Customer) WHERE p.sublabel IS NULL AND c.sublabel = 'Premium'
           WITH p, count(*) AS wishes
           OPTIONAL MATCH (p)<-[s:STOCKS]-(:Warehouse)
           WITH p.sku AS sku, p.price AS price, wishes, sum(coalesce(s.quantity, 0)) AS stock
           WHERE wishes > stock
           RETURN sku, stock, wishes, (wishes - stock) * price AS missed
           ORDER BY wishes - stock DESC, sku LIMIT 25`,
  },
  {
    name: "Customers who spend above average",
    text: `MATCH (c:Customer)-[:PLACED]->(o:Purchase)
           WITH c, avg(o.total) AS own
           WITH c.segment AS segment, avg(own) AS mean, collect(own) AS means
           RETURN segment, mean, size(means) AS customers, size([x IN means WHERE x > 2 * mean]) AS bigSpenders
           ORDER BY segment`,
    kuzu: `MATCH (c:Customer)-[:PLACED]->(o:Purchase)
           WITH c.id AS id, c.segment AS segment, avg(o.total) AS own
           WITH segment, avg(own) AS mean, collect(own) AS means
           UNWIND means AS x
           RETURN segment, mean, count(*) AS customers, sum(CASE WHEN x > 2 * mean THEN 1 ELSE 0 END) AS bigSpenders
           ORDER BY segment`,
  },
  {
    name: "Sellers who undercut each other",
    text: `MATCH (a:Seller)-[mine:OFFERS]->(p:Product)<-[theirs:OFFERS]-(b:Seller)
           WHERE mine.price < 0.9 * theirs.price AND mine.shippingDays <= theirs.shippingDays AND b.rating >= 4.5
           RETURN a.name AS cheaper, b.name AS dearer, count(p) AS products, avg(theirs.price - mine.price) AS gap
           ORDER BY products DESC, cheaper, dearer LIMIT 20`,
  },
  {
    name: "Shipments from afar",
    text: `MATCH (c:Customer)-[:LIVES_IN]->(:Region)-[:PART_OF]->(home:Region),
                 (c)-[:PLACED]->(o:Purchase)-[:SHIPPED_FROM]->(w:Warehouse)-[:LOCATED_IN]->(site:Region)
           WHERE o.delivered >= date('2024-10-01') AND NOT (site)-[:PART_OF]->(home)
             AND EXISTS {
               MATCH (o)-[:INCLUDES]->(:Product)<-[s:STOCKS]-(:Warehouse)-[:LOCATED_IN]->(:Region)-[:PART_OF]->(home)
               WHERE s.quantity > 0
             }
           RETURN home.name AS region, count(*) AS avoidable, count(DISTINCT w) AS warehouses, sum(o.total) AS worth
           ORDER BY avoidable DESC, region`,
    kuzu: `MATCH (c:Customer)-[:LIVES_IN]->(:Region)-[:PART_OF]->(home:Region),
                 (c)-[:PLACED]->(o:Purchase)-[:SHIPPED_FROM]->(w:Warehouse)-[:LOCATED_IN]->(site:Region)
           WHERE o.delivered >= date('2024-10-01') AND NOT (site)-[:PART_OF]->(home)
             AND EXISTS {
               MATCH (o)-[:INCLUDES]->(:Product)<-[s:STOCKS]-(:Warehouse)-[:LOCATED_IN]->(:Region)-[:PART_OF]->(home)
               WHERE s.quantity > 0
             }
           WITH home.name AS region, count(*) AS avoidable, sum(o.total) AS worth, count(DISTINCT w.id) AS warehouses
           RETURN region, avoidable, warehouses, worth ORDER BY avoidable DESC, region`,
  },
];
