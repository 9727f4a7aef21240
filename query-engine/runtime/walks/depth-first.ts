/**
 * Every trail: a path that may repeat a node but no relationship.
 *
 * The stack holds a cursor for each hop, and the steps on which they stand are the trail. Most
 * variable-length patterns run here, so this is an iterator written out by hand: V8 can inline it
 * into the query's loop, which it cannot do with a generator.
 */
import { OBJECT_BYTES, SLOT_BYTES } from "../../../core/values/size.ts";
import { Path, RelationshipRef, type List } from "../../../core/values/value.ts";
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import { buildList, reserveList } from "../operators/allocation.ts";
import type { Bounds } from "./bounds.ts";
import { EndPruner } from "./end-pruner.ts";
import { IdMap } from "../stores/id-map.ts";
import { StepCursor } from "./step-cursor.ts";
import { STEPS_PER_IDLE, Walker, WalkEvent, type Events } from "./walker.ts";

/** So many relationships of a trail are compared one by one. The rest are in a map. */
const SCANNED_HOPS = 8;
const CURSOR_BYTES = 144;

export class DepthFirstWalker extends Walker implements Events {
  readonly #cursors: StepCursor[] = [];
  readonly #result = { done: false, value: WalkEvent.Idle as WalkEvent };
  readonly #pruner = this.shape.endsOnly ? new EndPruner(this.context, this.shape.direction !== "both") : undefined;
  #deepRelationships: IdMap | undefined;
  #from = NO_ENTITY;
  #to = NO_ENTITY;
  #min = 0;
  #max = 0;
  /** How many cursors are open. */
  #depth = 0;
  /** The length of the trail that the current event is about. */
  #length = 0;
  /** Whether that trail is yet to be taken, if `answer` allows. */
  #isProposed = false;

  protected search(from: number, to: number, bounds: Bounds): Events {
    const { min, max } = bounds;
    this.#pruner?.reset(bounds);
    this.node = this.#from = from;
    this.#to = to;
    this.#min = min;
    this.#max = max;
    this.#depth = this.#length = 0;
    this.#isProposed = min <= max;
    this.answer = true;
    this.#deepRelationships?.clear();
    return this;
  }

  [Symbol.iterator](): Events {
    return this;
  }

  next(): IteratorResult<WalkEvent> {
    const result = this.#result;
    result.value = this.#advance();
    result.done = result.value === WalkEvent.Idle && this.#depth === 0;
    return result as IteratorResult<WalkEvent>;
  }

  override path(): Path {
    reserveList(this.#length, SLOT_BYTES, this.context);
    const steps = this.#cursors.slice(0, this.#length);
    return new Path(
      [this.#from, ...steps.map((step) => step.node)],
      steps.map((step) => step.relationship),
    );
  }

  override relationshipList(reversed: boolean): List {
    const cursors = this.#cursors;
    const last = this.#length - 1;
    const itemAt = (i: number): RelationshipRef => new RelationshipRef(cursors[reversed ? last - i : i].relationship);
    return buildList(this.#length, OBJECT_BYTES, this.context, itemAt);
  }

  #advance(): WalkEvent {
    if (this.#isProposed) {
      this.#isProposed = false;
      if (this.answer === true && this.#take()) return WalkEvent.Found;
    }
    for (let steps = 0; steps < STEPS_PER_IDLE && this.#depth > 0; steps++) {
      const depth = this.#depth;
      const cursor = this.#cursors[depth - 1];
      if (!cursor.advance()) {
        if (--this.#depth > SCANNED_HOPS) this.#deepRelationships!.removeLast();
        continue;
      }
      const { node, relationship } = cursor;
      if (relationship === NO_ENTITY || (depth === this.#max && !this.#mayEndAt(node))) continue;
      if (this.#isOnTrail(relationship)) continue;
      this.node = node;
      this.relationship = relationship;
      this.#length = depth;
      if (this.shape.filtered) {
        this.#isProposed = true;
        return WalkEvent.Filter;
      }
      if (this.#take()) return WalkEvent.Found;
    }
    return WalkEvent.Idle;
  }

  /** Goes on from the current trail, and says whether that is a match itself. */
  #take(): boolean {
    const pruner = this.#pruner;
    const length = this.#length;
    const { node } = this;
    if (length < this.#max && (pruner === undefined || pruner.leadsOn(node, this.#cursors, length))) this.#descend();
    if (length < this.#min || (this.#to !== NO_ENTITY && node !== this.#to)) return false;
    return pruner === undefined || pruner.reported.add(node);
  }

  #descend(): void {
    const depth = this.#depth++;
    if (depth === this.#cursors.length) {
      this.context.hold(CURSOR_BYTES);
      this.#cursors.push(new StepCursor(this.ground, this.shape.direction));
    }
    if (depth > SCANNED_HOPS) (this.#deepRelationships ??= new IdMap(this.context)).add(this.relationship, depth);
    this.#cursors[depth].open(this.node);
  }

  #mayEndAt(node: number): boolean {
    return (this.#to === NO_ENTITY || node === this.#to) && this.#pruner?.reported.has(node) !== true;
  }

  #isOnTrail(relationship: number): boolean {
    const earlier = this.#depth - 1;
    for (let i = Math.min(earlier, SCANNED_HOPS) - 1; i >= 0; i--) {
      if (this.#cursors[i].relationship === relationship) return true;
    }
    return earlier > SCANNED_HOPS && this.#deepRelationships!.has(relationship);
  }
}
