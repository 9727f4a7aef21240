import type { ParserRuleContext } from "antlr4ts/ParserRuleContext.js";
import type {
  CallProcedure,
  Clause,
  Expression,
  IndexHint,
  LabelName,
  Projection,
  QueryStatement,
  RemoveItem,
  SetItem,
} from "../../ast/ast.ts";
import {
  type CallClauseContext,
  type ClauseContext,
  CreateClauseContext,
  DeleteClauseContext,
  ForeachClauseContext,
  type IndexHintContext,
  LoadClauseContext,
  MatchClauseContext,
  MergeClauseContext,
  type OperandContext,
  type ProcedureCallContext,
  type ProjectionContext,
  type QueryStatementContext,
  RemoveClauseContext,
  ReturnClauseContext,
  SetClauseContext,
  type SetItemContext,
  UnwindClauseContext,
  WithClauseContext,
} from "../../grammar/generated/cypher-parser.ts";
import { buildLeaf, buildMemoryLimit } from "./literals.ts";
import { buildLoad } from "./load.ts";
import { buildOperand } from "./operands.ts";
import {
  buildName,
  endOf,
  errorIn,
  expressionIn,
  firstToken,
  nameParts,
  nameText,
  nodesOf,
  spanOf,
  startOf,
  unsupportedIn,
} from "./parse-tree.ts";
import { buildQuery } from "./query.ts";

export function buildQueryStatement(context: QueryStatementContext, indexHints: readonly IndexHint[]): QueryStatement {
  const directives = context.directives().flatMap((using) => using.directive());
  const amountOf = (keyword: "HOPS" | "PERIODIC"): Expression | undefined => {
    const [directive, repeated] = directives.filter((candidate) => candidate[keyword]());
    if (repeated) throw errorIn(repeated, "This directive may be given only once in a query.");
    return directive && buildLeaf(firstToken(directive.amount()!));
  };
  const memoryLimit = context.memoryLimit();
  return {
    kind: "Query",
    mode: context.EXPLAIN() ? "explain" : context.PROFILE() ? "profile" : "run",
    query: buildQuery(context.query()),
    indexHints,
    hopsLimit: amountOf("HOPS"),
    periodicCommit: amountOf("PERIODIC"),
    memoryLimit: memoryLimit && buildMemoryLimit(memoryLimit),
    ...spanOf(context),
  };
}

export function buildIndexHint(context: IndexHintContext): IndexHint {
  const paths = context.propertyPaths()?.dottedName() ?? [];
  return { label: nameText(context.name()), properties: paths.map((path) => nameParts(path).join(".")) };
}

export function buildClause(context: ClauseContext): Clause {
  const clause = context.children![0];
  const start = startOf(context);
  const end = endOf(context);
  if (clause instanceof MatchClauseContext) {
    const patterns = nodesOf(clause.patterns().pattern());
    const where = expressionIn(clause.where());
    return { kind: "Match", optional: Boolean(clause.OPTIONAL()), patterns, where, start, end };
  }
  if (clause instanceof CreateClauseContext) {
    return { kind: "Create", patterns: nodesOf(clause.patterns().pattern()), start, end };
  }
  if (clause instanceof ReturnClauseContext) {
    return { kind: "Return", projection: buildProjection(clause.projection()), start, end };
  }
  if (clause instanceof WithClauseContext) {
    const projection = buildProjection(clause.projection());
    return { kind: "With", projection, where: expressionIn(clause.where()), start, end };
  }
  if (clause instanceof UnwindClauseContext) {
    return { kind: "Unwind", list: clause.expression().node, variable: buildName(clause.name()), start, end };
  }
  if (clause instanceof MergeClauseContext) {
    const itemsOn = (event: "CREATE" | "MATCH"): SetItem[] =>
      clause.mergeAction().flatMap((action) => (action[event]() ? buildSetItems(action.setClause()) : []));
    const pattern = clause.pattern().node;
    return { kind: "Merge", pattern, onCreate: itemsOn("CREATE"), onMatch: itemsOn("MATCH"), start, end };
  }
  if (clause instanceof SetClauseContext) return { kind: "Set", items: buildSetItems(clause), start, end };
  if (clause instanceof RemoveClauseContext) {
    return { kind: "Remove", items: clause.operand().map(buildRemoveItem), start, end };
  }
  if (clause instanceof DeleteClauseContext) {
    return { kind: "Delete", detach: Boolean(clause.DETACH()), targets: nodesOf(clause.expression()), start, end };
  }
  if (clause instanceof ForeachClauseContext) {
    const body = nodesOf(clause.branch().clause());
    return { kind: "Foreach", variable: buildName(clause.name()), list: clause.expression().node, body, start, end };
  }
  if (clause instanceof LoadClauseContext) return buildLoad(clause);
  return buildCall(clause as CallClauseContext);
}

