"""NetworKit's side of the benchmark: networkit_peer.py GRAPH GROUPS

It reads the graph once. For each line of input, a number of threads, it times PLM, writes the communities to GROUPS
and prints a line of JSON. The files are as for igraph_peer.py.
"""

import json
import sys
import time

import networkit  # type: ignore[import-untyped]
import numpy


def read_graph(path: str) -> networkit.Graph:
    integers = numpy.fromfile(path, dtype=numpy.int32)
    sources, targets = integers[1:].astype(numpy.uint64).reshape(2, -1)
    graph = networkit.Graph(int(integers[0]))
    graph.addEdges((sources, targets))
    return graph


def main(graph_path: str, groups_path: str) -> None:
    graph = read_graph(graph_path)
    for threads in sys.stdin:
        networkit.setNumberOfThreads(int(threads))
        plm = networkit.community.PLM(graph)
        start = time.perf_counter()
        plm.run()
        seconds = time.perf_counter() - start
        partition = plm.getPartition()
        partition.compact()
        numpy.array(partition.getVector(), dtype=numpy.int32).tofile(groups_path)
        print(json.dumps({"seconds": seconds, "version": networkit.__version__}), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
