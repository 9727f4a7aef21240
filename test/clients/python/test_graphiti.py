"""Graphiti, from episodes to searches and communities."""

import asyncio
from datetime import UTC, datetime

from graphiti_core import Graphiti
from graphiti_core.cross_encoder.client import CrossEncoderClient
from graphiti_core.embedder import EmbedderClient
from graphiti_core.llm_client import LLMClient
from graphiti_core.nodes import EntityNode
from graphiti_core.search.search_config_recipes import COMBINED_HYBRID_SEARCH_CROSS_ENCODER
from stand_ins import FACTS, TEXTS, embed


class Embedder(EmbedderClient):
    async def create(self, input_data):
        return embed(input_data if isinstance(input_data, str) else input_data[0])

    async def create_batch(self, input_data_list):
        return [embed(text) for text in input_data_list]


class Ranker(CrossEncoderClient):
    async def rank(self, query, passages):
        return [(passage, float(query in passage)) for passage in sorted(passages, key=lambda text: query not in text)]


class Extractor(LLMClient):
    """Answers by the form that is asked for, about the text that is being added."""

    text = TEXTS[0]

    async def _generate_response(self, messages, response_model=None, *args, **kwargs):
        subject, verb, target = FACTS[self.text]
        fact = {"source_entity_name": subject, "target_entity_name": target, "relation_type": verb, "fact": self.text}
        answers = {
            "extracted_entities": [{"name": name, "entity_type_id": 0} for name in (subject, target)],
            "edges": [fact],
            "summary": self.text,
            "description": self.text,
            "valid_at": None,
            "invalid_at": None,
        }
        return {field: answers.get(field, []) for field in response_model.model_fields}


async def scenario(url):
    model = Extractor(None)
    graphiti = Graphiti(url, "any", "any", llm_client=model, embedder=Embedder(), cross_encoder=Ranker())
    await graphiti.build_indices_and_constraints()
    added = []
    for day, model.text in enumerate(TEXTS):
        time = datetime(2024, 1, 1 + day, tzinfo=UTC)
        added.append(await graphiti.add_episode(f"day {day}", model.text, "notes", time, group_id="my-notes"))

    entities = await EntityNode.get_by_group_ids(graphiti.driver, ["my-notes"])
    assert sorted(entity.name for entity in entities) == ["Ada", "Curie", "Engine", "Radium"]
    await entities[0].load_name_embedding(graphiti.driver)
    assert entities[0].name_embedding == embed(entities[0].name)
    assert (await graphiti.search("Who discovered Radium? (a+b)", group_ids=["my-notes"]))[0].fact == TEXTS[1]
    assert await graphiti.search("Radium", group_ids=["other"]) == []
    assert len(await graphiti.search("Ada", center_node_uuid=entities[0].uuid)) == 2

    communities, _ = await graphiti.build_communities(["my-notes"])
    assert communities
    found = await graphiti.search_("Radium", COMBINED_HYBRID_SEARCH_CROSS_ENCODER)
    assert (found.nodes[0].name, found.episodes[0].content) == ("Radium", TEXTS[1])
    await graphiti.remove_episode(added[1].episode.uuid)
    assert await graphiti.search("Radium") == []
    await graphiti.close()


def test_graphiti(url):
    asyncio.run(scenario(url))
