/** The ways to find a node or relationship without coming from a neighbour: by id, through an index, or by a scan. */
import { BOOLEAN, UNKNOWN } from "../../../core/values/types.ts";
import { PAGE_SIZE } from "../../../storage/columns/page.ts";
import {
  conjunctsOf,
  entityKindOf,
  hasSubquery,
  isVariable,
  operator,
  reference,
  type Expr,
  type Variable,
} from "../../binder/tree/bound-expression.ts";
import { armsOf } from "../../rewrite/inferred-predicates.ts";
import { isRepeatable, mayFailOnSomeRows } from "../../rewrite/traits.ts";
import { COST } from "../estimates/costs.ts";
import {
  conditionsIn,
  fitIndex,
  indexesOver,
  isSeek,
  labelRequiredBy,
  type Condition,
  type IndexFit,
} from "../patterns/conditions.ts";
import type { Demand, Planning } from "../patterns/planning.ts";
import { searchFor } from "../patterns/searches.ts";
import { extended } from "../plan/extended.ts";
import type { Operator, OperatorOf } from "../plan/plan.ts";
import type { Assumption } from "../plan/probe.ts";

export type AccessPath = Readonly<{
  /** Made only for the path that is chosen, as it may add variables. */
  operators: () => Operator[];
  /** For each input row. */
  rows: number;
  cost: number;
  /** A scan that is repeated builds a hash index, and then gives only so many rows. */
  hashedRows?: number;
  isScan?: boolean;
  /** It gives many entities, and not in the order of their ids. */
  isScattered?: boolean;
  /** It finds entities by equal values. */
  isLookUp?: boolean;
  /** Whether the query asked for it with USING INDEX. */
  hinted?: boolean;
  /** Predicates that hold for every row that it gives. */
  solves: readonly Expr[];
  /** Predicates that `rows` allows for, but that still have to be tested. */
  narrows: readonly Expr[];
  assumes?: readonly Assumption[];
}>;

export type AccessRequest = Readonly<{
  variable: Variable;
  /** The predicates that mention it. */
  predicates: readonly Expr[];
  /** The type that a relationship must have. */
  type?: string;
  /** Labels that a node's relationships show it to have. */
  inferred?: ReadonlyMap<string, readonly Assumption[]>;
  /** Whether the expression can be evaluated before the variable is found. */
  isKnown: (expr: Expr) => boolean;
}>;

/** An OR with more arms is tested and not sought. */
const MOST_UNITED_SEEKS = 8;
/** A search of a point or trigram index costs so many seeks. Whoever made one expects it to rule out most entities. */
const SEARCH = { seeks: 20, mostShare: 0.05 };
const CACHED_ENTITIES = 10_000;

export function accessPaths(request: AccessRequest, planning: Planning): AccessPath[] {
  const paths = simplePaths(request, planning);
  for (const predicate of request.predicates) paths.push(...unionOfSeeks(predicate, request, planning));
  return paths;
}

function simplePaths(request: AccessRequest, planning: Planning): AccessPath[] {
  const { variable, type } = request;
  const { sizes } = planning.estimates;
  const conditions = conditionsIn(request.predicates, request.isKnown);
  const paths = planning.uses("idSeek") ? conditions.flatMap((each) => seekById(variable, each, planning)) : [];
  const tokens = tokensOf(request);
  const indexes = indexesFor(variable, tokens, planning);
  for (const index of indexes) {
    const fit = fitIndex(variable, index, conditions);
    if (isSeek(fit)) paths.push(withToken(seekIndex(variable, fit, planning), index.definition.token, request));
  }
  if (planning.searchIndexes.length > 0 && planning.uses("indexSeek"))
    paths.push(...searches(request, tokens, planning));
  if (entityKindOf(variable.type) === "relationship") {
    if (type === undefined) return paths;
    const isIndexed = indexes.some(({ definition }) => definition.properties.length === 0);
    const rows = sizes.count("relationship", type);
    const length = sizes.isSmall ? undefined : sizes.statistics.scanLength(type);
    if (length === undefined && !isIndexed) return paths;
    return [
      ...paths,
      {
        ...scan(variable, type, rows, [], planning),
        cost: COST.scanned * (isIndexed ? Math.min(length ?? rows, 2 * rows) : length!),
      },
    ];
  }
  // A seek builds a hash index by itself when that pays.
  const unindexed = paths.some(({ isLookUp }) => isLookUp) ? [] : conditions;
  const labels = planning.uses("labelScan") ? tokens : [];
  const scans = labels.map((label) =>
    withToken(scan(variable, label, sizes.nodes(label), unindexed, planning), label, request),
  );
  const isWritten = scans.some(({ assumes }) => !assumes);
  return [...paths, ...scans, ...(isWritten ? [] : [scan(variable, undefined, sizes.nodes(), unindexed, planning)])];
}

