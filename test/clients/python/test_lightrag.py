"""LightRAG with each of its two back ends for Bolt."""

import asyncio
import logging

import numpy as np
import pytest
from lightrag import LightRAG, QueryParam
from lightrag.utils import EmbeddingFunc, Tokenizer
from stand_ins import DIMENSIONS, TEXTS, embed, facts_in


class Characters:
    def encode(self, text):
        return [ord(character) for character in text]

    def decode(self, tokens):
        return "".join(map(chr, tokens))


async def embed_all(texts, **options):
    return np.array([embed(text) for text in texts])


async def extract(prompt, system_prompt=None, **options):
    rows = []
    for subject, verb, target in facts_in(f"{system_prompt} {prompt}"):
        rows += [["entity", name, "concept", f"About {name}."] for name in (subject, target)]
        rows.append(["relation", subject, target, verb, f"{subject} {verb.lower()} {target}."])
    return "\n".join(["<|#|>".join(row) for row in rows] + ["<|COMPLETE|>"])


async def scenario(storage, folder):
    rag = LightRAG(
        working_dir=str(folder),
        workspace=storage.lower(),
        graph_storage=storage,
        llm_model_func=extract,
        embedding_func=EmbeddingFunc(embedding_dim=DIMENSIONS, func=embed_all),
        tokenizer=Tokenizer("characters", Characters()),
    )
    await rag.initialize_storages()
    await rag.ainsert(TEXTS, ids=["one", "two", "three"])
    graph = rag.chunk_entity_relation_graph
    assert await graph.get_all_labels() == ["Ada", "Curie", "Engine", "Radium"]
    assert set(await graph.get_popular_labels(2)) == {"Ada", "Curie"}
    assert await graph.search_labels("radi") == ["Radium"]
    question = QueryParam(mode="hybrid", only_need_context=True, ll_keywords=["Radium"], hl_keywords=["discovered"])
    assert "Curie discovered Radium." in await rag.aquery("Who discovered Radium?", question)

    near = await rag.get_knowledge_graph("Engine", max_depth=2)
    assert ({node.properties["entity_id"] for node in near.nodes}, len(near.edges)) == ({"Engine", "Ada", "Curie"}, 2)
    assert len((await rag.get_knowledge_graph("*")).edges) == 3
    await graph.upsert_node("图数据库", {"entity_id": "图数据库", "entity_type": "concept"})
    assert await graph.search_labels("数据") == ["图数据库"]
    await rag.adelete_by_doc_id("two")
    assert not await graph.has_node("Radium")
    await rag.finalize_storages()


@pytest.mark.parametrize(("storage", "prefix"), [("Neo4JStorage", "NEO4J"), ("MemgraphStorage", "MEMGRAPH")])
def test_lightrag(url, storage, prefix, tmp_path, monkeypatch, caplog):
    for name, value in {"URI": url, "USERNAME": "any", "PASSWORD": "any"}.items():
        monkeypatch.setenv(f"{prefix}_{name}", value)
    monkeypatch.setattr(logging.getLogger("lightrag"), "propagate", True)
    asyncio.run(scenario(storage, tmp_path))
    # It falls back to slower queries when one fails, and says so only in its log.
    assert [message for message in caplog.messages if "ClientError" in message] == []
