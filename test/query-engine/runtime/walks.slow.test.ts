import { describe, expect, test } from "vitest";
import { Duration } from "../../../core/values/temporal.ts";
import { float } from "../../../core/values/value.ts";
import { IdMap } from "../../../query-engine/runtime/stores/id-map.ts";
import { createWalker } from "../../../query-engine/runtime/walks/index.ts";
import { WalkEvent } from "../../../query-engine/runtime/walks/walker.ts";
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import { newStore, Random, range, write } from "../../storage/support.ts";
import { failure } from "../../support/function-context.ts";

const ALGORITHMS = ["dfs", "bfs", "allbfs", "wshortest", "allshortest", "kshortest"];
const SEED = Number(process.env.SEED ?? 1);
const isWeighted = (algorithm) => algorithm === "wshortest" || algorithm === "allshortest";

/** An edge is [start, end, weight, type], and its id is its position. */
function open(nodeCount, edges, hopsLimit = Infinity) {
  const store = newStore();
  for (const name of ["A", "B"]) store.types.intern(name);
  write(store, (transaction) => {
    for (let i = 0; i < nodeCount; i++) transaction.createNode(store.labelSets.intern([]));
    for (const [start, end, , type = 0] of edges) transaction.createRelationship(type, start, end);
  });
  const context = {
    graph: store.begin(),
    hops: 0,
    held: 0,
    takeHop: () => context.hops++ < hopsLimit,
    hold: (bytes) => (context.held += bytes),
    reserve() {},
  };
  const walker = (algorithm, shape = {}) =>
    createWalker({ algorithm, direction: "out", filtered: false, seesPath: false, ...shape }, context);
  const weigh = (relationship) => (relationship === NO_ENTITY ? null : edges[relationship][2]);
  return {
    context,
    walker,
    weigh,
    run: (algorithm, query) => [...drive(walker(algorithm, query), { weigh, ...query })],
  };
}

/** Does what the generated loop does. */
function* drive(walker, { from = 0, to = NO_ENTITY, types = null, min, max, limit, filter, weigh }) {
  for (const event of walker.walk(from, to, types, min, max, limit)) {
    const { relationship, node, total } = walker;
    if (event === WalkEvent.Weigh) walker.answer = weigh(relationship, node);
    if (event === WalkEvent.Filter)
      walker.answer = filter(relationship, node, walker.shape.seesPath && walker.path(), total);
    if (event !== WalkEvent.Found) continue;
    const ids = (reversed) => walker.relationshipList(reversed).map(({ id }) => id);
    yield { end: node, total, ...walker.path(), listed: ids(false), reversed: ids(true) };
  }
}

const relationshipsOf = (paths) => paths.map((path) => path.relationships);
const line = (length, weight = 1) => range(length).map((i) => [i, i + 1, weight]);

