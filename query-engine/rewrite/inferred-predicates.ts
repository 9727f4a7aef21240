/**
 * Adds to a pattern what its predicates imply, so that the planner can start from it or test it sooner:
 *
 *     a.x = b.x AND b.x = 5                                   also   a.x = 5
 *     (a.id = 1 AND b.id = 2) OR (a.id = 2 AND b.id = 1)      also   a.id IN [1, 2], b.id IN [2, 1]
 *     all(r IN relationships(p) WHERE r.open)                 also   a test of each step of the walk
 */
import { BOOLEAN, LIST, RELATIONSHIP } from "../../core/values/types.ts";
import {
  conjunctsOf,
  connect,
  entityKindOf,
  freeVariables,
  hasSubquery,
  operandsOf,
  operator,
  reference,
  variablesOf,
  type Expr,
  type Variable,
} from "../binder/tree/bound-expression.ts";
import { foundBy } from "../binder/tree/step-flow.ts";
import type { Assignment, Match, Step, WalkLambda } from "../binder/tree/steps.ts";
import { fingerprint } from "../binder/tree/transform.ts";
import type { RewriteContext } from "./rewrites.ts";
import { isRepeatable, mayFail, mayFailAsTest, mayFailOnSomeRows } from "./traits.ts";

export function withInferredPredicates(given: Match, context: RewriteContext): Step[] {
  const own = new Set(foundBy(given));
  const ownIn = (expr: Expr): Variable[] => [...freeVariables([expr])].filter((variable) => own.has(variable));
  const assignments: Assignment[] = [];
  // The OR might never have evaluated a value that fails, so its list is then null, and implies nothing.
  const unlessItFails = (test: Expr): Expr => {
    const [subject, list] = operandsOf(test, "isIn") ?? [];
    if (!list || !mayFail(list)) return test;
    const variable = context.newVariable(LIST);
    assignments.push({ variable, value: { kind: "Attempt", value: list, type: LIST } });
    const items = reference(variable);
    return connect("Or", [operator("isNull", BOOLEAN, items), operator("isIn", BOOLEAN, subject, items)]);
  };
  const predicates = given.predicates.flatMap((test) =>
    test.kind === "Or" ? splitOr(test, ownIn, unlessItFails) : [test],
  );
  const paths = given.paths.filter(({ variable }) => !context.isReadOnly || context.isRead(variable));
  const inferred: Match = { ...given, paths, predicates: [...predicates, ...transitiveEqualities(predicates, ownIn)] };
  const match = predicates.reduce((each, test) => withSteering(each, test, context), inferred);
  return assignments.length > 0 ? [{ kind: "Project", assignments }, match] : [match];
}

type OwnVariables = (expr: Expr) => readonly Variable[];

/** `subject = value`, where only the subject reads the pattern. */
type Pin = Readonly<{ subject: Expr; value: Expr }>;

function pinOf(predicate: Expr, ownIn: OwnVariables): Pin | undefined {
  const sides = operandsOf(predicate, "equal");
  if (!sides || hasSubquery(predicate) || !isRepeatable(predicate)) return undefined;
  const [subject, value] = ownIn(sides[0]).length > 0 ? sides : sides.toReversed();
  return ownIn(subject).length === 1 && ownIn(value).length === 0 && !mayFail(subject) ? { subject, value } : undefined;
}

function transitiveEqualities(predicates: readonly Expr[], ownIn: OwnVariables): Expr[] {
  const joins = predicates.flatMap((predicate) => {
    const sides = operandsOf(predicate, "equal");
    const isJoin = sides?.every((side) => ownIn(side).length === 1);
    return isJoin && sides!.every((side) => !mayFail(side) && fingerprint(side)) ? [sides!] : [];
  });
  if (joins.length === 0) return [];
  const pins = predicates.flatMap((predicate) => pinOf(predicate, ownIn) ?? []);
  const pinned = new Set(pins.map(({ subject }) => fingerprint(subject)));
  const inferred: Expr[] = [];
  // The list grows while it is read.
  for (const { subject, value } of pins) {
    for (const sides of joins) {
      const side = sides.findIndex((each) => fingerprint(each) === fingerprint(subject));
      if (side < 0 || pinned.has(fingerprint(sides[1 - side]))) continue;
      pinned.add(fingerprint(sides[1 - side]));
      pins.push({ subject: sides[1 - side], value });
      inferred.push(operator("equal", BOOLEAN, sides[1 - side], value));
    }
  }
  return inferred;
}

