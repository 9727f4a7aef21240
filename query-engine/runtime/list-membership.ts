/**
 * One `x IN list` in a query. It scans the list, until it has met the same list so often that the scans have cost what a
 * set does. It then builds the set, and keeps it until another list comes.
 *
 * A set finds equivalent values, and IN wants equal ones. The two agree on *definite* values, which hold no null and no NaN
 * at any depth. So the set takes only those, and any search that it cannot answer is a scan again.
 */
import type { Task } from "../../core/task.ts";
import { ListReader } from "../../core/values/paged-list.ts";
import { sizeOf } from "../../core/values/size.ts";
import { isList, isMap, NodeRef, RelationshipRef, type List, type Value } from "../../core/values/value.ts";
import { NO_ENTITY } from "../../storage/columns/page.ts";
import type { EntityTable } from "../../storage/tables/entity-table.ts";
import { isIn, isInSliced } from "./operators/comparison.ts";
import type { QueryContext } from "./query-context.ts";
import { Pace, weigh, type Deferrable } from "./sliced/pace.ts";
import { MAP_INSERT_WORK, STEP_WORK } from "./sliced/work.ts";
import { Account } from "./stores/account.ts";
import { KeyTable } from "./stores/key-table.ts";
import { IdSet } from "./stores/id-set.ts";

type Truth = Deferrable<boolean | null>;

/** Scanning a shorter list is as quick as hashing. */
const SHORTEST_LIST = 5;
/** Adding an item to a set costs about as much as so many comparisons. */
const SCANS_PER_SET = 16;
/** A short list must also pay for making an empty set. */
const ITEMS_PER_EMPTY_SET = 256;
/** The most that a set takes for an item, beyond the item. */
const BYTES_PER_ITEM = 160;
/** A set only saves time, so it may take just this share of the memory that the query has left. */
const MEMORY_SHARE = 1 / 4;

abstract class ListMembership<Members> {
  /** The items of `list`, once the scans have paid for them. */
  protected members: Members | undefined;
  protected list: Value = null;
  /** The answer for a value that is not among the members. It is null if the list has a null. */
  protected otherwise: false | null = false;
  #account: Account | undefined;
  #scansLeft = 0;

  constructor(protected readonly query: QueryContext) {}

  protected abstract newMembers(account: Account): Members;
  /** For an item that is not null. Gives the work that it took. */
  protected abstract addMember(members: Members, item: Value): number;

  /** Answers without the set, and builds that if it is due. */
  protected scan(value: Value, list: Value): Truth {
    if (list !== this.list) this.#turnTo(list);
    if (this.#scansLeft === 0 || --this.#scansLeft > 0 || !this.#hasRoomFor(list as List)) {
      return isIn(value, list, this.query);
    }
    return this.query.defer(this.#buildAndScan(value, list as List));
  }

  #turnTo(list: Value): void {
    this.list = list;
    this.members = undefined;
    this.#account?.clear();
    const isLong = isList(list) && list.length >= SHORTEST_LIST;
    this.#scansLeft = isLong ? SCANS_PER_SET + ((ITEMS_PER_EMPTY_SET / list.length) | 0) : 0;
  }

  #hasRoomFor(list: List): boolean {
    return sizeOf(list) + list.length * BYTES_PER_ITEM <= this.query.memory.available * MEMORY_SHARE;
  }

  *#buildAndScan(value: Value, list: List): Task<boolean | null> {
    const pace = new Pace();
    const items = new ListReader(list);
    const members = this.newMembers((this.#account ??= new Account(this.query)));
    this.otherwise = false;
    for (let i = 0; i < items.length; i++) {
      const item = items.at(i);
      if (item === null) this.otherwise = null;
      if (pace.spend(MAP_INSERT_WORK + (item === null ? 0 : this.addMember(members, item)))) yield;
    }
    this.members = members;
    return yield* isInSliced(value, list);
  }
}

export class ValueMembership extends ListMembership<KeyTable> {
  /** Whether a list or map among the items was left out of the set. Only another list or map could be equal to it. */
  #lacksContainer = false;

  test(value: Value, list: Value): Truth {
    const { members } = this;
    if (list !== this.list || members === undefined || !this.#isAnswerable(value)) return this.scan(value, list);
    return members.find(value) >= 0 || this.otherwise;
  }

  protected newMembers(account: Account): KeyTable {
    this.#lacksContainer = false;
    return new KeyTable(account);
  }

  protected addMember(members: KeyTable, item: Value): number {
    const work = weigh(item);
    if (work <= STEP_WORK && isDefinite(item)) members.add(item);
    else if (isList(item) || isMap(item)) this.#lacksContainer = true;
    return work;
  }

  /** Equal values weigh the same, so one that is light cannot be among the heavy items that the set lacks. */
  #isAnswerable(value: Value): boolean {
    if (typeof value === "number") return true;
    const work = weigh(value);
    if (work > STEP_WORK) return false;
    this.query.charge(work);
    if (typeof value === "string") return true;
    return !(this.#lacksContainer && (isList(value) || isMap(value))) && isDefinite(value);
  }
}

/** For a node or relationship that is held as a bare id. */
export class EntityMembership extends ListMembership<IdSet> {
  readonly #Reference: typeof NodeRef | typeof RelationshipRef;

  constructor(
    query: QueryContext,
    private readonly table: EntityTable,
  ) {
    super(query);
    this.#Reference = table.kind === "node" ? NodeRef : RelationshipRef;
  }

  test(id: number, list: Value): Truth {
    const { members } = this;
    if (id === NO_ENTITY) return this.scan(null, list);
    if (list !== this.list || members === undefined) return this.scan(new this.#Reference(id), list);
    return members.has(id) || this.otherwise;
  }

  protected newMembers(account: Account): IdSet {
    return new IdSet(account, this.table);
  }

  protected addMember(members: IdSet, item: Value): number {
    if (item instanceof this.#Reference) members.add(item.id);
    return 0;
  }
}

function isDefinite(value: Value): boolean {
  if (isList(value)) return value.every(isDefinite);
  if (isMap(value)) return [...value.values()].every(isDefinite);
  return value !== null && !Number.isNaN(value);
}
