/**
 * Compiled statements by the shape of their text, so that `RETURN 1 AS x` and `RETURN 2 AS x` are parsed once:
 *
 *     text -> lift literals -> hit?  yes: the function, with these literals
 *                                    no:  prepare (on a worker if long) -> check rights -> link -> keep
 */
import { isDeepStrictEqual } from "node:util";
import { HEAP_BYTES } from "../../core/memory/heap-limit.ts";
import type { Task } from "../../core/task.ts";
import type { Value } from "../../core/values/value.ts";
import type { Store } from "../../storage/store/store.ts";
import type { Rights } from "../access/rights.ts";
import { readCatalog, type Catalog } from "../binder/context/catalog.ts";
import { link, type QueryFunction } from "../compiler/program.ts";
import type { ClientAccount } from "../memory/client-account.ts";
import type { Cache, MemoryPool } from "../memory/memory-pool.ts";
import { keptWhole, liftLiterals, type LiftedLiterals } from "../parser/lexer/lift-literals.ts";
import type { Optimisation } from "../planner/plan/optimisations.ts";
import type { Callables } from "../runtime/procedure.ts";
import { copyCounts } from "../statistics/copied-counts.ts";
import { StoreStatistics } from "../statistics/store-statistics.ts";
import type { PrepareThread } from "./prepare-thread.ts";
import { prepare, type CompiledQuery, type Prepared, type PrepareRequest } from "./prepare.ts";
import { Variants } from "./variants.ts";

/** A longer text could take more than a slice or two. It goes to a worker, and keeps its literals. */
const LONGEST_IN_PLACE = 8192;
const LONGEST_CACHED = 65_536;
/**
 * A plan is made anew once the graph has grown or shrunk by this share, or one of its labels or types by this factor, and
 * by at least this many entities.
 */
const DRIFT = { share: 0.25, factor: 2, entities: 100 };
/** The cache takes at most this share of the memory limit, and of the heap. */
const CACHE_SHARE = 1 / 16;
/** What a plan takes: its objects, and for each character of its text and of its source, with V8's code for that. */
const PLAN_BYTES = { fixed: 4096, text: 8, source: 8 };
/** What V8 needs while it compiles the source. */
const COMPILER_BYTES_PER_CHARACTER = 24;

/** If there are `variants`, they choose the function for each run, and `run` is only the first of them. */
export type Linked = Readonly<{
  prepared: Prepared;
  run?: QueryFunction;
  variants?: Variants;
  operands?: QueryFunction;
  bytes: number;
}>;

/** Who asks for a plan. */
export type Requester = Readonly<{ rights: Rights; account: ClientAccount }>;

export type Lookup = Readonly<{ linked: Linked; literals: readonly Value[]; wasCached: boolean }>;

type PlanOptions = Readonly<{
  callables: Callables;
  listings?: PrepareRequest["listings"];
  planCacheSize?: number;
  disabledOptimisations?: readonly Optimisation[];
}>;

type Stamp = Readonly<{ version: number; size: number; created: number }>;

/** `keys` are those under which it was kept. Its counts were last compared when the store had had `checkedAt` changes. */
type Entry = Omit<Linked, "bytes" | "variants"> &
  Readonly<{ stamp: Stamp; keys: readonly string[] }> & {
    variants?: Variants;
    bytes: number;
    used: boolean;
    checkedAt: number;
  };

export class PlanCache implements Cache {
  /** Oldest first. A shape with pinned literals also has an entry for each spelling of those. */
  readonly #entries = new Map<string, Entry>();
  readonly #callables: Callables;
  readonly #listings: PrepareRequest["listings"];
  readonly #capacity: number;
  readonly #disabled: readonly Optimisation[];
  readonly #statistics: StoreStatistics;
  #callablesVersion = 0;
  #bytes = 0;

