"""neomodel's models, with their indexes and searches."""

import neomodel as nm
import pytest
from neomodel.semantic_filters import FulltextFilter, VectorFilter
from stand_ins import DIMENSIONS, TEXTS, embed


class Cites(nm.StructuredRel):
    page = nm.IntegerProperty(index=True)


class Note(nm.StructuredNode):
    key = nm.StringProperty(unique_index=True)
    year = nm.IntegerProperty(index=True)
    text = nm.StringProperty(fulltext_index=nm.FulltextIndex(analyzer="english"))
    embedding = nm.ArrayProperty(nm.FloatProperty(), vector_index=nm.VectorIndex(dimensions=DIMENSIONS))
    cites = nm.RelationshipTo("Note", "CITES", model=Cites)


def connect(port):
    nm.db.set_connection(url=f"bolt://any:any@127.0.0.1:{port}")
    nm.db.install_labels(Note)


def test_store_and_search(port):
    connect(port)
    notes = [Note(key=f"n{i}", year=1900 + i, text=text, embedding=embed(text)).save() for i, text in enumerate(TEXTS)]
    notes[2].cites.connect(notes[0], {"page": 4})
    with pytest.raises(nm.UniqueProperty):
        Note(key="n0").save()

    assert Note.nodes.get(key="n1").embedding == embed(TEXTS[1])
    assert [note.key for note in Note.nodes.filter(year__gt=1900).order_by("-year")] == ["n2", "n1"]
    assert [note.key for note in notes[2].cites.match(page=4)] == ["n0"]
    nearest = VectorFilter(topk=1, vector_attribute_name="embedding", candidate_vector=embed("Radium"))
    assert [note.key for note, _ in Note.nodes.filter(vector_filter=nearest).all()] == ["n1"]
    stemmed = FulltextFilter(topk=5, fulltext_attribute_name="text", query_string="discovering")
    assert [note.key for note, _ in Note.nodes.filter(fulltext_filter=stemmed).all()] == ["n1"]
    notes[1].delete()
    assert Note.nodes.filter(fulltext_filter=stemmed).all() == []


def test_listing_and_removing_the_schema(port):
    connect(port)
    assert {index["type"] for index in nm.db.list_indexes()} == {"RANGE", "FULLTEXT", "VECTOR"}
    nm.db.remove_all_labels()
    assert nm.db.list_indexes() == nm.db.list_constraints() == []
