"""Lemmas: from the treebank for a word seen with its tag, and else by the network's rule."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from syntagma.core.arrays import Array
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import TreebankSentence
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.parsing.biaffine.inventory import Inventory
from syntagma.tasks.parsing.parser import Tag
from syntagma.text.normalize import normalize


class Lemmatizer:
    def __init__(self, artifact: Artifact, inventory: Inventory) -> None:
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
        self._rules = inventory.lemma_rules

    def __call__(
        self, words: Sequence[str], tags: Sequence[int], rules: Sequence[int]
    ) -> list[str]:
        known = self._known
        return [
            known[tag].get(word) or self._guess(normalize(word), tag, rule)
            for word, tag, rule in zip(words, tags, rules, strict=True)
        ]

    def _guess(self, word: str, tag: int, rule: int) -> str:
        return self._known[tag].get(word) or self._rules[rule].apply(word)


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
