/** Money mostly stays within a community and goes to the same few payees. Rings of quick, large transfers are planted. */
import { Population } from "../generation/population.ts";
import { Sampler, toHundredths } from "../generation/sampler.ts";
import { DAY, HOUR, NOW, startOfYear, timeAfter, timeOfEvent } from "../generation/time.ts";
import { COUNTRIES, firstName, lastName, properName } from "../generation/words.ts";
import type { Tables } from "../schema.ts";
import {
  ACCOUNTS,
  CARD_COUNT,
  CATEGORIES,
  COMMUNITIES,
  COMPANY_TREE,
  companyName,
  emailOf,
  ibanOf,
  merchantName,
  MERCHANTS,
  PEOPLE,
  type SCHEMA,
} from "./schema.ts";

type Network = Tables<typeof SCHEMA>;
type Transfer = Readonly<{ from: number; to: number; amount: number; channel: string; at: number }>;

const ADDRESSES = new Population(33_000, 1.3, COMMUNITIES);
const DEVICES = new Population(45_000, 1.3, COMMUNITIES);
const BANKS_PER_COUNTRY = 3;
const HIGH_RISK_COUNTRIES = 5;
const TRANSFER_COUNT = 600_000;
const PAYMENT_COUNT = 520_000;
const RING_COUNT = 500;
const ROUTINE_ALERT_COUNT = 6000;
/** The busiest accounts are those of companies. */
const COMPANY_ACCOUNT_SHARE = 0.1;
const YEAR_START = startOfYear(2024);
const SECTORS = ["retail", "services", "construction", "logistics", "property", "energy", "finance", "holding"];
const CHANNELS = ["mobile", "web", "standing-order", "branch", "swift"];
const RULES = ["velocity", "large-amount", "new-payee", "geography", "structuring"];

export function generate(network: Network): void {
  const random = new Sampler(202);
  addPlaces(network, random);
  addPeople(network, random);
  addCompanies(network, random);
  addAccounts(network, random);
  const rings = Array.from({ length: RING_COUNT }, () => drawRing(random));
  const transfers = [...drawTransfers(random), ...rings.flat()].sort((a, b) => a.at - b.at);
  for (const [i, { from, to, ...row }] of transfers.entries()) {
    network.relationship("TRANSFER", from, to, { ...row, reference: `TX${String(i).padStart(8, "0")}` });
  }
  addCardPayments(network, random);
  addAlerts(network, random, rings);
}

/** Most things of a community are in one country. */
function countryNear(random: Sampler, community: number): number {
  return Math.floor(COUNTRIES.length * (random.chance(0.92) ? community / COMMUNITIES : random.fraction()) ** 2);
}

function addPlaces(network: Network, random: Sampler): void {
  for (const [id, name] of COUNTRIES.entries()) {
    network.node("Country", id, { name, highRisk: id >= COUNTRIES.length - HIGH_RISK_COUNTRIES });
  }
  for (let id = 0; id < BANKS_PER_COUNTRY * COUNTRIES.length; id++) {
    network.node("Bank", id, { name: `${properName(900 + id)} Bank` });
    network.relationship("BANK_COUNTRY", id, Math.floor(id / BANKS_PER_COUNTRY));
  }
  for (let id = 0; id < ADDRESSES.size; id++) {
    const community = ADDRESSES.communityOf(id);
    const street = `${random.between(1, 200)} ${properName(random.skewed(3000, 2))} Street`;
    network.node("Address", id, { street, postcode: String(10_000 + 10 * community + random.below(10)) });
    network.relationship("ADDRESS_COUNTRY", id, countryNear(random, community));
  }
}