export function buildProjection(context: ProjectionContext): Projection {
  return {
    distinct: Boolean(context.DISTINCT()),
    star: Boolean(context.STAR()),
    items: context.projectionItem().map((item) => {
      const typed = item.expression();
      const alias = item.name();
      return { expression: typed.node, alias: alias && buildName(alias), start: startOf(typed), end: endOf(typed) };
    }),
    orderBy: (context.orderBy()?.sortItem() ?? []).map((item) => ({
      expression: item.expression().node,
      descending: Boolean(item.DESC() ?? item.DESCENDING()),
    })),
    skip: expressionIn(context.skip()),
    limit: expressionIn(context.limit()),
  };
}

function buildSetItems(context: SetClauseContext): SetItem[] {
  return context.setItem().map(buildSetItem);
}

function buildSetItem(context: SetItemContext): SetItem {
  const target = buildOperand(context.operand());
  const value = context.expression()?.node;
  if (value && (target.kind === "Variable" || isProperty(target))) {
    return { kind: "Assign", target, value, merge: Boolean(context.PLUS_EQUAL()), ...spanOf(context) };
  }
  const labels = value ? undefined : labelsItem(context, target);
  if (!labels) throw errorIn(context, "SET takes n.key = value, n = map, n += map or n:Label.");
  return labels;
}

function buildRemoveItem(context: OperandContext): RemoveItem {
  const target = buildOperand(context);
  if (isProperty(target)) return { kind: "Property", target, ...spanOf(context) };
  const labels = labelsItem(context, target);
  if (!labels) throw errorIn(context, "REMOVE takes n.key or n:Label. To remove a node or relationship, use DELETE.");
  return labels;
}

function isProperty(target: Expression): boolean {
  return target.kind === "Property" || target.kind === "Subscript";
}

function labelsItem(context: ParserRuleContext, target: Expression): (SetItem & RemoveItem) | undefined {
  if (target.kind !== "HasLabels" || target.subject.kind !== "Variable") return undefined;
  const labels = target.labels.kind === "AllLabels" ? target.labels.operands : [target.labels];
  if (!labels.every((label): label is LabelName => label.kind === "Label" || label.kind === "DynamicLabel")) {
    throw errorIn(context, "Name the labels one by one, as in n:A:B. The operators |, ! and % only serve to match.");
  }
  const { name, start, end } = target.subject;
  return { kind: "Labels", variable: { name, start, end }, labels, ...spanOf(context) };
}

function buildCall(context: CallClauseContext): Clause {
  const optional = Boolean(context.OPTIONAL());
  const subquery = context.subqueryCall();
  if (!subquery) {
    if (optional)
      throw unsupportedIn(context, "OPTIONAL CALL of a procedure", "Put the call in OPTIONAL CALL (*) { }.");
    return { kind: "CallProcedure", ...procedureCall(context.procedureCall()!), ...spanOf(context) };
  }
  const imports = subquery.imports();
  const batches = subquery.inTransactions();
  return {
    kind: "CallSubquery",
    optional,
    imports: imports?.STAR() ? "*" : imports?.name().map(buildName),
    query: buildQuery(subquery.query()),
    inTransactions: batches && { rows: batches.expression()?.node },
    ...spanOf(context),
  };
}

function procedureCall(context: ProcedureCallContext): Omit<CallProcedure, "kind" | "start" | "end"> {
  const args = context.procedureArguments();
  const memoryLimit = context.memoryLimit();
  const yields = context.yieldItems();
  const columns = yields?.yieldItem().map((item) => {
    const [column, alias] = item.name().map(buildName);
    return { column, alias };
  });
  return {
    procedure: { name: nameParts(context.dottedName()).join("."), ...spanOf(context.dottedName()) },
    args: args && nodesOf(args.expression()),
    memoryLimit: memoryLimit && buildMemoryLimit(memoryLimit),
    yields: yields?.STAR() ? "*" : columns,
    where: expressionIn(context.where()),
  };
}
