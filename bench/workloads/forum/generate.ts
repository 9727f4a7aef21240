/** A user's community decides where they live, whom they follow, and in which boards and under which tags they write. */
import { Population } from "../generation/population.ts";
import { Sampler, toHundredths } from "../generation/sampler.ts";
import { DAY, HOUR, NOW, startOfYear, timeAfter, timeOfEvent } from "../generation/time.ts";
import { COUNTRIES, firstName, properName, sentence } from "../generation/words.ts";
import type { Tables } from "../schema.ts";
import {
  BOARD_TREE,
  boardName,
  COMMUNITIES,
  handleOf,
  MODERATOR_COUNT,
  tagName,
  TAGS,
  THREAD_COUNT,
  USERS,
  type SCHEMA,
} from "./schema.ts";

type Forum = Tables<typeof SCHEMA>;
type Post = Readonly<{ id: number; author: number; created: number }>;

const CITIES = new Population(900, 2, COMMUNITIES);
const BOARDS = new Population(BOARD_TREE.size, 2, COMMUNITIES);
const BADGE_COUNT = 80;
const OPENED = startOfYear(2021);
const LANGUAGES = ["en", "de", "fr", "es", "it", "pl", "nl", "sv", "pt"];
const CLIENTS = ["web", "android", "ios", "email", "api"];
const REASONS = ["spam", "abuse", "off-topic", "duplicate", "copyright"];

export function generate(forum: Forum): void {
  const random = new Sampler(101);
  addReferenceData(forum, random);
  for (let user = 0; user < USERS.size; user++) addUser(forum, random, user);
  const followers = addFollows(forum, random);
  const threads = new ThreadWriter(forum, random, followers);
  for (let thread = 0; thread < THREAD_COUNT; thread++) threads.add(thread);
}

function addReferenceData(forum: Forum, random: Sampler): void {
  for (const [id, name] of COUNTRIES.entries()) forum.node("Country", id, { name });
  const countries = Array.from({ length: COMMUNITIES }, () => random.skewed(COUNTRIES.length, 2));
  for (let id = 0; id < CITIES.size; id++) {
    forum.node("City", id, { name: properName(2000 + id), population: random.count(150_000, 1) });
    forum.relationship(
      "IN_COUNTRY",
      id,
      random.chance(0.8) ? countries[CITIES.communityOf(id)] : id % COUNTRIES.length,
    );
  }
  for (let id = 0; id < BOARD_TREE.size; id++) {
    forum.node("Board", id, { name: boardName(id), restricted: random.chance(0.08) });
    const parent = BOARD_TREE.parentOf(id);
    if (parent !== null) forum.relationship("SUB_BOARD_OF", id, parent);
  }
  for (let id = 0; id < TAGS.size; id++) forum.node("Tag", id, { name: tagName(id) });
  for (let id = 0; id < BADGE_COUNT; id++) {
    forum.node("Badge", id, { name: properName(3000 + id), tier: id < 35 ? "bronze" : id < 65 ? "silver" : "gold" });
  }
}

function addUser(forum: Forum, random: Sampler, id: number): void {
  const [community, popularity] = [USERS.communityOf(id), USERS.popularityOf(id)];
  const isModerator = popularity > 1 - MODERATOR_COUNT / USERS.size;
  const row = {
    handle: handleOf(id),
    firstName: firstName(random),
    language: random.chance(0.6) ? LANGUAGES[community % LANGUAGES.length] : "en",
    reputation: random.count(20 / (1.002 - popularity), 0.7),
    birthday: random.chance(0.65) ? random.between(startOfYear(1960), startOfYear(2006)) : null,
    joined: timeOfEvent(id, USERS.size, startOfYear(2015)),
  };
  forum.node("User", id, row, isModerator ? "Moderator" : random.chance(0.015) ? "Banned" : null);
  if (random.chance(0.9)) forum.relationship("LIVES_IN", id, CITIES.pickNear(random, community, 0.75));
  const boards = (draws: number): number[] => random.distinct(draws, () => BOARDS.pickNear(random, community, 0.7));
  for (const board of boards(random.count(3, 0.7))) forum.relationship("SUBSCRIBES_TO", id, board);
  if (isModerator) for (const board of boards(random.between(1, 5))) forum.relationship("MODERATES", id, board);
  for (const badge of random.distinct(random.count(0.5 + 6 * popularity ** 4, 0.6), () =>
    random.skewed(BADGE_COUNT, 3),
  )) {
    forum.relationship("EARNED", id, badge, { day: random.between(row.joined, NOW) });
  }
  for (const other of random.distinct(random.count(0.5, 1.2), () => USERS.pickNear(random, community, 0.8))) {
    if (other !== id) forum.relationship("BLOCKS", id, other);
  }
}

