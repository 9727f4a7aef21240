/**
 * Runs random interleaved transactions on a store and on the model, and asserts that they agree.
 * Commits, rollbacks, clean-up, index builds and cursors all advance a slice at a time.
 */
import assert from "node:assert/strict";
import { ErrorCode } from "../../core/errors.ts";
import { runNow } from "../../core/task.ts";
import { float } from "../../core/values/value.ts";
import { ScanCursor } from "../../storage/cursors/scan-cursor.ts";
import { Key } from "../../storage/indexes/btree/key.ts";
import { Store } from "../../storage/store/store.ts";
import { assertEndCounts, assertReaderCounts } from "./count-checks.ts";
import {
  assertSameGraph,
  hasLooseEnd,
  hasToken,
  idsWhere,
  KINDS,
  Model,
  satisfies,
  tableOf,
  tokensOf,
  valueAt,
} from "./model.ts";
import { assertPromisesKept, batchOf } from "./seek-checks.ts";
import { ascending, drain, Random } from "./support.ts";

const TOKENS = { node: ["A", "B"], relationship: ["R", "S"] };
const KEYS = ["p", "q", "m"];
const LONG = "x".repeat(3000);
const VALUES = [null, 0, 1, 1, 2, float(1), -2.5, 2n ** 60n, "", "a", "ab", LONG, `${LONG}y`, true, [1, "a"]];
const INDEXES = [
  { entity: "node", token: "A", properties: [["p"]] },
  { entity: "node", token: "B", properties: [["p"], ["q"]] },
  { entity: "node", token: null, properties: [["m", "k"], ["q"]] },
  { entity: "node", token: "A", properties: [] },
  { entity: "relationship", token: "R", properties: [["q"], ["p"]] },
  { entity: "relationship", token: null, properties: [["p"]] },
];
const MOST_CLIENTS = 4;

export class Simulation {
  model = new Model();
  /** Each has a `transaction`, the model's `view`, and perhaps a `task` that it is in the middle of. */
  clients = new Set();
  background = new Set();
  builds = new Set();
  /** The nodes that have ever had a relationship. */
  #linked = new Set();
  store = new Store((task) => this.background.add(task));

  /** A write is repeated up to `burst` times, which makes tasks long enough to pause. */
  constructor(seed, burst) {
    this.random = new Random(seed);
    this.burst = burst;
    for (const kind of KINDS) for (const name of TOKENS[kind]) tokensOf(this.store, kind).intern(name);
  }

  step() {
    const { random } = this;
    const roll = random.below(100);
    if (roll < 10) this.#advanceOneOf(this.background);
    else if (roll < 18) this.#advanceOneOf(this.builds);
    else if (roll < 22) this.#changeIndexes();
    else if (this.clients.size === 0 || (roll < 32 && this.clients.size < MOST_CLIENTS)) this.#begin();
    else this.#advance(random.pick([...this.clients]));
  }

  /** Ends whatever is under way, and checks what is left. */
  settle() {
    for (const client of this.clients) {
      while (this.clients.has(client)) {
        client.task ??= this.#commit(client);
        this.#advance(client);
      }
    }
    for (const tasks of [this.builds, this.background]) while (tasks.size > 0) this.#advanceOneOf(tasks);
    const reader = this.store.begin();
    assertSameGraph(reader, this.model.graph);
    assertEndCounts(this.store);
    assertReaderCounts(reader, this.model.graph);
    for (const kind of KINDS) {
      const table = tableOf(this.store, kind);
      assert.deepEqual([table.count, table.versioned], [this.model.graph[kind].size, 0]);
      for (const index of this.store.indexes[kind].all) this.#assertExact(index, reader);
    }
    runNow(this.store.commit(reader));
  }

  /** For a settled simulation. */
  deleteEverything() {
    const client = this.#begin();
    for (const kind of KINDS) for (const id of this.model.graph[kind].keys()) this.#delete(client, kind, id);
    this.settle();
  }