function addPeople(network: Network, random: Sampler): void {
  for (let id = 0; id < DEVICES.size; id++) {
    const fingerprint = [random.below(2 ** 32), id].map((part) => part.toString(16).padStart(8, "0")).join("");
    network.node("Device", id, { fingerprint, platform: random.oneOf(["android", "ios", "windows", "linux"], 2) });
  }
  const familyNames = Array.from({ length: ADDRESSES.size }, () => lastName(random));
  for (let id = 0; id < PEOPLE.size; id++) {
    const community = PEOPLE.communityOf(id);
    const address = ADDRESSES.pickNear(random, community, 0.97);
    const risk = random.fraction() ** 4;
    const row = {
      firstName: firstName(random),
      lastName: random.chance(0.6) ? familyNames[address] : lastName(random),
      email: emailOf(id),
      born: random.chance(0.95) ? random.between(startOfYear(1945), startOfYear(2006)) : null,
      riskScore: random.chance(0.9) ? toHundredths(risk) : null,
    };
    network.node("Person", id, row, random.chance(0.025 * risk) ? "Sanctioned" : null);
    network.relationship("LIVES_AT", id, address);
    for (const device of random.distinct(1 + random.count(0.5 + risk, 0.8), () =>
      DEVICES.pickNear(random, community, 0.9),
    )) {
      network.relationship("USED", id, device, {
        logins: 1 + random.count(40, 1.2),
        lastSeen: random.between(YEAR_START, NOW),
      });
    }
  }
}

function addCompanies(network: Network, random: Sampler): void {
  const sectors: string[] = [];
  for (let id = 0; id < COMPANY_TREE.size; id++) {
    const parent = COMPANY_TREE.parentOf(id);
    sectors.push(parent !== null && random.chance(0.6) ? sectors[parent] : random.oneOf(SECTORS, 1.5));
    const founded = random.between(startOfYear(1980), YEAR_START);
    network.node("Company", id, { name: companyName(id), sector: sectors[id], founded });
    if (parent !== null) {
      const stake = random.chance(0.5) ? 1 : toHundredths(0.25 + 0.75 * random.fraction());
      network.relationship("SUBSIDIARY_OF", id, parent, { stake });
    }
    for (const person of random.distinct(random.between(1, 5), () => PEOPLE.pickNear(random, parent ?? id, 0.7, 3))) {
      network.relationship("DIRECTS", person, id, { since: random.between(founded, NOW) });
    }
  }
}

function addAccounts(network: Network, random: Sampler): void {
  for (let id = 0; id < ACCOUNTS.size; id++) {
    const community = ACCOUNTS.communityOf(id);
    const country = countryNear(random, community);
    const isBusiness = isBusinessAccount(id);
    const row = {
      iban: ibanOf(id),
      kind: isBusiness ? "business" : random.oneOf(["current", "savings", "prepaid"], 2.5),
      currency: random.chance(0.85) ? "EUR" : ["USD", "GBP", "CHF", "PLN", "SEK"][country % 5],
      balance: toHundredths(random.logNormal(isBusiness ? 40_000 : 2500, 1.3) - 400),
      opened: timeOfEvent(id, 1.02 * ACCOUNTS.size, startOfYear(2008)),
    };
    network.node("Account", id, row, random.chance(0.01) ? "Frozen" : null);
    network.relationship("AT_BANK", id, BANKS_PER_COUNTRY * country + random.skewed(BANKS_PER_COUNTRY, 2));
    if (isBusiness) {
      network.relationship("COMPANY_HOLDS", random.skewed(COMPANY_TREE.size, 1.3), id);
      continue;
    }
    for (const person of random.distinct(random.chance(0.12) ? 2 : 1, () =>
      PEOPLE.pickNear(random, community, 1, 1.1),
    )) {
      network.relationship("PERSON_HOLDS", person, id);
    }
  }
}

function isBusinessAccount(account: number): boolean {
  return ACCOUNTS.popularityOf(account) > 1 - COMPANY_ACCOUNT_SHARE;
}

