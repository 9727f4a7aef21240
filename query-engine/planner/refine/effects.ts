/** Which parts of the graph an operator reads and writes, at the grain of labels, types and keys. */
import { Kind } from "../../../core/values/types.ts";
import { entityKindOf, forEachNode, type Expr, type Token } from "../../binder/tree/bound-expression.ts";
import { findFunction } from "../../functions/index.ts";
import { expressionsOf, nestedPlans, type Operator, type Subplans } from "../plan/plan.ts";

/** Which nodes exist, by label; which relationships exist, by type; who has a label; what a property holds. */
type Aspect = "nodes" | "relationships" | "labels" | "properties";

const ASPECTS: readonly Aspect[] = ["nodes", "relationships", "labels", "properties"];
/** Stands for every name of an aspect. */
const ALL = Symbol("all");
/** Stands for the nodes without any label, which only a scan of all nodes finds. */
const UNLABELLED = Symbol("unlabelled");

export class Footprint {
  readonly #names = new Map<Aspect, Set<string | symbol>>();

  get isEmpty(): boolean {
    return this.#names.size === 0;
  }

  /** A name that is computed or left out could be any. */
  add(aspect: Aspect, name?: Token | symbol): void {
    if (!this.#names.has(aspect)) this.#names.set(aspect, new Set());
    this.#names.get(aspect)!.add(typeof name === "string" || typeof name === "symbol" ? name : ALL);
  }

  addEverything(): void {
    for (const aspect of ASPECTS) this.add(aspect);
  }

  include(other: Footprint): void {
    for (const [aspect, names] of other.#names) for (const name of names) this.add(aspect, name);
  }

  /** Takes time in proportion to this footprint, not to `other`. */
  overlaps(other: Footprint): boolean {
    return [...this.#names].some(([aspect, names]) => {
      const others = other.#names.get(aspect);
      return others !== undefined && (names.has(ALL) || others.has(ALL) || [...names].some((name) => others.has(name)));
    });
  }
}

export class Effects {
  readonly reads = new Footprint();
  readonly writes = new Footprint();

  include(other: Effects): void {
    this.reads.include(other.reads);
    this.writes.include(other.writes);
  }

  /** Whether it matters which of the two happens first. */
  interferesWith(other: Effects): boolean {
    return this.writes.overlaps(other.reads) || this.writes.overlaps(other.writes) || this.reads.overlaps(other.writes);
  }
}

const MAY_HOLD_ENTITIES = Kind.Node | Kind.Relationship | Kind.Path | Kind.Graph | Kind.List | Kind.Map;

export function effectsOf(operator: Operator, planner: Subplans, effects = new Effects()): Effects {
  for (const expr of expressionsOf(operator)) forEachNode(expr, (node) => addReads(node, planner, effects));
  for (const plan of nestedPlans(operator)) for (const nested of plan) effectsOf(nested, planner, effects);
  const { reads, writes } = effects;
  const readEntities = (kind: string | undefined, token?: string | null): void => {
    reads.add(kind === "node" ? "nodes" : "relationships", token ?? undefined);
    if (kind === "node" && token) reads.add("labels", token);
  };
  switch (operator.kind) {
    case "Scan":
      readEntities(entityKindOf(operator.variable.type), operator.token);
      break;
    case "SeekById":
      readEntities(entityKindOf(operator.variable.type));
      break;
    case "SeekIndex":
      readEntities(operator.index.entity, operator.index.token);
      for (const [key] of operator.index.properties) reads.add("properties", key);
      break;
    case "Expand":
    case "CountHops":
    case "ExpandVariable":
      for (const type of operator.types.length > 0 ? operator.types : [undefined]) reads.add("relationships", type);
      break;
    case "Produce":
      if (operator.columns.some(({ type }) => type.kinds & MAY_HOLD_ENTITIES)) readWholeEntities(reads);
      break;
    case "CallProcedure":
      if (!operator.ignoresGraph) reads.addEverything();
      if (operator.writes) writes.addEverything();
      break;
    // The labels and properties of a new entity can be read only by finding it, so they need no mention.
    case "CreateNode":
      for (const label of [UNLABELLED, ...operator.labels]) writes.add("nodes", label);
      break;
    case "CreateRelationship":
      writes.add("relationships", operator.type);
      break;
    case "SetProperty":
      writes.add(
        "properties",
        entityKindOf(operator.target.type) || operator.path.length === 1 ? operator.path[0] : undefined,
      );
      if (operator.value.type.kinds & (Kind.Node | Kind.Relationship) && operator.path.length === 0)
        reads.add("properties");
      break;
    case "SetLabels":
      for (const label of operator.labels) writes.add("labels", label);
      break;
    case "Delete":
      writes.addEverything();
  }
  return effects;
}

function readWholeEntities(reads: Footprint): void {
  reads.add("labels");
  reads.add("properties");
}

function addReads(node: Expr, planner: Subplans, effects: Effects): void {
  const { reads } = effects;
  const mayBeEntity = (expr: Expr): boolean => (expr.type.kinds & (Kind.Node | Kind.Relationship)) !== 0;
  switch (node.kind) {
    case "Property":
      if (mayBeEntity(node.subject)) reads.add("properties", node.key);
      break;
    case "Map":
      if (node.base) reads.add("properties");
      break;
    case "HasLabel":
      reads.add("labels", node.label);
      break;
    case "Operator":
      if (node.name === "subscript" && mayBeEntity(node.args[0]) && node.args[1].type.kinds & Kind.String)
        reads.add("properties");
      if (node.name === "hasAnyLabel") reads.add("labels");
      // Only a deletion changes this, and a deletion writes everything.
      if (node.name === "isPresent") reads.add("labels", UNLABELLED);
      break;
    case "Call": {
      const called = findFunction(node.name);
      if (called?.kind === "scalar" && called.reads) reads.add(called.reads);
      break;
    }
    case "ModuleCall":
      reads.addEverything();
      break;
    case "Subquery":
      for (const operator of planner.subplan(node)) effectsOf(operator, planner, effects);
  }
}
