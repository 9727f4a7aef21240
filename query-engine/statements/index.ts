import type { ShowSubject } from "../ast/command-ast.ts";
import type { Handler, Handlers, ShowHandlers, Statements } from "../instance/command-handler.ts";
import type { ListingColumns } from "../prepare/filtered-listing.ts";
import { ACCOUNT_COMMANDS, ACCOUNT_LISTINGS } from "./accounts.ts";
import { CALLABLE_LISTINGS } from "./callables.ts";
import { DUMP_COMMANDS } from "./dump/dump.ts";
import { MAINTENANCE_COMMANDS } from "./maintenance.ts";
import { MODE_COMMANDS } from "./modes.ts";
import { PARAMETER_COMMANDS, PARAMETER_LISTINGS } from "./parameters.ts";
import { ANALYZE_COMMANDS } from "./schema/analyze.ts";
import { CONSTRAINT_COMMANDS, CONSTRAINT_LISTINGS } from "./schema/constraints.ts";
import { INDEX_LISTINGS } from "./schema/index-listings.ts";
import { INDEX_COMMANDS } from "./schema/indexes.ts";
import { NEO4J_LISTINGS } from "./schema/neo4j-listings.ts";
import { SCHEMA_LISTINGS } from "./schema/schema-info.ts";
import { SHARED_LISTINGS } from "./schema/shared-listings.ts";
import { EMPTY_LISTINGS, SERVER_LISTINGS } from "./server-info.ts";
import { SETTING_COMMANDS, SETTING_LISTINGS } from "./settings.ts";
import { SNAPSHOT_COMMANDS, SNAPSHOT_LISTINGS } from "./snapshots.ts";
import { STORAGE_COMMANDS, STORAGE_LISTINGS } from "./storage-info.ts";
import { TRANSACTION_COMMANDS, TRANSACTION_LISTINGS } from "./transactions.ts";

const COMMANDS: Handlers = {
  ...ACCOUNT_COMMANDS,
  ...ANALYZE_COMMANDS,
  ...CONSTRAINT_COMMANDS,
  ...DUMP_COMMANDS,
  ...INDEX_COMMANDS,
  ...MAINTENANCE_COMMANDS,
  ...MODE_COMMANDS,
  ...PARAMETER_COMMANDS,
  ...SETTING_COMMANDS,
  ...SNAPSHOT_COMMANDS,
  ...STORAGE_COMMANDS,
  ...TRANSACTION_COMMANDS,
};

const LISTINGS: ShowHandlers = {
  ...ACCOUNT_LISTINGS,
  ...CONSTRAINT_LISTINGS,
  ...CALLABLE_LISTINGS,
  ...EMPTY_LISTINGS,
  ...INDEX_LISTINGS,
  ...NEO4J_LISTINGS,
  ...PARAMETER_LISTINGS,
  ...SCHEMA_LISTINGS,
  ...SERVER_LISTINGS,
  ...SETTING_LISTINGS,
  ...SHARED_LISTINGS,
  ...SNAPSHOT_LISTINGS,
  ...STORAGE_LISTINGS,
  ...TRANSACTION_LISTINGS,
};

export const STATEMENTS: Statements = {
  handlerOf: (command) => (command.kind === "Show" ? LISTINGS[command.subject] : COMMANDS[command.kind]) as Handler,
  listings: Object.fromEntries(
    Object.entries(LISTINGS).map(([subject, { columns, details }]) => [subject, { columns, details }]),
  ) as Record<ShowSubject, ListingColumns>,
};
