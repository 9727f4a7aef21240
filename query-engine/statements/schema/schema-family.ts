/** What creating and dropping have in common between indexes and constraints: names, guards, counters and notices. */
import { ErrorCode, KithError } from "../../../core/errors.ts";
import type { Task } from "../../../core/task.ts";
import { suggestion } from "../../../core/text/spelling.ts";
import type { SchemaChange } from "../../../storage/store/schema.ts";
import type { Store } from "../../../storage/store/store.ts";
import { notify } from "../../instance/command-handler.ts";
import type { QueryContext } from "../../runtime/query-context.ts";

type Traits<Definition> = Readonly<{
  noun: "Index" | "Constraint";
  counters: "indexes" | "constraints";
  /** A statement that drops one by its definition. */
  dropExample: string;
  list: (store: Store) => readonly Definition[];
  isSame: (a: Definition, b: Definition) => boolean;
  describe: (definition: Definition) => string;
  nameOf: (definition: Definition) => string;
  change: (action: "create" | "drop", definition: Definition) => SchemaChange;
}>;

export class SchemaFamily<Definition extends Readonly<{ name?: string }>> {
  constructor(private readonly traits: Traits<Definition>) {}

  /** True if it is new. */
  *create(
    unnamed: Definition,
    { name, ifNotExists }: Readonly<{ name?: string; ifNotExists: boolean }>,
    query: QueryContext,
    isLastStep = true,
  ): Task<boolean> {
    const { noun, counters, describe, change } = this.traits;
    const definition = name === undefined ? unnamed : { ...unnamed, name };
    const namesake = ifNotExists && name !== undefined ? this.findNamed(name, query) : undefined;
    const existing = namesake ?? this.#find(definition, query);
    // Even one that exists goes to the store, which answers only once its creation is in the log.
    if (!namesake) {
      // The session checks the limits at each pause of the build, and these count what it has stored so far.
      if (!existing) query.memory.noteAddedData();
      if (yield* query.transaction.store.changeSchema(change("create", definition))) {
        query.owner.noteSchemaChange(change("create", definition), isLastStep);
        query.updates[`${counters}Added`]++;
        return true;
      }
    }
    notify(query, `${noun}AlreadyExists`, `The ${describe(existing ?? definition)} already exists.`);
    return false;
  }

  *drop(definition: Definition, query: QueryContext): Task {
    const { noun, counters, describe, change } = this.traits;
    const existing = this.#find(definition, query);
    if (existing && (yield* query.transaction.store.changeSchema(change("drop", existing)))) {
      query.owner.noteSchemaChange(change("drop", existing), true);
      query.updates[`${counters}Removed`]++;
    } else {
      notify(query, `${noun}DoesNotExist`, `There is no ${describe(definition)}.`);
    }
  }

  *dropNamed({ name, ifExists }: Readonly<{ name: string; ifExists: boolean }>, query: QueryContext): Task {
    const { noun, dropExample } = this.traits;
    const existing = this.findNamed(name, query);
    if (existing) return yield* this.drop(existing, query);
    const absence = `There is no ${noun.toLowerCase()} named '${name}'.`;
    if (ifExists) return notify(query, `${noun}DoesNotExist`, absence);
    const names = this.#list(query).flatMap((definition) => definition.name ?? []);
    const remedy = suggestion(name, names, `Drop it by its definition, as in ${dropExample}.`);
    throw new KithError(ErrorCode.Semantic, `${absence} ${remedy}`);
  }

  *dropAll(query: QueryContext): Task {
    for (const definition of this.#list(query)) yield* this.drop(definition, query);
  }

  #list({ transaction }: QueryContext): readonly Definition[] {
    return this.traits.list(transaction.store);
  }

  #find(definition: Definition, query: QueryContext): Definition | undefined {
    return this.#list(query).find((other) => this.traits.isSame(other, definition));
  }

  findNamed(name: string, query: QueryContext): Definition | undefined {
    return this.#list(query).find((definition) => this.traits.nameOf(definition) === name);
  }
}
