"""Reads a pattern, such as `(on|by) [<month> <integer:day>]`, into every sequence it allows."""

import re
from typing import NamedTuple

from syntagma.tasks.values.rules.frames import LIMITS
from syntagma.tasks.values.rules.tokens import split_literal

MAX_SEQUENCES = 5000
MAX_TOKENS = 24  # in one match; this bound is what keeps parsing linear
_MAX_DEPTH = 10

_SPECIAL = r"()|?~\[\]<>\\"
_PIECE = re.compile(rf"<[\w:]+>|(?:\\\S|[^\s{_SPECIAL}])+|\S")


class Element(NamedTuple):
    symbol: str  # a token, or a class in angle brackets
    is_joined: bool = False  # to the token before it
    field: str | None = None  # that takes the amount of what it matches


class Expansion(NamedTuple):
    elements: tuple[Element, ...]
    marks: tuple[tuple[int, int], ...]  # the runs of elements in square brackets


_Sequence = tuple[Element | str, ...]  # a string is a square bracket


def escape(text: str) -> str:
    """A pattern that matches these words."""
    return re.sub(f"[{_SPECIAL}]", r"\\\g<0>", text)


def expand(pattern: str) -> list[Expansion]:
    """With any repeats. Raises ValueError if the pattern is malformed or too large."""
    pieces = _PIECE.findall(pattern)[::-1]
    sequences = _choice(pieces, 0)
    if pieces:
        raise ValueError(f"its {pieces[-1]!r} closes nothing")
    return [_expansion(sequence) for sequence in sequences]


def _choice(pieces: list[str], depth: int) -> list[_Sequence]:
    if depth > _MAX_DEPTH:
        raise ValueError(f"its brackets are nested more than {_MAX_DEPTH} deep")
    sequences = _series(pieces, depth)
    while pieces and pieces[-1] == "|":
        pieces.pop()
        sequences += _series(pieces, depth)
        _check_count(len(sequences))
    return sequences


def _series(pieces: list[str], depth: int) -> list[_Sequence]:
    sequences: list[_Sequence] = [()]
    while pieces and pieces[-1] not in ("|", ")", "]"):
        options = _atom(pieces, depth)
        if pieces and pieces[-1] == "?":
            pieces.pop()
            options.append(())
        _check_count(len(sequences) * len(options))
        sequences = [start + option for start in sequences for option in options]
        if len(sequences[0]) > 3 * MAX_TOKENS:
            raise ValueError(f"it is longer than {MAX_TOKENS} tokens")
    return sequences


def _atom(pieces: list[str], depth: int) -> list[_Sequence]:
    piece = pieces.pop()
    if piece == "~" and pieces and pieces[-1] != "~":
        return [_joined(option) for option in _atom(pieces, depth)]
    if piece in ("(", "["):
        options, closing = _choice(pieces, depth + 1), ")" if piece == "(" else "]"
        if not pieces or pieces.pop() != closing:
            raise ValueError(f"its {piece!r} has no {closing!r}")
        if options == [()]:
            raise ValueError(f"its {piece}{closing} holds nothing")
        return options if piece == "(" else [("[", *option, "]") for option in options]
    if len(piece) == 1 and re.match(f"[{_SPECIAL}]", piece):
        raise ValueError(f"its {piece!r} is out of place. Write \\{piece} to match that mark")
    if piece.startswith("<"):
        name, _, field = piece[1:-1].partition(":")
        if field and field != "_" and field not in LIMITS:
            raise ValueError(f"{piece} names no field. Choose from: {', '.join(LIMITS)}")
        return [(Element(f"<{name}>", field=field or None),)]
    return [tuple(map(Element, split_literal(re.sub(r"\\(.)", r"\1", piece))))]


def _joined(sequence: _Sequence) -> _Sequence:
    for index, item in enumerate(sequence):
        if isinstance(item, Element):
            return (*sequence[:index], item._replace(is_joined=True), *sequence[index + 1 :])
    return sequence


def _check_count(count: int) -> None:
    if count > MAX_SEQUENCES:
        raise ValueError(
            f"it allows more than {MAX_SEQUENCES:,} sequences. Move its long lists into `words`"
        )


def _expansion(sequence: _Sequence) -> Expansion:
    elements: list[Element] = []
    edges: list[int] = []
    for item in sequence:
        if isinstance(item, Element):
            elements.append(item)
        elif (item == "[") == bool(len(edges) % 2):
            raise ValueError("its square brackets are nested")
        else:
            edges.append(len(elements))
    marks = tuple(zip(edges[::2], edges[1::2], strict=True))
    if not elements or any(start == end for start, end in marks):
        raise ValueError("it, or a part of it in square brackets, can match nothing at all")
    if len(elements) > MAX_TOKENS:
        raise ValueError(f"it is longer than {MAX_TOKENS} tokens")
    if elements[0].is_joined:
        raise ValueError("it starts with `~`, which joins a token to the one before it")
    return Expansion(tuple(elements), marks)
