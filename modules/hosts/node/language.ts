/** How the server starts a host for TypeScript and JavaScript. */
import { createRequire } from "node:module";
import type { Language } from "../supervision/host-process.ts";

/** Small enough that young garbage stays within the allowance of a memory limit. */
const SEMI_SPACE_MIB = 8;
/** For the host itself, beside the module's data. */
const BARE_HEAP_MIB = 32;

export const NODE_LANGUAGE: Language = {
  extensions: [".ts", ".js", ".mjs", ".cjs"],
  command: ({ memoryBytes }) => ({
    program: process.execPath,
    args: [
      `--max-semi-space-size=${SEMI_SPACE_MIB}`,
      // Otherwise dead buffers go on piling up while another thread frees those before them.
      "--no-concurrent-array-buffer-sweeping",
      `--max-old-space-size=${Math.ceil(memoryBytes / 2 ** 20) + BARE_HEAP_MIB}`,
      createRequire(import.meta.url).resolve("#workers/node-host"),
    ],
    // The server's options, such as a debugger's port, are not meant for its hosts.
    env: { ...process.env, NODE_OPTIONS: undefined },
  }),
  ranOutOfMemory: (output) =>
    /heap out of memory|Fatal JavaScript invalid size|Fatal \w+ (OOM|out of memory)/.test(output),
};
