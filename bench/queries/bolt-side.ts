import neo4j, { isNode, Neo4jError, type Driver } from "neo4j-driver";
import { mapOf } from "../../bolt/metadata.ts";
import { encodeQuery, Repeater } from "../harness/repeater.ts";
import { takeTurn, type Rows, type Side, type Timing, type Turn } from "./side.ts";
import type { Parameters, SocialQuery } from "./social-queries.ts";

/** A server. Its answers come through the driver, and its times through repeaters. */
export class BoltSide implements Side {
  readonly #driver: Driver;
  readonly #repeaters: Repeater[] = [];

  constructor(
    readonly name: string,
    private readonly url: string,
    readonly spell: (query: SocialQuery) => string,
  ) {
    this.#driver = neo4j.driver(url, undefined, { disableLosslessIntegers: true, telemetryDisabled: true });
  }

  async answer(text: string, parameters: Parameters, limitSeconds: number): Promise<Rows | undefined> {
    const integers = Object.fromEntries(Object.entries(parameters).map(([name, value]) => [name, BigInt(value)]));
    const session = this.#driver.session();
    try {
      const { records } = await session.run(text, integers, { timeout: 1000 * limitSeconds });
      return records.map((record) =>
        Array.from(record.values(), (value) => (isNode(value) ? value.properties : value)),
      );
    } catch (error) {
      if (error instanceof Neo4jError && error.code.includes("TransactionTimedOut")) return undefined;
      throw error;
    } finally {
      await session.close();
    }
  }

  async time(text: string, turn: Turn): Promise<Timing> {
    while (this.#repeaters.length < turn.clients) this.#repeaters.push(await Repeater.connect(this.url));
    const repeaters = this.#repeaters.slice(0, turn.clients);
    const requests = turn.batch.map((parameters) => encodeQuery(text, mapOf(parameters)));
    const clients = repeaters.map((repeater) => (place: number) => repeater.run(requests[place]));
    return takeTurn(turn, clients, () => repeaters.forEach((repeater) => repeater.interrupt()));
  }

  async close(): Promise<void> {
    for (const repeater of this.#repeaters) repeater.close();
    await this.#driver.close();
  }
}
