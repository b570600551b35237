"""A loaded taxonomy. A sense is its number, from 0 to `len(taxonomy) - 1`."""

import re
from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from syntagma.core.algorithm import Dependencies
from syntagma.core.arrays import Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.numeric.ragged import read_offsets
from syntagma.tasks.words.model import (
    Comparison,
    Criteria,
    Measure,
    Neighbor,
    NoAnswerError,
    PartOfSpeech,
    WordModel,
    unknown_word,
)
from syntagma.tasks.words.taxonomy.database import DOWNWARD, RELATIONS, UPWARD, entry_key
from syntagma.tasks.words.taxonomy.hierarchy import ancestors, nearest_first
from syntagma.tasks.words.vocabulary import fold
from syntagma.text.plain_models import has_plain_reading

_PARTS = tuple(PartOfSpeech)
_LETTER_PARTS = dict(zip("nvars", (*_PARTS, PartOfSpeech.ADJECTIVE), strict=True))
_NUMBERED = re.compile(r"(.+)\.([nvars])\.([0-9]{1,3})")
KEY_PARTS = dict(zip("12345", (*_PARTS, PartOfSpeech.ADJECTIVE), strict=True))

# English inflections, each as ending>replacement.
_ENDINGS = {
    PartOfSpeech.NOUN: "s> ses>s xes>x zes>z ches>ch shes>sh men>man ies>y",
    PartOfSpeech.VERB: "s> ies>y es> ed>e ed> ing>e ing>",
    PartOfSpeech.ADJECTIVE: "er> est> er>e est>e",
    PartOfSpeech.ADVERB: "",
}
_RULES = {pos: [rule.split(">") for rule in rules.split()] for pos, rules in _ENDINGS.items()}
_EXAMPLES_START = re.compile(r'(?:^|[;:]) ?"')


def regular_stems(form: str, pos: PartOfSpeech) -> list[str]:
    """What a word might be a regular inflection of. Most of these are not words."""
    return [
        form.removesuffix(ending) + replacement
        for ending, replacement in _RULES[pos]
        if form.endswith(ending) and not form.endswith("ss")  # "pass" is no plural of "pas"
    ]


