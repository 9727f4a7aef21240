/** Indexes that are large enough for searches to walk the graph. */
import { expect, test } from "vitest";
import { runNow } from "../../../core/task.ts";
import { METRICS } from "../../../core/vectors/vectors.ts";
import { createNode, Machine, setProperties } from "../durability/support.ts";
import { newStore, Random, range, write } from "../support.ts";
import { createIndex, listOf, numbersOf, structureOf, vectorIndex } from "./support.ts";

const COUNT = 4000;
const DIMENSIONS = 72;

function clustered(random, { offset = 0, spread = 1 } = {}) {
  const centres = range(40).map(() => numbersOf(random, DIMENSIONS));
  return () => random.pick(centres).map((each) => offset + each + spread * (random.below(1000) / 1000 - 0.5));
}

function search(store, index, vector, options = {}) {
  const view = store.begin();
  const hits = runNow(index.search(view, { vector: Float64Array.from(vector), count: 10, ...options }));
  runNow(store.rollback(view));
  return hits;
}

/** `vectors` are by id. */
function recall(store, index, vectors, draw, options = {}) {
  const { distance } = METRICS[index.settings.metric];
  const wanted = [...vectors.entries()].filter(([id, vector]) => vector && (options.filter?.(id) ?? true));
  const shares = range(20).map(() => {
    const query = draw();
    const tenth = wanted
      .map(([, vector]) => distance(Float64Array.from(query), Float64Array.from(vector)))
      .sort((a, b) => a - b)[9];
    return search(store, index, query, options).costs.filter((cost) => cost <= tenth).length / 10;
  });
  return shares.reduce((sum, share) => sum + share) / shares.length;
}

const load = (transaction, vectors) =>
  vectors.forEach((vector) => createNode(transaction, ["N"], { v: listOf(vector) }));

function filled(draw, settings = {}) {
  const [store, vectors] = [newStore(), range(COUNT).map(draw)];
  write(store, (transaction) => load(transaction, vectors));
  return { store, vectors, index: createIndex(store, vectorIndex(settings)) };
}

test.each([{ metric: "l2sq" }, { metric: "cos" }, { metric: "ip" }, { metric: "pearson" }, { mayQuantise: false }])(
  "recall with %j",
  (settings) => {
    const draw = clustered(new Random(1));
    const { store, index, vectors } = filled(draw, settings);
    expect(index.backlog).toBe(0);
    expect(recall(store, index, vectors, draw)).toBeGreaterThan(0.95);
    for (const share of [2, 100])
      expect(recall(store, index, vectors, draw, { filter: (id) => id % share === 0 })).toBeGreaterThan(0.95);
  },
);

test.each([{ offset: 1000 }, { spread: 0.001 }])(
  "vectors that bytes cannot tell apart are found, and become floats: %j",
  (shape) => {
    const draw = clustered(new Random(2), shape);
    const { store, index, vectors } = filled(draw);
    const before = store.meter.bytes;
    expect(recall(store, index, vectors, draw)).toBeGreaterThan(0.95);
    expect(store.meter.bytes - before).toBeGreaterThan(2 * COUNT * DIMENSIONS);
  },
);

test("many equal vectors neither trap a walk nor hide each other", () => {
  const draw = clustered(new Random(3));
  const common = draw();
  const { store, index, vectors } = filled((id) => (id % 2 === 0 ? common : draw()));
  expect(recall(store, index, vectors, draw)).toBeGreaterThan(0.95);
  expect(search(store, index, common, { count: 50 }).costs).toEqual(Array(50).fill(0));
});

test("replacing and deleting keep the recall, and give memory back", () => {
  const draw = clustered(new Random(4));
  const { store, index, vectors } = filled(draw);
  /** Dropping an index shows what it held. */
  const bytesOf = (store) => {
    const before = store.meter.bytes;
    runNow(store.changeSchema({ kind: "dropIndex", definition: index.definition }));
    return before - store.meter.bytes;
  };
  for (let round = 0; round < 8; round++) {
    write(store, (transaction) => {
      for (let id = round % 4; id < COUNT; id += 4)
        setProperties(transaction, store.nodes, id, { v: listOf((vectors[id] = draw())) });
    });
  }
  expect(recall(store, index, vectors, draw)).toBeGreaterThan(0.95);
  const fresh = bytesOf(filled(draw).store);
  write(store, (transaction) => range(0.9 * COUNT).forEach((id) => transaction.deleteNode(id)));
  expect(bytesOf(store)).toBeLessThan(fresh / 4);
});

test("a restart links only the vectors that the snapshot does not have", async () => {
  const draw = clustered(new Random(5));
  const [machine, vectors, definition] = [new Machine(), range(COUNT).map(draw), vectorIndex()];
  let engine = await machine.start();
  await engine.write((transaction) => load(transaction, vectors));
  await engine.run(engine.store.changeSchema({ kind: "createIndex", definition }));
  await engine.run(engine.store.upkeep.finish());
  await engine.durability.createSnapshot();
  await engine.write((transaction) => {
    for (const id of range(10))
      setProperties(transaction, transaction.nodes, id, { v: listOf((vectors[id] = draw())) });
    transaction.deleteNode(10);
    vectors[10] = undefined;
  });
  engine = await machine.cutPowerAndStart();
  const index = structureOf(engine.store, definition);
  await engine.run(engine.store.upkeep.finish());
  // Each entity is read once, and linking one counts once more.
  expect([index.size, index.progress]).toEqual([COUNT - 1, COUNT + 10]);
  expect(recall(engine.store, index, vectors, draw)).toBeGreaterThan(0.95);
});
