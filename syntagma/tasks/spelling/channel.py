"""The error model of Brill and Moore (2000): how a piece of a word comes to be typed as another.

Pieces have up to four characters, counting a mark for each edge of the word, so that the model
learns "ph" typed as "f", and "ent" as "ant" at the end of a word. Scores are in log10.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from pydantic import BaseModel, Field

from syntagma.core.arrays import Array, Floats, Ints, code_points, kernel
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.numeric.ragged import starts_of
from syntagma.tasks.lm.weights import ZERO_CODE, quantise
from syntagma.tasks.spelling.edit_distance import Costs, Edit, align

EDGE = "\n"

_LONGEST = 4
_MAX_PIECES = 3000
_MAX_LETTERS = 1000
_EMPTY, _OTHER_LETTER, _NO_PIECE = 0, 1, -1
_FIRST_PIECE = 2

_ALIGNMENT = Costs(substitution=1.2, transposition=1.1)
_DISCOUNT = 0.7
_PRIOR_COUNT = 8.0

Rules = Mapping[tuple[str, str], float]
"""(intended piece, typed piece): probability."""


class ChannelConfig(BaseModel):
    unseen_edit: float = Field(4.0, gt=0, le=20)  # the cost of a one-letter edit without a rule


def learn_rules(pairs: Iterable[tuple[str, str]]) -> Rules:
    """Estimate from (intended, typed) pairs."""
    attempts = defaultdict(list)
    for intended, typed in pairs:
        attempts[intended].append(typed)
    chances: dict[str, float] = defaultdict(float)
    counts: dict[tuple[str, str], float] = defaultdict(float)
    largest: dict[tuple[str, str], float] = defaultdict(float)
    for intended, spellings in attempts.items():
        # A word with hundreds of recorded attempts must not drown the others.
        weight = len(spellings) ** -0.5
        word = f"{EDGE}{intended}{EDGE}"
        for piece in _pieces(word):
            chances[piece] += weight * len(spellings)
        seen = Counter(rule for typed in spellings for rule in _rules(word, f"{EDGE}{typed}{EDGE}"))
        for rule, count in seen.items():
            counts[rule] += weight * count
            largest[rule] = max(largest[rule], weight * count)
    rules = {}
    for (piece, typed), evidence in counts.items():
        # With little evidence, a letter is taken to be kept. An edit loses part of the evidence
        # of its best word, as it may be peculiar to that word.
        extra = _PRIOR_COUNT if piece == typed else -_DISCOUNT * largest[piece, typed]
        rules[piece, typed] = min((evidence + extra) / (chances[piece] + _PRIOR_COUNT), 1)
    return rules


def _pieces(word: str) -> Iterator[str]:
    for start in range(len(word)):
        yield from (word[start:end] for end in range(start, min(start + _LONGEST, len(word)) + 1))


def _rules(intended: str, typed: str) -> Iterator[tuple[str, str]]:
    """Each letter that was kept, and each short stretch of the alignment with an edit in it."""
    _, steps = align(intended, typed, _ALIGNMENT)
    for at, first in enumerate(steps):
        edited = False
        for last in steps[at:]:
            source = intended[first.source.start : last.source.stop]
            target = typed[first.target.start : last.target.stop]
            if len(source) > _LONGEST or len(target) > _LONGEST:
                break
            edited = edited or last.edit is not Edit.MATCH
            if edited or last is first:
                yield source, target


def channel_artifact(rules: Rules, config: ChannelConfig) -> Artifact:
    """Keep the rules over the pieces that are most used, in a table of piece by piece."""
    uses = Counter(
        piece[:end] for rule in rules for piece in rule for end in range(1, len(piece) + 1)
    )
    letters = [letter for letter, _ in Counter("".join(uses)).most_common(_MAX_LETTERS)]
    known = set(letters)
    longer = [
        piece for piece, _ in uses.most_common() if len(piece) > 1 and known.issuperset(piece)
    ]
    pieces = [*letters, *longer][:_MAX_PIECES]
    ids = _piece_ids(pieces)
    kept = [rule for rule in rules if rule[0] in ids and rule[1] in ids]
    levels, codes = quantise(np.log10([rules[rule] for rule in kept]), bits=8)
    table = np.full((_FIRST_PIECE + len(pieces),) * 2, ZERO_CODE, np.uint8)
    table[[ids[typed] for _, typed in kept], [ids[intended] for intended, _ in kept]] = codes
    costs = np.pad(-levels, (0, 256 - len(levels)))
    return Artifact(config, {"pieces": pack_strings(pieces), "table": table, "costs": costs})


def _piece_ids(pieces: Sequence[str]) -> dict[str, int]:
    return {"": _EMPTY, **{piece: number for number, piece in enumerate(pieces, _FIRST_PIECE)}}


class Channel:
    def __init__(self, artifact: Artifact) -> None:
        self._unseen_edit = artifact.config(ChannelConfig).unseen_edit
        pieces = artifact.strings("pieces")
        size = _FIRST_PIECE + len(pieces)
        self._table = artifact.array("table", np.uint8, (size, size))  # [typed, intended]: a code
        self._costs = artifact.array("costs", np.float64, (256,)).clip(0)  # of each code
        ids = _piece_ids(pieces)
        self._letters = {piece: number for piece, number in ids.items() if len(piece) == 1}
        columns = max(self._letters.values(), default=_OTHER_LETTER) + 1
        if size > _FIRST_PIECE + _MAX_PIECES or columns > _FIRST_PIECE + _MAX_LETTERS:
            raise InvalidArtifactError("The error model has too many pieces of words.")
        # [pieces, letters]: the piece that is one letter longer.
        self._longer = np.full((size, columns), _NO_PIECE, np.int32)
        self._longer[_EMPTY, _OTHER_LETTER] = _OTHER_LETTER
        for piece, number in ids.items():
            if piece and piece[:-1] in ids and piece[-1] in self._letters:
                self._longer[ids[piece[:-1]], self._letters[piece[-1]]] = number
        self._code_points = np.full(max(map(ord, self._letters), default=0) + 2, _OTHER_LETTER)
        self._code_points[list(map(ord, self._letters))] = list(self._letters.values())

    def score(self, typed: str, intended: Sequence[str]) -> Floats:
        """Log10 P(typed | each intended word), by the likeliest way to cut both into pieces."""
        text = "".join(f"{EDGE}{word}{EDGE}" for word in (typed, *intended))
        characters = code_points(text)
        pieces = _pieces_ending_at(self._code_points.take(characters, mode="clip"), self._longer)
        bounds = starts_of([len(word) + 2 for word in (typed, *intended)])
        return _score(characters, pieces, bounds, self._table, self._costs, self._unseen_edit)


@kernel
def _pieces_ending_at(letters: Ints, longer: Ints) -> Ints:
    """[positions, lengths]: the piece that ends there, or _NO_PIECE."""
    pieces = np.full((len(letters) + 1, _LONGEST + 1), _NO_PIECE, np.int32)
    for start in range(len(letters) + 1):
        piece = pieces[start, 0] = _EMPTY
        for end in range(start + 1, min(start + _LONGEST, len(letters)) + 1):
            piece = pieces[end, end - start] = longer[piece, letters[end - 1]]
            if piece == _NO_PIECE:
                break
    return pieces


@kernel
def _score(
    characters: Array, pieces: Ints, bounds: Ints, table: Array, costs: Floats, unseen_edit: float
) -> Floats:
    """The first word is the typed one. Cell (i, j) has matched i intended and j typed letters."""
    scores = np.empty(len(bounds) - 2)
    for word in range(len(scores)):
        first, length = bounds[word + 1], bounds[word + 2] - bounds[word + 1]
        cells = np.empty((length + 1, bounds[1] + 1))
        for i in range(length + 1):
            for j in range(bounds[1] + 1):
                best = (i + j) * unseen_edit
                if i and j:
                    best = min(cells[i - 1, j - 1], cells[i - 1, j], cells[i, j - 1]) + unseen_edit
                    kept = characters[first + i - 1] == characters[j - 1]
                    if kept and table[pieces[j, 1], pieces[j, 1]] == ZERO_CODE:
                        best = min(best, cells[i - 1, j - 1])
                for typed in range(min(j, _LONGEST) + 1):
                    row = pieces[j, typed]
                    for meant in range(typed == 0, min(i, _LONGEST) + 1):
                        column = pieces[first + i, meant]
                        if row != _NO_PIECE and column != _NO_PIECE:
                            cost = costs[table[row, column]]
                            best = min(best, cells[i - meant, j - typed] + cost)
                cells[i, j] = best
        scores[word] = -cells[-1, -1]
    return scores
