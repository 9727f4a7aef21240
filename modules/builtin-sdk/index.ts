/**
 * What a built-in module imports of the engine. The lint rule lets it import nothing else but core/, the kernels, the
 * file formats and the connectors. `BuiltinGraph` has the contract. Users' modules import sdk/index.ts.
 */
export { locatePath } from "../../query-engine/files/location.ts";
export { convertToString } from "../../query-engine/functions/conversions.ts";
export { checkMapSize, reserveString } from "../../query-engine/runtime/operators/allocation.ts";
export { nestable } from "../../query-engine/runtime/operators/nesting.ts";
export { KeyTable } from "../../query-engine/runtime/stores/key-table.ts";
export { IdMap } from "../../query-engine/runtime/stores/id-map.ts";
export type { Hits } from "../../storage/indexes/search/hit-heap.ts";
export { ANALYZERS, termOf, termsOf, type Analyzer } from "../../storage/indexes/text/parsing/analyzers.ts";
export { EditTable } from "../../storage/indexes/text/edit-distance.ts";
export type { QueryMaker } from "../../storage/indexes/text/parsing/query-maker.ts";
export { parseSearchText } from "../../storage/indexes/text/parsing/search-text.ts";
export { allOf, type TextQuery } from "../../storage/indexes/text/parsing/text-query.ts";
export type { VectorQuery } from "../../storage/indexes/vector/vector-index.ts";
export type { Csr, Direction } from "../algorithms/csr.ts";
export type { ModuleFiles } from "../loading/module-files.ts";
export type { UserModules } from "../loading/user-modules.ts";
export { Weights } from "../runtime/csr/edge-reader.ts";
export { ABSENT } from "../runtime/csr/id-numbering.ts";
export type { BuiltCsr, CsrRequest } from "../runtime/csr/request.ts";
export { WeightCounts } from "../runtime/csr/weight-counts.ts";
export type { JobOptions } from "../runtime/pool/jobs.ts";
export { sampleCall } from "../runtime/signatures/documentation.ts";
export { exact } from "../runtime/signatures/values.ts";
export type { Access, EntityKind, LinkCursor } from "../runtime/view/graph-view.ts";
export type { TextSearcher } from "../runtime/view/index-view.ts";
export { howToStoreNumbers } from "../runtime/view/wording.ts";
export {
  readProcedure,
  userFunction,
  writeProcedure,
  type ArgumentDeclaration,
  type Arguments,
  type Columns,
  type Declaration,
  type ProcedureDeclaration,
  type Row,
} from "../sdk/declarations.ts";
export type { CsrOptions, GraphCsr, Node, Path, Relationship } from "../sdk/graph.ts";
export type { Integer } from "../sdk/public/declared-type.ts";
export * from "../sdk/types.ts";
export type { BuiltinGraph, BuiltinView } from "./builtin-graph.ts";
export { Exact, callFailure, slicedFunction, type SlicedFunctionSpec } from "./declarations.ts";
export { warnOfMissingCommunities } from "./missing-communities.ts";
export { rowsOf } from "./row-block.ts";
