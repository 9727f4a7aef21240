import { ErrorCode, KithError } from "../../core/errors.ts";
import type { Durability } from "../../storage/durability.ts";
import type { IndexKind } from "../../storage/indexes/index-kind.ts";
import { Accounts } from "../access/accounts.ts";
import { Logins } from "../access/logins.ts";
import type { IsolationLevel, StorageMode } from "../ast/command-ast.ts";
import type { FileSettings } from "../files/location.ts";
import { MemoryPool } from "../memory/memory-pool.ts";
import type { Optimisation } from "../planner/plan/optimisations.ts";
import { PrepareThread } from "../prepare/prepare-thread.ts";
import type { Callables } from "../runtime/procedure.ts";
import { Activity } from "./activity.ts";
import type { ClientTransaction } from "./client-transaction.ts";
import type { Statements } from "./command-handler.ts";
import { Database, type DirectoryOptions } from "./database.ts";
import { Scheduler } from "./scheduler.ts";
import { NO_SERVER, type ServerInfo } from "./server-info.ts";
import type { Session } from "./session.ts";

/** Memgraph's name for its default database, which its clients send. */
export const DATABASE_NAME = "memgraph";

/** Programs written for Neo4j often name its default database. */
const NEO4J_DATABASE_NAME = "neo4j";

export type InstanceOptions = Readonly<{
  callables: Callables;
  /** Takes the failures of background work, which are bugs. */
  onError: (error: unknown) => void;
  /** Hears of each query that has run, whatever its outcome. The text may hold passwords. */
  onQueryEnd?: (text: string, milliseconds: number, username: string | null) => void;
  server?: ServerInfo;
  files?: FileSettings;
  /** How many plans each database keeps. */
  planCacheSize?: number;
  /** In bytes, for all stores and all that is held for clients. */
  memoryLimit?: number;
  queryTimeoutMs?: number;
  timeZone?: string;
  disabledOptimisations?: readonly Optimisation[];
  /** Besides the built-in ones. */
  indexKinds?: readonly IndexKind[];
}>;

/** What all databases of one server share: accounts, sessions, the thread, memory, modules and settings. */
export class Instance {
  readonly scheduler: Scheduler;
  readonly memory: MemoryPool;
  readonly prepareThread: PrepareThread;
  readonly callables: Callables;
  readonly accounts: Accounts;
  readonly logins: Logins;
  readonly server: ServerInfo;
  readonly files: FileSettings;
  readonly activity = new Activity();
  readonly sessions = new Set<Session>();
  /** In all databases, oldest first. */
  readonly transactions = new Set<ClientTransaction>();
  /** Its metadata also holds the accounts and the settings. */
  readonly defaultDatabase: Database;
  /** Set it only to what `checkedTimeZone` gives. */
  timeZone: string;
  /** These two are only reported back. */
  storageMode: StorageMode = "IN_MEMORY_TRANSACTIONAL";
  isolationLevel: IsolationLevel = "SNAPSHOT_ISOLATION";
  /** 0 for none. */
  queryTimeoutMs: number;
  /** A client's own timeout replaces a default. It can only shorten a limit that the operator chose. */
  isQueryTimeoutDefault = false;
  lastTransactionId = 0;
  readonly #databases = new Map<string, Database>();

  /** `statements` are passed in because their handlers use the instance. `createInstance` supplies them. */
  constructor(
    readonly options: InstanceOptions,
    readonly statements: Statements,
  ) {
    this.callables = options.callables;
    this.server = options.server ?? NO_SERVER;
    this.files = options.files ?? {};
    this.queryTimeoutMs = options.queryTimeoutMs ?? 0;
    this.timeZone = options.timeZone ?? "UTC";
    this.scheduler = new Scheduler(options.onError);
    this.memory = new MemoryPool(options.memoryLimit ?? Infinity);
    this.prepareThread = new PrepareThread(this.memory);
    this.defaultDatabase = this.addDatabase(DATABASE_NAME);
    this.accounts = new Accounts(this.defaultDatabase.store, (task) => this.scheduler.run(task));
    this.logins = new Logins(this.accounts);
  }

  /** An empty one, which lives only in memory until its `keepIn`. */
  addDatabase(name: string): Database {
    if (this.#databases.has(name)) throw new Error(`The database '${name}' exists already.`);
    const database = new Database(this, name);
    this.#databases.set(name, database);
    return database;
  }

  databaseNamed(name: string): Database {
    const database = this.#databases.get(name === NEO4J_DATABASE_NAME ? DATABASE_NAME : name);
    if (database) return database;
    const known = this.#databases.size === 1 ? ` The only one is '${DATABASE_NAME}'.` : "";
    throw new KithError(ErrorCode.DatabaseNotFound, `There is no database named '${name}'.${known}`);
  }

  /** Loads the default database and the accounts from a directory, and keeps them there. Call it before the first session. */
  async keepIn(options: DirectoryOptions): Promise<Durability> {
    const durability = await this.defaultDatabase.keepIn(options);
    this.accounts.reload();
    return durability;
  }

  /** Call once every session is closed. */
  async close(): Promise<void> {
    this.prepareThread.stop();
    await Promise.all(Array.from(this.#databases.values(), (database) => database.close()));
  }
}