/** What every arm of an OR says of one variable holds before the others are known. */
function splitOr(predicate: Expr, ownIn: OwnVariables, unlessItFails: (test: Expr) => Expr): Expr[] {
  const arms = armsOf(predicate).map(conjunctsOf);
  const variables = ownIn(predicate);
  if (!isRepeatable(predicate) || hasSubquery(predicate)) return [predicate];
  const asList = arms.every((arm) => arm.length === 1) && inList(arms, arms[0][0], ownIn);
  if (asList) return mayFail(asList) ? [unlessItFails(asList), predicate] : [asList];
  const implied = variables.flatMap((variable) => {
    const parts = arms.map((arm) => arm.filter((test) => ownIn(test).length === 1 && ownIn(test)[0] === variable));
    const lists = parts[0].flatMap((test) => inList(parts, test, ownIn) ?? []);
    if (lists.length > 0 || variables.length === 1) return lists.map(unlessItFails);
    const safe = parts.map((part) => part.filter((test) => !mayFailAsTest(test)));
    return safe.some((part) => part.length === 0)
      ? []
      : [
          connect(
            "Or",
            safe.map((part) => connect("And", part)),
          ),
        ];
  });
  return [...implied, predicate];
}

export function armsOf(expr: Expr): Expr[] {
  return expr.kind === "Or" ? expr.args.flatMap(armsOf) : [expr];
}

/** `subject IN [...]`, if every arm pins the subject that `first` does. */
function inList(arms: readonly (readonly Expr[])[], first: Expr, ownIn: OwnVariables): Expr | undefined {
  const subject = pinOf(first, ownIn)?.subject;
  const wanted = subject && fingerprint(subject);
  if (!wanted) return undefined;
  const args: Expr[] = [];
  for (const arm of arms) {
    const pin = arm.map((test) => pinOf(test, ownIn)).find((each) => each && fingerprint(each.subject) === wanted);
    if (!pin) return undefined;
    args.push(pin.value);
  }
  return operator("isIn", BOOLEAN, subject, { kind: "List", args, type: LIST });
}

/** A walk need not go on from a step that `all` or `none` will reject. */
function withSteering(match: Match, test: Expr, context: RewriteContext): Match {
  if (test.kind !== "Quantifier" || !["all", "none"].includes(test.quantifier)) return match;
  const { quantifier, variable, list, where } = test;
  const whole = list.kind === "Call" && ["nodes", "relationships"].includes(list.name) ? list.args[0] : list;
  const kind = entityKindOf(variable.type);
  const own = foundBy(match);
  const readsPattern = [...freeVariables([where])].some((read) => own.includes(read));
  if (whole.kind !== "Variable" || !kind || readsPattern || hasSubquery(where) || !isRepeatable(where)) return match;
  if (mayFailOnSomeRows(where)) return match;
  const path = match.paths.find((each) => each.variable === whole.variable);
  const covered = path ? variablesOf(path.value) : new Set([whole.variable]);
  const body = quantifier === "all" ? where : operator("not", BOOLEAN, where);
  const filter = (): WalkLambda =>
    kind === "relationship"
      ? { relationship: variable, body }
      : { relationship: context.newVariable(RELATIONSHIP), node: variable, body, isImplied: true };
  const relationships = match.relationships.map((relationship) => {
    const { walk } = relationship;
    if (walk?.algorithm !== "dfs" || !covered.has(relationship.variable)) return relationship;
    return { ...relationship, walk: { ...walk, filters: [...walk.filters, filter()] } };
  });
  const isSolved = !path && relationships.some((each, i) => each !== match.relationships[i]);
  return { ...match, relationships, predicates: match.predicates.filter((each) => !isSolved || each !== test) };
}
