import assert from "node:assert/strict";
import { expect, test } from "vitest";
import { ErrorCode } from "../../core/errors.ts";
import { runNow } from "../../core/task.ts";
import { ENTRY } from "../../storage/adjacency/entry.ts";
import { Store } from "../../storage/store/store.ts";
import { INCOMING, OUTGOING } from "../../storage/tables/node-table.ts";
import { expand, IDLE_BYTES, newStore, Random, range, write } from "./support.ts";

const [R, S, T] = [0, 1, 2];
const SELECTIONS = [null, [R], [S], [T], [T, R], [R, T, R], []];

function withNodes(count, store = newStore()) {
  for (const name of ["R", "S", "T"]) store.types.intern(name);
  write(store, (transaction) => range(count).forEach(() => transaction.createNode(0)));
  return store;
}

/** Each transaction has its own map of the relationships, and a commit applies its changes to the shared one. */
class RunSimulation {
  background = [];
  store = withNodes(1100, new Store((task) => this.background.push(task)));
  committed = new Map();
  clients = [];
  exactMixedRuns = 0;

  constructor(seed) {
    this.random = new Random(seed);
  }

  step() {
    const { random, clients, store } = this;
    while (this.background.length > 0 && random.below(30) > 0)
      if (this.background[0].next().done) this.background.shift();
    if (clients.length === 0 || (clients.length < 3 && random.below(8) === 0)) {
      const transaction = store.begin();
      const cursors = SELECTIONS.map((types) => transaction.adjacency(types));
      clients.push({ transaction, cursors, links: new Map(this.committed), changed: [], paused: [] });
    }
    const client = random.pick(clients);
    const roll = random.below(100);
    if (roll < 20) this.#end(client, roll < 15);
    else if (roll < 38) this.#create(client);
    else if (roll < 52) this.#delete(client);
    else if (roll < 53) store.nodes.typedRuns.clear();
    else this.#read(client);
  }

  #node() {
    return this.random.below(this.random.pick([2, 12, 60])) * 18;
  }

  #end(client, commits) {
    this.#resume(client);
    runNow(commits ? this.store.commit(client.transaction) : this.store.rollback(client.transaction));
    for (const id of commits ? client.changed : []) {
      if (client.links.has(id)) this.committed.set(id, client.links.get(id));
      else this.committed.delete(id);
    }
    this.clients.splice(this.clients.indexOf(client), 1);
  }

  #create({ transaction, links, changed }) {
    const count = this.random.pick([1, 1, 20, 400]);
    const [starts, ends] = range(2).map(() => Int32Array.from(range(count), () => this.#node()));
    const type = this.random.pick([R, R, S, T]);
    const first = transaction.createRelationships(type, starts, ends);
    for (let i = 0; i < count; i++) {
      links.set(first + i, { type, ends: [starts[i], ends[i]] });
      changed.push(first + i);
    }
  }

  #delete(client) {
    this.#resume(client);
    const ids = [...client.links.keys()];
    const first = this.random.pick([0, this.random.below(ids.length)]);
    try {
      for (const id of ids.slice(first, first + this.random.pick([1, 10, 300]))) {
        client.transaction.deleteRelationship(id);
        client.links.delete(id);
        client.changed.push(id);
      }
    } catch (error) {
      assert.equal(error.code, ErrorCode.Conflict);
    }
  }

  /** Opens runs, and leaves some of them to be read after others have written. */
  #read(client) {
    const [cursor, side] = [this.random.pick(client.cursors), this.random.pick([OUTGOING, INCOMING])];
    const expected = new Map();
    for (const [id, { type, ends }] of [...client.links].sort(([a], [b]) => a - b)) {
      if (cursor.types?.includes(type) === false) continue;
      if (!expected.has(ends[side])) expected.set(ends[side], []);
      expected.get(ends[side]).push(ends[1 - side], id);
    }
    for (let i = 0; i < 40; i++) {
      const node = this.#node();
      cursor.open(node, side);
      const { entries, start, end, exact } = cursor;
      if (exact && end > start && entries !== this.store.nodes.adjacencyOf(node, side).entriesOf(node % 1024))
        this.exactMixedRuns++;
      client.paused.push(() => {
        const found = [];
        for (let at = start; at < end; at += ENTRY)
          if (exact || cursor.admits(entries[at + 1])) found.push(entries[at], entries[at + 1]);
        assert.deepEqual(found, expected.get(node) ?? []);
      });
      if (i % 8 !== 7) client.paused.pop()();
    }
  }

  #resume({ paused }) {
    for (const read of paused.splice(0)) read();
  }
}

test.each([1, 2, 3])("typed runs agree with a model under concurrent writes and paused reads (seed %i)", (seed) => {
  const simulation = new RunSimulation(seed);
  for (let step = 0; step < 400; step++) simulation.step();
  expect(simulation.exactMixedRuns).toBeGreaterThan(100);
});

/** How many entries the runs of every node hold, and whether all of them were exact. */
function survey(store, types, nodes) {
  return write(store, (reader) => {
    const cursor = reader.adjacency(types);
    let [size, exact] = [0, true];
    for (let node = 0; node < nodes; node++) {
      cursor.open(node, OUTGOING);
      size += (cursor.end - cursor.start) / ENTRY;
      exact &&= cursor.exact;
    }
    return { size, exact };
  });
}

function ring(nodes, types) {
  const store = withNodes(nodes);
  write(store, (transaction) => {
    for (const type of types)
      for (let node = 0; node < nodes; node++) transaction.createRelationship(type, node, (node + 1) % nodes);
  });
  return store;
}

