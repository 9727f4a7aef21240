import { argumentError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import type { Value } from "../../../core/values/value.ts";
import {
  describeIndex,
  hasSameContents,
  isSameIndex,
  type IndexDefinition,
} from "../../../storage/indexes/definition.ts";
import type { CommandOf } from "../../ast/command-ast.ts";
import { notify, type Handlers, type Invocation } from "../../instance/command-handler.ts";
import { readSettings } from "./index-settings.ts";
import { allIndexes } from "../traits/index-traits.ts";
import { nameOf } from "./names.ts";
import { SchemaFamily } from "./schema-family.ts";

const CHANGES_INDEXES = { type: "s", autoCommitOnly: "Index manipulation" } as const;

const indexes = new SchemaFamily<IndexDefinition>({
  noun: "Index",
  counters: "indexes",
  dropExample: "DROP INDEX ON :City(name)",
  list: (store) => allIndexes(store).map(({ definition }) => definition),
  isSame: isSameIndex,
  describe: describeIndex,
  nameOf,
  change: (action, definition) => ({ kind: `${action}Index`, definition }),
});

export const INDEX_COMMANDS = {
  CreateIndex: { ...CHANGES_INDEXES, mayJoinTransaction: ({ index }) => index.spelling === "neo4j", run: create },
  DropIndex: { ...CHANGES_INDEXES, run: ({ command, query }) => indexes.drop(definitionOf(command), query) },
  DropNamedIndex: {
    ...CHANGES_INDEXES,
    mayJoinTransaction: ({ only }) => only === undefined,
    run({ command: { only, ifExists }, operands, query }) {
      const name = checkedName(operands[0]);
      const found = indexes.findNamed(name, query);
      if (only && found && found.kind !== only && !(only === "fulltext" && found.kind === "trigram"))
        throw argumentError(
          `The name '${name}' belongs to the ${describeIndex(found)}. To drop that, write DROP INDEX.`,
        );
      return indexes.dropNamed({ name, ifExists }, query);
    },
  },
  DropAllIndexes: { ...CHANGES_INDEXES, run: ({ query }) => indexes.dropAll(query) },
} satisfies Partial<Handlers>;

function* create({ command, operands: [given, config], query }: Invocation<CommandOf<"CreateIndex">>): Task {
  const { store } = query.transaction;
  const { ifNotExists } = command;
  const settings = readSettings(command.index, config);
  const unnamed = { ...definitionOf(command), ...(settings && { settings }) };
  const name = command.name ? checkedName(given) : settings && nameOf(unnamed);
  const twin = ifNotExists
    ? allIndexes(store).find(({ definition }) => hasSameContents(definition, unnamed))
    : undefined;
  if (settings && twin)
    return notify(query, "IndexAlreadyExists", `The ${describeIndex(twin.definition)} already exists.`);
  const isVector = unnamed.kind === "vector";
  if (!(yield* indexes.create(unnamed, { name, ifNotExists }, query, !isVector)) || !isVector) return;
  // The index is whole already. Its graph is linked only now, so that other changes of the schema need not wait.
  const work = allIndexes(store).find(({ definition }) => definition.name === name)?.structure.deferred;
  if (work) yield* store.upkeep.finish(work, (fraction) => (query.owner.progress = fraction));
}

function definitionOf({ index }: CommandOf<"CreateIndex" | "DropIndex">): IndexDefinition {
  const { kind, entity, labels, needsAllLabels } = index;
  const properties = kind === "fulltext" ? [...new Set(index.properties.flat())].map((key) => [key]) : index.properties;
  return {
    ...(kind && { kind }),
    entity,
    token: labels.length === 1 ? labels[0] : null,
    ...(labels.length > 1 && { tokens: { names: labels, needs: needsAllLabels ? "all" : "any" } }),
    properties,
    ...(kind === "fulltext" && properties.length === 0 && { hasAllProperties: true }),
  };
}

function checkedName(name: Value): string {
  if (typeof name !== "string") throw argumentError("The name of an index must be a string.");
  return name;
}
