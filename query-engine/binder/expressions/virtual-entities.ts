/**
 * In a statement with `derive()`, a node or relationship may be a virtual one, which is not held as a bare id. Nothing
 * here costs any other statement anything.
 */
import { BOOLEAN, UNKNOWN, type ValueType } from "../../../core/values/types.ts";
import { mayHoldRelationships } from "../../runtime/derived-calls.ts";
import { VIRTUAL_PARTS } from "../../runtime/entities.ts";
import type { BindContext } from "../context/context.ts";
import { constant, entityKindOf, operator, reference, type Expr } from "../tree/bound-expression.ts";

/** For a call such as `type(x)`, which `call` makes for a stored entity. */
export function callOnAnyEntity(
  name: string,
  [entity]: readonly Expr[],
  context: BindContext,
  call: (args: readonly Expr[]) => Expr,
): Expr | undefined {
  if (!context.derivesGraphs || !VIRTUAL_PARTS.includes(name) || entityKindOf(entity.type)) return undefined;
  const variable = context.newVariable(entity.type);
  const part = operator("virtualPart", UNKNOWN, reference(variable), constant(name));
  const branches = [{ when: operator("isNotNull", BOOLEAN, part), then: part }];
  const body: Expr = { kind: "Case", branches, otherwise: call([reference(variable)]), type: UNKNOWN };
  return { kind: "Let", variable, value: entity, body, type: UNKNOWN };
}

/** The type of what a module gives, if it may have been called on a `derive()` graph. */
export function resultType(declared: ValueType, context: BindContext): ValueType {
  return context.derivesGraphs && mayHoldRelationships(declared) ? UNKNOWN : declared;
}
