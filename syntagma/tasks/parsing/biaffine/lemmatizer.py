"""Lemmas: the treebank's for a word seen with its tag, else the lexicon's or the network's."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import TreebankSentence
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.bilstm.word_features import LONGEST_WORD
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.lexicon.model import Lexicon, is_name
from syntagma.tasks.parsing.parser import Tag
from syntagma.text.normalize import normalize

_CACHED_WORDS = 10_000


class Lemmatizer:
    def __init__(
        self, artifact: Artifact, inventory: Inventory, lexicon: Lexicon | None = None
    ) -> None:
        forms, lemmas = artifact.strings("lexicon.forms"), artifact.strings("lexicon.lemmas")
        if len(forms) != len(lemmas):
            raise InvalidArtifactError(
                f"The lexicon has {len(forms)} words, but {len(lemmas)} lemmas."
            )
        classes = range(len(inventory.tags))
        tags = artifact.array("lexicon.tags", np.int32, (len(forms),), within=classes)
        self._known: list[dict[str, str]] = [{} for _ in classes]
        for form, tag, lemma in zip(forms, tags.tolist(), lemmas, strict=True):
            self._known[tag][form] = lemma
        self._rules, self._tags, self._lexicon = inventory.lemma_rules, inventory.tags, lexicon
        self._tables_by_class: defaultdict[tuple[str, str], list[dict[str, str]]] = defaultdict(
            list
        )
        if lexicon is not None:
            for own_tag, known in zip(self._tags, self._known, strict=True):
                _drop_slips(known, own_tag, lexicon)
                self._tables_by_class[own_tag.upos, own_tag.xpos].append(known)
        self._remembered = lru_cache(_CACHED_WORDS)(self._unseen)

    def __call__(
        self,
        words: Sequence[str],
        tags: Sequence[int],
        rules: Sequence[int],
        relations: Sequence[str] = (),
    ) -> list[str]:
        known, columns = self._known, (words, tags, rules, relations or ["_"] * len(words))
        return [
            known[tag].get(word)
            or (self._remembered if len(word) <= LONGEST_WORD else self._unseen)(
                word, tag, rule, relation
            )
            for word, tag, rule, relation in zip(*columns, strict=True)
        ]

    def _unseen(self, word: str, number: int, rule: int, relation: str) -> str:
        word = normalize(word)
        if lemma := self._known[number].get(word):
            return lemma
        guess, tag = self._rules[rule].apply(word), self._tags[number]
        if self._lexicon is None:
            return guess
        if not self._lexicon.lists(word, tag.upos) and (lemma := self._like(word, tag)):
            return lemma
        return self._lexicon.lemma(word, tag, guess, relation)

    def _like(self, word: str, tag: Tag) -> str | None:
        """The treebank may have the word with other features, or in lower case."""
        spellings = (word,) if is_name(tag) else (word, word.lower())
        tables = self._tables_by_class[tag.upos, tag.xpos]
        return next((known[own] for own in spellings for known in tables if own in known), None)


def _drop_slips(known: dict[str, str], tag: Tag, lexicon: Lexicon) -> None:
    """Treebanks have slips of their own: "flead" for "fled", or "Morning" for "morning"."""
    for form, lemma in list(known.items()):
        if lemma.isalpha() and lexicon.lists(form, tag.upos):
            has_capital = lemma.istitle() and not is_name(tag)
            if not lexicon.lists(lemma) or (
                has_capital and lexicon.lemma(form, tag) == lemma.lower()
            ):
                del known[form]


def lexicon_arrays(
    main: Sequence[TreebankSentence], auxiliary: Sequence[TreebankSentence], inventory: Inventory
) -> dict[str, Array]:
    """The commonest lemma of each word and tag, by the main treebank wherever it has the pair."""
    numbers = {tag: number for number, tag in enumerate(inventory.tags)}
    lexicon: dict[tuple[str, int], str] = {}
    for sentences in (auxiliary, main):
        counts: defaultdict[tuple[str, int], Counter[str]] = defaultdict(Counter)
        for word in (word for sentence in sentences for word in sentence.words):
            if word.lemma != "_":
                tag = numbers[Tag(word.upos, word.xpos, word.feats)]
                counts[normalize(word.form), tag][normalize(word.lemma)] += 1
        lexicon |= {key: lemmas.most_common(1)[0][0] for key, lemmas in counts.items()}
    keys = sorted(lexicon)
    return {
        "lexicon.forms": pack_strings(form for form, _ in keys),
        "lexicon.tags": np.array([tag for _, tag in keys], np.int32),
        "lexicon.lemmas": pack_strings(lexicon[key] for key in keys),
    }