  #assertExact(index, reader) {
    const { entity, token, properties } = index.definition;
    const expected = idsWhere(
      this.model.graph[entity],
      (record) => hasToken(record, token) && (properties.length === 0 || valueAt(record, properties[0]) !== null),
    );
    assert.equal(index.size, expected.length);
    if (properties.length === 0) return;
    const ids = [];
    const key = new Key();
    index.structure.tree.walk(new Key(), new Key(), Infinity, (leaf, row) => {
      ids.push(leaf.idAt(row));
      const values = index.visibleValues(reader, leaf.idAt(row));
      assert(index.structure.writeKey(leaf.idAt(row), values, key) && leaf.compare(row, key) === 0);
      assert.equal(leaf.addReferences(row, 0), 1);
    });
    assert.deepEqual(ascending(ids), expected);
  }

  #advanceOneOf(tasks) {
    const task = this.random.pick([...tasks]);
    if (task?.next().done) tasks.delete(task);
  }

  #changeIndexes() {
    const definition = this.random.pick(INDEXES);
    const indexes = this.store.indexes[definition.entity];
    const roll = this.random.below(10);
    if (roll < 2) indexes.drop(definition);
    else if (roll < 3) this.random.pick([...this.builds])?.return();
    else this.builds.add(indexes.create(definition));
  }

  #begin() {
    const client = { transaction: this.store.begin(), view: this.model.begin(), task: undefined };
    this.clients.add(client);
    return client;
  }

  #advance(client) {
    client.task ??= this.#chooseTask(client);
    try {
      if (client.task.next().done) client.task = undefined;
    } catch (error) {
      if (error.code !== ErrorCode.Conflict && error.code !== ErrorCode.ConstraintViolated) throw error;
      client.task = this.#rollback(client);
    }
  }

  #chooseTask(client) {
    const roll = this.random.below(100);
    if (roll < 14) return this.#commit(client);
    if (roll < 18) return this.#rollback(client);
    if (roll < 48) return this.#read(client);
    return this.#write(client);
  }

  *#commit(client) {
    const { transaction, view } = client;
    const goesOn = this.random.below(4) === 0;
    try {
      yield* goesOn ? this.store.commitAndContinue(transaction) : this.store.commit(transaction);
    } catch (error) {
      assert(error.code === ErrorCode.Conflict ? this.#deletesNodeInUse(view) : hasLooseEnd(view.graph), error.stack);
      throw error;
    }
    this.model.commit(view);
    if (goesOn) client.view = this.model.begin();
    else this.clients.delete(client);
  }

  #deletesNodeInUse(view) {
    return [...view.written.node].some((id) => !view.graph.node.has(id) && this.#linked.has(id));
  }

  *#rollback(client) {
    client.view.isEnding = true;
    yield* this.store.rollback(client.transaction);
    this.model.rollback(client.view);
    this.clients.delete(client);
  }

  *#read({ transaction, view }) {
    const { random } = this;
    if (random.below(10) === 0) return assertSameGraph(transaction, view.graph);
    assertReaderCounts(transaction, view.graph);
    if (random.below(10) === 0) return assertEndCounts(this.store);
    const definition = random.pick(INDEXES);
    const { entity, token, properties } = definition;
    const equal = properties.slice(0, random.below(properties.length + 1)).map(() => random.pick(VALUES));
    const [lower, upper] = [random.pick(VALUES), random.pick(VALUES)];
    const ranges = [undefined, {}, {}, { lower }, { upper }, { lower, upper }, { prefix: lower }];
    const range = equal.length < properties.length ? random.pick(ranges) : undefined;
    const descending = random.pick([undefined, false, true]);
    const cursor = (descending === undefined ? transaction.seek(definition) : transaction.ordered(definition)).open(
      equal,
      range,
      descending,
    );
    const batches = [];
    for (yield; cursor.advance(); yield) batches.push(batchOf(cursor));
    const ids = batches.flatMap((batch) => batch.ids);
    const entities = view.graph[entity];
    assert(ids.every((id) => entities.has(id) && hasToken(entities.get(id), token)));
    assert.equal(new Set(ids).size, ids.length);
    const valuesOf = (record) => properties.map((path) => valueAt(record, path));
    const matches = (record) => hasToken(record, token) && satisfies(valuesOf(record), equal, range);
    assert.deepEqual(ascending(ids.filter((id) => matches(entities.get(id)))), idsWhere(entities, matches));
    assertPromisesKept(batches, (id) => valuesOf(entities.get(id)), { equal, range, descending });
  }

  *#write(client) {
    const { random } = this;
    const { transaction, view } = client;
    const kind = random.pick(KINDS);
    const action = random.pick(["create", "create", "set", "set", "set", "label", "delete", "detach"]);
    const usesNodes = kind === "node" || !["set", "delete"].includes(action);
    const visible = drain(
      new ScanCursor(transaction, usesNodes ? transaction.nodes : transaction.relationships).open(),
    );
    // Keeping to a few entities lets long transactions get by without a conflict.
    const first = random.below(visible.length);
    const targets = visible.slice(first, first + random.pick([1, 3, this.burst]));
    for (let left = 1 + random.below(random.pick([2, this.burst])); left > 0; left--) {
      const id = random.pick(targets);
      if (action === "create" && kind === "node") this.#createNode(client);
      else if (!view.graph[usesNodes ? "node" : "relationship"].has(id)) continue;
      else if (action === "create") this.#createRelationship(client, id, random.pick(visible));
      else if (action === "set") this.#set(client, kind, id);
      else if (action === "label") this.#relabel(client, id);
      else if (action === "delete") this.#delete(client, kind, id);
      else yield* this.#detachDelete(client, id);
    }
  }

  #randomLabels() {
    const tokens = this.random.shuffled(TOKENS.node).slice(0, this.random.below(3));
    return [tokens, this.store.labelSets.intern(tokens.map((name) => this.store.labels.intern(name)))];
  }

  #createNode(client) {
    const [tokens, labelSet] = this.#randomLabels();
    this.#created(client, "node", client.transaction.createNode(labelSet), { tokens });
  }

  #createRelationship(client, start, end) {
    const { model } = this;
    const type = this.random.pick(TOKENS.relationship);
    const ends = [start, end];
    const deleters = ends.flatMap((node) =>
      model.otherWriters(client.view, "node", node).filter((other) => !other.graph.node.has(node)),
    );
    const isGone = ends.some((node) => !client.view.written.node.has(node) && !model.graph.node.has(node));
    const id = this.#expectConflict(isGone, deleters, () =>
      client.transaction.createRelationship(this.store.types.intern(type), start, end),
    );
    this.#linked.add(start).add(end);
    this.#created(client, "relationship", id, { tokens: [type], start, end });
  }

  #created(client, kind, id, record) {
    this.model.put(client.view, kind, id, { ...record, properties: new Map() });
    for (let left = this.random.below(4); left > 0; left--) this.#set(client, kind, id);
  }

  #set(client, kind, id) {
    const key = this.random.pick(KEYS);
    const inner = this.random.pick(VALUES);
    const value = key === "m" && inner !== null ? new Map([["k", inner]]) : inner;
    const record = client.view.graph[kind].get(id);
    const properties = new Map(record.properties).set(key, value);
    if (value === null) properties.delete(key);
    this.#change(client, kind, id, { ...record, properties }, (transaction) =>
      transaction.setProperty(tableOf(transaction, kind), id, this.store.keys.intern(key), value),
    );
  }

  #relabel(client, id) {
    const [tokens, labelSet] = this.#randomLabels();
    const record = { ...client.view.graph.node.get(id), tokens };
    this.#change(client, "node", id, record, (transaction) => transaction.setLabelSet(id, labelSet));
  }

  #delete(client, kind, id) {
    this.#change(client, kind, id, undefined, (transaction) =>
      assert(kind === "node" ? transaction.deleteNode(id) : transaction.deleteRelationship(id)),
    );
  }

  *#detachDelete(client, node) {
    const { transaction, view } = client;
    const links = idsWhere(view.graph.relationship, ({ start, end }) => start === node || end === node);
    try {
      const task = transaction.detach(node);
      let step;
      do {
        try {
          step = task.next();
        } finally {
          const deleted = links.filter((id) => !transaction.hasRelationship(id));
          for (const id of deleted) this.model.put(view, "relationship", id, undefined);
        }
        if (!step.done) yield;
      } while (!step.done);
      assert.equal(step.value, links.length);
    } catch (error) {
      const isContested = (id) =>
        this.model.isOutdated(view, "relationship", id) || this.model.otherWriters(view, "relationship", id).length > 0;
      assert(links.some(isContested), error.stack);
      throw error;
    }
    this.#delete(client, "node", node);
  }

  #change({ transaction, view }, kind, id, record, apply) {
    const { model } = this;
    this.#expectConflict(model.isOutdated(view, kind, id), model.otherWriters(view, kind, id), () =>
      apply(transaction),
    );
    model.put(view, kind, id, record);
  }

  /** A rival that is part of the way through its rollback may or may not have let go. */
  #expectConflict(isOutdated, rivals, apply) {
    let result;
    try {
      result = apply();
    } catch (error) {
      assert(error.code === ErrorCode.Conflict && (isOutdated || rivals.length > 0), error.stack);
      throw error;
    }
    assert(!isOutdated && rivals.every((rival) => rival.isEnding), "A conflict went unnoticed.");
    return result;
  }
}
