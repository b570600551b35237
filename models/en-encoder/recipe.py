"""en-encoder is not trained here: it is made from the wordllama package, and scored on STS-B."""

from pathlib import Path

from models.recipe import Recipe
from syntagma.core.algorithm import Params
from syntagma.tasks.similarity.static_encoder import STATIC


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="English text vectors: the mean of 256-dimensional wordllama subword vectors.",
        license="MIT; the vectors derive from the token embeddings of Llama 2 70B and other models",
        algorithm=STATIC,
        params=Params(),
    )
