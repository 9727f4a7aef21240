/** Values that are kept from one row to the next. See `planner/refine/cached-values.ts`. */
import { Kind } from "../../core/values/types.ts";
import { MAX_ENTITIES } from "../../storage/columns/page.ts";
import { isOnly, type ExprOf, type Variable } from "../binder/tree/bound-expression.ts";
import { NONE } from "../runtime/stores/growth.ts";
import type { Code } from "./code.ts";
import { emitValue } from "./expressions.ts";

/** `haveChanged` continues an `||`, and is true if a variable differs from when `remember` last ran. */
export function watchKeys(keys: readonly Variable[], code: Code): Readonly<{ haveChanged: string; remember: string }> {
  const pairs = keys.map((key) => [code.state(), code.read(key)]);
  return {
    haveChanged: pairs.map(([kept, now]) => ` || ${kept} !== ${now}`).join(""),
    remember: pairs.map(([kept, now]) => `${kept} = ${now};`).join(" "),
  };
}

export function emitCached({ value, keys, node }: ExprOf<"Cached">, code: Code): string {
  const { haveChanged, remember } = watchKeys(keys, code);
  if (!node) {
    const kept = code.state();
    code.block(`if (${kept} === undefined${haveChanged})`, () =>
      code.line(`${kept} = ${emitValue(value, code)}; ${remember}`),
    );
    return kept;
  }
  const known = code.hoist(`new ${code.runtime("NodeMap")}(q)`);
  if (keys.length > 0) code.line(`if (false${haveChanged}) { ${known}.clear(); ${remember} }`);
  const isTruth = isOnly(value.type, Kind.Boolean);
  const id = code.mutable(code.read(node));
  const result = code.mutable(`${id} < 0 ? ${NONE} : ${known}.get(${id})`);
  code.block(`if (${result} === ${NONE})`, () => {
    code.line(`${result} = ${emitValue(value, code)}${isTruth ? " ? 1 : 0" : ""};`);
    code.line(`if (${id} >= 0 && ${result} < ${MAX_ENTITIES}) ${known}.set(${id}, ${result});`);
  });
  return isTruth ? `(${result} === 1)` : result;
}