/** A seek that gives the entities in the order of a property, if an index has that after the properties that are fixed. */
export function orderedPath(
  request: AccessRequest,
  { key, descending, skipsNulls }: NonNullable<Demand["order"]>,
  planning: Planning,
): AccessPath | undefined {
  const conditions = conditionsIn(request.predicates, request.isKnown).filter(({ name }) => name !== "isIn");
  const paths = indexesFor(request.variable, tokensOf(request), planning).flatMap((index) => {
    const fit = fitIndex(request.variable, index, conditions);
    const path = index.definition.properties.at(fit.equal.length);
    if (path?.length !== 1 || path[0] !== key) return [];
    const range = fit.range ?? (skipsNulls ? {} : undefined);
    const seek = seekIndex(request.variable, { ...fit, range }, planning, descending ? "descending" : "ascending");
    return [withToken(seek, index.definition.token, request)];
  });
  return paths.sort((a, b) => a.cost - b.cost).at(0);
}

function tokensOf({ variable, predicates, type, inferred }: AccessRequest): string[] {
  const tokens = predicates.map((predicate) => labelRequiredBy(predicate, variable)).concat(type);
  for (const label of inferred?.keys() ?? []) tokens.push(label);
  return tokens.filter((token, i): token is string => token !== undefined && tokens.indexOf(token) === i);
}

function indexesFor(variable: Variable, tokens: readonly string[], planning: Planning): Planning["indexes"] {
  return planning.uses("indexSeek") ? indexesOver(variable, tokens, planning.indexes) : [];
}

/** For a path that gives only entities with the label or type. */
function withToken(
  path: AccessPath,
  token: string | null,
  { variable, predicates, inferred }: AccessRequest,
): AccessPath {
  if (token === null) return path;
  const tests = predicates.filter((predicate) => labelRequiredBy(predicate, variable) === token);
  const assumes = tests.length > 0 ? undefined : inferred?.get(token);
  return extended(path, { solves: path.solves.concat(tests), assumes });
}

/** Its equalities are sorted by key, so that two patterns can share a hash index. A subquery is too dear to run twice. */
function scan(
  variable: Variable,
  token: string | undefined,
  rows: number,
  conditions: readonly Condition[],
  planning: Planning,
): AccessPath {
  const equalities = conditions.flatMap(({ predicate, subject, name, value }) =>
    name === "equal" && subject.kind === "Property" && isVariable(subject.subject, variable) && !hasSubquery(value!)
      ? [{ predicate, key: subject.key, value: value! }]
      : [],
  );
  const isHashed = equalities.length > 0 && planning.uses("hashSeek");
  const equal = equalities.map(({ key, value }) => ({ key, value })).sort((a, b) => (a.key < b.key ? -1 : 1));
  return {
    operators: () => [{ kind: "Scan", variable, token, equal: isHashed ? equal : undefined }],
    rows,
    // It looks at each page, whether or not that has such entities.
    cost: COST.scanned * rows + COST.run + planning.estimates.sizes.nodes() / PAGE_SIZE,
    hashedRows: isHashed ? rows * shareOf(equalities, variable, planning) : undefined,
    isScan: true,
    isLookUp: isHashed,
    solves: [],
    narrows: [],
  };
}

function shareOf(
  conditions: readonly Pick<Condition, "predicate">[],
  variable: Variable,
  { estimates }: Planning,
): number {
  const isOpen = (each: Variable): boolean => each === variable;
  return conditions.reduce((share, { predicate }) => share * estimates.selectivity(predicate, isOpen), 1);
}

function seekById(
  variable: Variable,
  { predicate, subject, name, value }: Condition,
  planning: Planning,
): AccessPath[] {
  if (name !== "equal" && name !== "isIn") return [];
  const called =
    subject.kind === "Call" && subject.args.length === 1 && isVariable(subject.args[0], variable) ? subject.name : "";
  const by =
    called === "id" || called === "elementId" ? called : isVariable(subject, variable) ? "identity" : undefined;
  if (!by) return [];
  const many = name === "isIn";
  const rows = many ? Math.min(planning.estimates.length(value!), planning.estimates.sizes.nodes()) : 1;
  const operators = (): Operator[] => [{ kind: "SeekById", variable, by, key: value!, many }];
  const cost = rows * (many && !planning.estimates.sizes.isSmall ? COST.built : COST.scanned / 2);
  return [{ operators, rows, cost, isLookUp: true, solves: [predicate], narrows: [] }];
}

