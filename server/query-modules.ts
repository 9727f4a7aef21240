import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { BUILTIN_MODULES } from "../modules/builtin/index.ts";
import { readAliases } from "../modules/runtime/loading/aliases.ts";
import { ModuleRegistry } from "../modules/runtime/registry.ts";
import type { Config } from "./config.ts";
import type { Logger } from "./logger.ts";

/** The path holds both from this file and from the bundle in dist/. */
const SHIPPED_ALIASES = fileURLToPath(new URL("../conf/apoc_compatibility_mappings.json", import.meta.url));

/** Throws for a bad file of mappings. It starts nothing, so it needs no closing until it is used. */
export function createRegistry(config: Config, log: Logger): ModuleRegistry {
  return new ModuleRegistry(BUILTIN_MODULES, {
    aliases: readAliases(config.queryCallableMappingsPath || SHIPPED_ALIASES),
    threads: config.algorithmThreads || undefined,
    users: {
      directories: config.queryModulesDirectory,
      internalDirectory: join(config.dataDirectory, "internal_modules"),
      watch: config.queryModulesWatch,
      limits: { memoryBytes: 2 ** 20 * config.queryModulesMemoryLimit, loadSeconds: config.queryModulesLoadTimeoutSec },
      python: config.python,
      log,
    },
  });
}
