/** A payments network. Most of its data is on relationships: a year of transfers and card payments, often in parallel. */
import { Hierarchy } from "../generation/hierarchy.ts";
import { Population } from "../generation/population.ts";
import { properName } from "../generation/words.ts";
import type { Schema } from "../schema.ts";

export const SCHEMA = {
  nodes: {
    Country: { columns: { name: "string", highRisk: "boolean" }, indexes: ["name"] },
    Bank: { columns: { name: "string" } },
    Address: { columns: { street: "string", postcode: "string" } },
    Device: { columns: { fingerprint: "string", platform: "string" } },
    Person: {
      columns: { firstName: "string", lastName: "string", email: "string", born: "date", riskScore: "float" },
      indexes: ["email", "lastName"],
      sublabels: ["Sanctioned"],
    },
    Company: { columns: { name: "string", sector: "string", founded: "date" }, indexes: ["name"] },
    Account: {
      columns: { iban: "string", kind: "string", currency: "string", balance: "float", opened: "date" },
      indexes: ["iban"],
      sublabels: ["Frozen"],
    },
    Card: { columns: { network: "string", expires: "date", creditLimit: "integer" } },
    Merchant: { columns: { name: "string", category: "string", online: "boolean" }, indexes: ["name"] },
    Alert: {
      columns: { rule: "string", severity: "integer", raised: "datetime", closed: "datetime" },
      indexes: ["raised"],
    },
  },
  relationships: {
    BANK_COUNTRY: { type: "BASED_IN", from: "Bank", to: "Country" },
    MERCHANT_COUNTRY: { type: "BASED_IN", from: "Merchant", to: "Country" },
    ADDRESS_COUNTRY: { type: "BASED_IN", from: "Address", to: "Country" },
    LIVES_AT: { from: "Person", to: "Address" },
    USED: { from: "Person", to: "Device", columns: { logins: "integer", lastSeen: "datetime" } },
    DIRECTS: { from: "Person", to: "Company", columns: { since: "date" } },
    SUBSIDIARY_OF: { from: "Company", to: "Company", columns: { stake: "float" } },
    OPERATES: { from: "Company", to: "Merchant" },
    PERSON_HOLDS: { type: "HOLDS", from: "Person", to: "Account" },
    COMPANY_HOLDS: { type: "HOLDS", from: "Company", to: "Account" },
    AT_BANK: { from: "Account", to: "Bank" },
    DRAWS_ON: { from: "Card", to: "Account" },
    TRANSFER: {
      from: "Account",
      to: "Account",
      columns: { reference: "string", amount: "float", channel: "string", at: "datetime" },
    },
    PAID: { from: "Card", to: "Merchant", columns: { amount: "float", status: "string", at: "datetime" } },
    RAISED_ON: { from: "Alert", to: "Account" },
  },
} as const satisfies Schema;

export const COMMUNITIES = 300;
export const PEOPLE = new Population(60_000, 2, COMMUNITIES);
export const ACCOUNTS = new Population(90_000, 3, COMMUNITIES);
export const MERCHANTS = new Population(9000, 3, COMMUNITIES);
export const COMPANY_TREE = new Hierarchy([600, 1400, 2000, 1500, 500]);
export const CARD_COUNT = 60_000;
export const CATEGORIES = (
  "groceries restaurants fuel transport clothing pharmacy electronics streaming hotels airlines furniture jewellery " +
  "gambling crypto"
).split(" ");

export const ibanOf = (account: number): string => `EU${10 + (account % 89)}KITH${String(account).padStart(10, "0")}`;
export const emailOf = (person: number): string => `${properName(person).toLowerCase()}@mail${person % 7}.example`;
export const companyName = (company: number): string => `${properName(20_000 + company)} Ltd`;
export const merchantName = (merchant: number): string => properName(30_000 + merchant);
