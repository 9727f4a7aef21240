/** Fetches the jars that pom.xml names into .cache/, with Maven. */
import { execFile } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { note } from "../../harness/report.ts";

const POM = fileURLToPath(new URL("pom.xml", import.meta.url));
const CACHE = fileURLToPath(new URL("../../../.cache", import.meta.url));
const COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";

/** A profile of pom.xml: the database alone, or with the Graph Data Science library. */
export type Profile = "plain" | "gds";

export type Installation = Readonly<{
  classPath: string;
  /** The paths of the jars with procedures, which Neo4j looks for only in its plugins directory. */
  plugins: readonly string[];
  version: string;
}>;

/** Fetches nothing when the jars are those of the present pom.xml. */
export async function installNeo4j(profile: Profile): Promise<Installation> {
  const jars = join(CACHE, `bench-neo4j-${profile}`);
  const installed = join(jars, "pom.xml");
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(POM))) {
    note("installing Neo4j");
    rmSync(jars, { recursive: true, force: true });
    try {
      await promisify(execFile)("mvn", [
        "--batch-mode",
        "--quiet",
        `--activate-profiles=${profile}`,
        "--file",
        POM,
        COPY_JARS,
        `-DoutputDirectory=${jars}`,
      ]);
    } catch (cause) {
      throw new Error("Neo4j could not be installed. It needs Maven and a JDK 17 or 21 on the PATH.", { cause });
    }
    copyFileSync(POM, installed);
  }
  const [version] = readdirSync(jars).flatMap((jar) => /^neo4j-([\d.]+)\.jar$/.exec(jar)?.[1] ?? []);
  const plugins = readdirSync(jars).flatMap((jar) => (jar.startsWith("proc-") ? join(jars, jar) : []));
  return { classPath: join(jars, "*"), plugins, version };
}
