import { execFile, spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { note } from "../../harness/report.ts";
import { announcedUrl } from "../../harness/server-process.ts";
import { installNeo4j, type Profile } from "./jars.ts";

const MAIN = fileURLToPath(new URL("Neo4jPeer.java", import.meta.url));
const SETTINGS = fileURLToPath(new URL("neo4j.conf", import.meta.url));

/** A fixed heap, and the options that bear on speed among those that Neo4j's own server starts with. */
const JAVA_OPTIONS = [
  "-Xms4g",
  "-Xmx4g",
  "-XX:+UseG1GC",
  "-XX:+AlwaysPreTouch",
  "-XX:+UnlockExperimentalVMOptions",
  "-XX:+TrustFinalNonStaticFields",
  "-XX:+DisableExplicitGC",
  "-Dio.netty.tryReflectionSetAccessible=true",
  ...["java.nio", "java.io", "java.lang", "sun.nio.ch"].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];

export type Neo4jImport = Readonly<{
  /** The bulk importer's `--nodes` and `--relationships` arguments. The ids in their files are integers. */
  sources: readonly string[];
  /** The statements that create the indexes. */
  indexes: readonly string[];
}>;

/** Neo4j Community with an imported graph and its indexes, on a free port of the loopback interface. */
export class Neo4jProcess {
  private constructor(
    private readonly child: ChildProcess,
    readonly name: string,
    readonly url: string,
  ) {}

  static async start(graph: Neo4jImport, home: string, profile: Profile = "plain"): Promise<Neo4jProcess> {
    const { classPath, plugins, version } = await installNeo4j(profile);
    note("loading Neo4j");
    for (const folder of ["conf", "plugins"]) mkdirSync(join(home, folder), { recursive: true });
    for (const jar of plugins) copyFileSync(jar, join(home, "plugins", basename(jar)));
    copyFileSync(SETTINGS, join(home, "conf/neo4j.conf"));
    if (graph.sources.length > 0) await bulkImport(graph.sources, home, classPath);
    const child = spawn(
      "java",
      [...JAVA_OPTIONS, ...(await vectorOptions()), "-cp", classPath, MAIN, home, ...graph.indexes],
      {
        stdio: ["pipe", "pipe", "inherit"],
      },
    );
    return new Neo4jProcess(child, `Neo4j ${version}`, await announcedUrl(child));
  }

  async stop(): Promise<void> {
    if (this.child.kill("SIGKILL")) await once(this.child, "exit");
  }
}

/** Lucene uses the processor's vector instructions from Java 20 on, if it is told to. */
async function vectorOptions(): Promise<string[]> {
  const { stdout } = await promisify(execFile)("java", ["--version"]);
  return Number(/\d+/.exec(stdout)?.[0]) >= 20 ? ["--add-modules=jdk.incubator.vector"] : [];
}

/** What `neo4j-admin database import` runs. It stores each node's relationships close together. */
async function bulkImport(sources: readonly string[], home: string, classPath: string): Promise<void> {
  const command = ["database", "import", "full", "--id-type=integer", ...sources];
  await promisify(execFile)("java", ["-cp", classPath, "org.neo4j.cli.AdminTool", ...command], {
    cwd: home,
    env: { ...process.env, NEO4J_HOME: home, NEO4J_CONF: join(home, "conf") },
  });
}
