"""en-relations: KnowledgeNet, two corpora mapped onto its types, and model-written templates."""

from importlib import import_module
from pathlib import Path

from models.public_data import unseen
from models.recipe import Recipe
from syntagma.core.corpus import Corpus
from syntagma.formats.reader import read_corpus
from syntagma.tasks.relations.rows import RELATIONS, RelationRow
from syntagma.tasks.relations.transformer.algorithm import TRANSFORMER, RelationTransformerParams

corpora = import_module("models.en-relations.corpora")
renaming = import_module("models.en-relations.renaming")
written = import_module("models.en-relations.written")

_RENAMINGS = 5
_FILLINGS = 16


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="Fifteen types of fact about people and organisations, from English text.",
        license="CC BY-SA 4.0, with corpora that state no terms; it runs on en-transformer",
        algorithm=TRANSFORMER,
        params=RelationTransformerParams(
            rank=24, epochs=1, learning_rate=1.5e-3, parser=None, unjudged_weight=0.03
        ),
        train=Corpus(RELATIONS, unseen(data, training_rows(data))),
        dev=read_corpus(data / "relations/knowledgenet/dev.jsonl.gz", RELATIONS),
    )


def training_rows(data: Path) -> list[RelationRow]:
    """One pass reads KnowledgeNet many times, mostly with other names in it."""
    main = corpora.knowledgenet(data)
    stock = renaming.stock_of_names(main)
    rows = [*main, *main, *corpora.redocred(data), *corpora.conll04(data)]
    for seed in range(_RENAMINGS):
        rows += renaming.renamed(main, stock, seed)
    return [*rows, *corpora.plain_text(data), *written.written_rows(stock, _FILLINGS)]
