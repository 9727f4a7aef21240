/** A package depends only on more popular ones, mostly of its own ecosystem, so dependencies have no cycle. */
import { Sampler, toHundredths } from "../generation/sampler.ts";
import { DAY, NOW, startOfYear, timeAfter, timeOfEvent } from "../generation/time.ts";
import { COUNTRIES, sentence, word } from "../generation/words.ts";
import type { Tables } from "../schema.ts";
import {
  ADVISORY_COUNT,
  advisoryCode,
  COMMIT_COUNT,
  DEVELOPERS,
  ECOSYSTEMS,
  hashOf,
  keywordName,
  KEYWORDS,
  loginOf,
  packageName,
  PACKAGES,
  REPOSITORIES,
  TEAM_TREE,
  teamName,
  type SCHEMA,
} from "./schema.ts";

type Registry = Tables<typeof SCHEMA>;
type Release = Readonly<{ id: number; published: number }>;

const FOUNDED = startOfYear(2018);
const PERMISSIVE = ["MIT", "Apache-2.0", "BSD-3-Clause", "ISC", "BSD-2-Clause", "Unlicense", "Zlib"];
const LICENCES = [...PERMISSIVE, "MPL-2.0", "LGPL-3.0", "GPL-3.0", "AGPL-3.0"];
const LANGUAGES = ["JavaScript", "Python", "TypeScript", "Go", "Rust", "Java", "Ruby", "C"];

export function generate(registry: Registry): void {
  const random = new Sampler(404);
  addReferenceData(registry, random);
  for (let id = 0; id < DEVELOPERS.size; id++) addDeveloper(registry, random, id);
  for (let id = 0; id < REPOSITORIES.size; id++) addRepository(registry, random, id);
  const packages = new PackageWriter(registry, random);
  for (let rank = 0; rank < PACKAGES.size; rank++) packages.add(rank);
  for (let id = 0; id < ADVISORY_COUNT; id++) packages.addAdvisory(id);
  addHistory(registry, random);
}

function addReferenceData(registry: Registry, random: Sampler): void {
  for (const [id, name] of LICENCES.entries())
    registry.node("Licence", id, { name, copyleft: id >= PERMISSIVE.length });
  for (let id = 0; id < KEYWORDS.size; id++) registry.node("Keyword", id, { name: keywordName(id) });
  for (let id = 0; id < TEAM_TREE.size; id++) {
    registry.node("Team", id, { name: teamName(id) });
    const parent = TEAM_TREE.parentOf(id);
    if (parent !== null) registry.relationship("PART_OF", id, parent);
    for (const member of random.distinct(1 + random.count(10, 0.9), () => DEVELOPERS.pickNear(random, id, 0.85, 1.5))) {
      registry.relationship("MEMBER_OF", member, id, { role: random.oneOf(["member", "admin", "guest"], 2.5) });
    }
  }
}

function addDeveloper(registry: Registry, random: Sampler, id: number): void {
  const popularity = DEVELOPERS.popularityOf(id);
  const row = {
    login: loginOf(id),
    email: random.chance(0.8) ? `${loginOf(id)}@${word(random.skewed(1500, 4))}.example` : null,
    country: random.chance(0.7) ? random.oneOf(COUNTRIES, 2) : null,
    twoFactor: random.chance(0.4 + 0.4 * popularity),
    joined: timeOfEvent(id, 1.3 * DEVELOPERS.size, startOfYear(2012)),
  };
  registry.node("Developer", id, row, random.chance(0.002 + 0.05 * popularity ** 20) ? "Bot" : null);
  const pick = (): number => REPOSITORIES.pickNear(random, DEVELOPERS.communityOf(id), 0.55);
  for (const repository of random.distinct(random.count(8, 1.1), pick)) {
    registry.relationship("STARRED", id, repository, { at: random.between(FOUNDED, NOW) });
  }
}

function addRepository(registry: Registry, random: Sampler, id: number): void {
  const ecosystem = REPOSITORIES.communityOf(id);
  registry.node("Repository", id, {
    url: `https://code.example/${word(id % 2000)}/${word(id)}`,
    language: random.chance(0.8) ? LANGUAGES[ecosystem % LANGUAGES.length] : random.oneOf(LANGUAGES, 2),
    archived: random.chance(0.15 * (1 - REPOSITORIES.popularityOf(id))),
  });
  const team = ecosystem + ECOSYSTEMS * random.skewed(TEAM_TREE.size / ECOSYSTEMS, 1.5);
  if (random.chance(0.6)) registry.relationship("OWNS", team, id);
  const origin = REPOSITORIES.pickNear(random, ecosystem, 0.9);
  if (origin < id && random.chance(0.5)) registry.relationship("FORK_OF", id, origin);
}

class PackageWriter {
  /** Each package's releases, oldest first. */
  readonly #releases = new Map<number, Release[]>();
  #releaseCount = 0;

  constructor(
    private readonly registry: Registry,
    private readonly random: Sampler,
  ) {}

