"""A model's frames, and which of them each word of a sentence could evoke."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

import numpy as np
from pydantic import TypeAdapter, ValidationError

from syntagma.core.arrays import Array, Floats, Ints
from syntagma.core.artifact import Artifact
from syntagma.core.errors import InvalidArtifactError
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.windows import ID
from syntagma.tasks.parsing.lexicon.model import Lexicon
from syntagma.tasks.parsing.parser import Tag
from syntagma.tasks.roles.rows import FrameRow
from syntagma.text.normalize import fold
from syntagma.text.word_cache import WordCache

LEARNT = "?"  # the part of speech of an alias that only the training sentences give

_PARTS_OF_SPEECH = ("v", "n", "j")
WORD_CLASSES = 2 ** len(_PARTS_OF_SPEECH)

_IDIOMS = ("l", "m")  # "take_bath" and "shed_light": their first word does not evoke the frame
_VERB_FORMS = (
    "Tense=Past|VerbForm=Part",
    "VerbForm=Ger",
    "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin",
)
_PARTICLE_REACH = 6
_LONGEST_GLOSS = 1000  # characters
_CACHED_WORDS = 30_000


class Frame(NamedTuple):
    roleset: str
    name: str
    aliases: tuple[tuple[str, str], ...]  # each a lemma and its part of speech
    roles: tuple[tuple[str, str, str], ...]  # each a role, its description and its function

    @classmethod
    def of_row(cls, row: FrameRow) -> Self:
        roles = tuple((own.role, own.description, own.function) for own in row.roles)
        return cls(row.roleset, row.name, row.aliases or ((lemma_of(row.roleset), "v"),), roles)

    def gloss(self, base: Base) -> Floats:
        """The mean embedding of the words that define it, which stands in for unseen senses."""
        text = " ".join([self.name, self.name, *(own[1] for own in self.roles)])
        pieces = base.pieces.read(text[:_LONGEST_GLOSS]).rows[:, ID]
        mean: Floats = base.matrices["words"][pieces].mean(axis=0)
        return mean / np.float32(max(np.sqrt(np.square(mean).mean()), 1e-9))


class Candidate(NamedTuple):
    """A frame that a word could evoke, and how."""

    frame: int
    parts_of_speech: str
    is_own_lemma: bool  # rather than an alias from another word, as "purchase" could be of "buy"
    particle: str  # "none", "next" or "later"


class _Entry(NamedTuple):
    particle: str | None
    candidate: Candidate


class _Entries(NamedTuple):
    word_class: int
    entries: list[_Entry]


_FRAME_LIST = TypeAdapter(list[Frame])


class Frames:
    def __init__(self, frames: Sequence[Frame], lexicon: Lexicon | None) -> None:
        self.frames, self._lexicon = frames, lexicon
        self._by_lemma: dict[str, list[tuple[int, str | None, str]]] = defaultdict(list)
        for number, frame in enumerate(frames):
            for alias, part_of_speech in frame.aliases:
                if part_of_speech not in _IDIOMS:
                    lemma, *rest = fold(alias).split("_")
                    self._by_lemma[lemma].append((number, next(iter(rest), None), part_of_speech))
        self._entries = WordCache(self._entries_of, _CACHED_WORDS)

    @classmethod
    def read(cls, artifact: Artifact, lexicon: Lexicon | None) -> Self:
        try:
            frames = _FRAME_LIST.validate_json(
                artifact.array("frames", np.uint8, (None,)).tobytes()
            )
        except ValidationError:
            raise InvalidArtifactError("Array 'frames' is not a list of frames.") from None
        return cls(frames, lexicon)

    def arrays(self) -> dict[str, Array]:
        return {"frames": np.frombuffer(_FRAME_LIST.dump_json(list(self.frames)), np.uint8)}

    def word_classes(self, words: Iterable[str]) -> Ints:
        """For each word, whether frames list it as a verb, a noun and an adjective, as bits."""
        return np.array([self._entries[word].word_class for word in words], np.int64)

    def candidates(self, words: Sequence[str], at: int) -> list[Candidate]:
        """A phrasal verb counts only if its particle follows. Each frame comes once."""
        after = [fold(word) for word in words[at + 1 : at + 1 + _PARTICLE_REACH]]
        found: dict[int, Candidate] = {}
        for particle, candidate in self._entries[words[at]].entries:
            if particle is None:
                found.setdefault(candidate.frame, candidate)
            elif particle in after:
                place = "next" if particle == after[0] else "later"
                found[candidate.frame] = candidate._replace(particle=place)
        return list(found.values())

    def traits(self, candidate: Candidate) -> list[str]:
        """The first names the roleset. The others carry over to rolesets without examples."""
        frame = self.frames[candidate.frame]
        return [
            f"roleset {frame.roleset}",
            f"sense {frame.roleset.rpartition('.')[2]}",
            f"as {candidate.parts_of_speech}",
            f"own {candidate.is_own_lemma}",
            f"particle {candidate.particle}",
            f"roles {' '.join(role for role, _, _ in frame.roles)}",
            *(f"role {role} {function}" for role, _, function in frame.roles),
        ]

    def guess_lemma(self, word: str) -> str:
        """For a predicate that no frame lists: the shortest lemma that it could have as a verb."""
        lower, lexicon = fold(word), self._lexicon
        if lexicon is None:
            return lower
        return min((lexicon.lemma(lower, Tag("VERB", "_", own)) for own in _VERB_FORMS), key=len)

    def _entries_of(self, word: str) -> _Entries:
        lower = fold(word)
        lemmas = dict.fromkeys([lower, *(self._lexicon.lemmas(lower) if self._lexicon else ())])
        uses: dict[tuple[int, str | None], set[str]] = defaultdict(set)
        for lemma in lemmas:
            for frame, particle, part_of_speech in self._by_lemma.get(lemma, ()):
                uses[frame, particle].add(part_of_speech)
        entries = []
        for (frame, particle), own in uses.items():
            is_own = lemma_of(self.frames[frame].roleset).partition("_")[0] in lemmas
            entries.append(_Entry(particle, Candidate(frame, "".join(sorted(own)), is_own, "none")))
        listed = set().union(*uses.values())
        bits = sum(1 << bit for bit, own in enumerate(_PARTS_OF_SPEECH) if own in listed)
        return _Entries(bits, entries)


def lemma_of(roleset: str) -> str:
    return roleset.rpartition(".")[0] or roleset
