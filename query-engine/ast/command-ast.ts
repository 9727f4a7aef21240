/** The statements that are not queries. Memgraph's and Neo4j's spellings of one statement give the same tree. */
import type { Expression, Projection, Span, TypeName } from "./ast.ts";
import type { Privilege } from "./privilege.ts";

type Node<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind } & Fields> & Span;

/** `geo.zip` is `["geo", "zip"]`. */
export type PropertyPath = readonly string[];

export type Dialect = "memgraph" | "neo4j";

/** By the names of the store's kinds. Without one it is a B+ tree. */
export type IndexKindName = "vector" | "fulltext" | "trigram" | "point";

export type IndexDefinition = Readonly<{
  kind?: IndexKindName;
  spelling: Dialect;
  entity: "node" | "relationship";
  /** The labels or relationship types; none for a GLOBAL index. */
  labels: readonly string[];
  needsAllLabels: boolean;
  /** Empty for an index on the label alone, and for a text index on all properties. */
  properties: readonly PropertyPath[];
  /** Memgraph's `WITH CONFIG`, or Neo4j's `OPTIONS`. */
  config?: Expression;
}>;

/** `YIELD ... WHERE ... RETURN ...` after a SHOW. */
export type ShowFilter = Readonly<{ yields?: Projection; where?: Expression; returns?: Projection }> & Span;

/** Only a unique constraint has more than one property. */
export type ConstraintDefinition = Readonly<
  { label: string; properties: readonly PropertyPath[] } & (
    { requirement: "unique" | "exists" } | { requirement: "type"; type: TypeName }
  )
>;

export type ShowSubject =
  | "activeUsers"
  | "bothConstraints"
  | "bothIndexes"
  | "bothVectorIndexes"
  | "build"
  | "callableMappings"
  | "config"
  | "constraints"
  | "currentDatabase"
  | "currentRoles"
  | "currentUser"
  | "databases"
  | "edgeTypes"
  | "enums"
  | "indexes"
  | "neo4jConstraints"
  | "neo4jIndexes"
  | "license"
  | "metrics"
  | "nodeLabels"
  | "parameters"
  | "replicas"
  | "replicationRole"
  | "roles"
  | "schema"
  | "settings"
  | "snapshots"
  | "storage"
  | "streams"
  | "transactions"
  | "triggers"
  | "users"
  | "vectorIndexes"
  | "version";

/** The commands that are nothing but their words. */
export type FixedCommandKind =
  | "CreateSnapshot"
  | "DeleteAllParameters"
  | "DropAllConstraints"
  | "DropAllIndexes"
  | "DropGraph"
  | "DumpDatabase"
  | "FreeMemory"
  | "LockDataDirectory"
  | "UnlockDataDirectory";

export type StorageMode = "IN_MEMORY_ANALYTICAL" | "IN_MEMORY_TRANSACTIONAL" | "ON_DISK_TRANSACTIONAL";
export type IsolationLevel = "SNAPSHOT_ISOLATION" | "READ_COMMITTED" | "READ_UNCOMMITTED";

/** `operands` are its names and then its passwords, in the order in which they are written. */
type AccountNode<Kind extends string, Fields = unknown> = Node<Kind, { operands: readonly Expression[] } & Fields>;

export type Command =
  | AccountNode<"CreateUser", { ifNotExists: boolean }>
  | AccountNode<"CreateRole", { ifNotExists: boolean }>
  | AccountNode<"DropAccount", { account: AccountKind; ifExists: boolean }>
  | AccountNode<"SetPassword">
  | AccountNode<"ReplacePassword">
  | AccountNode<"SetRoles">
  | AccountNode<
      "ChangePrivileges",
      { change: "grant" | "deny" | "revoke"; privileges: readonly Privilege[]; account?: AccountKind }
    >
  | AccountNode<"ShowAccount", { subject: "privileges" | "roles" | "users" }>
  | Node<"CreateIndex", { index: IndexDefinition; name?: Expression; ifNotExists: boolean }>
  | Node<"DropIndex", { index: IndexDefinition }>
  | Node<"DropNamedIndex", { name: Expression; ifExists: boolean; only?: IndexKindName }>
  | Node<
      "CreateConstraint",
      { constraint: ConstraintDefinition; name?: string; ifNotExists: boolean; spelling: Dialect }
    >
  | Node<"DropConstraint", { constraint: ConstraintDefinition }>
  | Node<"DropNamedConstraint", { name: string; ifExists: boolean }>
  /** `only` is the type that Neo4j's listing is narrowed to. */
  | Node<"Show", { subject: ShowSubject; only?: string; filter?: ShowFilter }>
  /** `SHOW STORAGE INFO ON DATABASE x`; without `database`, `ON CURRENT DATABASE`. */
  | Node<"ShowDatabaseStorage", { database?: string }>
  | Node<"ShowSetting", { setting: Expression }>
  | Node<"SetSetting", { setting: Expression; value: Expression }>
  | Node<"SetParameter", { scope: "global" | "database"; name: string; value: Expression }>
  | Node<"UnsetParameter", { scope: "global" | "database"; name: string }>
  | Node<"TerminateTransactions", { ids: readonly Expression[] }>
  | Node<"RecoverSnapshot", { path: Expression; force: boolean }>
  | Node<"SetStorageMode", { mode: StorageMode }>
  | Node<"SetIsolationLevel", { scope: "next" | "session" | "global"; level: IsolationLevel }>
  /** Without `labels`, all of them. */
  | Node<"AnalyzeGraph", { labels?: readonly string[]; deleteStatistics: boolean }>
  | { [Kind in FixedCommandKind]: Node<Kind> }[FixedCommandKind];

export type CommandOf<Kind extends Command["kind"]> = Extract<Command, { kind: Kind }>;

export type AccountKind = "user" | "role";
