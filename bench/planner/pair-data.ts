/** The data on which the two forms of each pair run. */
import type { Database } from "./embedded.ts";
import { loadGraph, skewed, type Schema } from "./generated-graph.ts";

export type DataSet = (database: Database) => Promise<void>;

export const MESSAGE_COUNT = 240_000;
export const DIMENSIONS = 768;

/** Each message has a time of its own, and they span eleven years. */
export function timeOfMessage(rank: number): Date {
  return new Date(Date.UTC(2014, 0, 1) + rank * 1_447_000);
}

const SOCIAL_NETWORK: Schema = {
  nodes: [
    {
      label: "Person",
      count: 55_000,
      // `number` is the id again, without its index.
      properties: (id, random) => ({ number: id, name: `name ${random.below(20_000)}`, age: 18 + random.below(60) }),
    },
    {
      label: "Message",
      count: MESSAGE_COUNT,
      properties(id, random) {
        // The factor is coprime to the count, so the times are a permutation and are not stored in order.
        const at = timeOfMessage((id * 7919) % MESSAGE_COUNT);
        const code = skewed(random, 30);
        return { at, millis: at.getTime(), year: at.getUTCFullYear(), language: `language ${code}`, code };
      },
    },
    { label: "Tag", count: 4000, properties: (_id, random) => ({ text: `topic ${random.below(3000)}` }) },
    { label: "Town", count: 950 },
    { label: "Country", count: 50 },
  ],
  relationships: [
    ["Person", "KNOWS", "Person", 500_000],
    ["Person", "LIKES", "Message", 400_000],
    ["Person", "LIVES_IN", "Town"],
    ["Town", "IN", "Country"],
    ["Message", "BY", "Person"],
    ["Message", "ABOUT", "Tag", 300_000],
  ],
  indexes: [":Person(id)", ":Town(id)", ":Message(at)", ":Message(millis)"],
};

export const socialNetwork: DataSet = (database) => loadGraph(database, SOCIAL_NETWORK);

/** Each Document has an embedding `e`. Each Stub has the same keys, but its `e` is one number. */
function documents(count: number): DataSet {
  const BATCH = 100;
  return async (database) => {
    for (let from = 0; from < count; from += BATCH) {
      await database.query(
        `UNWIND range($from, $to) AS id
         CREATE (:Document {id: id, e: [k IN range(1, $dimensions) | sin(id + k)]}), (:Stub {id: id, e: sin(id)})`,
        { from, to: from + BATCH - 1, dimensions: DIMENSIONS },
      );
    }
  };
}

export const fewDocuments = documents(300);
export const manyDocuments = documents(100_000);
