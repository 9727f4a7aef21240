import { typeNameOf } from "../../../core/values/types.ts";
import { isList, NodeRef, type Value } from "../../../core/values/value.ts";
import { callFailure, type BuiltinGraph } from "../../builtin-sdk/index.ts";

export const NODES_DOC = "A node, its id or element id, or a list of those.";

/** The ids of the nodes that APOC takes wherever it takes "nodes". */
export function nodeIdsIn(graph: BuiltinGraph, value: Value): number[] {
  return (isList(value) ? value : [value]).flatMap((item) => {
    if (item === null) return [];
    const isId = typeof item === "number" || (typeof item === "string" && /^\d+$/.test(item));
    if (!isId && !(item instanceof NodeRef))
      throw callFailure(`A ${typeNameOf(item)} names no node. Give nodes or their ids.`);
    const id = item instanceof NodeRef ? item.id : Number(item);
    graph.view.require("node", id);
    return id;
  });
}
