/** KithDB and Neo4j side by side over Bolt, for searches that both take in the same words. */
import neo4j, { type Driver } from "neo4j-driver";
import { join } from "node:path";
import type { Value } from "../../core/values/value.ts";
import { median, timed } from "../harness/measure.ts";
import { encodeQuery, Repeater } from "../harness/repeater.ts";
import { ServerProcess } from "../harness/server-process.ts";
import { Neo4jProcess } from "../peers/neo4j/neo4j-process.ts";

export type Parameters = Readonly<Record<string, Value>>;

const ROUNDS = Number(process.env.ROUNDS ?? 5);
/** Java compiles late, so each side first runs for this long. */
const WARM_UP_MS = 3000;

export class Rival {
  private constructor(
    readonly name: string,
    private readonly driver: Driver,
    private readonly repeater: Repeater,
    private readonly server: Readonly<{ stop(): Promise<void> }>,
  ) {}

  static async startOurs(scratch: string): Promise<Rival> {
    return Rival.#connect("KithDB", await ServerProcess.start(join(scratch, "kithdb")));
  }

  static async startNeo4j(scratch: string): Promise<Rival> {
    const server = await Neo4jProcess.start({ sources: [], indexes: [] }, join(scratch, "neo4j"));
    return Rival.#connect(server.name, server);
  }

  static async #connect(name: string, server: Readonly<{ url: string; stop(): Promise<void> }>): Promise<Rival> {
    const driver = neo4j.driver(server.url, undefined, { disableLosslessIntegers: true });
    return new Rival(name, driver, await Repeater.connect(server.url), server);
  }

  send(query: string, parameters: Parameters = {}): Promise<void> {
    return this.repeater.run(request(query, parameters));
  }

  async rows<Row extends unknown[]>(query: string, parameters: object = {}): Promise<Row[]> {
    const { records } = await this.driver.executeQuery(query, parameters);
    return records.map((record) => [...record.values()] as Row);
  }

  /** Gives the seconds until it is ready. */
  async createIndex(statement: string): Promise<number> {
    return (await timed(() => this.send(statement).then(() => this.send("CALL db.awaitIndexes(3600)")))).seconds;
  }

  /** The milliseconds for one query, by the median round. The client decodes no rows. */
  async time(query: string, parameterSets: readonly Parameters[]): Promise<number> {
    const requests = parameterSets.map((parameters) => request(query, parameters));
    const round = async (): Promise<void> => {
      for (const each of requests) await this.repeater.run(each);
    };
    for (const end = performance.now() + WARM_UP_MS; performance.now() < end;) await round();
    const seconds: number[] = [];
    for (let i = 0; i < ROUNDS; i++) seconds.push((await timed(round)).seconds);
    return (1000 * median(seconds)) / requests.length;
  }

  async stop(): Promise<void> {
    this.repeater.close();
    await this.driver.close();
    await this.server.stop();
  }
}

function request(query: string, parameters: Parameters): Buffer {
  return encodeQuery(query, new Map(Object.entries(parameters)));
}
