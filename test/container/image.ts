/** Builds and runs images with buildah, which needs neither an engine nor a registry. Its store is a scratch directory. */
import { existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { installDebianPackages } from "../../bench/harness/postgres.ts";
import { fromRoot, runProgram } from "../support/programs.ts";

/** What the Dockerfile's default base holds. */
const [DEBIAN, NODE, NPM] = ["trixie", "26.10.0", "11.19.1"];
const CACHE = fromRoot(".cache/container");
const BASE = "localhost/kithdb-test-base";
const TRUSTED = "/etc/ssl/certs/ca-certificates.crt";

export async function installTools() {
  if (!["buildah", "mmdebstrap", "pgrep"].every((tool) => existsSync(`/usr/bin/${tool}`)))
    await installDebianPackages("buildah", "mmdebstrap", "procps");
}

async function debianArchive() {
  const archive = join(CACHE, `${DEBIAN}.tar`);
  if (existsSync(archive)) return archive;
  mkdirSync(CACHE, { recursive: true });
  await runProgram("mmdebstrap", ["--variant=apt", "--format=tar", DEBIAN, `${archive}.draft`]);
  renameSync(`${archive}.draft`, archive);
  return archive;
}

/** Gives the `node_modules` that holds Node.js and npm. */
async function nodePackages() {
  const prefix = join(CACHE, `node-${NODE}-npm-${NPM}`);
  if (!existsSync(join(prefix, "package-lock.json")))
    await runProgram("npm", ["install", `--prefix=${prefix}`, "--no-audit", "--no-fund", `node@${NODE}`, `npm@${NPM}`]);
  return join(prefix, "node_modules");
}

export class ImageStore {
  constructor(directory) {
    this.flags = ["--storage-driver=vfs", `--root=${directory}/root`, `--runroot=${directory}/run`];
  }

  async buildah(...args) {
    return (await runProgram("buildah", [...this.flags, ...args])).trim();
  }

  /** Stands in for the official Node.js image. It trusts the certificates, and uses the npm registry, of this machine. */
  async assembleBase() {
    const [archive, packages] = await Promise.all([debianArchive(), nodePackages()]);
    const container = await this.buildah("from", "scratch");
    await this.buildah("add", container, archive, "/");
    await this.buildah("copy", container, join(packages, "node/bin/node"), "/usr/local/bin/node");
    await this.buildah("copy", container, join(packages, "npm"), "/usr/local/lib/node_modules/npm");
    await this.buildah("copy", container, TRUSTED, "/etc/machine-certificates.crt");
    const environment = {
      PATH: "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin",
      NODE_EXTRA_CA_CERTS: "/etc/machine-certificates.crt",
      PIP_CERT: "/etc/machine-certificates.crt",
      npm_config_registry: (await runProgram("npm", ["config", "get", "registry"])).trim(),
    };
    await this.buildah(
      "config",
      ...Object.entries(environment).map(([name, value]) => `--env=${name}=${value}`),
      container,
    );
    const setUp = [
      "ln -s ../lib/node_modules/npm/bin/npm-cli.js /usr/local/bin/npm",
      "echo node:x:1000:1000::/home/node:/bin/sh >> /etc/passwd",
      "install -d -o 1000 -g 1000 /home/node",
      "apt-get update -qq",
      "apt-get install -qq --no-install-recommends libatomic1",
      "rm -rf /var/lib/apt/lists/*",
    ];
    await this.buildah("run", "--isolation=chroot", container, "sh", "-c", setUp.join(" && "));
    await this.buildah("commit", "--rm", container, BASE);
  }

  /** Builds the real Dockerfile, and gives a container of the image. */
  async build(...flags) {
    const tag = "localhost/kithdb-test";
    await this.buildah(
      ...["build", "--isolation=chroot", "--pull-never", "--format=docker", `--build-arg=BASE=${BASE}`, `--tag=${tag}`],
      ...[`--file=${fromRoot("docker/Dockerfile")}`, `--ignorefile=${fromRoot("docker/Dockerfile.dockerignore")}`],
      ...[...flags, fromRoot("")],
    );
    const { config } = JSON.parse(await this.buildah("inspect", "--type=image", tag)).Docker;
    const container = await this.buildah("from", "--pull-never", tag);
    // buildah 1.28 may mount its own empty volume over one that is given for the same path.
    await this.buildah("config", ...Object.keys(config.Volumes).map((path) => `--volume=${path}-`), container);
    /** The command that runs `args` in the container, as the image's user. */
    const command = (args, { env = {}, volumes = {} } = {}) => [
      ...["buildah", ...this.flags, "run", "--isolation=chroot"],
      ...Object.entries(env).map(([name, value]) => `--env=${name}=${value}`),
      ...Object.entries(volumes).map(([inside, outside]) => `--volume=${outside}:${inside}`),
      ...[container, "--", ...args],
    ];
    return { config, command };
  }
}
