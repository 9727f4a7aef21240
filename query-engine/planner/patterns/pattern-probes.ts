/** The probes that would tell how selective a pattern's predicates are with the parameters of one run. */
import { listOf } from "../../../core/values/types.ts";
import {
  connect,
  entityKindOf,
  reference,
  someNode,
  type Expr,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import { isRepeatable } from "../../rewrite/traits.ts";
import type { ProbeRequest } from "../estimates/probe-list.ts";
import type { SeekBounds } from "../plan/plan.ts";
import type { Probe } from "../plan/probe.ts";
import { conditionsIn, fitIndex, indexesOver, isSeek, labelRequiredBy, type IndexFit } from "./conditions.ts";
import type { Incidence, Pattern } from "./pattern.ts";
import type { Planning } from "./planning.ts";

/** The answer to the probe is how many entities with the `token` pass all of the `predicates`. */
export type PatternProbe = Readonly<{
  name: string;
  variable: Variable;
  token: string | undefined;
  predicates: readonly Expr[];
  isSample: boolean;
  /** It seeks one key of an index in which each is about one entity's. */
  isOfUniqueKey?: boolean;
  request: () => ProbeRequest;
}>;

export function degreeName({ node, edge, reversed }: Incidence): string {
  return `degree ${node.variable.id} ${edge.relationship.variable.id} ${reversed}`;
}

export function probesOf(pattern: Pattern, planning: Planning): PatternProbe[] {
  if (planning.estimates.sizes.isSmall || !planning.uses("probes")) return [];
  const nodes = pattern.nodes.filter(({ isOuter }) => !isOuter);
  const hops = pattern.edges.filter(({ relationship }) => !relationship.walk);
  return [
    ...nodes.flatMap(({ variable, incidences }) => probesFor(variable, incidences, pattern, planning)),
    ...hops.flatMap(({ relationship }) => probesFor(relationship.variable, [], pattern, planning)),
  ];
}

function probesFor(
  variable: Variable,
  incidences: readonly Incidence[],
  pattern: Pattern,
  { estimates, indexes, probes }: Planning,
): PatternProbe[] {
  const fixed = (expr: Expr): Expr | undefined => estimates.fixed(expr, variable);
  let open = pattern
    .testsOn(pattern.maskOf([variable]))
    .map(({ predicate }) => predicate)
    .filter((test) => !labelRequiredBy(test, variable) && isRepeatable(test) && isQuick(fixed(test)));
  if (open.length === 0) return [];
  const found: PatternProbe[] = [];
  const degrees = (): Probe["degrees"] => incidences.map((each) => ({ name: degreeName(each), ends: each.ends }));
  const conditions = conditionsIn(open, (expr) => estimates.fixed(expr) !== undefined);
  const fits = indexesOver(variable, estimates.facts.of(variable).tokens ?? [], indexes)
    .map((index) => fitIndex(variable, index, conditions))
    .filter(isSeek)
    .sort((a, b) => b.equal.length - a.equal.length);
  for (const fit of fits) {
    const predicates = [...fit.equal, ...fit.bounds].map(({ predicate }) => predicate);
    if (!predicates.every((predicate) => open.includes(predicate))) continue;
    open = open.filter((predicate) => !predicates.includes(predicate));
    const name = `seek ${variable.id} ${found.length}`;
    const own = found.length === 0 && fit.equal.length > 0 ? degrees() : [];
    const request = (): ProbeRequest => seekRequest(name, fit, own, (value) => estimates.fixed(value)!);
    found.push({
      name,
      variable,
      token: fit.index.definition.token ?? undefined,
      predicates,
      isSample: false,
      isOfUniqueKey: isOfUniqueKey(fit),
      request,
    });
  }
  // Beside a seek by equality, other tests matter little.
  if (open.length === 0 || fits.some(({ equal }) => equal.length > 0)) return found;
  const [name, token, predicates] = [`sample ${variable.id}`, estimates.tokenOf(variable), open];
  const request = (): ProbeRequest => {
    const [slot, type] = [probes.takeSlot(), listOf(variable.type)];
    const where = connect(
      "And",
      predicates.map((predicate) => fixed(predicate)!),
    );
    const list: Expr = { kind: "Parameter", slot, type };
    return {
      probe: { kind: "sample", name, entity: entityKindOf(variable.type)!, token, slot, degrees: degrees() },
      operands: [{ kind: "Comprehension", variable, list, where, result: reference(variable), type }],
    };
  };
  return [...found, { name, variable, token, predicates, isSample: true, request }];
}

/** A probe evaluates the test a few hundred times more, so it must have no loop of its own. */
function isQuick(test: Expr | undefined): boolean {
  const loops = (node: Expr): boolean =>
    node.kind === "Subquery" || "list" in node || (node.kind === "Call" && node.name === "range");
  return test !== undefined && !someNode(test, loops);
}

function isOfUniqueKey({ index: { size, distinctKeys }, equal }: IndexFit): boolean {
  return (
    equal.length > 0 && equal.every(({ name }) => name === "equal") && size < 1.1 * distinctKeys[equal.length - 1] + 1
  );
}

function seekRequest(
  name: string,
  { index, equal, range }: IndexFit,
  degrees: Probe["degrees"],
  fixed: (value: Expr) => Expr,
): ProbeRequest {
  const bounds = range && (Object.keys(range) as (keyof SeekBounds)[]);
  return {
    probe: {
      kind: "seek",
      name,
      index: index.definition,
      equal: equal.map((each) => each.name === "isIn"),
      bounds,
      degrees,
    },
    operands: [...equal.map(({ value }) => value!), ...Object.values(range ?? {})].map(fixed),
  };
}
