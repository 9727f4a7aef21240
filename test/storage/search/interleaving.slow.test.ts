/** Steps writers, rollbacks, builds, background work and searches in a random order. Each search must equal a scan. */
import { expect, test } from "vitest";
import { ErrorCode } from "../../../core/errors.ts";
import { distance, withinBox } from "../../../core/spatial/geometry.ts";
import { runNow } from "../../../core/task.ts";
import { Point, Srid } from "../../../core/values/point.ts";
import { numbersIn, squaredDistance } from "../../../core/vectors/vectors.ts";
import { Store } from "../../../storage/store/store.ts";
import { createNode, labelSet, setProperties } from "../durability/support.ts";
import { ascending, drain, IDLE_BYTES, Random } from "../support.ts";
import {
  fractionOf,
  listOf,
  numbersOf,
  pointIndex,
  structureOf,
  textIndex,
  textSearch,
  trigramIndex,
  vectorIndex,
} from "./support.ts";

const WORDS = ["ant", "ants", "bee", "been", "cat", "act", "dog", "eel"];
const DIMENSIONS = 80;
const INDEXES = [vectorIndex({ dimensions: DIMENSIONS }), textIndex, trigramIndex, pointIndex];

/** Each search text, with what it says of a list of words. */
const TEXTS = {
  "ant eel": (words) => words.includes("ant") || words.includes("eel"),
  "cat AND dog -bee": (words) => words.includes("cat") && words.includes("dog") && !words.includes("bee"),
  '"bee cat"': (words) => ` ${words.join(" ")} `.includes(" bee cat "),
  '"dog dog"~1': (words) => words.some((word, i) => word === "dog" && words.slice(i + 1, i + 3).includes("dog")),
  "bee*": (words) => words.some((word) => word.startsWith("bee")),
  "cat~1": (words) => words.includes("cat") || words.includes("act"),
  "[ants TO bee]": (words) => words.includes("ants") || words.includes("bee"),
};

function* idsOf(cursor) {
  const ids = [];
  for (; cursor.advance(); yield) for (let i = 0; i < cursor.count; i++) ids.push(cursor.ids[i]);
  return ids;
}

class Simulation {
  tasks = [];
  store = new Store((task) => this.tasks.push(task));
  searchCount = 0;

  constructor(random) {
    this.random = random;
  }

  point() {
    const { random } = this;
    const east = random.pick([180, 179 + fractionOf(random), 360 * fractionOf(random) - 180]);
    const north = random.pick([90, 0, 180 * fractionOf(random) - 90]);
    return new Point(random.pick([Srid.Wgs84, Srid.Cartesian]), random.pick([east, -east]), north, null);
  }

  properties() {
    const { random } = this;
    const all = {
      v: listOf(numbersOf(random, DIMENSIONS)),
      t: Array.from({ length: random.below(6) }, () => random.pick(WORDS)).join(" "),
      p: this.point(),
    };
    return Object.fromEntries(
      Object.entries(all).flatMap(([key, value]) => random.pick([[[key, value]], [[key, value]], [[key, null]], []])),
    );
  }

  write(transaction) {
    const { random, store } = this;
    const id = random.below(store.nodes.nextId + 1);
    const action = id < store.nodes.nextId && transaction.hasNode(id) ? random.below(6) : 0;
    if (action === 0) createNode(transaction, random.pick([["N"], ["N"], []]), this.properties());
    else if (action === 1) transaction.deleteNode(id);
    else if (action === 2) transaction.setLabelSet(id, labelSet(store, random.pick([["N"], ["N", "M"], []])));
    else setProperties(transaction, store.nodes, id, this.properties());
  }

  scan(view, key) {
    const { labels, keys, nodes } = this.store;
    const ids = drain(view.scan(nodes).open(labels.intern("N")));
    return ids.map((id) => [id, view.property(nodes, id, keys.intern(key))]).filter(([, value]) => value !== null);
  }

  /** A cursor may give more than matches, but none twice. */
  *checkCursor(cursor, view, key, matches) {
    const found = yield* idsOf(cursor);
    expect(new Set(found).size).toBe(found.length);
    expect(found.every((id) => view.hasNode(id) && view.labelsOf(id).includes("N"))).toBe(true);
    expect(this.scan(view, key).filter(([id, value]) => matches(value) && !found.includes(id))).toEqual([]);
  }

