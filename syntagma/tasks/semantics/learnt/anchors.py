"""The places in a question that a piece of its formula can be anchored to, and their features."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from syntagma.core.work import checked
from syntagma.tasks.semantics.knowledge.base import KnowledgeBase
from syntagma.tasks.semantics.logic.terms import Individual
from syntagma.tasks.semantics.words import forms_of, number_in
from syntagma.text.stemming import SNOWBALL, stem_words

DISTANCES = 10  # from -4 to 4 words, and one more for a piece without an anchor
MAX_NAMESAKES = 8
_MAX_NAME_WORDS = 10
_MAX_MENTIONS = 100
_MAX_KINDS = 12


class Mention(NamedTuple):
    start: int
    end: int
    value: Individual


class Names:
    """Finds the knowledge base's individuals in a question, by the stems of their names."""

    def __init__(self, knowledge: KnowledgeBase) -> None:
        self._kinds: dict[Individual, dict[str, None]] = {}
        for (name, arity), rows in knowledge.facts.rows.items():
            places = [f"{name}/{arity} {position}" for position in range(arity)]
            for row in checked(rows):
                for place, individual in zip(places, row, strict=True):
                    self._kinds.setdefault(individual, {})[place] = None
        named = [
            (forms_of(name), individual)
            for individual in checked(knowledge.world.individuals)
            if isinstance(individual, str)
            for name in knowledge.names_of(individual)
        ]
        vocabulary = list({form for forms, _ in named for form in forms})
        stem_of = dict(zip(vocabulary, stem_words(vocabulary, SNOWBALL), strict=True))
        self._by_form: dict[tuple[str, ...], dict[Individual, None]] = {}
        self._by_stem: dict[tuple[str, ...], dict[Individual, None]] = {}
        for forms, individual in named:
            self._by_form.setdefault(forms, {})[individual] = None
            self._by_stem.setdefault(tuple(map(stem_of.__getitem__, forms)), {})[individual] = None

    def mentions(self, forms: tuple[str, ...], stems: tuple[str, ...]) -> Iterator[Mention]:
        for start, form in enumerate(forms):
            if (number := number_in(form)) is not None:
                yield Mention(start, start + 1, number)
            for end in range(start + 1, min(start + _MAX_NAME_WORDS, len(forms)) + 1):
                found = self._by_form.get(forms[start:end]) or self._by_stem.get(stems[start:end])
                values = zip(found or (), range(MAX_NAMESAKES), strict=False)
                yield from (Mention(start, end, value) for value, _ in values)

    def kinds(self, value: Individual) -> list[str]:
        """The columns that hold it. They let a name that training never saw act as others did."""
        return (
            list(self._kinds.get(value, ()))[:_MAX_KINDS] if isinstance(value, str) else ["number"]
        )


class Anchors:
    """Anchor 0 is no word at all. The words follow, and then the mentions of names."""

    def __init__(self, forms: tuple[str, ...], names: Names) -> None:
        self.stems = tuple(stem_words(forms, SNOWBALL))
        self.mentions = list(names.mentions(forms, self.stems))[:_MAX_MENTIONS]
        self.first_mention = 1 + len(forms)
        self.named = {at for mention in self.mentions for at in range(mention.start, mention.end)}
        context = ["<name>" if at in self.named else stem for at, stem in enumerate(self.stems)]
        self._context = [*context, "<edge>"]  # also serves as index -1
        self.shared_features = [f"has {word}" for word in dict.fromkeys(context)]
        self.features = [
            ["nothing"],
            *(self._of_word(at, form) for at, form in enumerate(forms)),
            *(self._of_mention(mention, names) for mention in self.mentions),
        ]

        words = ((at, at + 1) for at in range(len(forms)))
        starts, ends = np.array([(0, 0), *words, *(m[:2] for m in self.mentions)]).T
        self.overlap = (starts[:, None] < ends) & (ends[:, None] > starts)  # [anchors, anchors]
        # From a parent's anchor to its child's. Anchor 0, as a parent, is the question's start.
        after, before = starts - ends[:, None] + 1, ends - starts[:, None] - 1
        self.distance = np.where(after > 0, after, np.minimum(before, 0)).clip(-4, 4) + 4
        self.distance[:, 0] = DISTANCES - 1

    def value_at(self, anchor: int) -> Individual:
        return self.mentions[anchor - self.first_mention].value

    def _of_word(self, at: int, form: str) -> list[str]:
        stem, before, after = self.stems[at], self._context[at - 1], self._context[at + 1]
        return [
            "in a name" if at in self.named else "a word",
            word_feature(stem),
            f"ending {form[-3:]}",
            f"after {before}",
            f"before {after}",
            f"{stem} after {before}",
            f"{stem} before {after}",
        ]

    def _of_mention(self, mention: Mention, names: Names) -> list[str]:
        start, end, value = mention
        kinds = names.kinds(value)
        is_part = any(
            other.start <= start and end <= other.end and other.end - other.start > end - start
            for other in self.mentions
        )
        return [
            "part of a name" if is_part else "a name",
            f"name after {self._context[start - 1]}",
            f"name before {self._context[end]}",
            f"kinds {' '.join(kinds)}",
            *(f"kind {kind}" for kind in kinds),
        ]


def word_feature(stem: str) -> str:
    return f"word {stem}"