  constructor(
    private readonly store: Store,
    private readonly pool: MemoryPool,
    private readonly thread: PrepareThread,
    { callables, listings, planCacheSize = 1000, disabledOptimisations = [] }: PlanOptions,
  ) {
    this.#statistics = new StoreStatistics(store);
    this.#callables = callables;
    this.#listings = listings;
    this.#capacity = planCacheSize;
    this.#disabled = disabledOptimisations;
    pool.caches.add(this);
  }

  /** Throws unless the requester may run the statement, and then keeps nothing of it. */
  *lookUp(text: string, requester: Requester, variables: readonly string[] = []): Task<Lookup> {
    for (let load; (load = this.#callables.pendingLoad?.(text));) yield load;
    // Outdated plans would keep the replaced versions of modules in memory.
    if (this.#callablesVersion !== this.#callables.version) this.clear();
    this.#callablesVersion = this.#callables.version;
    const isLong = text.length > LONGEST_IN_PLACE;
    const lifted = isLong ? keptWhole(text) : liftLiterals(text);
    // No shape begins with this mark.
    if (variables.length > 0) lifted.shape = `\0${JSON.stringify(variables)}${lifted.shape}`;
    const isCacheable = text.length <= LONGEST_CACHED;
    let entry = isCacheable ? this.#entries.get(lifted.shape) : undefined;
    if (entry?.prepared.pinned.length) {
      entry.used = true;
      entry = this.#entries.get(pinnedKey(text, lifted, entry.prepared.pinned));
    }
    const stamp = this.#stamp();
    if (entry && isCurrent(entry.stamp, stamp) && this.#hasCurrentCounts(entry, stamp)) {
      authorise(entry.prepared, requester);
      entry.used = true;
      return { linked: entry, literals: lifted.values, wasCached: true };
    }

    const [store, callables] = [this.store, this.#callables];
    const catalog = readCatalog(store, callables, isLong ? copyCounts(store) : this.#statistics);
    // Planning a long text again would hold the thread.
    const disabled = isLong ? [...this.#disabled, "probes" as const] : this.#disabled;
    const listings = this.#listings;
    const request = { text, variables, literalStarts: lifted.starts, literalValues: lifted.values, disabled, listings };
    const prepared = isLong
      ? yield* this.thread.prepare({ ...request, catalog }, requester.account)
      : prepare({ catalog, ...request });
    // A module that was reloaded meanwhile may have other arguments and columns than the plan expects.
    if (isLong && callsChangedModule(prepared, catalog, readCatalog(store, callables, this.#statistics)))
      return yield* this.lookUp(text, requester, variables);
    authorise(prepared, requester);
    const { body, operands, pinned } = prepared;
    const query = body.kind === "Query" ? body : undefined;
    const sourceLength = [query?.program, query?.probeOperands, operands].reduce(
      (sum, each) => sum + (each?.source.length ?? 0),
      0,
    );
    this.pool.admit(requester.account, COMPILER_BYTES_PER_CHARACTER * sourceLength, false);
    entry = {
      prepared,
      run: query && this.#link(query),
      operands: operands && link(operands, callables, false),
      bytes: PLAN_BYTES.fixed + PLAN_BYTES.text * text.length + PLAN_BYTES.source * sourceLength,
      stamp,
      keys: [...(isCacheable ? [lifted.shape] : []), ...(pinned.length > 0 ? [pinnedKey(text, lifted, pinned)] : [])],
      used: false,
      checkedAt: store.time + stamp.created,
    };
    if (query && query.probes.length + query.assumptions.length > 0)
      entry.variants = this.#variantsOf(entry, query, request);
    for (const key of entry.keys) this.#keep(key, entry);
    return { linked: entry, literals: lifted.values, wasCached: false };
  }

  clear(): void {
    this.#entries.clear();
    this.#statistics.clear();
    this.#count(-this.#bytes);
  }

  #link({ program, type, runsGivenQuery }: CompiledQuery): QueryFunction {
    return link(program, this.#callables, type !== "r" || runsGivenQuery);
  }

  #variantsOf(entry: Entry, first: CompiledQuery, request: Omit<PrepareRequest, "catalog">): Variants {
    const callables = this.#callables;
    const probeOperands = first.probeOperands && link(first.probeOperands, callables, false);
    return new Variants(
      { query: first, run: entry.run! },
      probeOperands,
      this.#statistics,
      ({ measurements, infersLabels }, existing) => {
        const catalog = readCatalog(this.store, callables, this.#statistics);
        const disabled = infersLabels ? request.disabled : [...request.disabled, "inferredLabels" as const];
        const query = prepare({ ...request, catalog, disabled, measurements }).body as CompiledQuery;
        const twin = existing.find((other) => isDeepStrictEqual(other.query.program, query.program));
        const bytes = PLAN_BYTES.fixed + (twin ? 0 : PLAN_BYTES.source * query.program.source.length);
        entry.bytes += bytes;
        for (const key of entry.keys) if (this.#entries.get(key) === entry) this.#count(bytes);
        return twin
          ? { query: { ...query, program: twin.query.program }, run: twin.run }
          : { query, run: this.#link(query) };
      },
    );
  }

  /** One label or type may grow a thousandfold while the whole graph hardly changes. */
  #hasCurrentCounts(entry: Entry, { created }: Stamp): boolean {
    const { body } = entry.prepared;
    const changes = this.store.time + created;
    if (body.kind !== "Query" || entry.checkedAt === changes) return true;
    for (const { kind, token, count } of body.counts) {
      const now = this.#statistics.count(kind, token);
      if (Math.max(now, count) > DRIFT.factor * Math.min(now, count) + DRIFT.entities) return false;
    }
    entry.checkedAt = changes;
    return true;
  }

  /** An entry that was used since it was last the oldest gets a second chance. */
  #keep(key: string, entry: Entry): void {
    const entries = this.#entries;
    const mostBytes = CACHE_SHARE * Math.min(this.pool.limit, HEAP_BYTES);
    this.#count(entry.bytes - (entries.get(key)?.bytes ?? 0));
    for (const [oldestKey, oldest] of entries.set(key, entry)) {
      if (entries.size <= this.#capacity && this.#bytes <= mostBytes) break;
      entries.delete(oldestKey);
      if (oldest.used) entries.set(oldestKey, oldest);
      else this.#count(-oldest.bytes);
      oldest.used = false;
    }
  }

  #count(bytes: number): void {
    this.#bytes += bytes;
    this.pool.held += bytes;
  }

  #stamp(): Stamp {
    const { nodes, relationships, indexes } = this.store;
    return {
      // Each of the three only rises.
      version: this.#callables.version + indexes.node.version + indexes.relationship.version,
      size: nodes.count + relationships.count,
      created: nodes.nextId + relationships.nextId,
    };
  }
}

function authorise({ privileges }: Prepared, { rights }: Requester): void {
  for (const privilege of privileges) rights.require(privilege);
}

function pinnedKey(text: string, { shape, starts, ends }: LiftedLiterals, pinned: readonly number[]): string {
  return shape + pinned.map((slot) => `\0=${slot}:${text.slice(starts[slot], ends[slot])}`).join("");
}

function callsChangedModule({ body, operands }: Prepared, then: Catalog, now: Catalog): boolean {
  const programs = [body.kind === "Query" ? body.program : undefined, operands];
  return programs.some((program) =>
    program?.constants.some((constant) => {
      if (constant.kind !== "procedure" && constant.kind !== "function") return false;
      const table = `${constant.kind}s` as const;
      return !isDeepStrictEqual(then[table].get(constant.name), now[table].get(constant.name));
    }),
  );
}

function isCurrent(then: Stamp, now: Stamp): boolean {
  const tolerance = then.size * DRIFT.share + DRIFT.entities;
  return then.version === now.version && now.created - then.created < tolerance && then.size - now.size < tolerance;
}
