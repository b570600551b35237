"""en-encoder is not trained here: it is made from the wordllama package, and scored on STS-B."""

from pathlib import Path

from app.nlp.algorithm import Params
from app.nlp.similarity.static_encoder import STATIC
from models.recipe import Recipe


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="English text vectors: the mean of 256-dimensional wordllama subword vectors.",
        license="MIT; the vectors derive from the token embeddings of Llama 2 70B and other models",
        algorithm=STATIC,
        params=Params(),
    )
