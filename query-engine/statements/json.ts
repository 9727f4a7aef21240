import { formatHex, formatNumber } from "../../storage/values/format.ts";
import { Point } from "../../storage/values/point.ts";
import { formatTemporal } from "../../storage/values/temporal-text.ts";
import type { Temporal } from "../../storage/values/temporal.ts";
import { isList, isMap, isNumeric, toDouble, type Value } from "../../storage/values/value.ts";

/** For any value that a property can hold. Numbers keep their digits and type; what JSON lacks becomes a string. */
export function jsonOf(value: Value): string {
  if (isList(value)) return `[${value.map(jsonOf).join(",")}]`;
  if (isMap(value)) return `{${Array.from(value, ([key, item]) => `${jsonOf(key)}:${jsonOf(item)}`).join(",")}}`;
  if (isNumeric(value)) return Number.isFinite(toDouble(value)) ? formatNumber(value) : `"${formatNumber(value)}"`;
  if (value instanceof Uint8Array) return `"${formatHex(value)}"`;
  if (value instanceof Point) return JSON.stringify({ ...value, z: value.z ?? undefined });
  return JSON.stringify(typeof value === "object" && value !== null ? formatTemporal(value as Temporal) : value);
}