describe("against every trail of a random multigraph", () => {
  const key = ({ end, nodes, relationships }) => `${nodes} by ${relationships} to ${end}`;
  const hops = (path) => path.relationships.length;

  function trails(edges, hidden, { from, direction, types, max = Infinity, filter, weigh }) {
    const found = [{ end: from, nodes: [from], relationships: [], total: weigh(NO_ENTITY, from) }];
    for (const { end, nodes, relationships, total } of found) {
      edges.forEach(([start, finish, , type], id) => {
        const node = direction !== "in" && start === end ? finish : direction !== "out" && finish === end ? start : -1;
        if (node < 0 || hidden.includes(id) || relationships.includes(id) || relationships.length === max) return;
        const path = { end: node, nodes: [...nodes, node], relationships: [...relationships, id] };
        const sum = total + weigh(id, node);
        if ((!types || types.includes(type)) && filter(id, node, path, sum)) found.push({ ...path, total: sum });
      });
    }
    return found;
  }

  /** The paths to one end that the algorithm chooses among, best first, and how many of them it gives. */
  function choices(algorithm, paths, { min = 1, limit = Infinity }) {
    const least = (among, measure) => among.filter((path) => among.every((other) => measure(path) <= measure(other)));
    let among = algorithm === "dfs" ? paths : paths.filter(({ nodes }) => new Set(nodes).size === nodes.length);
    if (isWeighted(algorithm)) among = least(among, (path) => path.total);
    if (["bfs", "allbfs", "wshortest"].includes(algorithm)) among = least(among, hops);
    among = among.filter((path) => hops(path) >= min);
    return { among, count: Math.min(among.length, algorithm === "bfs" || algorithm === "wshortest" ? 1 : limit) };
  }

  /** Only two algorithms are exact under any filter. For the others it must favour the better paths. */
  function pathFilter(algorithm, random) {
    const salt = random.below(7);
    if (algorithm === "dfs" || algorithm === "kshortest") {
      return ({ relationships }) => relationships.reduce((hash, id) => hash * 3 + id, salt) % 7 !== 0;
    }
    return isWeighted(algorithm) ? (_, total) => total <= salt : (path) => hops(path) <= salt;
  }

  function randomQuery(algorithm, shape, { nodeCount, edges }, random) {
    const maybe = (value) => (random.below(2) ? value : undefined);
    const salt = random.below(5);
    const judgePath = pathFilter(algorithm, random);
    const weighsNodes = random.below(3) === 0;
    return {
      ...shape,
      from: random.below(nodeCount),
      to: maybe(random.below(nodeCount)),
      types: random.pick([null, null, null, [0], [1], [0, 1], []]),
      min: isWeighted(algorithm) ? undefined : maybe(random.below(4)),
      max: shape.direction === "both" && edges.length > 7 ? random.below(5) : maybe(random.below(6)),
      limit: algorithm === "kshortest" ? maybe(random.below(5)) : undefined,
      weigh: (id, node) => (weighsNodes ? (edges[id]?.[2] ?? 0) + (node % 2) : (edges[id]?.[2] ?? null)),
      filter(id, node, path, total) {
        if (!shape.filtered) return true;
        if (shape.seesPath && (path.relationships.at(-1) !== id || path.nodes.at(-1) !== node))
          throw new Error(key(path));
        return (id + 2 * node) % 5 !== salt && (!shape.seesPath || judgePath(path, total));
      },
    };
  }

  function check(algorithm, found, all, query) {
    const ends = query.to === undefined ? new Set(all.map(({ end }) => end)) : [query.to];
    let expectedCount = 0;
    for (const end of ends) {
      const { among, count } = choices(
        algorithm,
        all.filter((path) => path.end === end),
        query,
      );
      const totals = new Map(among.map((path) => [key(path), isWeighted(algorithm) ? path.total : null]));
      const given = found.filter((path) => path.end === end);
      expect(new Set(given.map(key)).size).toBe(count);
      expect(given.map((path) => totals.get(key(path)))).toEqual(given.map((path) => path.total));
      if (algorithm === "kshortest") expect(given.map(hops)).toEqual(among.slice(0, count).map(hops));
      expectedCount += count;
    }
    expect(found.length).toBe(expectedCount);
    expect(found.map((path) => `${path.listed} ${path.reversed.toReversed()}`)).toEqual(
      found.map((path) => `${path.relationships} ${path.relationships}`),
    );
  }

  test.each(ALGORITHMS)("%s", (algorithm) => {
    let compared = 0;
    for (let round = 0; round < 300; round++) {
      const random = new Random(SEED * 1000 + round);
      const nodeCount = 1 + random.below(7);
      const weights = random.pick([[0, 0, 0, 1], [0, 1, 1, 2, 5]]); // prettier-ignore
      const edges = range(random.below(nodeCount + 7)).map(() => [
        random.below(nodeCount),
        random.below(nodeCount),
        random.pick(weights),
        random.below(2),
      ]);
      // Spare nodes decide when a search moves from a hash table to an array.
      const { context, walker } = open(nodeCount + random.pick([0, 100, 300]), edges);
      const hidden = range(edges.length).filter(() => random.below(12) === 0);
      for (const id of hidden) context.graph.deleteRelationship(id);
      const filtering = random.below(3);
      const shape = { direction: random.pick(["out", "in", "both"]), filtered: filtering > 0, seesPath: filtering > 1 };
      const reused = walker(algorithm, shape);
      for (let row = 0; row < 6; row++) {
        const query = randomQuery(algorithm, shape, { nodeCount, edges }, random);
        const found = [...drive(reused, query)];
        check(algorithm, found, trails(edges, hidden, query), query);
        compared += found.length;
        drive(reused, randomQuery(algorithm, shape, { nodeCount, edges }, random)).next();
      }
    }
    expect(compared).toBeGreaterThan(500);
  });
});

