import { ErrorCode, KithError } from "../../../core/errors.ts";
import { isFloat, isNumeric, toDouble } from "../../../core/values/value.ts";
import { PAGE_SIZE } from "../../../storage/columns/page.ts";
import type { GraphReader } from "../../../storage/reading/graph-reader.ts";
import type { EdgeList } from "../../algorithms/csr.ts";
import type { MemoryBudget } from "../../algorithms/memory-budget.ts";
import { ABSENT, type IdNumbering } from "./id-numbering.ts";
import type { CsrRequest } from "./request.ts";
import { WeightCounts } from "./weight-counts.ts";

/** Reads and checks one property as the weight. Without a `key`, no relationship has that property. */
export class Weights {
  hasFloats = false;
  /** Each read that found no number. */
  nonNumeric = new WeightCounts();

  constructor(
    private readonly reader: GraphReader,
    private readonly key: number | undefined,
    private readonly request: CsrRequest,
  ) {}

  of(id: number): number {
    const { reader, key } = this;
    const { missingWeight = 1, signedWeights, keepsNaN, negativeRemedy } = this.request;
    const value = key === undefined ? null : reader.relationshipProperty(id, key);
    let weight = missingWeight;
    if (isNumeric(value)) weight = toDouble(value);
    else this.nonNumeric.add(value);
    this.hasFloats ||= isFloat(value);
    if (weight >= 0 && weight < Infinity) return weight;
    if (signedWeights === "finite" ? Number.isFinite(weight) : signedWeights && (keepsNaN || !Number.isNaN(weight)))
      return weight;
    const expected = signedWeights === "finite" ? "finite" : signedWeights ? "numbers" : "positive or zero, and finite";
    throw new KithError(
      ErrorCode.ProcedureFailed,
      `The relationship with id ${id} (type ${reader.typeOf(id)}, from node ${reader.startOf(id)} to node ` +
        `${reader.endOf(id)}) has ${weight} in '${this.request.weight}'. Weights must be ` +
        `${expected}. Change or remove that property.${negativeRemedy && weight < 0 && !signedWeights ? ` ${negativeRemedy}` : ""}`,
    );
  }

  /** False unless the whole page has finite weights from 0 up, which everyone sees. */
  copyPage(first: number, into: Float64Array, at: number): boolean {
    const page = this.reader.relationships.pageOf(first);
    const numbers = page.versioned === 0 && this.key !== undefined ? page.columns[this.key]?.numbers() : undefined;
    if (numbers === undefined) return false;
    const { values } = numbers;
    let hasFloats = numbers.hasWholeFloats;
    for (let slot = 0; slot < PAGE_SIZE; slot++) {
      if (!(values[slot] >= 0 && values[slot] < Infinity)) return false;
      hasFloats ||= !Number.isSafeInteger(values[slot]);
    }
    this.hasFloats ||= hasFloats;
    into.set(values, at);
    return true;
  }
}

/** Gathers relationships into an edge list, in the order given. */
export class EdgeReader {
  #count = 0;
  readonly #relationshipIds: Int32Array | null;
  readonly #sources: Int32Array;
  readonly #targets: Int32Array;
  readonly #weights: Float64Array | null;

  constructor(
    private readonly reader: GraphReader,
    private readonly numbering: IdNumbering,
    private readonly weights: Weights | undefined,
    { capacity, withIds }: Readonly<{ capacity: number; withIds?: boolean }>,
    memory: MemoryBudget,
  ) {
    this.#relationshipIds = withIds ? memory.int32(capacity) : null;
    this.#sources = memory.int32(capacity);
    this.#targets = memory.int32(capacity);
    this.#weights = weights ? memory.float64(capacity) : null;
  }

  get edges(): EdgeList & Readonly<{ relationshipIds: Int32Array | null }> {
    const count = this.#count;
    return {
      nodeCount: this.numbering.ids.length,
      sources: this.#sources.subarray(0, count),
      targets: this.#targets.subarray(0, count),
      weights: this.#weights?.subarray(0, count) ?? null,
      relationshipIds: this.#relationshipIds?.subarray(0, count) ?? null,
    };
  }

  add(id: number): void {
    const page = this.reader.relationships.pageOf(id);
    const source = this.numbering.indexOf(page.starts[page.positionOf(id)]);
    const target = this.numbering.indexOf(page.ends[page.positionOf(id)]);
    // A query may delete a node first and its relationships later.
    if (source === ABSENT || target === ABSENT) return;
    const at = this.#count++;
    if (this.#weights !== null) this.#weights[at] = this.weights!.of(id);
    if (this.#relationshipIds !== null) this.#relationshipIds[at] = id;
    this.#sources[at] = source;
    this.#targets[at] = target;
  }

  /** Adds all of the page that starts at `first`. False if its relationships have to be added singly. */
  addPage(first: number): boolean {
    const { starts, ends } = this.reader.relationships.pageOf(first);
    const [at, ids] = [this.#count, this.#relationshipIds];
    if (!this.numbering.translate(starts, this.#sources, at) || !this.numbering.translate(ends, this.#targets, at))
      return false;
    if (this.#weights !== null && !this.weights!.copyPage(first, this.#weights, at)) return false;
    for (let i = 0; ids !== null && i < PAGE_SIZE; i++) ids[at + i] = first + i;
    this.#count += PAGE_SIZE;
    return true;
  }
}
