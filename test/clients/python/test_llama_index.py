"""LlamaIndex's graph stores for both dialects, and its vector store for Neo4j."""

import pytest
from llama_index.core import Document, PropertyGraphIndex, StorageContext, VectorStoreIndex
from llama_index.core.embeddings import BaseEmbedding
from llama_index.core.indices.property_graph import SimpleLLMPathExtractor, VectorContextRetriever
from llama_index.core.llms import CompletionResponse, MockLLM
from llama_index.core.vector_stores import ExactMatchFilter, MetadataFilters, VectorStoreQuery
from llama_index.graph_stores.memgraph import MemgraphGraphStore, MemgraphPropertyGraphStore
from llama_index.graph_stores.neo4j import Neo4jGraphStore, Neo4jPropertyGraphStore
from llama_index.vector_stores.neo4jvector import Neo4jVectorStore
from stand_ins import DIMENSIONS, TEXTS, embed, facts_in


class Embedder(BaseEmbedding):
    def _get_text_embedding(self, text):
        return embed(text)

    def _get_query_embedding(self, query):
        return embed(query)

    async def _aget_query_embedding(self, query):
        return embed(query)


class Extractor(MockLLM):
    def complete(self, prompt, formatted=False, **kwargs):
        return CompletionResponse(text="\n".join(f"({', '.join(fact)})" for fact in facts_in(prompt)))


def documents():
    return [Document(text=text, id_=f"doc{page}", metadata={"page": page}) for page, text in enumerate(TEXTS)]


@pytest.mark.parametrize("kind", [MemgraphPropertyGraphStore, Neo4jPropertyGraphStore])
def test_property_graph(url, kind):
    store = kind(username="any", password="any", url=url, enhanced_schema=True)
    extractors = [SimpleLLMPathExtractor(llm=Extractor())]
    PropertyGraphIndex.from_documents(
        documents(), llm=Extractor(), embed_model=Embedder(), kg_extractors=extractors, property_graph_store=store
    )
    assert store._supports_vector_index
    nodes, scores = store.vector_query(VectorStoreQuery(query_embedding=embed("Radium"), similarity_top_k=2))
    assert nodes[0].name == "Radium" and scores[0] > scores[1]
    retriever = VectorContextRetriever(store, embed_model=Embedder(), similarity_top_k=1, include_text=False)
    assert [hit.text for hit in retriever.retrieve("Radium")] == ["Curie -> Discovered -> Radium"]
    assert {target.name for _, _, target in store.get_triplets(entity_names=["Ada"])} == {"Engine", "Curie"}
    assert "Discovered" in store.get_schema_str(refresh=True)

    again = kind(username="any", password="any", url=url)
    again.delete(entity_names=["Radium"])
    nodes, _ = again.vector_query(VectorStoreQuery(query_embedding=embed("Radium"), similarity_top_k=9))
    assert {node.name for node in nodes} == {"Ada", "Engine", "Curie"}


@pytest.mark.parametrize("kind", [MemgraphGraphStore, Neo4jGraphStore])
def test_triplets(url, kind):
    store = kind(username="any", password="any", url=url)
    store.upsert_triplet("ada", "admired", "curie")
    assert store.get("ada") == [["ADMIRED", "curie"]]
    assert "curie" in str(store.get_rel_map(["ada"]))
    assert "ADMIRED" in store.get_schema(refresh=True)


def test_vector_store(url):
    def open_store(hybrid):
        return Neo4jVectorStore("any", "any", url, DIMENSIONS, hybrid_search=hybrid)

    def search(store, text, **options):
        return [
            hit.text
            for hit in VectorStoreIndex.from_vector_store(store, Embedder()).as_retriever(**options).retrieve(text)
        ]

    context = StorageContext.from_defaults(vector_store=open_store(True))
    VectorStoreIndex.from_documents(documents(), storage_context=context, embed_model=Embedder())
    assert search(open_store(True), "Who discovered Radium?", similarity_top_k=1) == [TEXTS[1]]
    store = open_store(False)
    assert search(store, "Radium", filters=MetadataFilters(filters=[ExactMatchFilter(key="page", value=2)])) == [
        TEXTS[2]
    ]
    store.delete("doc1")
    assert set(search(store, "Radium", similarity_top_k=5)) == {TEXTS[0], TEXTS[2]}
