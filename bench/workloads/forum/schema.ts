/** A discussion forum: people follow each other, and write trees of replies in the threads of nested boards. */
import { Hierarchy } from "../generation/hierarchy.ts";
import { Population } from "../generation/population.ts";
import { properName, word } from "../generation/words.ts";
import type { Schema } from "../schema.ts";

export const SCHEMA = {
  nodes: {
    Country: { columns: { name: "string" }, indexes: ["name"] },
    City: { columns: { name: "string", population: "integer" } },
    Board: { columns: { name: "string", restricted: "boolean" }, indexes: ["name"] },
    Tag: { columns: { name: "string" }, indexes: ["name"] },
    Badge: { columns: { name: "string", tier: "string" } },
    User: {
      columns: {
        handle: "string",
        firstName: "string",
        language: "string",
        reputation: "integer",
        birthday: "date",
        joined: "datetime",
      },
      indexes: ["handle"],
      sublabels: ["Moderator", "Banned"],
    },
    Thread: {
      columns: { title: "string", status: "string", views: "integer", created: "datetime" },
      indexes: ["created"],
    },
    Post: {
      columns: { body: "string", client: "string", toxicity: "float", created: "datetime", edited: "datetime" },
      indexes: ["created"],
      sublabels: ["Solution"],
    },
    Report: { columns: { reason: "string", outcome: "string", filed: "datetime" } },
  },
  relationships: {
    IN_COUNTRY: { from: "City", to: "Country" },
    SUB_BOARD_OF: { from: "Board", to: "Board" },
    LIVES_IN: { from: "User", to: "City" },
    FOLLOWS: { from: "User", to: "User", columns: { since: "date" } },
    BLOCKS: { from: "User", to: "User" },
    SUBSCRIBES_TO: { from: "User", to: "Board" },
    MODERATES: { from: "User", to: "Board" },
    EARNED: { from: "User", to: "Badge", columns: { day: "date" } },
    STARTED: { from: "User", to: "Thread" },
    IN_BOARD: { from: "Thread", to: "Board" },
    TAGGED: { from: "Thread", to: "Tag" },
    WROTE: { from: "User", to: "Post" },
    IN_THREAD: { from: "Post", to: "Thread" },
    REPLY_TO: { from: "Post", to: "Post" },
    MENTIONS: { from: "Post", to: "User" },
    UPVOTED: { from: "User", to: "Post", columns: { at: "datetime" } },
    FILED: { from: "User", to: "Report" },
    ABOUT: { from: "Report", to: "Post" },
  },
} as const satisfies Schema;

export const COMMUNITIES = 150;
export const USERS = new Population(40_000, 3, COMMUNITIES);
export const TAGS = new Population(3000, 3, COMMUNITIES);
export const BOARD_TREE = new Hierarchy([8, 42, 160, 390]);
export const THREAD_COUNT = 42_000;
/** The moderators are the most active users. */
export const MODERATOR_COUNT = 400;

export const handleOf = (user: number): string => `${word(user % 4000)}_${user}`;
export const boardName = (board: number): string => properName(1000 + board);
export const tagName = (tag: number): string => word(tag);
