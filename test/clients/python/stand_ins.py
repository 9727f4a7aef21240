"""Texts, and deterministic stand-ins for what a language model and an embedder would make of them."""

import math
import re
import zlib

FACTS = {
    "Ada programmed the Engine in London.": ("Ada", "PROGRAMMED", "Engine"),
    "Curie discovered Radium in Paris.": ("Curie", "DISCOVERED", "Radium"),
    "Ada admired Curie from afar.": ("Ada", "ADMIRED", "Curie"),
}
TEXTS = list(FACTS)
DIMENSIONS = 1536


def embed(text: str, dimensions: int = DIMENSIONS) -> list[float]:
    """Counts words, so texts that share some are near each other."""
    vector = [0.001] * dimensions
    for word in re.findall(r"[a-z]+", text.lower()):
        vector[zlib.crc32(word.encode()) % dimensions] += 1.0
    length = math.hypot(*vector)
    return [component / length for component in vector]


def facts_in(prompt: str) -> list[tuple[str, str, str]]:
    return [fact for text, fact in FACTS.items() if text in prompt]
