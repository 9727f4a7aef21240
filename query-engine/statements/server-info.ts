/** What the server is, and who is connected. */
import type { Value } from "../../core/values/value.ts";
import type { Invocation, ShowHandler, ShowHandlers } from "../instance/command-handler.ts";
import { DATABASE_NAME } from "../instance/instance.ts";

/** The release whose features this one offers. Clients turn features on and off by it. */
const MEMGRAPH_VERSION = "3.12.0";

function listing(columns: readonly string[], rows: (invocation: Invocation) => Value[][] = () => []): ShowHandler {
  return { columns, type: "r", run: rows };
}

export const SERVER_LISTINGS = {
  version: listing(["version"], () => [[MEMGRAPH_VERSION]]),
  build: listing(["build info", "value"], ({ instance }) => [
    ["build_type", "Release"],
    ["kithdb_version", instance.server.version],
  ]),
  license: listing(["license info", "value"], () => [
    ["organization_name", ""],
    ["license_key", ""],
    ["is_valid", false],
    ["license_type", ""],
    ["valid_until", ""],
    ["memory_limit", "UNLIMITED"],
    ["status", "KithDB has no license keys, and no feature needs one."],
  ]),
  config: listing(["name", "default_value", "current_value", "description"], ({ instance }) =>
    instance.server.flags().map((flag) => [flag.name, flag.defaultValue, flag.currentValue, flag.description]),
  ),
  databases: listing(["Name", "State", "Health"], () => [[DATABASE_NAME, "HOT", "ready"]]),
  currentDatabase: listing(["Current"], () => [[DATABASE_NAME]]),
  replicationRole: listing(["replication role"], () => [["main"]]),
  currentUser: listing(["user"], ({ session }) => [[session.username]]),
  activeUsers: listing(["username", "session uuid", "login timestamp"], ({ instance }) =>
    Array.from(instance.sessions, ({ username, uuid, openedAt }) => [username ?? "", uuid, openedAt.toISOString()]),
  ),
} satisfies Partial<ShowHandlers>;

/** Nothing can create these. Clients list them to find what to display or to drop. */
export const EMPTY_LISTINGS = {
  enums: listing(["Enum Name", "Enum Values"]),
  replicas: listing(["name", "socket_address", "sync_mode", "system_info", "data_info"]),
  streams: listing(["name", "type", "batch_interval", "batch_size", "transformation_name", "owner", "is running"]),
  triggers: listing(["trigger name", "statement", "privilege context", "event type", "phase", "owner"]),
} satisfies Partial<ShowHandlers>;
