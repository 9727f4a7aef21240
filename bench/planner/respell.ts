/** Writes a pattern query in one of its many spellings, all of which mean the same. */
import type { Random } from "../../modules/algorithms/random.ts";
import { nameOf, pick, type Condition, type Hop, type PatternQuery } from "./pattern-queries.ts";

/** A MATCH and its WHERE. Any of the `late` conditions make a WITH follow it. */
type Clause = Readonly<{ hops: Hop[]; inline: Condition[]; where: string[]; late: string[] }>;

/** One MATCH with its hops in the order of the walk, and labels and equalities inline, as most people write it. */
export function spellPlainly(query: PatternQuery): string {
  const { hops, conditions } = query;
  const where = conditions.filter(({ inline }) => !inline).map(({ text }) => text);
  const clause = { hops: [...hops], inline: conditions.filter(({ inline }) => inline), where, late: [] };
  return printQuery(query, [clause], new Set(), () => false);
}

export function respell(query: PatternQuery, random: Random): string {
  const shuffled = <Item>(items: readonly Item[]): Item[] =>
    Array.from(random.permutation(new Int32Array(items.length)), (i) => items[i]);
  const splitChance = pick(random, [0, 0.3, 0.6, 1]);
  const clauses: Clause[] = [];
  for (const hop of shuffled(query.hops)) {
    if (clauses.length === 0 || random.fraction() < splitChance)
      clauses.push({ hops: [], inline: [], where: [], late: [] });
    clauses.at(-1)!.hops.push(hop);
  }

  const lateChance = pick(random, [0, 0.3, 0.8]);
  const placeFrom = (earliest: number, text: string): void => {
    const clause = random.below(3) > 0 ? clauses[earliest] : pick(random, clauses.slice(earliest));
    (random.fraction() < lateChance ? clause.late : clause.where).push(text);
  };
  const inlineChance = pick(random, [0, 0.5, 0.9]);
  for (const condition of shuffled(query.conditions)) {
    const mentions = (node: number): Clause[] => clauses.filter(({ hops }) => hops.some((hop) => touches(hop, node)));
    const { nodes, inline, text } = condition;
    if (inline && random.fraction() < inlineChance) pick(random, mentions(nodes[0])).inline.push(condition);
    else placeFrom(Math.max(...nodes.map((node) => clauses.indexOf(mentions(node)[0]))), text);
  }

  // Only within one MATCH are relationships distinct by themselves.
  const named = new Set(query.hops.filter(() => random.below(5) === 0));
  for (const [index, { hops }] of clauses.entries()) {
    for (const earlier of clauses.slice(0, index).flatMap((clause) => clause.hops)) {
      for (const hop of hops.filter(({ type }) => type === earlier.type)) {
        named.add(earlier).add(hop);
        placeFrom(index, `${nameOfHop(query, earlier)} <> ${nameOfHop(query, hop)}`);
      }
    }
  }
  return printQuery(query, clauses, named, () => random.below(2) === 0);
}

const touches = ({ from, to }: Hop, node: number): boolean => from === node || to === node;
const nameOfHop = (query: PatternQuery, hop: Hop): string => `r${query.hops.indexOf(hop)}`;
const whereOf = (conditions: string[]): string => (conditions.length > 0 ? ` WHERE ${conditions.join(" AND ")}` : "");

/** `toss` makes the choices that are left: which way a path runs, and whether a WITH lists its variables. */
function printQuery(query: PatternQuery, clauses: Clause[], named: ReadonlySet<Hop>, toss: () => boolean): string {
  const variables = new Set<string>();
  const parts = clauses.map(({ hops, inline, where, late }) => {
    const described = new Set<number>();
    const printNode = (node: number): string => {
      const own = described.has(node)
        ? []
        : inline.filter(({ nodes }) => nodes[0] === node).map((each) => each.inline!);
      described.add(node);
      variables.add(nameOf(node));
      const labels = own.map((each) => ("label" in each ? `:${each.label}` : "")).join("");
      const entries = own.flatMap((each) => ("entry" in each ? [each.entry] : []));
      return `(${nameOf(node)}${labels}${entries.length > 0 ? ` {${entries.join(", ")}}` : ""})`;
    };
    const printHop = (hop: Hop, isForward: boolean): string => {
      const name = named.has(hop) ? nameOfHop(query, hop) : "";
      if (name) variables.add(name);
      const line = `-[${name}:${hop.type}]-`;
      return !hop.isDirected ? line : isForward ? `${line}>` : `<${line}`;
    };

    const paths: string[] = [];
    for (const left = new Set(hops); left.size > 0;) {
      let hop: Hop | undefined = [...left][0];
      let at = toss() ? hop.to : hop.from;
      let path = printNode(at);
      for (; hop; hop = [...left].find((each) => touches(each, at))) {
        left.delete(hop);
        const isForward = hop.from === at;
        at = isForward ? hop.to : hop.from;
        path += printHop(hop, isForward) + printNode(at);
      }
      paths.push(path);
    }
    const passing = late.length > 0 ? ` WITH ${toss() ? "*" : [...variables].join(", ")}${whereOf(late)}` : "";
    return `MATCH ${paths.join(", ")}${whereOf(where)}${passing}`;
  });
  return `${parts.join(" ")} ${query.ending}`;
}