describe.each(ALGORITHMS)("%s", (algorithm) => {
  test("follows a path far longer than the call stack", () => {
    const length = 50_000;
    const found = open(length + 1, line(length)).run(algorithm, { to: length, direction: "both" });
    expect(found.map(({ relationships }) => relationships.join())).toEqual([range(length).join()]);
  });

  test("offers the thread while it skips the relationships of a hub", () => {
    const { walker, context } = open(
      2,
      range(20_000).map((i) => [0, 1, 1, Number(i === 0)]),
    );
    context.graph.nodes.typedRuns.pool.limit = 0;
    expect([...walker(algorithm).walk(0, NO_ENTITY, [1])].length).toBeGreaterThan(20_000 / 500);
  });

  test("gives only right answers once the hops limit is spent", () => {
    const edges = [[0, 1, 9], [0, 2, 1], [2, 1, 1], [1, 3, 1], [2, 3, 7], [0, 3, 8], [3, 4, 1]]; // prettier-ignore
    const whole = relationshipsOf(open(5, edges).run(algorithm, {})).map(String);
    for (let limit = 0; limit < 6; limit++) {
      const part = relationshipsOf(open(5, edges, limit).run(algorithm, {})).map(String);
      expect(whole).toEqual(expect.arrayContaining(part));
      expect(part.length).toBeLessThan(Math.min(limit + 1, whole.length));
    }
  });

  test("holds memory for what it explores, and once", () => {
    const { context, walker, weigh } = open(5001, line(5000));
    const reused = walker(algorithm);
    const heldAfter = (query) => [...drive(reused, { weigh, ...query })].length && context.held;
    expect(heldAfter({ to: 2, max: 2 })).toBeLessThan(1000);
    const held = heldAfter({ to: 5000 });
    expect(held).toBeGreaterThan(5000 * 16);
    expect(heldAfter({ to: 5000 })).toBe(held);
  });
});

describe("bounds", () => {
  const { run } = open(4, line(3));

  test("may be whole floats or huge integers", () => {
    expect(relationshipsOf(run("dfs", { min: float(2), max: 2n ** 62n }))).toEqual([[0, 1], [0, 1, 2]]); // prettier-ignore
  });

  test.each([
    [{ min: -1 }, "ArgumentError: The lower bound of a variable-length relationship", "-1"],
    [{ max: 1.5 }, "ArgumentError: The upper bound of a variable-length relationship", "1.5"],
    [{ max: Infinity }, "ArgumentError: The upper bound of a variable-length relationship", "Infinity"],
    [{ max: null }, "TypeError: The upper bound of a variable-length relationship", "of type NULL"],
    [{ limit: "3" }, "TypeError: The number of shortest paths", "of type STRING"],
  ])("refuses %o", (bounds, subject, found) => {
    expect(failure(() => run("kshortest", bounds))).toBe(
      `${subject} must be an integer of 0 or more, but is ${found}.`,
    );
  });
});

test("a long trail closes its cycles without repeating a relationship", () => {
  const ring = (size, first) => range(size).map((i) => [i && first + i, (i + 1) % size && first + i + 1]);
  const found = open(40, [...ring(20, 0), ...ring(20, 20)]).run("dfs", { to: 0, direction: "both" });
  expect(found.map((path) => path.relationships.length).sort()).toEqual([...Array(4).fill(20), ...Array(8).fill(40)]);
});

describe("among 2^40 shortest paths", () => {
  const edges = [...line(40), ...line(40)];

  test.each(["allbfs", "allshortest", "kshortest"])("%s finds the first few lazily", (algorithm) => {
    const { walker, weigh } = open(41, edges);
    const [first, second, third] = drive(walker(algorithm), { to: 40, weigh });
    expect(new Set(relationshipsOf([first, second, third]).map(String)).size).toBe(3);
    expect(third.nodes).toEqual(range(41));
  });
});

test("allshortest does not wander through a clique of free steps that leads nowhere", () => {
  const clique = range(30).flatMap((i) => range(i).map((j) => [i + 2, j + 2, 0]));
  const { run } = open(32, [[0, 2, 1], [2, 1, 1], ...clique]);
  for (const max of [undefined, 20]) {
    expect(relationshipsOf(run("allshortest", { to: 1, direction: "both", max }))).toEqual([[0, 1]]);
  }
});

test("a search between known ends starts from the quieter one", () => {
  const { context, run } = open(1002, [...range(1000).map((i) => [0, i + 1]), [1000, 1001]]);
  expect(relationshipsOf(run("bfs", { to: 1001 }))).toEqual([[999, 1000]]);
  expect(context.hops).toBe(2);
});

