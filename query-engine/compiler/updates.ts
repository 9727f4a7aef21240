/** The operators that change the graph. */
import { entityKindOf, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { Creation } from "../binder/tree/steps.ts";
import type { OperatorOf } from "../planner/plan/plan.ts";
import type { Code } from "./code.ts";
import { emitId, emitToken, emitTokens, emitValue } from "./expressions.ts";
import { tableOf } from "./scans.ts";

/** For a call that does small work at once, and gives a task for large work. */
function emitSteps(call: string, code: Code): void {
  const rest = code.stash(call);
  code.line(`if (${rest} !== undefined) yield* ${rest};`);
}

/** Evaluates the properties now, before the entity exists, and gives what stores them. */
function prepareProperties({ properties, merging }: Creation, code: Code): (entity: Variable) => void {
  if (properties === undefined) return () => {};
  if (properties.kind !== "Map") {
    const map = code.stash(emitValue(properties, code));
    return (entity) =>
      emitSteps(code.call("startInitialising", tableOf(entity), code.read(entity), map, merging, "q"), code);
  }
  const values = properties.args.map((value) => code.stash(emitValue(value, code)));
  return (entity) =>
    properties.keys.forEach((name, i) => {
      const key = code.constant({ kind: "key", name });
      code.line(
        `${code.call("initialiseProperty", tableOf(entity), code.read(entity), key, values[i], merging, "q")};`,
      );
    });
}

export function emitCreateNode(operator: OperatorOf<"CreateNode">, code: Code): void {
  const { labels, variable } = operator;
  const store = prepareProperties(operator, code);
  const labelSet = labels.every((label) => typeof label === "string")
    ? code.constant({ kind: "labelSet", names: labels })
    : code.call("labelSetNamed", emitTokens(labels, code), "q");
  code.assign(variable, code.call("createNode", labelSet, "q"));
  store(variable);
}

export function emitCreateRelationship(operator: OperatorOf<"CreateRelationship">, code: Code): void {
  const { type, start, end, variable } = operator;
  const store = prepareProperties(operator, code);
  const typeId =
    typeof type === "string"
      ? code.constant({ kind: "type", name: type })
      : code.call("typeNamed", emitToken(type, code), "q");
  code.assign(variable, code.call("createRelationship", typeId, code.read(start), code.read(end), "q"));
  store(variable);
}

export function emitSetProperty({ target, path, value, merge }: OperatorOf<"SetProperty">, code: Code): void {
  const [name] = path;
  if (entityKindOf(target.type) && path.length === 1 && typeof name === "string" && !merge) {
    const key = code.constant({ kind: "key", name });
    code.line(`${code.call("setProperty", tableOf(target), emitId(target, code), key, emitValue(value, code), "q")};`);
  } else {
    const args = [emitValue(target, code), emitTokens(path, code), emitValue(value, code), merge, "q"];
    emitSteps(code.call("startSetPath", ...args), code);
  }
}

export function emitSetLabels({ target, labels, remove }: OperatorOf<"SetLabels">, code: Code): void {
  code.line(`${code.call("changeLabels", emitValue(target, code), emitTokens(labels, code), remove, "q")};`);
}

export function emitDelete({ target, detach }: Readonly<{ target: Expr; detach: boolean }>, code: Code): void {
  // In a batch a deletion may have to wait.
  if (entityKindOf(target.type) === "relationship" && !code.options.commitsInBatches)
    code.line(`${code.call("deleteRelationship", emitId(target, code), "q")};`);
  else code.line(`yield* ${code.call("deleteValue", emitValue(target, code), detach, "q")};`);
}
