/** One call's access to the indexes that are searched by name, and to the list of all. */
import { argumentError, type KithError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import type { Value } from "../../../core/values/value.ts";
import { vectorOf, type Metric } from "../../../core/vectors/vectors.ts";
import { Pattern, isSimple } from "../../../query-engine/runtime/regex/pattern.ts";
import { vectorIndexInfo, type VectorIndexInfo } from "../../../query-engine/statements/schema/index-listings.ts";
import { allIndexes } from "../../../query-engine/statements/traits/index-traits.ts";
import { nameOf } from "../../../query-engine/statements/schema/names.ts";
import { neo4jIndexes, neo4jTypeOf } from "../../../query-engine/statements/schema/neo4j-listings.ts";
import type { ConstraintDefinition } from "../../../storage/constraints/definition.ts";
import { BTREE } from "../../../storage/indexes/btree/btree.ts";
import { describeIndex, tokenNamesOf, type IndexDefinition } from "../../../storage/indexes/definition.ts";
import type { IndexKind, IndexStructure } from "../../../storage/indexes/index-kind.ts";
import type { Hits } from "../../../storage/indexes/search/hit-heap.ts";
import type { Analyzer } from "../../../storage/indexes/text/parsing/analyzers.ts";
import { QueryMaker, type MakerOptions } from "../../../storage/indexes/text/parsing/query-maker.ts";
import { FULLTEXT, type TextSearch } from "../../../storage/indexes/text/text-index.ts";
import type { TextQuery } from "../../../storage/indexes/text/parsing/text-query.ts";
import { VECTOR, type VectorQuery } from "../../../storage/indexes/vector/vector-index.ts";
import type { EntityKind, GraphView } from "./graph-view.ts";

type Call = Readonly<{ reserve(bytes: number): void; warn(code: string, message: string): void }>;

export type VectorSearcher = Readonly<{
  metric: Metric;
  /** The labels or types that every entity in it has. */
  tokens: readonly string[];
  /** Throws unless the value can be searched for. */
  read(value: Value): Float64Array;
  search(query: VectorQuery): Task<Hits>;
}>;

export type TextSearcher = Readonly<{
  analyzer: Analyzer;
  maker(options: Pick<MakerOptions, "dialect" | "fuzziness"> & Partial<Pick<MakerOptions, "analyzer">>): QueryMaker;
  /** `maker` has made the query, which is undefined if the text had no word. */
  search(query: TextQuery | undefined, maker: QueryMaker, options: Omit<TextSearch, "query" | "hold">): Task<Hits>;
}>;

export type IndexSummary = Readonly<{
  name: string;
  /** As Neo4j calls it. */
  type: string;
  entity: EntityKind;
  tokens: readonly string[];
  properties: readonly string[];
  size: number;
  distinctValues: number;
}>;

const NO_HITS: Hits = { ids: [], costs: [] };
/** Of a candidate and a hit, in the lists of a search. */
const CANDIDATE_BYTES = 96;

export class IndexView {
  constructor(
    private readonly view: GraphView,
    private readonly call: Call,
  ) {}

  vector(name: string, entity: EntityKind): VectorSearcher {
    const index = this.#find(VECTOR, name, entity);
    const { definition, settings } = index;
    return {
      metric: settings.metric,
      tokens: definition.tokens?.needs === "any" ? [] : tokenNamesOf(definition),
      read: (value) => vectorOf(value, `The vector to search the index '${name}' for`, settings.dimensions),
      search: (query) => {
        this.call.reserve(CANDIDATE_BYTES * Math.min(index.size, query.width ?? query.count));
        const filter = this.#confined(entity, query.filter);
        return whole(
          definition,
          query.count === 0 ? undefined : index.search(this.view.transaction, { ...query, filter }),
        );
      },
    };
  }

  text(name: string, entity: EntityKind): TextSearcher {
    const index = this.#find(FULLTEXT, name, entity);
    const { definition, analyzer } = index;
    const hasNumbers = index.alsoTakes === "scalars";
    const hold = (bytes: number): void => this.call.reserve(bytes);
    return {
      analyzer,
      maker: (options) =>
        new QueryMaker({ hasNumbers, compileRegex, ...options, analyzer: options.analyzer ?? analyzer }),
      search: (query, maker, options) => {
        this.#warnOfSlips(maker, definition);
        const search = query && { ...options, query, hold, filter: this.#confined(entity, options.filter) };
        return whole(definition, search && options.count > 0 ? index.search(this.view.transaction, search) : undefined);
      },
    };
  }

  vectorInfo(): Task<VectorIndexInfo[]> {
    return vectorIndexInfo(this.view.transaction.store);
  }

  /** With those that unique constraints own. */
  list(): IndexSummary[] {
    const { store } = this.view.transaction;
    return neo4jIndexes(store).map(({ definition }) => {
      const { entity, properties } = definition;
      const tree = store.indexes[entity].find(BTREE, definition);
      const size = (tree ?? allIndexes(store).find((index) => index.definition === definition))?.size ?? 0;
      return {
        name: nameOf(definition),
        type: neo4jTypeOf(definition),
        entity,
        tokens: tokenNamesOf(definition),
        properties: properties.map((path) => path.join(".")),
        size,
        distinctValues: Math.min(size, tree?.structure.distinctKeys(properties.length) ?? size),
      };
    });
  }

  constraints(): readonly ConstraintDefinition[] {
    return this.view.transaction.store.constraints.all;
  }

  /** Does the work that writes have left for the background. */
  finishUpkeep(): Task {
    return this.view.transaction.store.upkeep.finish();
  }

  #find<Structure extends IndexStructure>(kind: IndexKind<Structure>, name: string, entity: EntityKind): Structure {
    const all = allIndexes(this.view.transaction.store);
    const index = all.find(({ definition }) => definition.name === name);
    if (index?.isOfKind(kind) && index.definition.entity === entity) return index.structure;
    // Neo4j's libraries look for these words.
    const absence = `There is no such ${kind.name} schema index: '${name}'.`;
    if (index) {
      const remedy = `This procedure searches a ${kind.name} index on ${entity}s.`;
      throw argumentError(`${absence} That is the ${describeIndex(index.definition)}. ${remedy}`);
    }
    const names = all.flatMap((each) => (each.isOfKind(kind) ? each.definition.name! : []));
    throw argumentError(`${absence} ${suggestion(name, names, "See SHOW INDEX INFO.")}`);
  }

  #confined(entity: EntityKind, filter: ((id: number) => boolean) | undefined): typeof filter {
    const { view } = this;
    return view.isConfined ? (id) => view.has(entity, id) && (filter?.(id) ?? true) : filter;
  }

  #warnOfSlips({ fields, hasOnlyExclusions }: QueryMaker, definition: IndexDefinition): void {
    const { keys } = this.view.transaction.store;
    const indexed = definition.properties.flat();
    for (const field of fields) {
      if (definition.hasAllProperties ? keys.find(field) !== undefined : indexed.includes(field)) continue;
      const remedy = suggestion(field, indexed, "To search for a colon, put a backslash before it.");
      this.call.warn("UnknownProperty", `The ${describeIndex(definition)} has no property '${field}'. ${remedy}`);
    }
    if (hasOnlyExclusions)
      this.call.warn(
        "OnlyExclusions",
        "A search that only excludes words finds nothing. Put *:* before the exclusions.",
      );
  }
}

function* whole(definition: IndexDefinition, search: Task<Hits | undefined> | undefined): Task<Hits> {
  const hits = search ? yield* search : NO_HITS;
  if (hits === undefined) throw dropped(definition);
  return hits;
}

function dropped(definition: IndexDefinition): KithError {
  return argumentError(`The ${describeIndex(definition)} was dropped during the search. Create it again.`);
}

function compileRegex(source: string): (term: string) => boolean {
  if (!isSimple(source)) throw argumentError("This regular expression is too large for a search. Shorten it.");
  const pattern = new Pattern(source);
  return (term) => pattern.matches(term);
}