function drawTransfers(random: Sampler): Transfer[] {
  const payees = Array.from({ length: ACCOUNTS.size }, (): number[] => []);
  const transfers: Transfer[] = [];
  while (transfers.length < TRANSFER_COUNT) {
    const from = ACCOUNTS.pick(random, 1.6);
    const isRepeat = payees[from].length > 0 && random.chance(0.35);
    const to = isRepeat ? random.oneOf(payees[from]) : ACCOUNTS.pickNear(random, ACCOUNTS.communityOf(from), 0.7);
    if (to === from) continue;
    payees[from].push(to);
    const amount = toHundredths(random.logNormal(isBusinessAccount(from) ? 700 : 120, 1.3));
    const channel = amount > 5000 && random.chance(0.5) ? "swift" : random.oneOf(CHANNELS, 2.2);
    transfers.push({ from, to, amount, channel, at: timeOfEvent(transfers.length, TRANSFER_COUNT, YEAR_START) });
  }
  return transfers;
}

/** A sum that goes round a few accounts within days, and loses a little at each. */
function drawRing(random: Sampler): Transfer[] {
  const members = random.distinct(random.between(3, 6), () => random.below(ACCOUNTS.size));
  let [amount, at] = [random.between(8000, 10_000), random.between(YEAR_START, NOW - 10 * DAY)];
  return members.map((from, i) => {
    amount = toHundredths(amount * (1 - 0.03 * random.fraction()));
    at += random.between(HOUR, 2 * DAY);
    return { from, to: members[(i + 1) % members.length], amount, channel: "web", at };
  });
}

function addCardPayments(network: Network, random: Sampler): void {
  const categories = Array.from({ length: MERCHANTS.size }, () => random.skewed(CATEGORIES.length, 1.8));
  for (const [id, category] of categories.entries()) {
    const online = random.chance(0.1 + 0.5 * MERCHANTS.popularityOf(id) ** 8);
    network.node("Merchant", id, { name: merchantName(id), category: CATEGORIES[category], online });
    network.relationship("MERCHANT_COUNTRY", id, countryNear(random, MERCHANTS.communityOf(id)));
    network.relationship("OPERATES", random.below(COMPANY_TREE.size), id);
  }
  const accounts = Array.from({ length: CARD_COUNT }, () => random.below(ACCOUNTS.size));
  for (const [id, account] of accounts.entries()) {
    network.node("Card", id, {
      network: random.oneOf(["visa", "mastercard", "maestro", "amex"], 2),
      expires: NOW + DAY * random.below(1500),
      creditLimit: random.chance(0.4) ? 500 * random.between(1, 20) : null,
    });
    network.relationship("DRAWS_ON", id, account);
  }
  for (let i = 0; i < PAYMENT_COUNT; i++) {
    const card = random.skewed(CARD_COUNT, 1.4);
    const merchant = MERCHANTS.pickNear(random, ACCOUNTS.communityOf(accounts[card]), 0.7);
    // The rarer categories have larger payments, and more of them fail.
    const category = categories[merchant];
    network.relationship("PAID", card, merchant, {
      amount: toHundredths(random.logNormal(18 + 2 * category ** 2, 0.9)),
      status: random.chance(0.03 + 0.01 * category)
        ? random.oneOf(["declined", "refunded", "chargeback"], 2)
        : "settled",
      at: timeOfEvent(i, PAYMENT_COUNT, YEAR_START),
    });
  }
}

function addAlerts(network: Network, random: Sampler, rings: readonly (readonly Transfer[])[]): void {
  const routine = Array.from({ length: ROUTINE_ALERT_COUNT }, () => ({
    from: ACCOUNTS.pick(random, 1.6),
    at: random.between(YEAR_START, NOW),
  }));
  const causes = [...routine, ...rings.flat().filter(() => random.chance(0.4))].sort((a, b) => a.at - b.at);
  for (const [id, { from, at }] of causes.entries()) {
    const closed = random.chance(0.7) ? timeAfter(random, at, 3 * DAY) : null;
    network.node("Alert", id, {
      rule: random.oneOf(RULES, 1.5),
      severity: 1 + random.skewed(5, 1.7),
      raised: at,
      closed,
    });
    network.relationship("RAISED_ON", id, from);
  }
}