test("a second pass meets only the wanted types, and the copies can be given back", () => {
  const store = ring(3072, [R, S, T]);
  const { pool } = store.nodes.typedRuns;
  for (const types of [[S], [T, R]]) {
    survey(store, types, 3072);
    expect(survey(store, types, 3072)).toEqual({ size: 3072 * types.length, exact: true });
  }
  expect(pool.held).toBeGreaterThan(3 * 3072 * 8);
  store.nodes.typedRuns.clear();
  expect(pool.held).toBe(0);
  pool.limit = 0;
  survey(store, [S], 3072);
  expect(pool.held).toBe(0);
});

test("deleting the graph frees its copies", () => {
  const store = ring(3072, [R, S]);
  survey(store, [S], 3072);
  write(store, (transaction) => {
    for (let node = 0; node < 3072; node++) runNow(transaction.detach(node));
    for (let node = 0; node < 3072; node++) transaction.deleteNode(node);
  });
  expect(store.nodes.typedRuns.pool.held).toBe(0);
  expect(store.meter.bytes).toBeLessThan(IDLE_BYTES);
});

test("one type needs no copies, and hundreds need few", () => {
  const plain = ring(1024, [R]);
  expect(survey(plain, [R], 1024)).toEqual({ size: 1024, exact: true });
  expect(plain.nodes.typedRuns.pool.held).toBe(0);

  const store = withNodes(1024);
  const types = range(300).map((i) => store.types.intern(`T${i}`));
  write(store, (transaction) =>
    range(3000).forEach((i) => transaction.createRelationship(types[i % 300], i % 1024, 0)),
  );
  for (const type of types) survey(store, [type], 1024);
  expect(store.nodes.typedRuns.pool.held).toBeLessThan(store.meter.bytes);
});

/** Counts the reads of the relationship table, which every visit of an entry needs. */
function countReads({ relationships }) {
  const counter = { reads: 0 };
  const stateOf = relationships.stateOf.bind(relationships);
  relationships.stateOf = (id) => (counter.reads++, stateOf(id));
  return counter;
}

const SIZE = 2000;

function storeWithHub() {
  const store = withNodes(SIZE + 1);
  write(store, (transaction) => {
    for (let leaf = 1; leaf <= SIZE; leaf++) for (const type of [R, S]) transaction.createRelationship(type, 0, leaf);
  });
  return store;
}

function firstOf(transaction, types) {
  const cursor = transaction.adjacency(types);
  cursor.open(0, OUTGOING);
  let at = cursor.start;
  while (!cursor.exact && !cursor.admits(cursor.entries[at + 1])) at += ENTRY;
  return cursor.entries[at + 1];
}

const degreeOf = (transaction, types) => transaction.adjacency(types).degree(0, OUTGOING);

const HUB_STEPS = {
  "adding and asking for that type's degree": (transaction, i) => {
    transaction.createRelationship(R, 0, 1);
    assert.equal(degreeOf(transaction, [R]), SIZE + i + 1);
  },
  "deleting and asking for another type's degree": (transaction, i) => {
    transaction.deleteRelationship(2 * i);
    assert.equal(degreeOf(transaction, [S]), SIZE);
  },
  "deleting the first of a type": (transaction, i) => {
    assert.equal(firstOf(transaction, [S]), 2 * i + 1);
    transaction.deleteRelationship(2 * i + 1);
  },
  "deleting the first of all": (transaction, i) => {
    assert.equal(firstOf(transaction, null), i);
    transaction.deleteRelationship(i);
  },
  "deleting the hub again with each neighbour": (transaction, i) => {
    for (const node of [0, i + 1]) {
      runNow(transaction.detach(node));
      transaction.deleteNode(node);
    }
  },
};

test.each(Object.keys(HUB_STEPS))("on a hub, %s takes linear work", (name) => {
  for (const commitsEach of [false, true]) {
    const store = storeWithHub();
    const counter = countReads(store);
    const transaction = store.begin();
    for (let i = 0; i < SIZE; i++) {
      HUB_STEPS[name](transaction, i);
      if (commitsEach) runNow(store.commitAndContinue(transaction));
    }
    runNow(store.commit(transaction));
    expect(counter.reads).toBeLessThan(60 * SIZE);
  }
});

test.each([[null], [[R]]])("a hub's run becomes exact again after a deletion (types %j)", (types) => {
  const store = storeWithHub();
  const before = write(store, (reader) => degreeOf(reader, types));
  write(store, (transaction) => transaction.deleteRelationship(100));
  const counter = countReads(store);
  write(store, (reader) => range(100).forEach(() => expect(degreeOf(reader, types)).toBe(before - 1)));
  expect(counter.reads).toBeLessThan(10 * SIZE);
});

test("a hub that has lost its only relationship of another type does not show it", () => {
  const store = withNodes(2);
  write(store, (transaction) => range(1000).forEach((i) => transaction.createRelationship(i === 1 ? S : R, 0, 1)));
  write(store, (transaction) => transaction.deleteRelationship(0));
  write(store, (reader) => expect(degreeOf(reader, null)).toBe(999));
  write(store, (transaction) => transaction.deleteRelationship(1));
  write(store, (reader) => expect([[T], [R], null].map((types) => degreeOf(reader, types))).toEqual([0, 998, 998]));
});

test("a node that was detached, linked again and deleted is detached once more", () => {
  const store = storeWithHub();
  write(store, (transaction) => {
    expect(runNow(transaction.detach(0))).toBe(2 * SIZE);
    transaction.createRelationship(R, 0, 1);
    transaction.deleteNode(0);
    expect(runNow(transaction.detach(0))).toBe(1);
    expect(expand(transaction, 1, INCOMING)).toEqual([]);
  });
});