  /** Packages come in order of rank, so that their dependencies exist already. */
  add(rank: number): void {
    const { registry, random } = this;
    const id = PACKAGES.atRank(rank);
    const ecosystem = PACKAGES.communityOf(id);
    const row = {
      name: packageName(id),
      summary: random.chance(0.9) ? sentence(random, random.between(4, 14)) : null,
      downloads: random.count(5e7 / (10 + rank) ** 1.2, 0.8),
    };
    registry.node("Package", id, row, random.chance(0.05) ? "Deprecated" : null);
    if (random.chance(0.9)) registry.relationship("HOSTED_AT", id, REPOSITORIES.pickNear(random, ecosystem, 0.95, 1.4));
    for (const keyword of random.distinct(random.count(3, 0.6), () => KEYWORDS.pickNear(random, ecosystem, 0.6))) {
      registry.relationship("HAS_KEYWORD", id, keyword);
    }
    const maintainers = random.distinct(1 + random.count(0.9, 0.9), () => DEVELOPERS.pickNear(random, ecosystem, 0.85));
    for (const developer of maintainers) registry.relationship("MAINTAINS", developer, id);
    const dependencies = random
      .distinct(random.count(9 * (rank / PACKAGES.size) ** 0.3, 0.6), () => PACKAGES.pickNear(random, ecosystem, 0.45))
      .filter((other) => this.#releases.has(other));
    this.#releases.set(id, this.#addReleases(id, maintainers, dependencies));
  }

  addAdvisory(id: number): void {
    const { registry, random } = this;
    const releases = this.#releases.get(PACKAGES.pick(random, 1.6))!;
    const first = random.below(releases.length);
    const affected = releases.slice(first, first + random.between(1, 6));
    const disclosed = timeAfter(random, affected.at(-1)!.published, 60 * DAY);
    registry.node("Advisory", id, { code: advisoryCode(id), score: random.between(20, 100) / 10, disclosed });
    for (const release of affected) registry.relationship("AFFECTS", id, release.id);
  }

  #addReleases(pack: number, maintainers: readonly number[], dependencies: readonly number[]): Release[] {
    const { registry, random } = this;
    const popularity = PACKAGES.popularityOf(pack);
    const start = random.between(FOUNDED, NOW - (30 + 2000 * popularity ** 4) * DAY);
    const times = random.distinct(1 + random.count(2 + 8 * popularity ** 4, 0.8), () =>
      Math.floor(start + random.below(NOW - start)),
    );
    const scopes = dependencies.map(() => random.oneOf(["runtime", "test", "build", "optional"], 3));
    let [major, minor, licence, kilobytes] = [0, 0, random.skewed(LICENCES.length, 4), random.logNormal(60, 1.4)];
    return times
      .sort((a, b) => a - b)
      .map((published, i) => {
        const id = this.#releaseCount++;
        [major, minor] = random.chance(0.2) ? [major + 1, 0] : [major, minor + 1];
        kilobytes *= random.logNormal(1.05, 0.25);
        if (random.chance(0.02)) licence = random.below(LICENCES.length);
        const row = {
          version: `${major}.${minor}.${random.skewed(6, 3)}`,
          kilobytes: toHundredths(kilobytes),
          published,
        };
        registry.node("Release", id, row, i === times.length - 1 ? "Latest" : null);
        registry.relationship("RELEASE_OF", id, pack);
        if (i > 0) registry.relationship("SUPERSEDES", id, id - 1);
        registry.relationship(
          "PUBLISHED",
          random.chance(0.96) ? random.oneOf(maintainers, 2) : DEVELOPERS.pick(random),
          id,
        );
        if (random.chance(0.96)) registry.relationship("LICENSED_UNDER", id, licence);
        for (const [j, dependency] of dependencies.entries()) {
          if (random.chance(0.9)) this.#addDependency({ id, published }, dependency, scopes[j]);
        }
        return { id, published };
      });
  }

  /** A pinned dependency stays on an old release. Any other takes the newest one of its time. */
  #addDependency(release: Release, dependency: number, scope: string): void {
    const all = this.#releases.get(dependency)!;
    const newest = Math.max(
      0,
      all.findLastIndex(({ published }) => published < release.published),
    );
    const pinned = this.random.chance(0.2);
    const target = all[pinned ? this.random.below(newest + 1) : newest];
    this.registry.relationship("DEPENDS_ON", release.id, target.id, { scope, pinned });
  }
}

function addHistory(registry: Registry, random: Sampler): void {
  const histories = Array.from({ length: REPOSITORIES.size }, (): { id: number; author: number }[] => []);
  let issueCount = 0;
  for (let id = 0; id < COMMIT_COUNT; id++) {
    const repository = REPOSITORIES.pick(random, 2.2);
    const [history, at] = [histories[repository], timeOfEvent(id, COMMIT_COUNT, FOUNDED)];
    const newcomer = (): number => DEVELOPERS.pickNear(random, REPOSITORIES.communityOf(repository), 0.85);
    const author = history.length > 0 && random.chance(0.65) ? random.oneOf(history).author : newcomer();
    registry.node("Commit", id, { hash: hashOf(id), added: random.count(80, 1.5), removed: random.count(35, 1.5), at });
    registry.relationship("AUTHORED", author, id);
    registry.relationship("COMMITTED_TO", id, repository);
    if (history.length > 0) registry.relationship("PARENT", id, history.at(-1)!.id);
    if (history.length > 4 && random.chance(0.1))
      registry.relationship("PARENT", id, history.at(-random.between(2, 5))!.id);
    history.push({ id, author });
    if (!random.chance(0.35)) continue;
    const [issue, isFixed] = [issueCount++, random.chance(0.55)];
    registry.node("Issue", issue, {
      title: sentence(random, random.between(3, 9)),
      kind: random.oneOf(["bug", "feature", "question", "security"], 2),
      opened: at - Math.ceil(Math.min(700 * DAY, random.logNormal(6 * DAY, 1.4))),
      closed: isFixed || random.chance(0.3) ? at : null,
    });
    registry.relationship("OPENED", random.chance(0.2) ? author : newcomer(), issue);
    registry.relationship("FILED_IN", issue, repository);
    if (isFixed) registry.relationship("FIXES", id, issue);
  }
}
