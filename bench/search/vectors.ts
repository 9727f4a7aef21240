/** The vector index in this process against hnswlib, and its recall through changes. */
import { runNow } from "../../core/task.ts";
import { float, type Value } from "../../core/values/value.ts";
import { ModuleRegistry } from "../../modules/registry.ts";
import { createInstance } from "../../query-engine/create-instance.ts";
import { Session } from "../../query-engine/instance/session.ts";
import { VECTOR } from "../../storage/indexes/vector/vector-index.ts";
import { median, timed } from "../harness/measure.ts";
import { joinReports, note, type Report } from "../harness/report.ts";
import { askPeer, DIMENSIONS, NEIGHBOURS, VectorData, WANTED_RECALL } from "./vector-data.ts";

type PeerRun = Readonly<{ buildSeconds: number; width: number; recall: number; milliseconds: number }>;

const ROUNDS = 7;

export async function vectorsSuite(scratch: string): Promise<Report> {
  const reports = [await measure(await VectorData.embedded())];
  for (const dimensions of DIMENSIONS) reports.push(await measure(await VectorData.clustered(scratch, dimensions)));
  return joinReports(reports);
}

async function measure(data: VectorData): Promise<Report> {
  const { name, folder, dimensions, queries } = data;
  note(`${name}: hnswlib`);
  const peer = await askPeer<PeerRun>("measure", folder, dimensions, 1);
  note(`${name}: KithDB`);
  const modules = new ModuleRegistry();
  const instance = createInstance({ callables: modules, onError: console.error });
  const { store } = instance.defaultDatabase;
  const session = new Session(instance.defaultDatabase);
  async function run(text: string, parameters: Record<string, Value> = {}): Promise<number[]> {
    const firsts: number[] = [];
    const result = await session.run(text, new Map(Object.entries(parameters)));
    await result.pull(Infinity, ([first]) => void firsts.push(first as number));
    return firsts;
  }
  const valuesOf = (vectors: number[][]): Value => vectors.map((vector) => vector.map(float));
  for (const { vectors } of data.batches("base"))
    await run("UNWIND $all AS v CREATE (:Item {v: v})", { all: valuesOf(vectors) });
  const withoutIndex = store.meter.bytes;
  const build = await timed(() =>
    run(`CREATE VECTOR INDEX items ON :Item(v) WITH CONFIG {dimension: ${dimensions}, metric: 'cos'}`),
  );
  const indexMib = (): string => `${((store.meter.bytes - withoutIndex) / 2 ** 20).toFixed(0)} MiB`;
  const builtSize = indexMib();

  const [{ structure: index }] = store.indexes.node.seekable(VECTOR);
  function searchAll(vectors: readonly Float64Array[], width: number): (readonly number[])[] {
    const view = store.begin();
    const found = vectors.map((vector) => runNow(index.search(view, { vector, count: NEIGHBOURS, width }))!.ids);
    runNow(store.rollback(view));
    return found;
  }
  const searchOne = async (query: number[], width: number) => searchAll([Float64Array.from(query)], width)[0];
  const byDefault = (query: number[]): Promise<number[]> =>
    run(`CALL vector_search.search('items', ${NEIGHBOURS}, $query) YIELD node RETURN id(node)`, {
      query: query.map(float),
    });
  const { width, recall } = await data.tune(searchOne);
  const vectors = queries.map((query) => Float64Array.from(query));
  const rounds: number[] = [];
  for (let round = 0; round < ROUNDS; round++)
    rounds.push((await timed(async () => searchAll(vectors, width))).seconds);
  const milliseconds = (1000 * median(rounds)) / queries.length;
  const defaultRecall = await data.recallOf(byDefault);

  note(`${name}: replacing half`);
  for (const { first, vectors } of data.batches("replacements")) {
    const text = "UNWIND range(0, size($all) - 1) AS i MATCH (n) WHERE id(n) = 2 * ($first + i) SET n.v = $all[i]";
    await run(text, { first, all: valuesOf(vectors) });
  }
  const laterRecall = await data.recallOf(byDefault, "later-truth");
  await run("CALL mgps.await_indexes()");
  const laterTuned = await data.recallOf((query) => searchOne(query, width), "later-truth");
  const laterSize = indexMib();
  await session.close();
  await Promise.all([instance.close(), modules.close()]);
  const describe = (run: Omit<PeerRun, "buildSeconds">): string =>
    `${run.milliseconds.toFixed(3)} ms (ef ${run.width}, recall ${run.recall.toFixed(3)})`;
  return {
    figures: [
      [`${name}: a search`, `${describe({ milliseconds, width, recall })} against ${describe(peer)}`],
      [`${name}: the build, on one thread`, `${build.seconds.toFixed(1)} s against ${peer.buildSeconds.toFixed(1)} s`],
      [`${name}: recall at that ef with half replaced`, laterTuned.toFixed(3)],
      [`${name}: the index's memory, and with half replaced`, `${builtSize}, ${laterSize}`],
    ],
    targets: [
      {
        measure: `${name}: speed of a search against hnswlib`,
        value: peer.milliseconds / milliseconds,
        unit: "x",
        atLeast: 1,
      },
      {
        measure: `${name}: time of the build against hnswlib`,
        value: build.seconds / peer.buildSeconds,
        unit: "x",
        atMost: 2,
      },
      { measure: `${name}: recall by default`, value: 100 * defaultRecall, unit: "%", atLeast: 100 * WANTED_RECALL },
      {
        measure: `${name}: the same with half replaced`,
        value: 100 * laterRecall,
        unit: "%",
        atLeast: 100 * WANTED_RECALL,
      },
    ],
  };
}
