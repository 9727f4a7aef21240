import type { Task } from "../../core/task.ts";
import type { ReadView } from "../mvcc/read-view.ts";
import type { DeferredWork } from "./index-kind.ts";

/** A writer leaves so many entities to the background, as they hardly slow a search. */
const TOLERATED_BACKLOG = 256;
const PROGRESS_PER_ENTITY = 2;

/**
 * Gets the deferred work of a store's indexes done. The background does all of it, but cannot outrun a bulk load. So a
 * writer that finds a backlog does as much work as it has caused, which also puts the memory on its own account.
 */
export class IndexUpkeep {
  readonly #works = new Set<DeferredWork>();
  #isRunning = false;

  constructor(private readonly runInBackground: (task: Task) => void) {}

  add(work: DeferredWork): void {
    this.#works.add(work);
  }

  delete(work: DeferredWork): void {
    this.#works.delete(work);
  }

  /** Not within a write, whose entity may be half changed. */
  start(): void {
    if (this.#isRunning || this.#works.size === 0 || ![...this.#works].some(({ backlog }) => backlog > 0)) return;
    this.#isRunning = true;
    this.runInBackground(this.#runInTurns());
  }

  stop(): void {
    this.#works.clear();
  }

  endSearches(view: ReadView): void {
    if (this.#works.size > 0) for (const work of this.#works) work.endSearches(view);
  }

  /** The share of a transaction that has made so many changes. */
  *keepUp(changes: number): Task {
    for (const work of this.#works) {
      const enough = work.progress + PROGRESS_PER_ENTITY * changes;
      while (work.backlog > TOLERATED_BACKLOG && work.progress < enough && work.step()) yield;
    }
  }

  /** Does the work that there is now, of one index or of all. Others may add more meanwhile. */
  *finish(only?: DeferredWork, report?: (fraction: number) => void): Task {
    for (const work of only ? [only] : this.#works) {
      const { backlog, progress } = work;
      while (work.progress <= progress + PROGRESS_PER_ENTITY * backlog && work.step()) {
        report?.(Math.max(0, 1 - work.backlog / (backlog || 1)));
        yield;
      }
    }
  }

  *#runInTurns(): Task {
    try {
      for (let hasWorked = true; hasWorked;) {
        hasWorked = false;
        for (const work of this.#works) if (work.step()) hasWorked = true;
        if (hasWorked) yield;
      }
    } finally {
      this.#isRunning = false;
    }
  }
}
