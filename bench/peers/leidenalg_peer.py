"""leidenalg's and graspologic's side of the benchmark. Prints one JSON object.

    leidenalg_peer.py search CASE SEEDS    times leidenalg for each seed, and scores its partitions
    leidenalg_peer.py score CASE GROUPS    scores each partition in the JSON file GROUPS
    leidenalg_peer.py hierarchy CASE SEEDS times graspologic's hierarchical Leiden

CASE is a JSON file: see `Case` in bench/communities/cases.ts. The scores use neither library.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import graspologic_native  # type: ignore[import-untyped]
import igraph  # type: ignore[import-untyped]
import leidenalg  # type: ignore[import-untyped]
import numpy as np

Case = dict[str, Any]


def parts_of(case: Case) -> list[tuple[np.ndarray, np.ndarray, float]]:
    """The objective as a weighted sum of plain modularities: for each, its edges, their weights and its factor."""
    edges = np.column_stack([case["sources"], case["targets"]])
    weights = np.array(case.get("weights") or [1.0] * len(edges), dtype=float)
    if case["kind"] == "signed":
        signs = [(weights > 0, 1), (weights < 0, -1)]
        return [
            (edges[own], abs(weights[own]), sign * abs(weights[own]).sum() / abs(weights).sum()) for own, sign in signs
        ]
    if case["kind"] == "layers":
        layer_of, factors = np.array(case["layerOf"]), case["layerWeights"]
        return [(edges[layer_of == i], weights[layer_of == i], each / sum(factors)) for i, each in enumerate(factors)]
    return [(edges, weights, 1.0)]


def is_directed(case: Case) -> bool:
    """Barber's modularity is the directed one, as every edge of a two-mode case starts on the same side."""
    return case["kind"] in ("directed", "bipartite")


def value_of(case: Case, groups: list[int]) -> float:
    if np.bincount(groups).max() > case.get("maxSize", len(groups)):
        raise ValueError("A community is above the largest size.")
    value = 0.0
    for edges, weights, factor in parts_of(case):
        starts, ends = np.array(groups)[edges].T
        shares = weights / weights.sum()
        leaving, entering = (np.bincount(each, shares, max(groups) + 1) for each in (starts, ends))
        chance = leaving @ entering if is_directed(case) else (((leaving + entering) / 2) ** 2).sum()
        value += factor * (shares[starts == ends].sum() - chance)
    return value


def search(case: Case, seeds: str) -> dict[str, object]:
    count = case["nodeCount"]
    parts = [(igraph.Graph(count, edges.tolist(), is_directed(case)), w.tolist(), f) for edges, w, f in parts_of(case)]
    seconds, values = [], []
    for seed in range(1, int(seeds) + 1):
        start = time.perf_counter()
        optimiser = leidenalg.Optimiser()
        optimiser.set_rng_seed(seed)
        optimiser.max_comm_size = case.get("maxSize", 0)
        layers = [
            leidenalg.ModularityVertexPartition(graph, case.get("initial"), weights) for graph, weights, _ in parts
        ]
        fixed = [bool(each) for each in case["fixed"]] if "fixed" in case else None
        if len(layers) == 1:
            optimiser.optimise_partition(layers[0], is_membership_fixed=fixed)
        else:
            optimiser.optimise_partition_multiplex(layers, [factor for *_, factor in parts])
        seconds.append(time.perf_counter() - start)
        values.append(value_of(case, layers[0].membership))
    return {"seconds": seconds, "values": values}


def score(case: Case, groups_path: str) -> dict[str, object]:
    return {"values": [value_of(case, groups) for groups in json.loads(Path(groups_path).read_text())]}


def hierarchy(case: Case, seeds: str) -> dict[str, object]:
    edges = [(str(a), str(b), 1.0) for a, b in zip(case["sources"], case["targets"])]
    seconds = []
    for seed in range(1, int(seeds) + 1):
        start = time.perf_counter()
        graspologic_native.hierarchical_leiden(edges, max_cluster_size=case["maxSize"], seed=seed)
        seconds.append(time.perf_counter() - start)
    return {"seconds": seconds}


def main(command: str, case_path: str, argument: str) -> None:
    commands = {"search": search, "score": score, "hierarchy": hierarchy}
    print(json.dumps(commands[command](json.loads(Path(case_path).read_text()), argument)))


if __name__ == "__main__":
    main(*sys.argv[1:])
