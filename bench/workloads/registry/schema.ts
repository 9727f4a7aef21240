/** A registry of software packages: a deep acyclic graph of dependencies, and long chains of releases and commits. */
import { Hierarchy } from "../generation/hierarchy.ts";
import { Population } from "../generation/population.ts";
import { properName, word } from "../generation/words.ts";
import type { Schema } from "../schema.ts";

export const SCHEMA = {
  nodes: {
    Licence: { columns: { name: "string", copyleft: "boolean" } },
    Keyword: { columns: { name: "string" }, indexes: ["name"] },
    Team: { columns: { name: "string" }, indexes: ["name"] },
    Developer: {
      columns: { login: "string", email: "string", country: "string", twoFactor: "boolean", joined: "date" },
      indexes: ["login"],
      sublabels: ["Bot"],
    },
    Repository: { columns: { url: "string", language: "string", archived: "boolean" } },
    Package: {
      columns: { name: "string", summary: "string", downloads: "integer" },
      indexes: ["name"],
      sublabels: ["Deprecated"],
    },
    Release: {
      columns: { version: "string", kilobytes: "float", published: "datetime" },
      indexes: ["published"],
      sublabels: ["Latest"],
    },
    Advisory: { columns: { code: "string", score: "float", disclosed: "date" }, indexes: ["code"] },
    Issue: { columns: { title: "string", kind: "string", opened: "datetime", closed: "datetime" } },
    Commit: { columns: { hash: "string", added: "integer", removed: "integer", at: "datetime" }, indexes: ["hash"] },
  },
  relationships: {
    PART_OF: { from: "Team", to: "Team" },
    MEMBER_OF: { from: "Developer", to: "Team", columns: { role: "string" } },
    OWNS: { from: "Team", to: "Repository" },
    FORK_OF: { from: "Repository", to: "Repository" },
    STARRED: { from: "Developer", to: "Repository", columns: { at: "datetime" } },
    HOSTED_AT: { from: "Package", to: "Repository" },
    HAS_KEYWORD: { from: "Package", to: "Keyword" },
    MAINTAINS: { from: "Developer", to: "Package" },
    RELEASE_OF: { from: "Release", to: "Package" },
    SUPERSEDES: { from: "Release", to: "Release" },
    PUBLISHED: { from: "Developer", to: "Release" },
    LICENSED_UNDER: { from: "Release", to: "Licence" },
    DEPENDS_ON: { from: "Release", to: "Release", columns: { scope: "string", pinned: "boolean" } },
    AFFECTS: { from: "Advisory", to: "Release" },
    OPENED: { from: "Developer", to: "Issue" },
    FILED_IN: { from: "Issue", to: "Repository" },
    AUTHORED: { from: "Developer", to: "Commit" },
    COMMITTED_TO: { from: "Commit", to: "Repository" },
    PARENT: { from: "Commit", to: "Commit" },
    FIXES: { from: "Commit", to: "Issue" },
  },
} as const satisfies Schema;

export const ECOSYSTEMS = 100;
export const PACKAGES = new Population(25_000, 3, ECOSYSTEMS);
export const DEVELOPERS = new Population(30_000, 2.5, ECOSYSTEMS);
export const REPOSITORIES = new Population(15_000, 2.5, ECOSYSTEMS);
export const KEYWORDS = new Population(2000, 2.5, ECOSYSTEMS);
export const TEAM_TREE = new Hierarchy([150, 450, 800, 600]);
export const ADVISORY_COUNT = 3000;
export const COMMIT_COUNT = 90_000;

export const packageName = (id: number): string => `${word(id % 900)}-${word(Math.floor(id / 900))}`;
export const loginOf = (developer: number): string => word(40_000 + developer);
export const keywordName = (keyword: number): string => word(keyword);
export const teamName = (team: number): string => properName(7000 + team);
export const advisoryCode = (advisory: number): string => `ADV-${10_000 + advisory}`;
/** Multiplying by an odd number permutes the 32-bit integers, so no two commits share a hash. */
export const hashOf = (commit: number): string =>
  (Math.imul(commit + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, "0");
