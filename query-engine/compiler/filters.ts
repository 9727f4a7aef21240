/** The operators that test rows. */
import { isVariable, MIRRORED, type Expr } from "../binder/tree/bound-expression.ts";
import type { OperatorOf, Tests } from "../planner/plan/plan.ts";
import { isRetestable, uniquenessPair } from "../rewrite/traits.ts";
import { Verdict } from "../runtime/node-tests.ts";
import type { Code, Proof } from "./code.ts";
import { emitTypes } from "./expand.ts";
import { emitCondition } from "./expressions.ts";
import { operatorStore, setOf } from "./rows.ts";
import type { Segment } from "./segment.ts";

/** While `isBlank` holds, every row passes. See `optional.ts`. */
export function emitFilter({ predicates, remembered, isTentative = false }: Tests, code: Code, isBlank?: string): void {
  const label = code.fresh("filter");
  const isRemembered = (predicate: Expr): boolean => remembered?.predicates.includes(predicate) ?? false;
  code.open(`${label}:`);
  code.block(isBlank ? `if (!${isBlank})` : "", () => {
    // They keep their order, as an earlier predicate may guard a later one.
    for (let from = 0, to = 0; from < predicates.length; from = to) {
      while (to < predicates.length && isRemembered(predicates[to]) === isRemembered(predicates[from])) to++;
      const tests = { predicates: predicates.slice(from, to), isTentative };
      if (!isRemembered(predicates[from])) emitTests(tests, label, code);
      else
        code.line(`if (${emitVerdict(code.read(remembered!.node), tests, code)} === ${Verdict.Fails}) break ${label};`);
    }
  });
}

/** Leaves the block `label` unless all hold. */
function emitTests({ predicates, isTentative }: Tests, label: string, code: Code): void {
  const { proofs } = code;
  // A subquery among the tests has no seek just before it.
  code.proofs = [];
  for (const predicate of predicates) {
    const plain = (): void => code.line(`if (${emitFailure(predicate, code)}) break ${label};`);
    const test = isTentative && isRetestable(predicate) ? () => code.attempt(plain) : plain;
    const flag = proofOf(predicate, proofs);
    if (flag) code.block(`if (!${flag})`, test);
    else test();
  }
}

function emitFailure(predicate: Expr, code: Code): string {
  const pair = uniquenessPair(predicate)?.map((variable) => code.read(variable));
  // These stand in the innermost loops. A null relationship has a negative id.
  return pair ? `${pair[0]} === ${pair[1]} || (${pair[0]} | ${pair[1]}) < 0` : `!(${emitCondition(predicate, code)})`;
}

/** Every row that gets here has passed these tests or raised an error in one, so only the error is of interest. */
export function emitRecheck({ predicates }: OperatorOf<"Recheck">, code: Code): void {
  code.block("if (q.hasPostponedError)", () => {
    for (const predicate of predicates) code.block("", () => code.line(`${emitCondition(predicate, code)};`));
  });
}

/** Adds 1 to `count` if the row passes. */
export function emitCountIfPassing(count: string, tests: Tests, code: Code): void {
  const { predicates, remembered } = tests;
  if (remembered?.predicates.length !== predicates.length) {
    emitFilter(tests, code);
    return code.line(`${count}++;`);
  }
  // The processor cannot predict a verdict, so adding it is much quicker than branching on it.
  code.line(`${count} += ${emitVerdict(code.read(remembered.node), tests, code)} - ${Verdict.Fails};`);
}

/** Tests a node once, and remembers the outcome. */
function emitVerdict(node: string, tests: Tests, code: Code): string {
  const verdicts = code.hoist(`new ${code.runtime("NodeVerdicts")}(q)`);
  const verdict = code.mutable(`${verdicts}.get(${node})`);
  code.block(`if (${verdict} === ${Verdict.Unknown})`, () => {
    const judging = code.fresh("judging");
    code.line(`${verdict} = ${Verdict.Fails};`);
    code.block(`${judging}:`, () => {
      emitTests(tests, judging, code);
      code.line(`${verdict} = ${Verdict.Passes};`);
    });
    code.line(`${verdicts}.set(${node}, ${verdict});`);
  });
  return verdict;
}

function proofOf(predicate: Expr, proofs: readonly Proof[]): string | undefined {
  if (predicate.kind !== "Operator" || predicate.args.length !== 2) return undefined;
  const sides = predicate.args.map((side) => (side.kind === "Cached" ? side.value : side));
  const proves = ({ variable, key, names, value }: Proof): boolean => {
    const [read, name] = sides[1] === value ? [sides[0], predicate.name] : [sides[1], MIRRORED[predicate.name]];
    const isSought = read.kind === "Property" && read.key === key && isVariable(read.subject, variable);
    return sides.includes(value) && isSought && names.includes(name!);
  };
  return proofs.find(proves)?.flag;
}

export function emitPrunePaths(
  { node, trail, remaining, context }: OperatorOf<"PrunePaths">,
  code: Code,
  segment: Segment,
): void {
  const pruner =
    trail.length === 0
      ? setOf([node.type], code, segment)
      : operatorStore(`new ${code.runtime("TrailPruner")}(q, ${trail.length}, ${remaining})`, code, segment);
  for (const variable of context) {
    const former = code.fresh("former");
    segment.prelude.push(`let ${former};`);
    code.line(`if (${former} !== ${code.read(variable)}) { ${former} = ${code.read(variable)}; ${pruner}.clear(); }`);
  }
  trail.forEach((relationship, i) => code.line(`${pruner}.trail[${i}] = ${code.read(relationship)};`));
  code.open(`if (${pruner}.${trail.length === 0 ? "add" : "admits"}(${code.read(node)}))`);
}

export function emitIntersect(
  { node, anchor, direction, types }: OperatorOf<"Intersect">,
  code: Code,
  isBlank = "false",
): void {
  const marks = code.hoist(
    `new ${code.runtime("NeighbourMarks")}(q, ${code.data(direction)}, ${emitTypes(types, code)})`,
  );
  code.open(`if (${isBlank} || ${marks}.mayJoin(${code.read(anchor)}, ${code.read(node)}))`);
}
