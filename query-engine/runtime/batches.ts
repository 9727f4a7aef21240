/**
 * A query that commits in batches takes a new snapshot after each, while its loops still hold entities that they found
 * in an earlier one. A row with an entity that another transaction has deleted since is skipped, as if that deletion had
 * come before the query. The query's own deletions drop no row, as in a query without batches.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor, type Task } from "../../core/task.ts";
import { NodeRef, RelationshipRef, type Value } from "../../core/values/value.ts";
import type { BatchObserver } from "../../storage/store/transaction.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import type { QueryContext } from "./query-context.ts";
import { IdSet } from "./stores/id-set.ts";

/** After this long the wait ends in a conflict, since the other transaction may be waiting for this one. */
const LONGEST_WAIT_MS = 2000;
const POLL_MS = 1;

export class Batches implements BatchObserver {
  readonly #deleted: Readonly<Record<EntityTable["kind"], IdSet>>;

  constructor(private readonly query: QueryContext) {
    const { transaction } = query;
    this.#deleted = {
      node: new IdSet(query, transaction.nodes),
      relationship: new IdSet(query, transaction.relationships),
    };
    transaction.batches = this;
  }

  /** Whether another transaction has deleted it. `id` may stand for null. */
  isGone(table: EntityTable, id: number): boolean {
    return id >= 0 && !this.query.transaction.has(table, id) && !this.#deleted[table.kind].has(id);
  }

  /** The same for a value whose type is known only now. */
  isGoneValue(value: Value): boolean {
    const { nodes, relationships } = this.query.transaction;
    if (value instanceof NodeRef) return this.isGone(nodes, value.id);
    return value instanceof RelationshipRef && this.isGone(relationships, value.id);
  }

  noteDeletion(table: EntityTable, id: number): void {
    this.#deleted[table.kind].add(id);
  }

  *waitWhile(isUndecided: () => boolean): Task {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    while (isUndecided() && performance.now() < deadline) yield* waitFor(sleep(POLL_MS));
  }
}
