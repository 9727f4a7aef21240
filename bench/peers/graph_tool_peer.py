"""graph-tool's side of the benchmark: `graph_tool_peer.py CASE SEEDS` fits a block model for each seed, and prints JSON."""

import json
import sys
import time
from pathlib import Path

import graph_tool.all as graph_tool  # type: ignore[import-not-found]


def main(case_path: str, seeds: str) -> None:
    case = json.loads(Path(case_path).read_text())
    graph = graph_tool.Graph(directed=False)
    graph.add_vertex(case["nodeCount"])
    graph.add_edge_list(zip(case["sources"], case["targets"]))
    runs = []
    for seed in range(1, int(seeds) + 1):
        graph_tool.seed_rng(seed)
        start = time.perf_counter()
        state = graph_tool.minimize_blockmodel_dl(graph)
        runs.append({"seconds": time.perf_counter() - start, "groupOf": state.get_blocks().a.tolist()})
    print(json.dumps(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])
