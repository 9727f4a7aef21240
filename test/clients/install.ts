/** Installs the clients under .cache/, unless they are there. */
import { existsSync, readFileSync, rmSync, copyFileSync } from "node:fs";
import { join } from "node:path";
import { installEnvironment } from "../../bench/harness/python.ts";
import { fromRoot, runProgram } from "../support/programs.ts";

const CACHE = fromRoot(".cache/clients");
export const JARS = join(CACHE, "jars");
export const GO_CHECKS = join(CACHE, "go-checks");
export const pythonEnvironment = (name) => join(CACHE, `python-${name}`);

export default async function install() {
  // The requirements list every package, and pip has no way to say this in the file.
  process.env.PIP_NO_DEPS = "1";
  // Compiling every file takes longer than the install, and few are imported.
  process.env.PIP_COMPILE = "0";
  await Promise.all([
    ...["langchain", "gqlalchemy", "retrieval", "neomodel"].map(installPython),
    fetchJars(),
    buildGoChecks(),
  ]);
}

function installPython(name) {
  return installEnvironment(pythonEnvironment(name), fromRoot(`test/clients/python/requirements-${name}.txt`));
}

async function fetchJars() {
  const [wanted, fetched] = [fromRoot("test/clients/java/pom.xml"), join(JARS, "pom.xml")];
  if (existsSync(fetched) && readFileSync(fetched).equals(readFileSync(wanted))) return;
  rmSync(JARS, { recursive: true, force: true });
  await runProgram("mvn", [
    "--batch-mode",
    "--quiet",
    `--file=${wanted}`,
    `-Dmaven.repo.local=${join(CACHE, "maven")}`,
    `-DoutputDirectory=${JARS}`,
    "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies",
  ]);
  copyFileSync(wanted, fetched);
}

function buildGoChecks() {
  return runProgram("go", ["test", "-c", "-vet=off", "-modcacherw", "-o", GO_CHECKS], {
    cwd: fromRoot("test/clients/go"),
    env: { GOMODCACHE: join(CACHE, "go-modules"), GOCACHE: join(CACHE, "go-build"), CGO_ENABLED: "0" },
  });
}
