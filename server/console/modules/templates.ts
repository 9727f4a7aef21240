/** What a new module starts as. `name` has only letters, digits and underscores. */
const script = (name: string): string => `import { readProcedure, INTEGER, NODE } from "kithdb/mgp";

export const busy = readProcedure({
  doc: "Yields the nodes with at least \`min\` outgoing relationships.",
  args: [{ name: "min", type: INTEGER, default: 1 }],
  yields: { node: NODE, degree: INTEGER },
  example: "CALL ${name}.busy(2) YIELD node, degree",
  *run(graph, { min }) {
    for (const node of graph.nodes()) {
      const degree = node.outDegree();
      if (degree >= min) yield { node, degree };
    }
  },
});
`;

const python = (): string => `import mgp


@mgp.read_proc
def busy(ctx: mgp.ProcCtx, least: int = 1) -> mgp.Record(node=mgp.Vertex, degree=int):
    """Yields the nodes with at least \`least\` outgoing relationships."""
    for vertex in ctx.graph.vertices:
        degree = sum(1 for _ in vertex.out_edges)
        if degree >= least:
            yield mgp.Record(node=vertex, degree=degree)
`;

export const TEMPLATES: Readonly<Record<string, Readonly<{ extension: string; source: (name: string) => string }>>> = {
  TypeScript: { extension: ".ts", source: script },
  JavaScript: { extension: ".mjs", source: script },
  Python: { extension: ".py", source: python },
};
