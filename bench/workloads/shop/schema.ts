/** An online shop: customers view, buy and review the products of a category tree, which sellers offer. */
import { Hierarchy } from "../generation/hierarchy.ts";
import { Population } from "../generation/population.ts";
import { properName, word } from "../generation/words.ts";
import type { Schema } from "../schema.ts";

export const SCHEMA = {
  nodes: {
    Region: { columns: { name: "string" }, indexes: ["name"] },
    Warehouse: { columns: { code: "string", capacity: "integer" } },
    Category: { columns: { name: "string", depth: "integer" }, indexes: ["name"] },
    Brand: { columns: { name: "string" }, indexes: ["name"] },
    Seller: { columns: { name: "string", rating: "float" } },
    Coupon: { columns: { code: "string", percent: "integer" } },
    Product: {
      columns: { sku: "string", name: "string", colour: "string", price: "float", weight: "float", launched: "date" },
      indexes: ["sku", "name"],
      sublabels: ["Discontinued"],
    },
    Customer: {
      columns: { email: "string", name: "string", segment: "string", born: "date", registered: "datetime" },
      indexes: ["email"],
      sublabels: ["Premium"],
    },
    Purchase: {
      columns: { status: "string", payment: "string", total: "float", placed: "datetime", delivered: "date" },
      indexes: ["placed"],
    },
    Review: { columns: { stars: "integer", text: "string", helpful: "integer", posted: "datetime" } },
  },
  relationships: {
    PART_OF: { from: "Region", to: "Region" },
    LOCATED_IN: { from: "Warehouse", to: "Region" },
    CHILD_OF: { from: "Category", to: "Category" },
    IN_CATEGORY: { from: "Product", to: "Category" },
    MADE_BY: { from: "Product", to: "Brand" },
    ACCESSORY_FOR: { from: "Product", to: "Product" },
    OFFERS: { from: "Seller", to: "Product", columns: { price: "float", shippingDays: "integer" } },
    STOCKS: { from: "Warehouse", to: "Product", columns: { quantity: "integer" } },
    LIVES_IN: { from: "Customer", to: "Region" },
    REFERRED: { from: "Customer", to: "Customer" },
    VIEWED: { from: "Customer", to: "Product", columns: { at: "datetime", source: "string" } },
    WISHES: { from: "Customer", to: "Product", columns: { added: "date" } },
    PLACED: { from: "Customer", to: "Purchase" },
    INCLUDES: { from: "Purchase", to: "Product", columns: { quantity: "integer", unitPrice: "float" } },
    RETURNED: { from: "Purchase", to: "Product", columns: { reason: "string" } },
    SHIPPED_FROM: { from: "Purchase", to: "Warehouse" },
    REDEEMED: { from: "Purchase", to: "Coupon" },
    WROTE: { from: "Customer", to: "Review" },
    RATES: { from: "Review", to: "Product" },
  },
} as const satisfies Schema;

/** Products of one niche share categories, brands and buyers. */
export const NICHES = 250;
export const PRODUCTS = new Population(40_000, 3, NICHES);
export const CUSTOMERS = new Population(50_000, 1.7, NICHES);
export const BRANDS = new Population(1500, 2.5, NICHES);
export const CATEGORY_TREE = new Hierarchy([10, 60, 250, 1200]);
export const REGION_TREE = new Hierarchy([4, 16, 100]);
export const COLOURS = ["black", "white", "grey", "blue", "red", "green", "beige", "pink", "yellow", "orange"];

export const skuOf = (product: number): string => `SKU-${String(product).padStart(6, "0")}`;
export const emailOf = (customer: number): string => `${word(customer)}@post${customer % 5}.example`;
export const categoryName = (category: number): string => properName(6000 + category);
export const brandName = (brand: number): string => properName(9000 + brand);
export const regionName = (region: number): string => properName(400 + region);
