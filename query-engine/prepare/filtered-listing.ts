/**
 * A SHOW with YIELD or WHERE is a query over the listing's rows, which it gets as a parameter:
 *
 *     SHOW INDEXES YIELD name WHERE p   ->   UNWIND $rows AS row WITH row[0] AS id, ... WITH name WHERE p RETURN name
 */
import type { Clause, Expression, Projection, QueryStatement } from "../ast/ast.ts";
import type { ShowFilter } from "../ast/command-ast.ts";

/** No client's parameter has this name. */
export const LISTED_ROWS = "\0rows";

/** `columns` are those of a plain SHOW. Its rows also have the `details`, which YIELD can ask for. */
export type ListingColumns = Readonly<{ columns: readonly string[]; details?: readonly string[] }>;

export function queryOverListing(filter: ShowFilter, { columns, details = [] }: ListingColumns): QueryStatement {
  const span = { start: filter.start, end: filter.end };
  const variable = (name: string): Expression => ({ kind: "Variable", name, ...span });
  const projectionOf = (names: readonly string[], valueOf: (name: string, i: number) => Expression): Projection => ({
    distinct: false,
    star: false,
    items: names.map((name, i) => ({ expression: valueOf(name, i), alias: { name, ...span }, ...span })),
    orderBy: [],
  });
  const all = [...columns, ...details];
  const { yields = projectionOf(columns, variable), where } = filter;
  const named = yields.items.flatMap(
    ({ expression, alias }) => alias?.name ?? ("name" in expression ? expression.name : []),
  );
  const fields = projectionOf(all, (_, value) => ({
    kind: "Subscript",
    subject: variable("row"),
    index: { kind: "Literal", value, ...span },
    ...span,
  }));
  const clauses: Clause[] = [
    {
      kind: "Unwind",
      list: { kind: "Parameter", name: LISTED_ROWS, ...span },
      variable: { name: "row", ...span },
      ...span,
    },
    { kind: "With", projection: fields, ...span },
    { kind: "With", projection: yields, where, ...span },
    {
      kind: "Return",
      projection: filter.returns ?? projectionOf(yields.star ? [...all, ...named] : named, variable),
      ...span,
    },
  ];
  return { kind: "Query", mode: "run", query: { branches: [clauses], unions: [], ...span }, indexHints: [], ...span };
}
