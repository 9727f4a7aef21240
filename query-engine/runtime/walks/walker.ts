/**
 * A walker runs the search behind one variable-length relationship. It evaluates no Cypher: when it
 * needs a lambda's answer it yields an event, and the generated loop that drives it sets `answer`.
 *
 * One walker serves every input row of its operator, and a walk may be abandoned at any event. So
 * each walk resets its own state, in constant time, and reuses the memory of earlier ones.
 */
import type { List, Path, Value } from "../../../core/values/value.ts";
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import type { Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import type { GraphReader } from "../../../storage/reading/graph-reader.ts";
import { relationshipList } from "../operators/allocation.ts";
import { readBounds, type Bounds } from "./bounds.ts";
import { Ground } from "./step-cursor.ts";

export const WalkEvent = {
  /** Nothing to do: a chance to offer the thread to others. */
  Idle: 0,
  /** May the walk follow `relationship` to `node`? `path()` and `total` include that step, if `seesPath`. */
  Filter: 1,
  /** What does it cost to follow `relationship` to `node`? The start is weighed with `NO_ENTITY`. */
  Weigh: 2,
  /** A path ends at `node`, and costs `total`. */
  Found: 3,
} as const;

export type WalkEvent = (typeof WalkEvent)[keyof typeof WalkEvent];

export type Events = IterableIterator<WalkEvent>;

export type WalkShape = Readonly<{
  algorithm: "dfs" | "bfs" | "allbfs" | "wshortest" | "allshortest" | "kshortest";
  direction: Direction;
  filtered: boolean;
  /** Whether a filter reads the path or its total, and so may judge one step differently on different paths. */
  seesPath: boolean;
  /** Whether one path to each end is enough. */
  endsOnly?: boolean;
}>;

/** The running query, as a walker sees it. */
export interface WalkContext {
  readonly graph: GraphReader;
  /** False once the query may follow no more relationships. */
  takeHop(): boolean;
  hold(bytes: number): void;
  reserve(bytes: number): void;
}

/** Whatever knows the path that the current event is about. */
export interface PathSource {
  path(): Path;
}

export const STEPS_PER_IDLE = 128;

export abstract class Walker {
  relationship = NO_ENTITY;
  node = NO_ENTITY;
  total: Value = null;
  answer: Value = null;
  readonly ground: Ground;
  #source: PathSource | undefined;
  #steps = 0;
  /** Most walks have the bounds of the one before. */
  #given: Readonly<{ min?: Value; max?: Value; limit?: Value; bounds: Bounds }> | undefined;

  constructor(
    readonly shape: WalkShape,
    readonly context: WalkContext,
  ) {
    this.ground = new Ground(context);
  }

  /** `to` is `NO_ENTITY` if any end will do. Null `types` means every type. */
  walk(from: number, to: number, types: readonly number[] | null, min?: Value, max?: Value, limit?: Value): Events {
    this.ground.reset(types);
    let given = this.#given;
    if (given === undefined || given.min !== min || given.max !== max || given.limit !== limit)
      given = this.#given = { min, max, limit, bounds: readBounds(min, max, limit) };
    return this.search(from, to, given.bounds);
  }

  /** In the order walked. */
  path(): Path {
    return this.#source!.path();
  }

  /** `reversed` says that the walk runs from the right of its pattern to the left. */
  relationshipList(reversed: boolean): List {
    const { relationships } = this.path();
    return relationshipList(reversed ? relationships.toReversed() : relationships, this.context);
  }

  /** Prepares a `Filter` or `Weigh` event. */
  propose(relationship: number, node: number, source: PathSource): void {
    this.relationship = relationship;
    this.node = node;
    this.#source = source;
  }

  /** Prepares a `Found` event, and gives it. */
  arrive(node: number, source: PathSource): WalkEvent {
    this.propose(NO_ENTITY, node, source);
    return WalkEvent.Found;
  }

  /** Counts a step of work, and says whether it is time to yield `Idle`. */
  isDue(): boolean {
    this.#steps = (this.#steps + 1) % STEPS_PER_IDLE;
    return this.#steps === 0;
  }

  protected abstract search(from: number, to: number, bounds: Bounds): Events;
}
