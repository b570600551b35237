"""en-lexicon: English word forms from WordNet and SCOWL, and some newer words."""

from importlib import import_module
from pathlib import Path

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.formats.reader import read_corpus
from syntagma.tasks.parsing.lexicon.algorithm import FORM_LIST, LexiconParams
from syntagma.tasks.parsing.lexicon.entries import WORD_FORMS

forms = import_module("models.en-lexicon.forms")


def recipe(data: Path) -> Recipe:
    return Recipe(
        description="English word forms and their lemmas, for parsers.",
        license="The permissive licences of WordNet 3.0 and SCOWL",
        algorithm=FORM_LIST,
        params=LexiconParams(thousands_separator=","),
        train=Corpus(WORD_FORMS, forms.word_forms()),
        dev=read_corpus(data / "treebanks/en_ewt/dev.conllu.gz", DatasetKind.TREEBANK),
    )
