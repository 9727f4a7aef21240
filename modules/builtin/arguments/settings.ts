/** The keys of a procedure's `config` map, declared once for their checks, their defaults and the manual. */
import { argumentError } from "../../../core/errors.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import { MAP, type ValueMap } from "../../builtin-sdk/index.ts";

export type Setting<T> = Readonly<{
  fallback: T;
  /** Completes "must be ...". */
  expected: string;
  /** Undefined for a value that is not valid. */
  read: (given: unknown) => T | undefined;
}>;

export type Settings = Readonly<Record<string, Setting<unknown>>>;

export type Config<Declared extends Settings> = { readonly [Key in keyof Declared]: Declared[Key]["fallback"] };

const LARGEST_COUNT = 2 ** 31 - 1;

export function count<Fallback extends number | null>(
  fallback: Fallback,
  least = 1,
  most = LARGEST_COUNT,
): Setting<number | Fallback> {
  const range = most === LARGEST_COUNT ? `of at least ${least}` : `from ${least} to ${most}`;
  const read = (given: unknown) => (Number.isInteger(given) && isWithin(given, least, most) ? given : undefined);
  return { fallback, expected: `an integer ${range}`, read };
}

export function amount<Fallback extends number | null>(
  fallback: Fallback,
  least = 0,
  most = Number.MAX_VALUE,
): Setting<number | Fallback> {
  const range = most === Number.MAX_VALUE ? `of at least ${least}` : `from ${least} to ${most}`;
  return {
    fallback,
    expected: `a number ${range}`,
    read: (given) => (isWithin(given, least, most) ? given : undefined),
  };
}

export function choice<const Option extends string>(
  fallback: NoInfer<Option>,
  options: readonly Option[],
): Setting<Option> {
  const expected = `one of ${options.map((option) => `'${option}'`).join(", ")}`;
  return { fallback, expected, read: (given) => options.find((option) => option === String(given).toLowerCase()) };
}

export function toggle(fallback: boolean): Setting<boolean> {
  return { fallback, expected: "true or false", read: (given) => (typeof given === "boolean" ? given : undefined) };
}

function isWithin(given: unknown, least: number, most: number): given is number {
  return typeof given === "number" && given >= least && given <= most;
}

export function propertyName(fallback: string | null): Setting<string | null> {
  const read = (given: unknown) => (typeof given === "string" || given === null ? given : undefined);
  return { fallback, expected: "the name of a property, or null", read };
}

export const NAMES: Setting<readonly string[] | null> = {
  fallback: null,
  expected: "a list of strings",
  read(given) {
    const names: unknown[] = Array.isArray(given) ? given : [given];
    return names.every((name) => typeof name === "string") ? names : undefined;
  },
};

/** Which part of the graph counts. */
export const SELECTION = { labels: NAMES, relationship_types: NAMES };

export function configArgument(
  settings: Settings,
  page = "communities.md#settings",
): Readonly<{ name: "config"; type: typeof MAP; default: ValueMap; doc: string }> {
  const keys = Object.entries(settings).map(
    ([key, { fallback }]) => `\`${key}\`${fallback === null ? "" : ` (${JSON.stringify(fallback)})`}`,
  );
  return {
    name: "config",
    type: MAP,
    default: {},
    doc: `The [keys](${page}), with their defaults: ${keys.join(", ")}.`,
  };
}

/** Null means the default, unless the setting gives it a meaning. `takers` names what takes a key that is refused here. */
export function readConfig<Declared extends Settings>(
  settings: Declared,
  given: ValueMap,
  takers?: ReadonlyMap<string, string>,
): Config<Declared> {
  const known = Object.keys(settings);
  const config = Object.fromEntries(known.map((key) => [key, settings[key].fallback]));
  for (const [key, value] of Object.entries(given)) {
    if (!known.includes(key)) {
      if (takers?.has(key))
        throw argumentError(
          `This procedure cannot honour the config key '${key}'. Use ${takers.get(key)}, or leave the key out.`,
        );
      throw argumentError(
        `The config has an unknown key '${key}'. ${suggestion(key, known, `The keys here are ${known.join(", ")}.`)}`,
      );
    }
    const read = settings[key].read(value);
    if (read !== undefined) config[key] = read;
    else if (value !== null) throw argumentError(`The config key '${key}' must be ${settings[key].expected}.`);
  }
  return config as Config<Declared>;
}
