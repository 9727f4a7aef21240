/** Writes the oracle's queries, values and graphs as Cypher. */
import type { Graph, Properties, Value } from "./graph.ts";
import type { Clause, Expression, Hop, NodePattern, Pattern, Projection, PropertyMap, Query } from "./model.ts";

export function printQuery({ branches, all }: Query): string {
  return branches.map(printClauses).join(all ? " UNION ALL " : " UNION ");
}

export function printLiteral(value: Value): string {
  if (Array.isArray(value)) return `[${value.map(printLiteral).join(", ")}]`;
  if (typeof value === "string") return `'${value}'`;
  if (typeof value === "number") return Number.isNaN(value) ? "(0.0 / 0.0)" : printFloat(value);
  if (value === null || typeof value !== "object") return String(value);
  if ("text" in value) return `${value.kind}('${value.text}')`;
  throw new Error(`A ${value.kind} has no literal.`);
}

export function printFloat(value: number): string {
  if (Object.is(value, -0)) return "-0.0";
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

export function printGraph({ nodes, relationships }: Graph): string {
  const parts = [
    ...nodes.map(({ id, labels, properties }) => `(n${id}${printLabels(labels)}${printProperties(properties)})`),
    ...relationships.map(
      ({ start, type, end, properties }) => `(n${start.id})-[:${type}${printProperties(properties)}]->(n${end.id})`,
    ),
  ];
  return `CREATE ${parts.join(",\n  ")}`;
}

const printLabels = (labels: string[]): string => labels.map((label) => `:${label}`).join("");
const printClauses = (clauses: Clause[]): string => clauses.map(printClause).join(" ");
const printAll = (expressions: Expression[]): string => expressions.map(print).join(", ");
const after = (keyword: string, part?: Expression): string => (part ? ` ${keyword} ${print(part)}` : "");
const braces = (entries: string[]): string => (entries.length > 0 ? ` {${entries.join(", ")}}` : "");
const printMap = (map: PropertyMap): string => braces(map.map(([key, value]) => `${key}: ${print(value)}`));

function printProperties(properties: Properties): string {
  return braces(Object.entries(properties).map(([key, value]) => `${key}: ${printLiteral(value)}`));
}

function printClause(clause: Clause): string {
  const optional = "optional" in clause && clause.optional ? "OPTIONAL " : "";
  switch (clause.kind) {
    case "MATCH":
      return `${optional}MATCH ${clause.patterns.map(printPattern).join(", ")}${after("WHERE", clause.where)}`;
    case "WITH":
    case "RETURN":
      return printProjection(clause);
    case "UNWIND":
      return `UNWIND ${print(clause.list)} AS ${clause.alias}`;
    case "CALL": {
      const { imports, importsByWith, query } = clause;
      if (!importsByWith) return `${optional}CALL (${imports.join(", ")}) { ${printQuery(query)} }`;
      const items = imports.map((name) => ({ value: { kind: "variable", name } as const, alias: name }));
      const header: Clause[] = items.length > 0 ? [{ kind: "WITH", items }] : [];
      const branches = query.branches.map((branch) => [...header, ...branch]);
      return `${optional}CALL { ${printQuery({ ...query, branches })} }`;
    }
    case "SET":
      return `SET ${clause.variable}.${clause.key} = ${print(clause.value)}`;
    case "LABEL":
      return `${clause.remove ? "REMOVE" : "SET"} ${clause.variable}:${clause.label}`;
    case "CREATE":
    case "MERGE":
      return `${clause.kind} ${printPattern(clause.pattern)}`;
    case "DELETE":
      return `DETACH DELETE ${clause.variables.join(", ")}`;
  }
}

function printProjection({ kind, items, distinct, orderBy = [], skip, limit, where }: Projection): string {
  const columns = items.map(({ value, alias }) => (print(value) === alias ? alias : `${print(value)} AS ${alias}`));
  const keys = orderBy.map(({ value, descending }) => print(value) + (descending ? " DESC" : ""));
  return (
    `${kind} ${distinct ? "DISTINCT " : ""}${columns.join(", ")}` +
    (keys.length > 0 ? ` ORDER BY ${keys.join(", ")}` : "") +
    after("SKIP", skip) +
    after("LIMIT", limit) +
    after("WHERE", where)
  );
}

function printPattern({ variable, start, hops }: Pattern): string {
  return (variable ? `${variable} = ` : "") + printNode(start) + hops.map(printHop).join("");
}

function printNode({ variable = "", labels, anyLabel, properties }: NodePattern): string {
  const test = anyLabel && labels.length > 0 ? `:${labels.join("|")}` : printLabels(labels);
  return `(${(variable + test + printMap(properties)).trim()})`;
}

function printHop({ variable = "", types, direction, length, properties, to }: Hop): string {
  const span = length ? `*${length.min}..${length.max ?? ""}` : "";
  const inside = (variable + (types.length > 0 ? `:${types.join("|")}` : "") + span + printMap(properties)).trim();
  return `${direction === "in" ? "<-" : "-"}${inside && `[${inside}]`}${direction === "out" ? "->" : "-"}${printNode(to)}`;
}

function printOperand(operand: Expression): string {
  return ["binary", "not", "isNull", "hasLabel"].includes(operand.kind) ? `(${print(operand)})` : print(operand);
}

const CONNECTIVES = ["AND", "OR", "XOR"];

/** Brackets are left out where people leave them out, as the parser then gives flat chains. */
function printTerm(term: Expression, connective: string): string {
  const isOther = term.kind === "binary" && term.operator !== connective && CONNECTIVES.includes(term.operator);
  return isOther ? `(${print(term)})` : print(term);
}

function print(expression: Expression): string {
  switch (expression.kind) {
    case "constant":
      return expression.parameter ? `$${expression.parameter}` : printLiteral(expression.value);
    case "variable":
      return expression.name;
    case "property":
      return `${printOperand(expression.of)}.${expression.key}`;
    case "hasLabel":
      return `${print(expression.of)}:${expression.label}`;
    case "list":
      return `[${printAll(expression.items)}]`;
    case "not":
      return `NOT ${printOperand(expression.operand)}`;
    case "isNull":
      return `${printOperand(expression.operand)} IS ${expression.negated ? "NOT " : ""}NULL`;
    case "binary": {
      const { operator, left, right } = expression;
      const side = (each: Expression): string =>
        CONNECTIVES.includes(operator) ? printTerm(each, operator) : printOperand(each);
      return `${side(left)} ${operator} ${side(right)}`;
    }
    case "function":
      return `${expression.name}(${printAll(expression.arguments)})`;
    case "aggregate": {
      const { name, distinct, argument } = expression;
      return `${name}(${distinct ? "DISTINCT " : ""}${argument ? print(argument) : "*"})`;
    }
    case "case":
      return `CASE WHEN ${print(expression.when)} THEN ${print(expression.then)} ELSE ${print(expression.otherwise)} END`;
    case "quantifier":
      return `${expression.name}(${expression.variable} IN ${print(expression.list)} WHERE ${print(expression.where)})`;
    case "pattern":
      return printPattern(expression.pattern);
    case "comprehension": {
      // Without brackets, the bar after `a:A` would begin another label.
      const where = expression.where ? ` WHERE ${printOperand(expression.where)}` : "";
      return `[${printPattern(expression.pattern)}${where} | ${print(expression.value)}]`;
    }
    case "subquery":
      return `${expression.form} { ${printClauses(expression.clauses)} }`;
  }
}
