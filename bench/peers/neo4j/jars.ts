/** Fetches the jars that pom.xml names into .cache/, with Maven. */
import { execFile } from "node:child_process";
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { note } from "../../harness/report.ts";

const POM = fileURLToPath(new URL("pom.xml", import.meta.url));
const JARS = fileURLToPath(new URL("../../../.cache/bench-neo4j", import.meta.url));
const COPY_JARS = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy-dependencies";

export type Installation = Readonly<{ classPath: string; version: string }>;

/** Fetches nothing when the jars are those of the present pom.xml. */
export async function installNeo4j(): Promise<Installation> {
  const installed = join(JARS, "pom.xml");
  if (!existsSync(installed) || !readFileSync(installed).equals(readFileSync(POM))) {
    note("installing Neo4j");
    rmSync(JARS, { recursive: true, force: true });
    try {
      await promisify(execFile)("mvn", [
        "--batch-mode",
        "--quiet",
        "--file",
        POM,
        COPY_JARS,
        `-DoutputDirectory=${JARS}`,
      ]);
    } catch (cause) {
      throw new Error("Neo4j could not be installed. It needs Maven and a JDK 17 or 21 on the PATH.", { cause });
    }
    copyFileSync(POM, installed);
  }
  const [version] = readdirSync(JARS).flatMap((jar) => /^neo4j-([\d.]+)\.jar$/.exec(jar)?.[1] ?? []);
  return { classPath: join(JARS, "*"), version };
}
