"""A sentence's noun phrases, with the facts that the rule methods weigh, from its UD tree."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from syntagma.tasks.coreference.pronouns import PronounClass, is_reflexive, pronoun_class
from syntagma.tasks.coreference.resolver import Mention
from syntagma.tasks.coreference.rules.agreement import (
    PERSON_LABELS,
    PLURAL,
    Agreement,
    name_agreement,
    noun_agreement,
)
from syntagma.tasks.parsing.parser import Parse
from syntagma.tasks.parsing.structure import top_down
from syntagma.text.normalize import normalize

_NOMINAL_TAGS = frozenset({"NOUN", "PROPN"})
_WITHIN_A_PHRASE = frozenset({"compound", "flat", "fixed", "appos", "goeswith", "amod", "expl"})
_OUTSIDE_A_PHRASE = frozenset({"punct", "cc", "mark", "parataxis", "discourse", "orphan", "list"})
_COMPLEMENT_PREPOSITIONS = frozenset({"to", "for", "with", "from", "about", "of", "by"})


class Role(IntEnum):
    """Grammatical roles, the most prominent first."""

    SUBJECT = 0
    EXISTENTIAL = 1
    OBJECT = 2
    OBLIQUE = 3
    OTHER = 4


@dataclass(frozen=True, slots=True, eq=False)
class Phrase:
    """Positions count words through the whole text."""

    mention: Mention
    sentence: int
    words: tuple[str, ...]  # in lower case, without a final "'s"
    noun: str
    name: tuple[str, ...]  # empty for a common noun
    pronoun: PronounClass
    agreement: Agreement
    role: Role
    governor: int | None  # the word that it depends on
    scope: range  # the words under its governor
    is_possessor: bool
    is_embedded: bool  # in another noun phrase
    is_set_off: bool  # in an adverbial phrase that a comma sets off

    @property
    def is_reflexive(self) -> bool:
        return bool(self.pronoun) and is_reflexive(self.noun)


class SentencePhrases:
    def __init__(
        self, parse: Parse, labels: Sequence[str | None], sentence: int, first: int
    ) -> None:
        """`labels` has each word's entity label, and `first` is the first word's position."""
        self._words, self._tags = list(map(normalize, parse.words)), parse.tags
        self._labels = labels
        self._sentence, self._first = sentence, first
        self._heads = [head - 1 for head in parse.heads]
        self._subtypes = parse.relations
        self._relations = [relation.partition(":")[0] for relation in parse.relations]
        self._children: list[list[int]] = [[] for _ in parse.words]
        self._extents = [range(word, word + 1) for word in range(len(parse.words))]
        for word in (word - 1 for word in reversed(top_down(parse.heads))):
            if (head := self._heads[word]) >= 0:
                self._children[head].append(word)
                self._extents[head] = _joined([self._extents[head], self._extents[word]])

    def __iter__(self) -> Iterator[Phrase]:
        for word in filter(self._heads_a_phrase, range(len(self._words))):
            phrase = self._phrase(word)
            conjuncts = self._dependents(word, "conj")
            conjunctions = [cc for own in conjuncts for cc in self._dependents(own, "cc")]
            yield phrase
            if conjunctions and self._words[conjunctions[0]].lower() in ("and", "&"):
                span = _joined([self._span(word), *map(self._span, conjuncts)])
                yield replace(
                    phrase,
                    mention=self._mention(span, conjunctions[0]),
                    words=self._lower(span),
                    noun="",
                    name=(),
                    pronoun=PronounClass.NONE,
                    agreement=PLURAL,
                )

    def _heads_a_phrase(self, word: int) -> bool:
        """Neither an empty "it" nor a predicate, as in "she is a pilot", refers to anything."""
        tag = self._tags[word].upos
        is_pronoun = tag == "PRON" and pronoun_class(self._words[word])
        is_predicate = self._dependents(word, "cop") and not self._dependents(word, "case")
        is_part = self._relations[word] in _WITHIN_A_PHRASE or self._subtypes[word] == "nmod:desc"
        return bool(is_pronoun or tag in _NOMINAL_TAGS) and not (is_part or is_predicate)

    def _phrase(self, word: int) -> Phrase:
        tag, head = self._tags[word], self._heads[word]
        pronoun = pronoun_class(self._words[word]) if tag.upos == "PRON" else PronounClass.NONE
        span = range(word, word + 1) if pronoun else self._span(word)
        last = max([word, *self._dependents(word, "flat")])
        name, is_plural = self._name(word), "Number=Plur" in tag.feats
        if pronoun:
            agreement = frozenset({pronoun})
        elif name:
            label = self._labels[last]
            if label in PERSON_LABELS and self._dependents(word, "det"):
                label = ""  # a person's name takes no article, so "a Tesla" is a thing
            agreement = name_agreement(name, label, is_plural)
        else:
            agreement = noun_agreement(self._words[word], is_plural)
        scope = self._extents[head if head >= 0 else word]
        ancestors = list(self._ancestors(word))
        return Phrase(
            mention=self._mention(span, min(last, span[-1])),
            sentence=self._sentence,
            words=self._lower(span),
            noun=self._words[word].lower(),
            name=name,
            pronoun=pronoun,
            agreement=agreement,
            role=self._role(word),
            governor=self._first + head if head >= 0 else None,
            scope=range(self._first + scope.start, self._first + scope.stop),
            is_possessor=self._subtypes[word] == "nmod:poss",
            is_embedded=any(self._relations[own] in ("nmod", "acl") for own in ancestors),
            is_set_off=any(map(self._is_set_off, ancestors)),
        )

    def _span(self, word: int) -> range:
        """Without its preposition and further conjuncts, and with "'s"."""
        is_predicate = bool(self._dependents(word, "cop"))
        parts = [range(word, word + 1)]
        for child in self._children[word]:
            relation = self._relations[child]
            is_left_out = (
                relation in _OUTSIDE_A_PHRASE
                or relation == "conj"
                or (relation in ("case", "advmod") and child < word)
                or (is_predicate and relation in ("nsubj", "cop", "aux", "advcl", "obl", "expl"))
            )
            if not is_left_out:
                parts.append(self._extents[child])
        span = _joined(parts)
        while span[-1] > word and self._words[span[-1]] in (",", ".", ";", ":"):
            span = span[:-1]
        return span

    def _name(self, word: int) -> tuple[str, ...]:
        if self._tags[word].upos != "PROPN":
            return ()
        parts = [
            child
            for child in self._children[word]
            if self._relations[child] in ("flat", "compound", "amod")
            or self._subtypes[child] == "nmod:desc"
        ]
        return tuple(self._words[own].lower() for own in sorted([word, *parts]))

    def _role(self, word: int) -> Role:
        relation = self._relations[word]
        if relation == "nsubj":
            fillers = self._lower(self._dependents(self._heads[word], "expl"))
            return Role.EXISTENTIAL if "there" in fillers else Role.SUBJECT
        if relation == "obj":
            return Role.OBJECT
        is_complement = _COMPLEMENT_PREPOSITIONS.intersection(
            self._lower(self._dependents(word, "case"))
        )
        if relation == "iobj" or (relation == "obl" and is_complement):
            return Role.OBLIQUE
        return Role.OTHER

    def _is_set_off(self, word: int) -> bool:
        extent = self._extents[word]
        edges = (
            (extent[0] - 1, extent[0]) if word > self._heads[word] else (extent[-1], extent.stop)
        )
        return self._relations[word] == "obl" and any(self._words[own] == "," for own in edges)

    def _ancestors(self, word: int) -> Iterator[int]:
        """The word itself, and those above it."""
        while word >= 0:
            yield word
            word = self._heads[word]

    def _dependents(self, word: int, relation: str) -> list[int]:
        return sorted(child for child in self._children[word] if self._relations[child] == relation)

    def _lower(self, words: Sequence[int]) -> tuple[str, ...]:
        return tuple(self._words[own].lower() for own in words if self._words[own] != "'s")

    def _mention(self, span: range, head: int) -> Mention:
        return Mention(self._first + span.start, self._first + span.stop, self._first + head)


def _joined(spans: Sequence[range]) -> range:
    return range(min(span.start for span in spans), max(span.stop for span in spans))
