/** Constraints, and what they share with indexes. The grammar takes any mixture of the two spellings; the valid ones are picked here. */
import type { Command, ConstraintDefinition, PropertyPath } from "../../ast/command-ast.ts";
import type {
  ConstraintCommandContext,
  ConstraintDefinitionContext,
  DottedNameContext,
  IndexCommandContext,
  SchemaSubjectContext,
} from "../../grammar/generated/cypher-parser.ts";
import { quote } from "../lexer/syntax-error.ts";
import { buildTypeName } from "./literals.ts";
import { errorIn, nameParts, nameText, spanOf, unsupportedIn } from "./parse-tree.ts";

export function buildConstraintCommand(context: ConstraintCommandContext): Command {
  const { name, guarded } = nameAndGuard(context);
  const definition = context.constraintDefinition();
  const span = spanOf(context);
  if (context.CREATE()) {
    if (!definition)
      throw errorIn(context, "Write, for example, CREATE CONSTRAINT ON (n:Label) ASSERT n.key IS UNIQUE.");
    const [constraint, spelling] = [buildConstraint(definition), definition.FOR() ? "neo4j" : "memgraph"] as const;
    return { kind: "CreateConstraint", constraint, name, ifNotExists: guarded, spelling, ...span };
  }
  if (definition && name === undefined)
    return { kind: "DropConstraint", constraint: buildConstraint(definition), ...span };
  if (!definition && name !== undefined) return { kind: "DropNamedConstraint", name, ifExists: guarded, ...span };
  throw errorIn(context, "DROP CONSTRAINT takes either the constraint's name or its definition.");
}

export function nameAndGuard(context: IndexCommandContext | ConstraintCommandContext): {
  name?: string;
  guarded: boolean;
} {
  const name = context.name();
  const guard = context.guard();
  if (guard && Boolean(guard.NOT()) !== Boolean(context.CREATE())) {
    throw errorIn(guard, "CREATE goes with IF NOT EXISTS, and DROP with IF EXISTS.");
  }
  return { name: name && nameText(name), guarded: guard !== undefined };
}

function buildConstraint(context: ConstraintDefinitionContext): ConstraintDefinition {
  const subject = context.schemaSubject();
  if (subject.LINKED_OPEN()) throw unsupportedIn(subject, "relationship constraints");
  const [label, ...others] = subject.schemaNames().name().map(nameText);
  if (others.length > 0) throw errorIn(subject, "A constraint is on one label. Create one for each.");
  const list = context.variableProperties()!;
  const properties = propertiesOf(subject, list.dottedName());
  if (context.UNIQUE()) return { label, properties, requirement: "unique" };
  if (properties.length > 1) {
    throw errorIn(list, "Only a unique constraint covers several properties. Create one constraint for each.");
  }
  const type = context.typeName();
  if (type) return { label, properties, requirement: "type", type: buildTypeName(type) };
  return { label, properties, requirement: "exists" };
}

export function propertiesOf(subject: SchemaSubjectContext, list: readonly DottedNameContext[]): PropertyPath[] {
  const variable = nameText(subject.name());
  return list.map((property) => {
    const [owner, ...path] = nameParts(property);
    if (owner !== variable || path.length === 0) {
      throw errorIn(property, `Expected a property of ${quote(variable)}, such as ${quote(`${variable}.name`)}.`);
    }
    return path;
  });
}
