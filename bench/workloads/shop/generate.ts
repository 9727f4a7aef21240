/** A customer favours one niche. Purchases follow views, and reviews and returns follow a product's hidden quality. */
import { Sampler, toHundredths } from "../generation/sampler.ts";
import { DAY, HOUR, NOW, startOfYear, timeAfter, timeOfEvent } from "../generation/time.ts";
import { firstName, lastName, properName, sentence, word } from "../generation/words.ts";
import type { Tables } from "../schema.ts";
import {
  brandName,
  BRANDS,
  CATEGORY_TREE,
  categoryName,
  COLOURS,
  CUSTOMERS,
  emailOf,
  NICHES,
  PRODUCTS,
  REGION_TREE,
  regionName,
  skuOf,
  type SCHEMA,
} from "./schema.ts";

type Shop = Tables<typeof SCHEMA>;
type Product = Readonly<{ id: number; price: number; quality: number }>;

const WAREHOUSE_COUNT = 40;
/** The regions of the lowest level start here. The first of them are the most populous, and have the warehouses. */
const FIRST_DISTRICT = 20;
const SELLER_COUNT = 2000;
const COUPON_COUNT = 300;
const PURCHASE_COUNT = 150_000;
const IDLE_VIEW_COUNT = 280_000;
const OPENED = startOfYear(2022);
const SOURCES = ["search", "category", "recommendation", "advert", "newsletter"];
const PAYMENTS = ["card", "wallet", "invoice", "transfer", "voucher"];
const RETURN_REASONS = ["wrong size", "damaged", "not as described", "late", "changed mind"];

export function generate(shop: Shop): void {
  const random = new Sampler(303);
  addReferenceData(shop, random);
  const categories = categoriesOfNiches();
  const products = Array.from({ length: PRODUCTS.size }, (_, id) => addProduct(shop, random, id, categories));
  const regions = Array.from({ length: CUSTOMERS.size }, (_, id) => addCustomer(shop, random, id));
  const purchases = new PurchaseWriter(shop, random, products, regions);
  for (let id = 0; id < PURCHASE_COUNT; id++) purchases.add(id);
  for (let i = 0; i < IDLE_VIEW_COUNT; i++) {
    const customer = CUSTOMERS.pick(random);
    const row = { at: timeOfEvent(i, IDLE_VIEW_COUNT, OPENED), source: random.oneOf(SOURCES, 1.3) };
    shop.relationship("VIEWED", customer, productFor(random, customer), row);
  }
}

function productFor(random: Sampler, customer: number): number {
  return PRODUCTS.pickNear(random, CUSTOMERS.communityOf(customer), 0.6);
}

function addReferenceData(shop: Shop, random: Sampler): void {
  for (let id = 0; id < REGION_TREE.size; id++) {
    shop.node("Region", id, { name: regionName(id) });
    const parent = REGION_TREE.parentOf(id);
    if (parent !== null) shop.relationship("PART_OF", id, parent);
  }
  for (let id = 0; id < CATEGORY_TREE.size; id++) {
    shop.node("Category", id, { name: categoryName(id), depth: CATEGORY_TREE.levelOf(id) });
    const parent = CATEGORY_TREE.parentOf(id);
    if (parent !== null) shop.relationship("CHILD_OF", id, parent);
  }
  for (let id = 0; id < WAREHOUSE_COUNT; id++) {
    shop.node("Warehouse", id, { code: `W${100 + id}`, capacity: 1000 * random.between(20, 400) });
    shop.relationship("LOCATED_IN", id, FIRST_DISTRICT + id);
  }
  for (let id = 0; id < BRANDS.size; id++) shop.node("Brand", id, { name: brandName(id) });
  for (let id = 0; id < SELLER_COUNT; id++) {
    const rating = random.chance(0.9) ? toHundredths(5 - 3 * random.fraction() ** 3) : null;
    shop.node("Seller", id, { name: `${properName(12_000 + id)} Trading`, rating });
  }
  for (let id = 0; id < COUPON_COUNT; id++) {
    shop.node("Coupon", id, { code: word(700 + id).toUpperCase(), percent: 5 + 5 * (id % 6) });
  }
}

/** A niche is a category of the third level, with its children. */
function categoriesOfNiches(): number[][] {
  const all = Array.from({ length: CATEGORY_TREE.size }, (_, id) => id);
  const heads = all.filter((id) => CATEGORY_TREE.levelOf(id) === 2);
  return heads.map((head) => [...all.filter((id) => CATEGORY_TREE.parentOf(id) === head), head]);
}

