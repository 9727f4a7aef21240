"""neo4j-graphrag's pipeline from text to graph, and its retrievers."""

import asyncio
import json

from neo4j_graphrag import indexes, retrievers
from neo4j_graphrag.embeddings import Embedder
from neo4j_graphrag.experimental.pipeline.kg_builder import SimpleKGPipeline
from neo4j_graphrag.llm import LLMInterface, LLMResponse
from neo4j_graphrag.schema import get_schema
from stand_ins import DIMENSIONS, TEXTS, embed, facts_in


class Words(Embedder):
    def embed_query(self, text):
        return embed(text)


class Extractor(LLMInterface):
    def invoke(self, input, *args, **kwargs):
        [(subject, verb, target)] = facts_in(str(input))
        nodes = [{"id": name, "label": "Thing", "properties": {"name": name}} for name in (subject, target)]
        fact = {"type": verb, "start_node_id": subject, "end_node_id": target, "properties": {}}
        return LLMResponse(content=json.dumps({"nodes": nodes, "relationships": [fact]}))

    async def ainvoke(self, input, *args, **kwargs):
        return self.invoke(input)


def test_pipeline_and_retrievers(driver):
    pipeline = SimpleKGPipeline(Extractor("stand-in"), driver, Words(), schema="FREE", from_file=False)
    for text in TEXTS:
        asyncio.run(pipeline.run_async(text=text))
    names = driver.execute_query("MATCH (n:Thing) RETURN n.name ORDER BY n.name").records
    assert [name for (name,) in names] == ["Ada", "Curie", "Engine", "Radium"], "Each entity is resolved to one node"
    assert "(:Thing)-[:ADMIRED]->(:Thing)" in get_schema(driver, is_enhanced=True)

    indexes.create_vector_index(driver, "chunks", "Chunk", "embedding", DIMENSIONS, "cosine")
    indexes.create_fulltext_index(driver, "words", "Chunk", ["text"])
    info = indexes.retrieve_vector_index_info(driver, "chunks", "Chunk", "embedding")
    assert info["options"]["indexConfig"]["vector.dimensions"] == DIMENSIONS

    def best(retriever, **options):
        return retriever.search(query_text="discovered Radium", top_k=1, **options).items[0].content

    by_vector = retrievers.VectorRetriever(driver, "chunks", Words(), return_properties=["text"])
    assert TEXTS[1] in best(by_vector)
    assert TEXTS[0] in best(by_vector, filters={"text": {"$like": "London"}})
    hybrid = retrievers.HybridRetriever(driver, "chunks", "words", Words(), return_properties=["text"])
    assert TEXTS[1] in best(hybrid) and TEXTS[1] in best(hybrid, ranker="linear", alpha=0.3)
    around = "MATCH (node)<-[:FROM_CHUNK]-(thing) RETURN thing.name AS name ORDER BY name"
    assert "Curie" in best(retrievers.VectorCypherRetriever(driver, "chunks", around, Words()))

    [(chunk,)] = driver.execute_query("MATCH (c:Chunk {text: $text}) RETURN elementId(c)", text=TEXTS[1]).records
    indexes.upsert_vectors(driver, [chunk], "embedding", [embed("something else")])
    assert TEXTS[1] in by_vector.search(query_text="something else", top_k=1).items[0].content
    indexes.drop_index_if_exists(driver, "chunks")
    assert indexes.retrieve_vector_index_info(driver, "chunks", "Chunk", "embedding") is None
