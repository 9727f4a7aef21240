/**
 * `min` and `max` of one pattern each need only one end of an index. Several in one clause become a subquery each, so
 * that each can have a scan in its own order.
 */
import { entityKindOf, type Expr, type Variable } from "../binder/tree/bound-expression.ts";
import type { AggregateCall, Match, Step } from "../binder/tree/steps.ts";
import type { RewriteContext } from "./rewrites.ts";

export function withSeparateExtremes(steps: readonly Step[], context: RewriteContext): readonly Step[] {
  const [match, aggregate, ...rest] = steps;
  if (match?.kind !== "Match" || aggregate?.kind !== "Aggregate") return steps;
  const { keys, calls } = aggregate;
  if (keys.length > 0 || calls.length < 2 || !calls.every((call) => isIndexedExtreme(call, match, context)))
    return steps;
  return [...calls.map((call): Step => ({ kind: "Apply", body: [match, { ...aggregate, calls: [call] }] })), ...rest];
}

/** The pattern must be the whole of an index, or each subquery might read far before it finds a row. */
function isIndexedExtreme({ name, args: [arg] }: AggregateCall, match: Match, context: RewriteContext): boolean {
  if ((name !== "min" && name !== "max") || arg.kind !== "Property" || arg.subject.kind !== "Variable") return false;
  const token = onlyToken(match, arg.subject.variable);
  return token !== undefined && context.hasIndex(entityKindOf(arg.subject.type)!, token, arg.key);
}

function onlyToken({ nodes, relationships, predicates }: Match, variable: Variable): string | undefined {
  const [test]: (Expr | undefined)[] = [...predicates];
  if (relationships.length === 0) {
    const isOneLabel =
      nodes.length === 1 && nodes[0] === variable && predicates.length === 1 && test?.kind === "HasLabel";
    return isOneLabel && typeof test.label === "string" ? test.label : undefined;
  }
  const [{ types, walk, variable: found }] = relationships;
  const isOneType =
    relationships.length === 1 && nodes.length === 2 && found === variable && !walk && !test && types.length === 1;
  return isOneType && typeof types[0] === "string" ? types[0] : undefined;
}
