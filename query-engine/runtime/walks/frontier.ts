/** One breadth-first search, which its owner grows a level at a time. Its tree is also its queue. */
import { NO_ENTITY } from "../../../storage/columns/page.ts";
import { SIDES, type Direction } from "../../../storage/cursors/adjacency-cursor.ts";
import { NONE } from "../stores/growth.ts";
import type { IdMap } from "../stores/id-map.ts";
import { NodeMap } from "../stores/node-map.ts";
import { Routes } from "./routes.ts";
import { ROOT, SearchTree } from "./search-tree.ts";
import { StepCursor } from "./step-cursor.ts";
import { WalkEvent, type Events, type Walker } from "./walker.ts";

/** What a search must keep away from. */
export type Barred = Readonly<{ nodes: IdMap; relationships: IdMap }>;

export type FrontierRules = Readonly<{
  /** Whether it starts at the end of the walk, and runs against its direction. */
  backward?: boolean;
  filtered: boolean;
  /**
   * What becomes of another shortest path to a node. It is "chained" to the first as an alternative,
   * or "extended" in its own right, as it must be for a filter that tells the two apart.
   */
  ties: "dropped" | "chained" | "extended";
  barred?: Barred;
}>;

const OPPOSITE: Readonly<Record<Direction, Direction>> = { out: "in", in: "out", both: "both" };
const SAMPLED_NODES = 8;

export class Frontier {
  readonly tree: SearchTree;
  /** The first entry of each node. */
  readonly reached: NodeMap;
  /** The hops of the last level. */
  depth = 0;
  /** The last level is the entries from here on. */
  levelStart = ROOT;
  readonly #direction: Direction;
  readonly #cursor: StepCursor;
  #routes: Routes | undefined;

  constructor(
    private readonly walker: Walker,
    private readonly rules: FrontierRules,
  ) {
    const { context, ground, shape } = walker;
    this.tree = new SearchTree(context);
    this.reached = new NodeMap(context);
    this.#direction = rules.backward ? OPPOSITE[shape.direction] : shape.direction;
    this.#cursor = new StepCursor(ground, this.#direction);
  }

  get routes(): Routes {
    return (this.#routes ??= new Routes(this.tree, this.walker));
  }

  get isExhausted(): boolean {
    return this.levelStart === this.tree.size || this.walker.ground.isCutShort;
  }

  reset(node: number): void {
    this.tree.reset(node);
    this.reached.clear();
    this.reached.set(node, ROOT);
    this.depth = 0;
    this.levelStart = ROOT;
  }

  /** False for an entry that another one stands for. */
  leads(entry: number): boolean {
    return this.rules.ties !== "chained" || this.reached.get(this.tree.nodeOf(entry)) === entry;
  }

  /** A measure of the work that `grow` would do, from a sample of the last level. */
  estimateGrowth(): number {
    const { adjacency } = this.walker.ground;
    const width = this.tree.size - this.levelStart;
    const samples = Math.min(width, SAMPLED_NODES);
    let work = samples;
    for (let i = 0; i < samples; i++) {
      const node = this.tree.nodeOf(this.levelStart + Math.floor((i * width) / samples));
      for (const side of SIDES[this.#direction]) {
        adjacency.open(node, side);
        work += adjacency.end - adjacency.start;
      }
    }
    return (work * width) / samples;
  }

  /** Adds a level, and yields `Found` with the tree's focus on each new entry that leads. */
  *grow(): Events {
    const { walker, tree, reached } = this;
    const { backward, filtered, ties, barred } = this.rules;
    const cursor = this.#cursor;
    const first = this.levelStart;
    const level = (this.levelStart = tree.size);
    this.depth++;
    for (let parent = first; parent < level && !walker.ground.isCutShort; parent++) {
      if (walker.isDue()) yield WalkEvent.Idle;
      if (!this.leads(parent)) continue;
      for (cursor.open(tree.nodeOf(parent)); cursor.advance();) {
        if (walker.isDue()) yield WalkEvent.Idle;
        const { node, relationship } = cursor;
        if (relationship === NO_ENTITY) continue;
        const rival = reached.get(node);
        if (rival !== NONE && (ties === "dropped" || rival < level)) continue;
        if (barred && (barred.nodes.has(node) || barred.relationships.has(relationship))) continue;
        const entry = tree.add(parent, relationship, node);
        if (filtered) {
          // The filter is told of the node that the step reaches in the walk's own direction.
          walker.propose(relationship, backward ? tree.nodeOf(parent) : node, tree);
          yield WalkEvent.Filter;
          if (walker.answer !== true) {
            tree.removeLast();
            continue;
          }
        }
        if (rival === NONE) reached.add(node, entry);
        if (rival !== NONE && ties === "chained") tree.chain(rival, entry);
        else yield WalkEvent.Found;
      }
    }
  }
}