function addProduct(shop: Shop, random: Sampler, id: number, categories: readonly (readonly number[])[]): Product {
  const [niche, popularity] = [PRODUCTS.communityOf(id), PRODUCTS.popularityOf(id)];
  const price = toHundredths(Math.ceil(random.logNormal(10 + 8 * (niche % 12), 0.8)) - 0.01);
  const row = {
    sku: skuOf(id),
    name: `${sentence(random, 2)} ${random.between(1, 100)}`,
    colour: random.chance(0.7) ? random.oneOf(COLOURS, 2) : null,
    price,
    weight: random.chance(0.9) ? toHundredths(random.logNormal(price / 40, 0.7)) : null,
    launched: random.between(startOfYear(2015), NOW),
  };
  shop.node("Product", id, row, random.chance(0.12 * (1 - popularity)) ? "Discontinued" : null);
  const niches = random.distinct(random.chance(0.12) ? 2 : 1, () =>
    random.chance(0.9) ? niche : random.below(NICHES),
  );
  for (const each of niches) shop.relationship("IN_CATEGORY", id, random.oneOf(categories[each], 1.5));
  shop.relationship("MADE_BY", id, BRANDS.pickNear(random, niche, 0.7));
  for (const main of random.distinct(random.count(0.8, 0.8), () => PRODUCTS.pickNear(random, niche, 0.95))) {
    if (main !== id) shop.relationship("ACCESSORY_FOR", id, main);
  }
  for (const seller of random.distinct(1 + random.count(3 * popularity, 0.8), () => random.skewed(SELLER_COUNT, 2.5))) {
    const offer = {
      price: toHundredths(price * (0.85 + 0.35 * random.fraction())),
      shippingDays: random.between(1, 9),
    };
    shop.relationship("OFFERS", seller, id, offer);
  }
  for (const warehouse of random.distinct(random.count(1 + 4 * popularity, 0.7), () =>
    random.skewed(WAREHOUSE_COUNT, 1.5),
  )) {
    shop.relationship("STOCKS", warehouse, id, { quantity: random.chance(0.15) ? 0 : random.count(30, 1.2) });
  }
  return { id, price, quality: 1 - random.fraction() ** 2.5 };
}

/** Gives the customer's region. */
function addCustomer(shop: Shop, random: Sampler, id: number): number {
  const popularity = CUSTOMERS.popularityOf(id);
  const row = {
    email: emailOf(id),
    name: `${firstName(random)} ${lastName(random)}`,
    segment: random.oneOf(["consumer", "family", "student", "business"], 2),
    born: random.chance(0.6) ? random.between(startOfYear(1950), startOfYear(2006)) : null,
    registered: timeOfEvent(id, 1.6 * CUSTOMERS.size, startOfYear(2017)),
  };
  shop.node("Customer", id, row, random.chance(0.03 + 0.4 * popularity ** 4) ? "Premium" : null);
  const region = REGION_TREE.pickOn(random, 2, 1.8);
  shop.relationship("LIVES_IN", id, region);
  if (id > 0 && random.chance(0.55)) shop.relationship("REFERRED", random.skewed(id, 1.5), id);
  for (const product of random.distinct(random.count(2, 1), () => productFor(random, id))) {
    shop.relationship("WISHES", id, product, { added: random.between(OPENED, NOW) });
  }
  return region;
}

class PurchaseWriter {
  #reviewCount = 0;

  constructor(
    private readonly shop: Shop,
    private readonly random: Sampler,
    private readonly products: readonly Product[],
    private readonly regions: readonly number[],
  ) {}

  add(id: number): void {
    const { shop, random } = this;
    const customer = CUSTOMERS.pick(random);
    const placed = timeOfEvent(id, PURCHASE_COUNT, OPENED);
    const arrival = placed + DAY * (1 + random.count(2.5, 0.7));
    const status = random.chance(0.04) ? "cancelled" : arrival < NOW ? "delivered" : "shipped";
    const coupon = random.chance(0.15) ? random.skewed(COUPON_COUNT, 2.5) : null;
    const discount = coupon === null ? 0 : 0.05 + 0.05 * (coupon % 6);
    let total = 0;
    for (const product of this.#basketOf(customer)) {
      const line = { quantity: 1 + random.skewed(4, 5), unitPrice: toHundredths(product.price * (1 - discount)) };
      total += line.quantity * line.unitPrice;
      shop.relationship("INCLUDES", id, product.id, line);
      if (random.chance(0.5)) {
        const view = { at: placed - random.between(60, 48 * HOUR), source: random.oneOf(SOURCES, 2) };
        shop.relationship("VIEWED", customer, product.id, view);
      }
      if (status === "delivered") this.#addReaction(customer, id, product, arrival);
    }
    const delivered = status === "delivered" ? arrival : null;
    shop.node("Purchase", id, {
      status,
      payment: random.oneOf(PAYMENTS, 2),
      total: toHundredths(total),
      placed,
      delivered,
    });
    shop.relationship("PLACED", customer, id);
    if (coupon !== null) shop.relationship("REDEEMED", id, coupon);
    if (status === "cancelled") return;
    const nearest = (this.regions[customer] - FIRST_DISTRICT) % WAREHOUSE_COUNT;
    shop.relationship("SHIPPED_FROM", id, random.chance(0.7) ? nearest : random.skewed(WAREHOUSE_COUNT, 1.5));
  }

  #basketOf(customer: number): Product[] {
    const { random } = this;
    const first = productFor(random, customer);
    const others = random.distinct(random.count(1.9, 0.8), () =>
      PRODUCTS.pickNear(random, PRODUCTS.communityOf(first), 0.65),
    );
    return [...new Set([first, ...others])].map((id) => this.products[id]);
  }

  #addReaction(customer: number, purchase: number, { id: product, quality }: Product, arrival: number): void {
    const { shop, random } = this;
    if (random.chance(0.02 + 0.12 * (1 - quality))) {
      shop.relationship("RETURNED", purchase, product, { reason: random.oneOf(RETURN_REASONS, 1.5) });
    }
    if (!random.chance(0.14)) return;
    const id = this.#reviewCount++;
    shop.node("Review", id, {
      stars: Math.max(1, Math.min(5, Math.round(4 * quality + 2.5 * random.fraction()))),
      text: random.chance(0.7) ? sentence(random, 3 + random.count(10, 0.7)) : null,
      helpful: random.count(2, 1.5),
      posted: timeAfter(random, arrival, 5 * DAY),
    });
    // Some reviews come from people who never bought the product.
    shop.relationship("WROTE", random.chance(0.93) ? customer : CUSTOMERS.pick(random, 4), id);
    shop.relationship("RATES", id, product);
  }
}
