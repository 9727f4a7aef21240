"""Writes vectors to search, and measures hnswlib on them. Vectors are files of 32-bit floats, one after another.

hnswlib_peer.py clustered FOLDER COUNT DIMENSIONS
hnswlib_peer.py embedded FOLDER COUNT
hnswlib_peer.py measure FOLDER DIMENSIONS THREADS

A folder has `base`, `queries`, and `truth` with the ids of each query's nearest by cosine. For a base whose even rows
are replaced by `replacements`, those are in `later-truth`.
"""

import json
import re
import sys
import sysconfig
import time
from pathlib import Path

import hnswlib
import numpy as np
import onnxruntime
from huggingface_hub import hf_hub_download
from numpy.typing import NDArray
from tokenizers import Tokenizer

Vectors = NDArray[np.float32]

QUERIES = 500
NEIGHBOURS = 10
CLUSTERS = 200
WIDTHS = [10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64, 80, 96, 128, 160, 200, 256, 400]
MODEL = "Xenova/all-MiniLM-L6-v2"
BATCH = 64


def clustered(count: int, dimensions: int) -> Vectors:
    """Each cluster is as wide as the clusters are apart."""
    random = np.random.default_rng(1)
    centres = random.standard_normal((CLUSTERS, dimensions), dtype=np.float32)
    noise = random.standard_normal((count, dimensions), dtype=np.float32)
    vectors: Vectors = centres[random.integers(CLUSTERS, size=count)] + noise
    return vectors


def sentences(count: int) -> list[str]:
    """English from the comments and docstrings of Python's own library, which every machine that runs this has."""
    found: set[str] = set()
    for path in sorted(Path(sysconfig.get_path("stdlib")).glob("**/*.py")):
        if "site-packages" not in path.parts:
            text = re.sub(r"\s*\n\s*#?\s*", " ", path.read_text(errors="ignore"))
            found.update(re.findall(r"\b[A-Za-z]+(?: [A-Za-z',-]+){5,20}", text))
    if len(found) < count:
        raise SystemExit(f"This Python's library has only {len(found)} sentences. Use one that has its test package.")
    return [str(sentence) for sentence in np.random.default_rng(1).permutation(sorted(found))[:count]]


def embedded(count: int) -> Vectors:
    tokenizer = Tokenizer.from_file(hf_hub_download(MODEL, "tokenizer.json"))
    model = onnxruntime.InferenceSession(hf_hub_download(MODEL, "onnx/model.onnx"))
    encoded = [[token for token in tokenizer.encode(text).ids if token != 0] for text in sentences(count)]
    vectors = np.zeros((count, 384), dtype=np.float32)
    for length in {len(ids) for ids in encoded}:
        rows = [row for row, ids in enumerate(encoded) if len(ids) == length]
        for first in range(0, len(rows), BATCH):
            batch = rows[first : first + BATCH]
            ids = np.array([encoded[row] for row in batch], dtype=np.int64)
            inputs = {"input_ids": ids, "attention_mask": np.ones_like(ids), "token_type_ids": np.zeros_like(ids)}
            vectors[batch] = model.run(None, inputs)[0].mean(axis=1)
    return vectors


def write(folder: Path, vectors: Vectors, count: int) -> None:
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    queries, base, replacements = np.split(vectors, [QUERIES, QUERIES + count])
    folder.mkdir(parents=True, exist_ok=True)

    def write_truth(name: str) -> None:
        np.argpartition(-(queries @ base.T), NEIGHBOURS)[:, :NEIGHBOURS].astype(np.int32).tofile(folder / name)

    queries.tofile(folder / "queries")
    base.tofile(folder / "base")
    write_truth("truth")
    replacements.tofile(folder / "replacements")
    base[::2] = replacements
    write_truth("later-truth")


def measure(folder: Path, dimensions: int, threads: int) -> dict[str, object]:
    base, queries = (np.fromfile(folder / name, np.float32).reshape(-1, dimensions) for name in ("base", "queries"))
    truth = np.fromfile(folder / "truth", np.int32).reshape(-1, NEIGHBOURS)
    index = hnswlib.Index("cosine", dimensions)
    index.init_index(len(base), M=16, ef_construction=100)
    start = time.perf_counter()
    index.add_items(base, num_threads=threads)
    build_seconds = time.perf_counter() - start
    for width in WIDTHS:
        index.set_ef(width)
        found = index.knn_query(queries, NEIGHBOURS, num_threads=1)[0]
        recall = sum(len(set(row) & set(best)) for row, best in zip(found, truth, strict=True)) / truth.size
        if recall >= 0.95:
            break
    rounds = []
    for _ in range(7):
        start = time.perf_counter()
        index.knn_query(queries, NEIGHBOURS, num_threads=1)
        rounds.append(1000 * (time.perf_counter() - start) / len(queries))
    return {"buildSeconds": build_seconds, "width": width, "recall": recall, "milliseconds": float(np.median(rounds))}


def main(action: str, name: str, *numbers: str) -> object:
    folder, [first, *rest] = Path(name), [int(number) for number in numbers]
    if action == "measure":
        return measure(folder, first, *rest)
    total = QUERIES + first + first // 2
    write(folder, embedded(total) if action == "embedded" else clustered(total, *rest), first)
    return None


print(json.dumps(main(*sys.argv[1:])))