describe.each(["wshortest", "allshortest"])("the weights of %s", (algorithm) => {
  const totals = (...weights) => {
    const edges = weights.map((weight, i) => [i, i + 1, weight]);
    return open(weights.length + 1, edges).run(algorithm, {}).map((path) => path.total); // prettier-ignore
  };
  const days = (count) => new Duration(0, count, 0n, 0);

  test("keep their type, and a missing one is 1", () => {
    expect(totals(1, null, 0.5, 0.5, Infinity)).toEqual([1, 2, 2.5, float(3), Infinity]);
  });

  test("are exact beyond 2^53", () => {
    const { run } = open(3, [[0, 2, 2n ** 60n + 2n], [0, 1, 2n ** 60n], [1, 2, 1]]); // prettier-ignore
    expect(run(algorithm, { to: 2 })).toMatchObject([{ relationships: [1, 2], total: 2n ** 60n + 1n }]);
  });

  test("may be durations", () => {
    const { run } = open(2, [[0, 1, days(40)], [0, 1, new Duration(1, 0, 0n, 0)], [0, 1, days(35)]]); // prettier-ignore
    expect(relationshipsOf(run(algorithm, {}))).toEqual([[1]]);
  });

  test("may be dearer to keep within the bound", () => {
    const { run } = open(4, [...line(3), [0, 2, 5]]);
    expect(run(algorithm, { to: 3, max: 2 })).toMatchObject([{ relationships: [3, 2], total: 6 }]);
  });

  test.each([undefined, 3, 2 ** 30])("may be zero around a cycle, with a bound of %s", (max) => {
    const { run } = open(9, [[0, 1, 0], [1, 2, 0], [2, 1, 0], [2, 0, 0], [2, 2, 0]]); // prettier-ignore
    expect(relationshipsOf(run(algorithm, { max }))).toEqual([[0], [0, 1]]);
  });

  test.each([
    [[1, -2], "ArgumentError", "1 is -2, but must be 0 or more. Correct it, or leave it out with a filter."],
    [[NaN], "ArgumentError", "0 is NaN, but must be 0 or more."],
    [[days(-1)], "ArgumentError", "0 is "],
    [[1, "2"], "TypeError", "1 is of type STRING. A weight must be a number or a duration."],
    [[days(1), null], "TypeError", "1 is null, but other weights are durations. Give them all the same type."],
  ])("are checked: %#", (weights, code, ending) => {
    expect(failure(() => totals(...weights))).toContain(`${code}: The weight of the relationship with id ${ending}`);
  });

  test("are checked at the start, and on a step to a settled node", () => {
    const { run } = open(3, [[0, 1, 1], [0, 2, 2], [2, 1, -5]]); // prettier-ignore
    expect(failure(() => run(algorithm, {}))).toContain("relationship with id 2 is -5");
    expect(failure(() => run(algorithm, { weigh: () => -1 }))).toContain("start node with id 0 is -1");
  });

  test.each([false, true])("may be negative on a step that is filtered out (seesPath: %s)", (seesPath) => {
    const { run } = open(2, [[0, 1, -1], [0, 1, 4]]); // prettier-ignore
    expect(run(algorithm, { filtered: true, seesPath, filter: (id) => id !== 0 })).toMatchObject([{ total: 4 }]);
  });
});

test.each(["allbfs", "allshortest"])("%s shows a filter each of two tied paths", (algorithm) => {
  const { run } = open(3, [[0, 1, 1], [0, 1, 1], [1, 2, 1]]); // prettier-ignore
  const filter = (id, _, path) => id !== 2 || path.relationships[0] === 1;
  expect(relationshipsOf(run(algorithm, { to: 2, filtered: true, seesPath: true, filter }))).toEqual([[1, 2]]);
});

test("an IdMap agrees with a Map as it grows, shrinks and is cleared", () => {
  const random = new Random(SEED);
  const map = new IdMap({ hold() {} });
  for (const steps of [5000, 10, 20_000]) {
    const model = new Map();
    const keys = [];
    for (let step = 0; step < steps; step++) {
      const key = random.below(steps) * 1024;
      if (!model.has(key)) {
        map.add(key, step);
        model.set(key, step);
        keys.push(key);
      } else if (step % 2) {
        expect(map.removeLast()).toBe(model.get(keys.at(-1)));
        model.delete(keys.pop());
      }
    }
    expect(range(steps).map((i) => map.get(i * 1024))).toEqual(range(steps).map((i) => model.get(i * 1024) ?? -1));
    map.clear();
  }
});
