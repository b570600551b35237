"""What a production gives when all its parts have been found."""

from collections.abc import Sequence
from typing import NamedTuple

from syntagma.tasks.values.rules.frames import OPERATIONS, Frame, captured, merge
from syntagma.tasks.values.rules.grammar import Production
from syntagma.tasks.values.rules.sharing import shared


class Phrase(NamedTuple):
    """Some tokens of one class. It holds no position, so equal words can share it."""

    length: int
    frame: Frame
    rule: str = ""
    priority: int = 0


class Mention(NamedTuple):
    """The tokens of one value, counted from the start of its match."""

    first: int
    end: int
    frame: Frame


class Match(NamedTuple):
    """One value or several, with any context that their rule asked for."""

    length: int
    mentions: tuple[Mention, ...]
    rule: str
    priority: int
    production: Production


def frame_of(production: Production, parts: Sequence[Phrase]) -> Frame | None:
    if len(parts) == 1 and not production.captures and production.rule.op == "merge":
        return _with_constants(parts[0].frame, production)
    frames = _frames(production, parts)
    frame = None if frames is None else OPERATIONS[production.rule.op](frames)
    return None if frame is None else _with_constants(frame, production)


def marked_mentions(production: Production, parts: Sequence[Phrase]) -> tuple[Mention, ...]:
    """Empty if the parts do not fit together."""
    if (frames := _frames(production, parts)) is None:
        return ()
    op, marks = production.rule.op, production.expansion.marks
    combine = OPERATIONS.get(op, merge)
    own = [frame for first, end in marks if (frame := combine(frames[first:end])) is not None]
    if len(own) < len(marks):
        return ()
    completed = shared(own, is_range=op == "range") if len(own) > 1 else own
    edges = [0]
    for part in parts:
        edges.append(edges[-1] + part.length)
    return tuple(
        Mention(edges[first], edges[end], _with_constants(frame, production))
        for (first, end), frame in zip(marks, completed or (), strict=False)
    )


def origin_of(production: Production, parts: Sequence[Phrase]) -> tuple[str, int]:
    """A rule's name and priority. Where it has none, as in `words`, those of a part pass on."""
    name, priority = production.name, production.rule.priority
    for part in parts:
        name, priority = name or part.rule, priority or part.priority
    return name, priority


def _frames(production: Production, parts: Sequence[Phrase]) -> list[Frame] | None:
    frames = [part.frame for part in parts]
    for index, field in production.captures:
        if (frame := captured(frames[index], field)) is None:
            return None
        frames[index] = frame
    return frames


def _with_constants(frame: Frame, production: Production) -> Frame:
    if not production.constants:
        return frame
    return {
        key: value for key, value in (frame | production.constants).items() if value is not None
    }