/** Gives each user's followers. */
function addFollows(forum: Forum, random: Sampler): number[][] {
  const followers = Array.from({ length: USERS.size }, () => new Set<number>());
  const follow = (from: number, to: number): void => {
    if (from === to || followers[to].has(from)) return;
    followers[to].add(from);
    forum.relationship("FOLLOWS", from, to, { since: random.between(OPENED, NOW) });
  };
  for (let user = 0; user < USERS.size; user++) {
    for (let left = random.count(4 + 12 * USERS.popularityOf(user) ** 3, 0.8); left > 0; left--) {
      const other = USERS.pickNear(random, USERS.communityOf(user), 0.7);
      follow(user, other);
      if (random.chance(0.3 * USERS.popularityOf(user))) follow(other, user);
    }
  }
  return followers.map((users) => [...users]);
}

class ThreadWriter {
  #postCount = 0;
  #reportCount = 0;

  constructor(
    private readonly forum: Forum,
    private readonly random: Sampler,
    private readonly followers: readonly (readonly number[])[],
  ) {}

  add(id: number): void {
    const { forum, random } = this;
    const starter = USERS.pick(random, 2);
    const community = USERS.communityOf(starter);
    const created = timeOfEvent(id, THREAD_COUNT, OPENED);
    const replies = random.count(4.1, 1.1);
    const solution = replies > 0 && random.chance(0.35) ? random.between(1, replies + 1) : null;
    const status = solution !== null ? "solved" : random.oneOf(["open", "closed", "locked"], 3);
    const title = sentence(random, random.between(3, 8));
    forum.node("Thread", id, { title, status, views: random.count(60 * (1 + replies), 0.8), created });
    forum.relationship("STARTED", starter, id);
    forum.relationship("IN_BOARD", id, BOARDS.pickNear(random, community, 0.75));
    for (const tag of random.distinct(random.between(1, 6), () => TAGS.pickNear(random, community, 0.55))) {
      forum.relationship("TAGGED", id, tag);
    }
    const posts = [this.#addPost(id, starter, created, false)];
    while (posts.length <= replies) {
      const author = random.chance(0.2) ? random.oneOf(posts).author : USERS.pickNear(random, community, 0.75);
      const parent = random.chance(0.35) ? posts[0] : posts[posts.length - 1 - random.skewed(posts.length, 3)];
      const post = this.#addPost(id, author, timeAfter(random, parent.created, 3 * HOUR), posts.length === solution);
      forum.relationship("REPLY_TO", post.id, parent.id);
      if (random.chance(0.2)) {
        forum.relationship("MENTIONS", post.id, random.chance(0.5) ? parent.author : this.#readerOf(author));
      }
      posts.push(post);
    }
  }

  #addPost(thread: number, author: number, created: number, isSolution: boolean): Post {
    const { forum, random } = this;
    const post = { id: this.#postCount++, author, created };
    const toxicity = random.fraction() ** 5;
    const row = {
      body: sentence(random, 2 + random.count(10, 0.7)),
      client: random.chance(0.7) ? CLIENTS[author % 3] : random.oneOf(CLIENTS, 2),
      toxicity: random.chance(0.85) ? toHundredths(toxicity) : null,
      created,
      edited: random.chance(0.12) ? timeAfter(random, created, HOUR) : null,
    };
    forum.node("Post", post.id, row, isSolution ? "Solution" : null);
    forum.relationship("WROTE", author, post.id);
    forum.relationship("IN_THREAD", post.id, thread);
    for (const voter of random.distinct(random.count(isSolution ? 6 : 2, 1.1), () => this.#readerOf(author))) {
      if (voter !== author) forum.relationship("UPVOTED", voter, post.id, { at: timeAfter(random, created, DAY) });
    }
    while (random.chance(0.005 + 0.2 * toxicity)) this.#addReport(post);
    return post;
  }

  #addReport({ id: post, author, created }: Post): void {
    const { forum, random } = this;
    const id = this.#reportCount++;
    const outcome = random.chance(0.75) ? random.oneOf(["dismissed", "warned", "removed"], 1.5) : null;
    forum.node("Report", id, { reason: random.oneOf(REASONS, 2), outcome, filed: timeAfter(random, created, DAY) });
    forum.relationship("FILED", this.#readerOf(author), id);
    forum.relationship("ABOUT", id, post);
  }

  #readerOf(author: number): number {
    const { random } = this;
    const followers = this.followers[author];
    if (followers.length > 0 && random.chance(0.3)) return random.oneOf(followers);
    return USERS.pickNear(random, USERS.communityOf(author), 0.7, 2);
  }
}
