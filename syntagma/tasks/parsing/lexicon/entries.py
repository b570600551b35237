"""The rows from which a lexicon is made, and the features that tell a word's forms apart."""

from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from pydantic import Field

from syntagma.core.corpus import Corpus, DatasetKind
from syntagma.core.kinds import JsonRow, Kind

Upos = Literal[
    "ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM",
    "PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X",
]  # fmt: skip


class WordForm(JsonRow):
    form: str = Field(min_length=1, max_length=200)
    lemma: str = Field(min_length=1, max_length=200)
    upos: Upos
    feats: str = Field(
        "_", max_length=500, pattern=r"^(_?|[^|=\s]+=[^|=\s]+(\|[^|=\s]+=[^|=\s]+)*)$"
    )
    deprel: str = Field("_", max_length=100)  # the row holds only for a word with this relation
    common: bool = False  # an unlisted word that is one slip from it is read as this word


WORD_FORMS = Kind(
    "word_forms", WordForm, text=lambda row: row.form, labels=lambda row: [row.upos]
).declare()

LEXICON_KINDS = (WORD_FORMS, DatasetKind.TREEBANK)


class Entry(NamedTuple):
    form: str
    lemma: str
    upos: str
    feats: str
    deprel: str


def entries_by_row(corpus: Corpus[Any]) -> Iterator[list[Entry]]:
    """A word form is one entry, and a sentence has one for each word that has a lemma."""
    for row in corpus.rows:
        if isinstance(row, WordForm):
            yield [Entry(row.form, row.lemma, row.upos, row.feats or "_", row.deprel or "_")]
        else:
            words = (word for word in row.words if word.lemma != "_")
            yield [Entry(word.form, word.lemma, word.upos, word.feats, "_") for word in words]


def agreement(listed: str, tagged: str) -> int:
    """How many of the listed features the tagged word has, less how many it lacks.

    So a form that is listed without features wins unless the tag speaks for another.
    `VerbForm=Ger,Part` agrees with either value.
    """
    values = _features(tagged)
    return sum(
        1 if own & values.get(name, set()) else -1 for name, own in _features(listed).items()
    )


def _features(feats: str) -> dict[str, set[str]]:
    pairs = (feature.partition("=") for feature in feats.split("|"))
    return {name: set(values.split(",")) for name, _, values in pairs if values}
