import { argumentError, ErrorCode, KithError } from "../../../core/errors.ts";
import type { Value } from "../../../core/values/value.ts";
import {
  describeConstraint,
  isSameConstraint,
  requiredTypeOf,
  type ConstraintDefinition,
} from "../../../storage/constraints/definition.ts";
import { PROPERTY_TYPE_NAMES, toPropertyType, type PropertyType } from "../../../storage/constraints/property-type.ts";
import { MAX_INDEX_PROPERTIES } from "../../../storage/indexes/definition.ts";
import type { TypeName } from "../../ast/ast.ts";
import type { CommandOf, PropertyPath } from "../../ast/command-ast.ts";
import { resolveTypeName } from "../../binder/context/type-names.ts";
import type { Handlers, ShowHandlers } from "../../instance/command-handler.ts";
import { nameOf } from "./names.ts";
import { SchemaFamily } from "./schema-family.ts";

const CHANGES_CONSTRAINTS = { type: "s", autoCommitOnly: "Constraint manipulation" } as const;

const constraints = new SchemaFamily<ConstraintDefinition>({
  noun: "Constraint",
  counters: "constraints",
  dropExample: "DROP CONSTRAINT ON (c:City) ASSERT c.name IS UNIQUE",
  list: (store) => store.constraints.all,
  isSame: isSameConstraint,
  describe: describeConstraint,
  nameOf,
  change: (action, definition) => ({ kind: `${action}Constraint`, definition }),
});

export const CONSTRAINT_COMMANDS = {
  CreateConstraint: {
    ...CHANGES_CONSTRAINTS,
    mayJoinTransaction: ({ spelling }) => spelling === "neo4j",
    run: ({ command, query }) => constraints.create(definitionOf(command), command, query),
  },
  DropConstraint: {
    ...CHANGES_CONSTRAINTS,
    run: ({ command, query }) => constraints.drop(definitionOf(command), query),
  },
  DropNamedConstraint: {
    ...CHANGES_CONSTRAINTS,
    mayJoinTransaction: () => true,
    run: ({ command, query }) => constraints.dropNamed(command, query),
  },
  DropAllConstraints: { ...CHANGES_CONSTRAINTS, run: ({ query }) => constraints.dropAll(query) },
} satisfies Partial<Handlers>;

export const CONSTRAINT_LISTINGS = {
  constraints: {
    columns: ["constraint type", "label", "properties", "data_type"],
    type: "r",
    run: ({ database }) => database.store.constraints.all.map(constraintRow),
  },
} satisfies Partial<ShowHandlers>;

function definitionOf({ constraint }: CommandOf<"CreateConstraint" | "DropConstraint">): ConstraintDefinition {
  const subject = { label: constraint.label, properties: keysOf(constraint.properties) };
  return constraint.requirement === "type"
    ? { requirement: "type", ...subject, type: propertyTypeOf(constraint.type) }
    : { requirement: constraint.requirement, ...subject };
}

function keysOf(paths: readonly PropertyPath[]): string[] {
  if (paths.length > MAX_INDEX_PROPERTIES) {
    throw argumentError(`A constraint may have at most ${MAX_INDEX_PROPERTIES} properties. Combine some into a list.`);
  }
  return paths.map((path, i) => {
    if (path.length > 1) {
      const message = `A constraint cannot reach into a map, as '${path.join(".")}' does. Make that a property of the node.`;
      throw new KithError(ErrorCode.Unsupported, message);
    }
    const [key] = path;
    if (paths.findIndex(([other]) => other === key) < i) {
      throw argumentError(`The constraint lists the property '${key}' twice. Name each once.`);
    }
    return key;
  });
}

function propertyTypeOf(name: TypeName): PropertyType {
  if (name.notNull) {
    throw argumentError(
      "A type constraint allows a missing property. Leave out NOT NULL, and add an existence constraint.",
    );
  }
  const type = toPropertyType(
    resolveTypeName(name, { error: (_, message) => new KithError(ErrorCode.Syntax, message) }),
  );
  if (type) return type;
  throw argumentError(`A constraint cannot ask for this type. Use one of ${PROPERTY_TYPE_NAMES.join(", ")}.`);
}

function constraintRow(definition: ConstraintDefinition): Value[] {
  const { requirement, label, properties } = definition;
  const type = requirement === "type" ? "data_type" : requirement;
  return [type, label, requirement === "unique" ? properties : properties[0], requiredTypeOf(definition)];
}
