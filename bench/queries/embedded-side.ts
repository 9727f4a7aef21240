import type * as Package from "../../server/api/index.ts";
import type { Client } from "../harness/server-process.ts";
import type { Parameters, Query } from "./query.ts";
import { plainValue, takeTurn, type Rows, type Side, type Timing, type Turn } from "./side.ts";

const BUILT_PACKAGE = new URL("../../dist/index.js", import.meta.url).href;

/** The built package, with a database in this process's memory. */
export class EmbeddedSide implements Side {
  readonly name = "KithDB";

  private constructor(private readonly database: Package.Database) {}

  static async load(fill: (client: Client) => Promise<void>): Promise<EmbeddedSide> {
    const { openDatabase } = (await import(BUILT_PACKAGE)) as typeof Package;
    const database = await openDatabase();
    await fill({ run: (text, parameters) => database.query(text, parameters as Package.InputMap) });
    return new EmbeddedSide(database);
  }

  spell(query: Query): string {
    return query.text;
  }

  async answer(text: string, parameters: Parameters, limitSeconds: number): Promise<Rows | undefined> {
    const rows = await this.#query(text, parameters, AbortSignal.timeout(1000 * limitSeconds));
    return rows?.map((row) => Object.values(row).map((value) => plainValue(value, unwrap)));
  }

  time(text: string, turn: Turn): Promise<Timing> {
    const limit = new AbortController();
    const client = (place: number): Promise<unknown> => this.#query(text, turn.batch[place], limit.signal);
    return takeTurn(turn, Array<typeof client>(turn.clients).fill(client), () => limit.abort());
  }

  close(): Promise<void> {
    return this.database.close();
  }

  async #query(text: string, parameters: Parameters, signal: AbortSignal): Promise<Package.ValueMap[] | undefined> {
    try {
      return await this.database.query(text, parameters, { signal });
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }
}

/** The built package has classes of its own, so its values are told apart by their fields. */
function unwrap(value: object): object | string {
  if ("labels" in value) return (value as Package.Node).properties;
  if ("offsetSeconds" in value) return (value as Package.ZonedDateTime).toDate().toISOString();
  return "epochDay" in value ? (value as Package.LocalDate).toString() : value;
}
