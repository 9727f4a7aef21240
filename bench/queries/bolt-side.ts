import neo4j, { DateTime, isDate, isDateTime, isNode, Neo4jError, type Driver } from "neo4j-driver";
import { mapOf } from "../../bolt/metadata.ts";
import { ZonedDateTime } from "../../core/values/temporal.ts";
import type { Value, ValueMap } from "../../core/values/value.ts";
import { encodeQuery, Repeater } from "../harness/repeater.ts";
import { convertParameters, type Parameters, type Query } from "./query.ts";
import { plainValue, takeTurn, type Rows, type Side, type Timing, type Turn } from "./side.ts";

const MILLISECONDS_PER_DAY = 86_400_000;

/** A server. Its answers come through the driver, and its times through repeaters. */
export class BoltSide implements Side {
  readonly #driver: Driver;
  readonly #repeaters: Repeater[] = [];

  constructor(
    readonly name: string,
    private readonly url: string,
    readonly spell: (query: Query) => string,
  ) {
    this.#driver = neo4j.driver(url, undefined, { disableLosslessIntegers: true, telemetryDisabled: true });
  }

  async answer(text: string, parameters: Parameters, limitSeconds: number): Promise<Rows | undefined> {
    const session = this.#driver.session();
    try {
      const { records } = await session.run(text, driverParameters(parameters), { timeout: 1000 * limitSeconds });
      return records.map((record) => Array.from(record.values(), (value) => plainValue(value, unwrap)));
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
    const requests = turn.batch.map((parameters) => encodeQuery(text, boltParameters(parameters)));
    const clients = repeaters.map((repeater) => (place: number) => repeater.run(requests[place]));
    return takeTurn(turn, clients, () => repeaters.forEach((repeater) => repeater.interrupt()));
  }

  async close(): Promise<void> {
    for (const repeater of this.#repeaters) repeater.close();
    await this.#driver.close();
  }
}

/** For `encodeQuery`. */
export function boltParameters(parameters: Parameters): ValueMap {
  const inUtc = (milliseconds: number): ZonedDateTime => {
    const day = Math.floor(milliseconds / MILLISECONDS_PER_DAY);
    return new ZonedDateTime(day, 1e6 * (milliseconds - day * MILLISECONDS_PER_DAY), 0, null);
  };
  const convert = (value: number | string | Date): Value => (value instanceof Date ? inUtc(value.getTime()) : value);
  return mapOf(convertParameters(parameters, convert, (items) => items));
}

function driverParameters(parameters: Parameters): Record<string, unknown> {
  const convert = (value: number | string | Date): unknown => {
    if (!(value instanceof Date)) return Number.isInteger(value) ? BigInt(value) : value;
    const day = [value.getUTCFullYear(), value.getUTCMonth() + 1, value.getUTCDate()] as const;
    const time = [value.getUTCHours(), value.getUTCMinutes(), value.getUTCSeconds()] as const;
    return new DateTime(...day, ...time, 1e6 * value.getUTCMilliseconds(), 0);
  };
  return convertParameters(parameters, convert, (items) => items);
}

function unwrap(value: object): object | string {
  if (isNode(value)) return value.properties;
  if (isDateTime(value)) return value.toStandardDate().toISOString();
  return isDate(value) ? value.toString() : value;
}