function seekIndex(
  variable: Variable,
  { index: { definition, size, distinctKeys }, equal, bounds, range }: IndexFit,
  planning: Planning,
  order?: OperatorOf<"SeekIndex">["order"],
): AccessPath {
  const { estimates } = planning;
  const lists = equal.filter(({ name }) => name === "isIn");
  const seeks = lists.reduce((count, { value }) => count * estimates.length(value!), 1);
  const count = estimates.sizes.count(definition.entity, definition.token ?? undefined);
  const isMeasured = [...equal, ...bounds].some(({ predicate }) => estimates.measured.has(predicate));
  const perKey = equal.length === 0 ? count : size / Math.max(distinctKeys[equal.length - 1], 1);
  const expected = isMeasured
    ? count * shareOf([...equal, ...bounds], variable, planning)
    : Math.min(count, seeks * perKey) * shareOf(bounds, variable, planning);
  const rows = Math.max(1, expected);
  // An index on a graph that is still small was made for the graph that it will become.
  const isCheap = estimates.sizes.isSmall || size < COST.seek;
  // The entities of one key come in the order of their ids. Those of a range do not, and may miss the cache.
  const isScattered = (range !== undefined || order !== undefined) && size > CACHED_ENTITIES;
  return {
    operators: () =>
      seekOperators({ kind: "SeekIndex", variable, index: definition, equal: [], range, order }, equal, planning),
    rows,
    cost: isCheap
      ? (rows * COST.scanned) / 2
      : seeks * COST.seek + rows * (isScattered ? COST.ranged : COST.scanned / 2),
    isScattered,
    isLookUp: equal.length > 0,
    hinted: planning.isHinted(definition),
    solves: lists.map(({ predicate }) => predicate),
    narrows: [...equal, ...bounds].map(({ predicate }) => predicate),
  };
}

function searches(request: AccessRequest, tokens: readonly string[], planning: Planning): AccessPath[] {
  const { variable, predicates, isKnown } = request;
  const { estimates } = planning;
  return planning.searchIndexes.flatMap((index) => {
    if (index.entity !== entityKindOf(variable.type) || !tokens.includes(index.token!)) return [];
    return predicates.flatMap((predicate) => {
      const search = searchFor(predicate, variable, index, isKnown);
      if (!search || search.operands.some(hasSubquery)) return [];
      const count = estimates.sizes.count(index.entity, index.token!);
      const share = Math.min(SEARCH.mostShare, shareOf([{ predicate }], variable, planning));
      const rows = Math.max(1, count * share);
      const isCheap = estimates.sizes.isSmall || count < SEARCH.seeks * COST.seek;
      const path = {
        operators: (): Operator[] => [{ kind: "SeekIndex", variable, index, equal: [], search }],
        rows,
        cost: (isCheap ? 0 : SEARCH.seeks * COST.seek) + (rows * COST.scanned) / 2,
        hinted: planning.isHinted(index),
        solves: [],
        narrows: [predicate],
      };
      return withToken(path, index.token, request);
    });
  });
}

/** `n.key IN list` becomes one seek for each distinct item, tested against that item alone. */
function seekOperators(
  seek: OperatorOf<"SeekIndex">,
  conditions: readonly Condition[],
  planning: Planning,
): Operator[] {
  const before: Operator[] = [];
  const predicates: Expr[] = [];
  const equal = conditions.map(({ name, subject, value }) => {
    if (name !== "isIn") return value!;
    const item = planning.newVariable(UNKNOWN);
    before.push({ kind: "UnwindDistinct", list: value!, variable: item });
    predicates.push(operator("equal", BOOLEAN, subject, reference(item)));
    return reference(item);
  });
  const after: Operator[] = predicates.length > 0 ? [{ kind: "Filter", predicates }] : [];
  return [...before, { ...seek, equal }, ...after];
}

/** For an arm such as `$id IS NULL`, which holds for all entities or for none. */
function onlyIf(condition: Expr, path: AccessPath, { estimates }: Planning): AccessPath {
  const share = estimates.armSelectivity(condition, () => false);
  const operators = (): Operator[] => [{ kind: "Filter", predicates: [condition] }, ...path.operators()];
  return { ...path, operators, rows: share * path.rows, cost: share * path.cost };
}

/** `n.a = 1 OR n.b = 2` as a seek for each arm. An entity that two arms find passes once. */
function unionOfSeeks(predicate: Expr, request: AccessRequest, planning: Planning): AccessPath[] {
  if (predicate.kind !== "Or" || !planning.uses("inferredPredicates")) return [];
  const { variable } = request;
  const arms = armsOf(predicate);
  if (arms.length > MOST_UNITED_SEEKS || !isRepeatable(predicate) || mayFailOnSomeRows(predicate)) return [];
  const labelTests = request.predicates.filter((each) => labelRequiredBy(each, variable) !== undefined);
  const paths: AccessPath[] = [];
  for (const arm of arms) {
    const own = conjunctsOf(arm);
    const candidates = simplePaths({ ...request, predicates: [...own, ...labelTests] }, planning).sort(
      (a, b) => a.cost - b.cost,
    );
    const best = request.isKnown(arm)
      ? candidates[0] && onlyIf(arm, candidates[0], planning)
      : candidates.find(({ solves, narrows }) => [...solves, ...narrows].some((each) => own.includes(each)));
    if (!best) return [];
    paths.push(best);
  }
  const rows = paths.reduce((sum, path) => sum + path.rows, 0);
  const body = (): Operator[] => [
    { kind: "Union", branches: paths.map((path) => path.operators()) },
    { kind: "Distinct", keys: [variable] },
  ];
  return [
    {
      operators: () => [{ kind: "Apply", body: body() }],
      rows,
      cost: paths.reduce((sum, path) => sum + path.cost, COST.probe * rows),
      solves: [],
      narrows: [predicate],
      assumes: paths.flatMap(({ assumes = [] }) => assumes),
    },
  ];
}