  *search(view) {
    const { random, store } = this;
    const definition = random.pick(INDEXES);
    if (definition === pointIndex) {
      const [first, corner, radius] = [this.point(), this.point(), random.pick([0, 1, 50, 2e5, 9e6])];
      const isBox = random.below(2) === 0;
      const cursor = view.seekPoints(definition).open(isBox ? "box" : "circle", [first, isBox ? corner : radius]);
      yield* this.checkCursor(cursor, view, "p", (p) =>
        isBox ? withinBox(p, first, corner) : (distance(p, first) ?? Infinity) <= radius,
      );
    } else if (definition === trigramIndex) {
      const [kind, part] = [
        random.pick(["contains", "startsWith", "endsWith", "equal"]),
        random.pick(["", "t", "ee", "ant", "t b", "bee cat"]),
      ];
      const matches = (text) =>
        kind === "equal" ? text === part : text[kind === "contains" ? "includes" : kind](part);
      yield* this.checkCursor(view.seekText(definition).open(kind, [part]), view, "t", matches);
    } else if (!store.indexes.node.all.some((index) => index.kind.name === definition.kind)) {
      return;
    } else if (definition === textIndex) {
      const [text, matches] = random.pick(Object.entries(TEXTS));
      const hits = yield* structureOf(store, definition).search(view, textSearch(text));
      if (hits)
        expect(ascending(hits.ids), text).toEqual(
          this.scan(view, "t").flatMap(([id, t]) => (matches(t.split(" ")) ? id : [])),
        );
    } else {
      const vector = Float64Array.from(numbersOf(random, DIMENSIONS));
      const filter = random.pick([undefined, (id) => id % 3 === 0]);
      const hits = yield* structureOf(store, definition).search(view, { vector, count: 5, filter });
      const all = this.scan(view, "v").flatMap(([id, v]) =>
        filter?.(id) === false ? [] : [[id, squaredDistance(vector, numbersIn(v))]],
      );
      if (hits)
        expect(hits.ids.map((id, i) => [id, hits.costs[i]])).toEqual(all.sort((a, b) => a[1] - b[1]).slice(0, 5));
    }
    this.searchCount++;
  }

  *client() {
    const { random, store } = this;
    for (let round = 0; round < 25; round++) {
      const transaction = store.begin();
      try {
        for (let steps = random.below(12); steps > 0; steps--, yield) {
          if (random.below(3) === 0) yield* this.search(transaction);
          else for (let writes = random.pick([1, 1, 1, 30]); writes > 0; writes--) this.write(transaction);
        }
        if (random.below(4) > 0) yield* store.commit(transaction);
      } catch (error) {
        if (error.code !== ErrorCode.Conflict) throw error;
      }
      yield* store.rollback(transaction);
    }
  }

  *administrator() {
    const { random, store } = this;
    for (const definition of [...INDEXES, ...INDEXES]) {
      for (let wait = random.below(30); wait > 0; wait--) yield;
      if (random.below(3) === 0) yield* store.changeSchema({ kind: "dropIndex", definition });
      yield* store.changeSchema({ kind: "createIndex", definition });
    }
  }

  finish() {
    const { tasks, random } = this;
    while (tasks.length > 0) {
      const at = random.below(tasks.length);
      if (tasks[at].next().done) tasks.splice(at, 1);
    }
  }
}

test.each(Array.from({ length: Number(process.env.SEARCH_SEEDS ?? 30) }, (_, seed) => seed))("seed %i", (seed) => {
  const simulation = new Simulation(new Random(seed + 1));
  const { store, tasks } = simulation;
  tasks.push(simulation.administrator(), ...Array.from({ length: 4 }, () => simulation.client()));
  simulation.finish();
  expect(simulation.searchCount).toBeGreaterThan(30);

  const transaction = store.begin();
  for (const id of drain(transaction.scan(store.nodes).open())) transaction.deleteNode(id);
  runNow(store.commit(transaction));
  simulation.finish();
  expect(store.indexes.node.all.map(({ size }) => size)).toEqual([0, 0, 0, 0]);
  expect(store.meter.bytes).toBeLessThan(IDLE_BYTES);
});
