/** The server that a transcript talks to: an engine in this process, its named sessions, and a simulated disk. */
import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { ModuleRegistry } from "../../../modules/registry.ts";
import { createInstance } from "../../../query-engine/create-instance.ts";
import { NO_SERVER } from "../../../query-engine/instance/server-info.ts";
import { Session } from "../../../query-engine/instance/session.ts";
import { defaultConfig } from "../../../server/config/config.ts";
import { LiveConfig } from "../../../server/config/live-config.ts";
import { SimulatedClock } from "../../storage/durability/simulated-disk.ts";
import { Machine } from "../../storage/durability/support.ts";

export class Server {
  /** Holds the disk, which outlasts a crash. Its seed is fixed, so every run writes the same bytes. */
  machine = new Machine();
  modules = new ModuleRegistry();
  showsEstimates = false;
  #instance;
  #hasStarted = false;
  #sessions = new Map();
  /** The planner reads this same array whenever it makes a plan. */
  #disabledOptimisations = [];
  #backgroundFailures = [];

  get isRunning() {
    return this.#instance !== undefined;
  }

  session(name) {
    if (!this.#sessions.has(name)) this.#sessions.set(name, new Session(this.#database()));
    return this.#sessions.get(name);
  }

  /** Recovers from the disk, and returns the report of that. If recovery fails, the server stays down. */
  async start(onWarning) {
    assert(!this.isRunning, "The server is running already.");
    const { disk, random } = this.machine;
    try {
      const options = { directory: "/data", disk, clock: new SimulatedClock(random), onWarning };
      return (await this.#createInstance().keepIn(options)).recovery;
    } catch (error) {
      await this.#closeInstance();
      throw error;
    }
  }

  /** The engine still has to be closed. The story goes on with a copy of the disk, which that cannot write to. */
  async crash() {
    assert(this.isRunning, "The server is down already.");
    this.machine.disk.cutPower();
    this.machine = this.machine.copy();
    await this.#closeInstance();
  }

  /** Some shortcuts are taken only once old versions are gone, and PROFILE shows that. */
  async finishCleanUp() {
    while (this.#instance?.defaultDatabase.store.isCleaningUp) await setImmediate();
  }

  switchOptimisation(name, isOn) {
    const disabled = this.#disabledOptimisations;
    assert.equal(disabled.includes(name), isOn, `${name} is ${isOn ? "on" : "off"} already.`);
    if (isOn) disabled.splice(disabled.indexOf(name), 1);
    else disabled.push(name);
    this.#database().plans.clear();
  }

  async close() {
    await this.#closeInstance();
    await this.modules.close();
    if (this.#backgroundFailures.length > 0) throw this.#backgroundFailures[0];
  }

  /** A transcript that does not begin with `! start` gets a database that lives only in memory. */
  #database() {
    if (!this.#hasStarted) this.#createInstance();
    assert(this.isRunning, "The server is down. Add `! start`.");
    return this.#instance.defaultDatabase;
  }

  #createInstance() {
    this.#hasStarted = true;
    return (this.#instance = createInstance({
      callables: this.modules,
      onError: (error) => this.#backgroundFailures.push(error),
      server: { ...NO_SERVER, settings: new LiveConfig(defaultConfig).settings },
      disabledOptimisations: this.#disabledOptimisations,
    }));
  }

  async #closeInstance() {
    for (const session of this.#sessions.values()) await session.close();
    this.#sessions.clear();
    await this.#instance?.close();
    this.#instance = undefined;
  }
}
