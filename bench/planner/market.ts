/** A market of 50,000 nodes and 280,000 relationships. */
import type { Random } from "../../modules/algorithms/random.ts";
import { skewed, type Properties, type Schema } from "./generated-graph.ts";

/** `score` is even, `tier` is skewed, and `name` is shared by a few nodes. */
function properties(_id: number, random: Random): Properties {
  return { score: random.below(1000), tier: skewed(random, 12), name: `name ${random.below(2000)}` };
}

export const MARKET: Schema = {
  nodes: [
    { label: "Customer", count: 14_000, extraLabel: "Member", properties },
    { label: "Purchase", count: 20_000, extraLabel: "Returned", properties },
    { label: "Product", count: 6000, extraLabel: "Featured", properties },
    { label: "Review", count: 8000, properties },
    { label: "Seller", count: 1000, extraLabel: "Member", properties },
    { label: "Tag", count: 500, properties },
    { label: "Town", count: 300, properties },
    { label: "Category", count: 180, properties },
    { label: "Country", count: 20, properties },
  ],
  relationships: [
    ["Customer", "FOLLOWS", "Customer", 60_000],
    ["Customer", "FOLLOWS", "Seller", 15_000],
    ["Customer", "LIKES", "Product", 50_000],
    ["Customer", "LIKES", "Review", 15_000],
    ["Customer", "BASED_IN", "Town"],
    ["Seller", "BASED_IN", "Town"],
    ["Town", "PART_OF", "Country"],
    ["Purchase", "MADE_BY", "Customer"],
    ["Purchase", "HOLDS", "Product", 50_000],
    ["Review", "MADE_BY", "Customer"],
    ["Review", "RATES", "Product"],
    ["Product", "SOLD_BY", "Seller"],
    ["Product", "FILED_UNDER", "Category"],
    ["Product", "TAGGED", "Tag", 15_000],
    ["Product", "GOES_WITH", "Product", 12_000],
    ["Category", "PART_OF", "Category"],
  ],
  indexes: [":Customer(id)", ":Customer(name)", ":Product(id)", ":Product(tier)", ":Purchase(score)", ":Seller(id)"],
};
