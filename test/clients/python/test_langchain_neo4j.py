"""langchain-neo4j's graph, vector store, question chain and chat history."""

from langchain_core.documents import Document
from langchain_core.embeddings import Embeddings
from langchain_core.language_models import FakeListLLM
from langchain_neo4j import GraphCypherQAChain, Neo4jChatMessageHistory, Neo4jGraph, Neo4jVector
from langchain_neo4j.graphs.graph_document import GraphDocument, Node, Relationship
from stand_ins import FACTS, TEXTS, embed


class Embedder(Embeddings):
    def embed_documents(self, texts):
        return [embed(text) for text in texts]

    def embed_query(self, text):
        return embed(text)


def login(url):
    return {"url": url, "username": "any", "password": "any"}


def fill(graph, **options):
    for text, (subject, verb, target) in FACTS.items():
        nodes = [Node(id=name, type="Thing", properties={"about": name.lower()}) for name in (subject, target)]
        fact = Relationship(source=nodes[0], target=nodes[1], type=verb, properties={"text": text})
        document = GraphDocument(nodes=nodes, relationships=[fact], source=Document(text))
        graph.add_graph_documents([document], include_source=True, **options)


def test_graph(url):
    graph = Neo4jGraph(**login(url), enhanced_schema=True)
    for base_label in (True, True, False):
        fill(graph, baseEntityLabel=base_label)
    graph.refresh_schema()
    assert "(:Thing)-[:DISCOVERED]->(:Thing)" in graph.schema and "`about`: STRING" in graph.schema
    model = FakeListLLM(responses=["MATCH (a)-[:DISCOVERED]->(b) RETURN a.id AS who"])
    chain = GraphCypherQAChain.from_llm(
        model, graph=graph, return_direct=True, validate_cypher=True, allow_dangerous_requests=True
    )
    assert chain.invoke("Who discovered something?")["result"] == [{"who": "Curie"}]


def test_vector_store(url):
    pages = [{"page": page} for page in range(len(TEXTS))]
    hybrid = Neo4jVector.from_texts(TEXTS, Embedder(), pages, search_type="hybrid", **login(url))
    [(best, score)] = hybrid.similarity_search_with_score("Who discovered Radium? (a+b)", k=1)
    assert (best.page_content, best.metadata["page"], score) == (TEXTS[1], 1, 1.0)
    store = Neo4jVector.from_existing_index(Embedder(), "vector", **login(url))
    assert [hit.page_content for hit in store.similarity_search("Radium", filter={"page": {"$gt": 1}})] == [TEXTS[2]]
    assert len(store.max_marginal_relevance_search("Ada", k=2)) == 2
    fresh = Neo4jVector.from_texts(["Only this."], Embedder(), pre_delete_collection=True, **login(url))
    assert [hit.page_content for hit in fresh.similarity_search("Radium")] == ["Only this."]


def test_existing_graph(url):
    graph = Neo4jGraph(**login(url))
    fill(graph)
    things = Neo4jVector.from_existing_graph(Embedder(), "Thing", "embedding", ["about"], **login(url))
    assert things.similarity_search("radium", k=1)[0].page_content.strip() == "about: radium"
    graph.query("MATCH ()-[r:ADMIRED]->() SET r.embedding = $vector", {"vector": embed(TEXTS[2])})
    graph.query(
        "CREATE VECTOR INDEX facts FOR ()-[r:ADMIRED]-() ON r.embedding OPTIONS {indexConfig: {`vector.dimensions`: 1536}}"
    )
    facts = Neo4jVector.from_existing_relationship_index(Embedder(), "facts", **login(url))
    assert [hit.page_content for hit in facts.similarity_search("Ada")] == [TEXTS[2]]


def test_chat_history(url):
    history = Neo4jChatMessageHistory("one", **login(url))
    history.add_user_message("Hello")
    history.add_ai_message("Hi")
    assert [message.content for message in history.messages] == ["Hello", "Hi"]
    history.clear()
    assert history.messages == []
