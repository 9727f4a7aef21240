"""LangChain's own graph class, so that the queries are the ones that it sends."""

import pytest
from langchain_core.documents import Document
from langchain_memgraph.graphs import memgraph
from langchain_memgraph.graphs.graph_document import GraphDocument, Node, Relationship
from langchain_memgraph.graphs.memgraph import MemgraphLangChain
from langchain_memgraph.tools import RunNodeSchemaTool
from stand_ins import DIMENSIONS, TEXTS, embed

# The package leaves this class incomplete, since it imports Document only for type checkers.
GraphDocument.model_rebuild()

ADA = Node(id="Ada", type="Person", properties={"born": 1815, "titled": True})
ENGINE = Node(id="Analytical Engine", type="Machine")


@pytest.fixture
def graph(port):
    graph = MemgraphLangChain(f"bolt://127.0.0.1:{port}", "", "", refresh_schema=True)
    yield graph
    graph.close()


@pytest.mark.parametrize("base_label", [False, True])
def test_import_is_idempotent(graph, base_label):
    assert graph.get_schema == ""
    document = GraphDocument(
        nodes=[ADA, ENGINE],
        relationships=[Relationship(source=ADA, target=ENGINE, type="PROGRAMMED")],
        source=Document(page_content="Ada programmed the engine.", metadata={"page": 1}),
    )
    for _ in range(2):
        graph.add_graph_documents([document], include_source=True, baseEntityLabel=base_label)
    assert graph.query("MATCH (a)-[r]->(b) RETURN a.page AS page, type(r) AS type, b.id AS id ORDER BY type") == [
        {"page": 1, "type": "MENTIONS", "id": "Ada"},
        {"page": None, "type": "PROGRAMMED", "id": "Analytical Engine"},
    ]
    assert "- born: integer" in graph.get_schema
    assert "-[:PROGRAMMED]->" in graph.get_schema


def test_both_ways_to_the_schema_agree(graph, monkeypatch):
    graph.query("CREATE (:Person {name: 'Ada'})-[:KNOWS {since: 1833}]->(:Person {name: 'Bo'})-[:OWNS]->(:Cat)")

    def schema_lines():
        graph.refresh_schema()
        return sorted(graph.get_schema.splitlines())

    with monkeypatch.context() as patch:
        patch.delattr(memgraph, "NODE_PROPERTIES_QUERY")
        shown = schema_lines()
    assert {"(:Person)-[:KNOWS]->(:Person)", "    - since: integer", "- labels: (:Cat)"} <= set(shown)
    # A failure sends it to its other queries.
    monkeypatch.setattr(memgraph, "SCHEMA_QUERY", "SHOW NOTHING")
    assert schema_lines() == shown


def test_schema_tool(graph):
    graph.query("CREATE (:Person {name: 'Ada'})-[:OWNS]->(:Cat)")
    answer = str(RunNodeSchemaTool(db=graph).invoke({"node_labels": ["Person"]}))
    assert "name" in answer and "OWNS" in answer


def test_secured_login(secured):
    url = f"bolt+ssc://127.0.0.1:{secured.port}"
    graph = MemgraphLangChain(url, secured.user, secured.password)
    assert graph.query("SHOW CURRENT USER") == [{"user": secured.user}]
    graph.close()
    with pytest.raises(ValueError, match="Authentication failed"):
        MemgraphLangChain(url, secured.user, "wrong")


def test_searches(graph):
    graph.query(f'CREATE VECTOR INDEX chunks ON :Document(embedding) WITH CONFIG {{"dimension": {DIMENSIONS}}}')
    graph.query("CREATE TEXT INDEX words ON :Document")
    for text in TEXTS:
        source = Document(page_content=text, metadata={"embedding": embed(text)})
        graph.add_graph_documents([GraphDocument(nodes=[ADA], relationships=[], source=source)], include_source=True)
    found = "YIELD node RETURN node.content AS text, node.embedding AS vector"
    expected = [{"text": TEXTS[1], "vector": embed(TEXTS[1])}]
    assert graph.query(f"CALL vector_search.search('chunks', 1, $v) {found}", {"v": embed("Radium")}) == expected
    assert graph.query(f"CALL text_search.search_all('words', 'radium') {found}") == expected
