import { expect, test } from "vitest";
import { runNow } from "../../core/task.ts";
import { BTREE } from "../../storage/indexes/btree/btree.ts";
import { INCOMING, OUTGOING } from "../../storage/tables/node-table.ts";
import { assertEndCounts } from "./count-checks.ts";
import { drain, newStore, Random, range, write } from "./support.ts";

const setOf = (store, ...names) => store.labelSets.intern(names.map((name) => store.labels.intern(name)));

test.each([1, 2, 3])("the counts follow hubs that grow, shrink and change their labels (seed %i)", (seed) => {
  const random = new Random(seed);
  const store = newStore();
  const types = ["R", "S", "T"].map((name) => store.types.intern(name));
  const sets = [0, setOf(store, "A"), setOf(store, "B", "A"), setOf(store, ...range(12).map(String), "A")];
  const reader = store.begin();
  for (let round = 0; round < 40; round++) {
    const transaction = store.begin();
    const nodes = drain(transaction.scan(store.nodes).open());
    while (nodes.length < 12) nodes.push(transaction.createNode(random.pick(sets)));
    const hubs = nodes.slice(0, 2);
    for (let step = 0; step < 3; step++) {
      const draw = (count, among) => Int32Array.from(range(count), () => random.pick(among));
      const count = random.pick([1, 40, 300, 2500]);
      const ends = random.shuffled([draw(count, hubs), draw(count, nodes)]);
      if (random.below(2) === 0) transaction.createRelationships(random.pick(types), ...ends);
      else if (count < 2500) for (const node of ends[0]) transaction.createRelationship(random.pick(types), node, node);
      else
        for (const id of drain(transaction.scan(store.relationships).open(random.pick(types))))
          transaction.deleteRelationship(id);
      transaction.setLabelSet(random.pick(random.pick([hubs, nodes])), random.pick(sets));
    }
    if (random.below(4) === 0) {
      // The node is erased before its relationships.
      const node = random.pick(hubs);
      transaction.deleteNode(node);
      runNow(transaction.detach(node));
    }
    if (random.below(2) === 0) assertEndCounts(store);
    runNow(random.below(3) === 0 ? store.rollback(transaction) : store.commit(transaction));
    if (random.below(3) === 0) runNow(store.commitAndContinue(reader));
    assertEndCounts(store);
  }
});

test("a reader's answers survive the writes that cannot change them", () => {
  const store = newStore();
  const [person, city] = [setOf(store, "Person"), setOf(store, "City")];
  const [type, label] = [store.types.intern("IN"), store.labels.find("Person")];
  write(store, (t) => t.createRelationship(type, t.createNode(person), t.createNode(city)));
  const reader = store.begin();
  const fromPeople = { kind: "relationship", end: { side: OUTGOING, label } };
  write(store, (t) => t.setProperty(store.nodes, 0, t.names.key("age"), 3));
  expect([reader.exactCount({ kind: "node", label }), reader.exactCount(fromPeople)]).toEqual([1, 1]);
  write(store, (t) => t.createRelationship(type, t.createNode(person), 1));
  write(store, (t) => t.setLabelSet(1, setOf(store, "City", "Capital")));
  expect(reader.exactCount(fromPeople)).toBeUndefined();
  expect([OUTGOING, INCOMING].map((side) => reader.allEndsHave(type, side, label))).toEqual([true, false]);
  write(store, (t) => t.setLabelSet(1, person));
  expect(reader.allEndsHave(type, INCOMING, label)).toBe(false);
  runNow(store.commitAndContinue(reader));
  expect([reader.allEndsHave(type, INCOMING, label), reader.exactCount(fromPeople)]).toEqual([true, 2]);
});

test("many labels and many types on one node do not multiply", () => {
  const store = newStore();
  const names = range(1000).map(String);
  const hub = write(store, (t) => t.createNode(setOf(store, ...names)));
  const before = store.meter.bytes;
  write(store, (t) => names.forEach((name) => t.createRelationship(t.names.type(name), hub, hub)));
  for (const type of store.types.all.values()) expect(store.relationships.countAt(type, INCOMING, 7)).toBe(1);
  expect(store.meter.bytes - before).toBeLessThan(2_000_000);
});

test("an index's estimate is the number of entries that a seek meets", () => {
  const random = new Random(1);
  const store = newStore();
  const definition = { entity: "node", token: null, properties: [["p"], ["q"]] };
  runNow(store.indexes.node.create(definition));
  const keys = ["p", "q"].map((name) => store.keys.intern(name));
  const { structure } = store.indexes.node.find(BTREE, definition);
  for (const [created, deletedShare] of [
    [40_000, 0],
    [0, 90],
    [2000, 50],
  ]) {
    write(store, (t) => {
      for (const id of drain(t.scan(store.nodes).open())) if (random.below(100) < deletedShare) t.deleteNode(id);
      for (let i = 0; i < created; i++) {
        const id = t.createNode(0);
        for (const key of keys) t.setProperty(store.nodes, id, key, random.below(1 + random.below(300)));
      }
    });
    write(store, (reader) => {
      for (let i = 0; i < 60; i++) {
        const [lower, upper] = [random.below(300), random.below(300)];
        const equal = random.pick([[], [random.below(20)]]);
        const bounds = random.pick([{}, { lower }, { upper }, { lower, upper }, equal.length > 0 ? undefined : {}]);
        expect(structure.estimate(equal, bounds)).toBe(drain(reader.seek(definition).open(equal, bounds)).length);
      }
    });
  }
});