class Taxonomy(WordModel):
    measures = (Measure.PATH, Measure.RESNIK, Measure.LIN, Measure.JIANG_CONRATH)

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self.reads_plainly = has_plain_reading(artifact)
        self.names = artifact.strings("names")  # such as dog.n.01
        self.glosses = artifact.strings("glosses")
        self._lemmas = artifact.strings("lemmas")
        size = len(self.names)
        self._parts = artifact.array("parts", np.uint8, (size,), within=range(len(_PARTS)))
        self.counts = artifact.array("counts", np.int64, (size,), within=range(2**62))
        self.information = artifact.array("information", np.float64, (size,))  # in bits
        is_sound = ((self.information >= 0) & (self.information < 1e6)).all()
        if not (is_sound and len(self.glosses) == len(self._lemmas) == size):
            raise InvalidArtifactError("The taxonomy's tables of senses do not agree.")

        self._targets = artifact.array("link_targets", np.int32, (None,), within=range(size))
        self._relations = artifact.array(
            "link_relations", np.uint8, self._targets.shape, within=range(len(RELATIONS))
        )
        self._link_offsets = read_offsets(artifact, "link_offsets", size, len(self._targets))

        keys = artifact.strings("entries")
        self._entries = {key: row for row, key in enumerate(keys)}
        self._senses = artifact.array("entry_senses", np.int32, (None,), within=range(size))
        self._uses = artifact.array(
            "entry_counts", np.int32, self._senses.shape, within=range(2**31)
        )
        self._entry_offsets = read_offsets(artifact, "entry_offsets", len(keys), len(self._senses))
        lines = (line.split(" ") for line in artifact.strings("exceptions"))
        self._exceptions = {key: lemmas for key, *lemmas in lines}

        self.has_keys = "key_endings" in artifact  # release 0.1.0 stored none
        if self.has_keys:
            self._key_endings = artifact.strings("key_endings")
            self._entry_key_endings = artifact.array(
                "entry_key_endings",
                np.int32,
                self._senses.shape,
                within=range(len(self._key_endings)),
            )

    def __len__(self) -> int:
        return len(self.names)

    def lemmatize(self, word: str, pos: PartOfSpeech) -> list[str]:
        """The lemmas that a word may be a form of. The word comes first, if it is one itself."""
        form = fold(word)
        stems = self._exceptions.get(entry_key(form, pos)) or regular_stems(form, pos)
        return [
            own for own in dict.fromkeys([form, *stems]) if entry_key(own, pos) in self._entries
        ]

    def senses(self, word: str, pos: PartOfSpeech | None = None) -> list[int]:
        """The senses of a word in any inflection, each lemma's commonest first.

        A sense's name stands for that sense alone.
        """
        return list(self.sense_counts(word, pos))

    def sense_counts(self, word: str, pos: PartOfSpeech | None = None) -> dict[int, int]:
        """As `senses`, with how often the word was seen to have each."""
        counts: dict[int, int] = {}
        for part in [pos] if pos else _PARTS:
            for lemma in self.lemmatize(word, part):
                for sense, count in self.entry(lemma, part).items():
                    counts.setdefault(sense, count)
        if not counts and (named := self._by_name.get(fold(word))) is not None:
            return {named: int(self.counts[named])}
        return counts

    def entry(self, lemma: str, pos: PartOfSpeech) -> dict[int, int]:
        """The senses of exactly this folded lemma, commonest first, with their counts."""
        own = self._entry_rows(lemma, pos)
        return dict(zip(self._senses[own].tolist(), self._uses[own].tolist(), strict=True))

    def entry_lemmas(self) -> Iterable[str]:
        """Every folded lemma, once for each of its parts of speech."""
        return (entry.rpartition(".")[0] for entry in self._entries)

    def named(self, name: str) -> int | None:
        """The sense with a name such as dog.n.01, which may use any of its lemmas, or a key."""
        if (sense := self._by_name.get(fold(name))) is not None:
            return sense
        if not (parts := _NUMBERED.fullmatch(fold(name))):
            return self.keyed(name)
        senses = list(self.entry(parts[1], _LETTER_PARTS[parts[2]]))
        return senses[int(parts[3]) - 1] if 0 < int(parts[3]) <= len(senses) else None

    def key(self, lemma: str, sense: int) -> str | None:
        """WordNet's sense key, such as dog%1:05:00::, for a folded lemma in one of its senses."""
        ending = self._endings(lemma, self.pos(sense)).get(sense)
        return f"{lemma}%{ending}" if ending else None

    def keyed(self, key: str) -> int | None:
        """The sense that a sense key stands for."""
        lemma, _, ending = key.lower().rpartition("%")
        endings = self._endings(lemma, KEY_PARTS[ending[:1]]) if ending[:1] in KEY_PARTS else {}
        return next((sense for sense, own in endings.items() if own == ending), None)

    def links(self) -> tuple[Ints, Ints]:
        """The sense at the start of every relation, and the sense at its end."""
        return np.repeat(np.arange(len(self)), np.diff(self._link_offsets)), self._targets

    def parents(self, sense: int) -> list[int]:
        """Hypernyms, including the classes of which the sense is an instance."""
        return self._linked(sense, UPWARD)

    def children(self, sense: int) -> list[int]:
        return self._linked(sense, DOWNWARD)

    def relations(self, sense: int) -> dict[str, list[int]]:
        related: dict[str, list[int]] = {}
        for relation, target in self._links(sense):
            related.setdefault(RELATIONS[relation], []).append(target)
        return related

    def pos(self, sense: int) -> PartOfSpeech:
        return _PARTS[int(self._parts[sense])]

    def lemmas(self, sense: int) -> list[str]:
        return [lemma.replace("_", " ") for lemma in self._lemmas[sense].split()]

    def definition(self, sense: int) -> str:
        return _EXAMPLES_START.split(self.glosses[sense], maxsplit=1)[0].strip()

    def examples(self, sense: int) -> list[str]:
        start = _EXAMPLES_START.search(self.glosses[sense])
        return re.findall(r'"([^"]+)"', self.glosses[sense][start.start() :]) if start else []

    def compare(self, a: str, b: str, criteria: Criteria) -> Comparison:
        """Two words are as near as their nearest senses of one part of speech."""
        firsts, seconds = (
            {sense: ancestors([sense], self.parents) for sense in self.known(word, criteria.pos)}
            for word in (a, b)
        )
        scored = [
            (*self._score(firsts[first], seconds[second], criteria.measure), first, second)
            for first in firsts
            for second in seconds
            if self._parts[first] == self._parts[second]
        ]
        if not scored:
            raise NoAnswerError("The words share no part of speech, so no senses compare.")
        score, subsumer, first, second = max(scored, key=lambda own: criteria.measure.sign * own[0])
        return {
            "score": score,
            "senses": [self.names[first], self.names[second]],
            "subsumer": None if subsumer is None else self.names[subsumer],
            "hypernym": None
            if first == second
            else {first: a, second: b, None: None}.get(subsumer),
        }

    def neighbors(self, word: str, k: int, criteria: Criteria) -> list[Neighbor]:
        """Synonyms, then the words one edge away, and so on."""
        if criteria.measure is not Measure.PATH:
            raise InvalidInputError(
                "measure: a taxonomy finds neighbours by path only.", code="unknown_measure"
            )
        senses = self.known(word, criteria.pos)
        seen = {lemma for pos in _PARTS for lemma in self.lemmatize(word, pos)}
        found: list[Neighbor] = []
        for edges, ring in enumerate(nearest_first(senses, self.parents, self.children)):
            for sense in ring:
                for lemma in self.lemmas(sense):
                    if fold(lemma) not in seen:
                        seen.add(fold(lemma))
                        name = self.names[sense]
                        found.append({"word": lemma, "score": 1 / (1 + edges), "senses": [name]})
                if len(found) >= k:
                    return found[:k]
        return found

    def known(self, word: str, pos: PartOfSpeech | None = None) -> list[int]:
        """As `senses`, but raises NoAnswerError if there are none."""
        if senses := self.senses(word, pos):
            return senses
        if pos and self.senses(word):
            raise NoAnswerError(f"The word {word[:60]!r} has no {pos} senses.")
        raise unknown_word(word)

    def _score(
        self, above_first: dict[int, int], above_second: dict[int, int], measure: Measure
    ) -> tuple[float, int | None]:
        """The score of two senses, from their `ancestors`, and the subsumer that gives it."""
        common = [sense for sense in above_first if sense in above_second]
        if measure is Measure.PATH:
            edges = {sense: above_first[sense] + above_second[sense] for sense in common}
            nearest = min(edges, key=edges.__getitem__, default=None)
            return 0.0 if nearest is None else 1 / (1 + edges[nearest]), nearest
        subsumer = max(common, key=lambda sense: self.information[sense], default=None)
        shared = 0.0 if subsumer is None else float(self.information[subsumer])
        total = sum(float(self.information[next(iter(own))]) for own in (above_first, above_second))
        if measure is Measure.RESNIK:
            return shared, subsumer
        if measure is Measure.LIN:
            return 2 * shared / total if total else float(bool(common)), subsumer
        return max(total - 2 * shared, 0.0), subsumer

    def _entry_rows(self, lemma: str, pos: PartOfSpeech) -> slice:
        row = self._entries.get(entry_key(lemma, pos))
        return slice(0) if row is None else slice(*self._entry_offsets[row : row + 2])

    def _endings(self, lemma: str, pos: PartOfSpeech) -> dict[int, str]:
        if not self.has_keys:
            return {}
        own = self._entry_rows(lemma, pos)
        endings = map(self._key_endings.__getitem__, self._entry_key_endings[own].tolist())
        return dict(zip(self._senses[own].tolist(), endings, strict=True))

    def _links(self, sense: int) -> list[tuple[int, int]]:
        own = slice(*self._link_offsets[sense : sense + 2])
        return list(zip(self._relations[own].tolist(), self._targets[own].tolist(), strict=True))

    def _linked(self, sense: int, relations: Collection[int]) -> list[int]:
        return [target for relation, target in self._links(sense) if relation in relations]

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {name: sense for sense, name in enumerate(self.names)}
