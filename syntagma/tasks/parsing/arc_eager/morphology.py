"""XPOS, features and lemma by look-up: the commonest for a word, or its ending, with its UPOS."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Self

from pydantic import BaseModel, model_validator

from syntagma.core.corpus import Word
from syntagma.tasks.parsing.lemma_rules import LemmaRule
from syntagma.tasks.parsing.lexicon.model import Lexicon
from syntagma.tasks.parsing.parser import Tag
from syntagma.text.normalize import normalize

_LONGEST_ENDING = 4
_UNCHANGED = LemmaRule("keep", "", "")


class Morphology(BaseModel):
    analyses: list[tuple[Tag, LemmaRule]]
    by_key: dict[str, int]

    @model_validator(mode="after")
    def _keys_have_analyses(self) -> Self:
        if not all(0 <= number < len(self.analyses) for number in self.by_key.values()):
            raise ValueError("a word points past the list of analyses")
        return self

    @classmethod
    def learn(cls, words: Iterable[Word]) -> Self:
        numbers: dict[tuple[Tag, LemmaRule], int] = {}
        votes: defaultdict[str, Counter[int]] = defaultdict(Counter)
        kinds = Counter(
            (word.form, word.lemma, Tag(word.upos, word.xpos, word.feats)) for word in words
        )
        for (form, lemma, tag), count in kinds.items():
            rule = _UNCHANGED if lemma == "_" else LemmaRule.between(form, lemma)
            number = numbers.setdefault((tag, rule), len(numbers))
            whole, *endings = _keys(normalize(form), tag.upos)
            votes[whole][number] += count
            for ending in endings:  # one vote for each spelling, as new words resemble rare ones
                votes[ending][number] += 1
        by_key = {key: counts.most_common(1)[0][0] for key, counts in votes.items()}
        return cls(analyses=list(numbers), by_key=by_key)

    def analyse(
        self, word: str, upos: str, deprel: str = "_", lexicon: Lexicon | None = None
    ) -> tuple[Tag, str]:
        """The whole tag, and the lemma."""
        word = normalize(word)
        tag, lemma = Tag(upos, "_", "_"), word
        for key in _keys(word, upos):
            if key in self.by_key:
                tag, rule = self.analyses[self.by_key[key]]
                lemma = rule.apply(word)
                break
        if lexicon is None or next(_keys(word, upos)) in self.by_key:
            return tag, lemma
        return tag, lexicon.lemma(word, tag, lemma, deprel)


def _keys(word: str, upos: str) -> Iterator[str]:
    yield f"{upos} ={word}"
    for size in range(min(_LONGEST_ENDING, len(word)), -1, -1):
        yield f"{upos} -{word[len(word) - size :].lower()}"
