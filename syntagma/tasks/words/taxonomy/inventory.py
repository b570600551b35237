"""The senses that a disambiguator chooses among: a taxonomy's, the user's own, or both."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import BaseModel, Field

from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.model import Taxonomy, regular_stems
from syntagma.tasks.words.vocabulary import fold


class OwnSense(BaseModel):
    name: str
    lemma: str
    pos: PartOfSpeech
    count: int = Field(0, ge=0, lt=2**31)
    key: str | None = None
    definition: str = ""
    examples: list[str] = []


class OwnWord(BaseModel):
    """As these parts of speech, a word has these senses in place of the taxonomy's."""

    parts: list[PartOfSpeech]
    senses: list[Annotated[int, Field(ge=0)]]  # commonest first


class OwnSenses(BaseModel):
    senses: list[OwnSense] = []  # numbered after the taxonomy's
    words: dict[str, OwnWord] = {}  # by folded lemma


class Inventory:
    def __init__(self, taxonomy: Taxonomy | None, own: OwnSenses | None = None) -> None:
        self.taxonomy, self.own = taxonomy, own or OwnSenses()
        self._first_own = 0 if taxonomy is None else len(taxonomy)
        self.own_total = sum(sense.count + 1 for sense in self.own.senses)  # smoothed
        if any(
            max(word.senses, default=len(self)) >= len(self) for word in self.own.words.values()
        ):
            raise InvalidArtifactError("The model has a word with no sense, or an unknown one.")

    def __len__(self) -> int:
        return self._first_own + len(self.own.senses)

    def is_own(self, lemma: str, pos: PartOfSpeech) -> bool:
        return lemma in self.own.words and pos in self.own.words[lemma].parts

    def entry(self, lemma: str, pos: PartOfSpeech) -> dict[int, int]:
        """A folded lemma's senses, commonest first, with the counts that the taxonomy gives."""
        if self.is_own(lemma, pos):
            return dict.fromkeys(self.own.words[lemma].senses, 0)
        return {} if self.taxonomy is None else self.taxonomy.entry(lemma, pos)

    def lemmatize(self, word: str, pos: PartOfSpeech) -> list[str]:
        """The lemmas that a word may be a form of."""
        form = fold(word)
        own = [stem for stem in (form, *regular_stems(form, pos)) if self.is_own(stem, pos)]
        listed = [] if self.taxonomy is None else self.taxonomy.lemmatize(word, pos)
        return list(dict.fromkeys(own + listed))

    def lemmas(self) -> Iterator[str]:
        if self.taxonomy is not None:
            yield from self.taxonomy.entry_lemmas()
        yield from self.own.words

    def own_sense(self, sense: int) -> OwnSense | None:
        """None for a sense of the taxonomy."""
        return self.own.senses[sense - self._first_own] if sense >= self._first_own else None

    def name(self, sense: int) -> str:
        own = self.own_sense(sense)
        return own.name if own else self.listed.names[sense]

    def definition(self, sense: int) -> str:
        own = self.own_sense(sense)
        return own.definition if own else self.listed.definition(sense)

    def key(self, lemma: str, sense: int) -> str | None:
        own = self.own_sense(sense)
        return own.key if own else self.listed.key(lemma, sense)

    @property
    def listed(self) -> Taxonomy:
        """The taxonomy, for a caller that holds one of its senses."""
        assert self.taxonomy is not None
        return self.taxonomy
