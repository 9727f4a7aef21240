import { Instance, type InstanceOptions } from "./instance/instance.ts";
import { STATEMENTS } from "./statements/index.ts";

/** An engine that knows every statement, with one empty database. */
export function createInstance(options: InstanceOptions): Instance {
  return new Instance(options, STATEMENTS);
}
