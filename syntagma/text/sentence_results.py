"""Results that describe a text sentence by sentence, made in pieces if the text is long."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

from syntagma.core.work import PIECE_SIZE, batched, gather, slices
from syntagma.text.offsets import Offsets, OffsetUnit
from syntagma.text.segmentation import Segmentation

Analysis = TypeVar("Analysis")
Item = TypeVar("Item")

Analyse = Callable[[list[list[str]]], Sequence[Analysis]]
"""Takes sentences as lists of words, and gives an analysis of each."""


def analyse_in_parts(
    texts: Sequence[Segmentation], analyse: Analyse[Analysis], part_words: int = PIECE_SIZE
) -> Iterator[Iterator[tuple[Segmentation, list[Analysis]]]]:
    """For each text, its parts with their sentences' analyses. All short texts share one call."""
    short = [text for text in texts if len(text.starts) <= part_words]
    shared = iter(analyse([words for text in short for words in text.sentence_words()]))
    for text in texts:
        if len(text.starts) <= part_words:
            yield iter([(text, list(islice(shared, len(text.sentence_ends))))])
        else:
            yield ((part, list(analyse(part.sentence_words()))) for part in text.parts(part_words))


def describe_sentences(
    texts: Sequence[Segmentation],
    unit: OffsetUnit,
    analyse: Analyse[Analysis],
    describe: Callable[[Segmentation, Offsets, list[Analysis]], Iterable[Item]],
    part_words: int = PIECE_SIZE,
) -> Iterator[list[Item]]:
    """For each text, all that `describe` says of its parts."""
    for text, parts in zip(texts, analyse_in_parts(texts, analyse, part_words), strict=True):
        offsets = Offsets(text.text, unit)
        items = (describe(part, offsets, analyses) for part, analyses in parts)
        if len(text.starts) <= part_words:
            yield list(*items)
        else:
            yield gather(piece for own in items for piece in batched(own, part_words))


def sentences_of_tokens(
    part: Segmentation, offsets: Offsets, words: list[str], **columns: list[str]
) -> list[Any]:
    """Each sentence's span and tokens. A token has its text, its span and each of the columns.

    One that is read as another string also has `plain`.
    """

    def tokens_in(own: slice) -> list[dict[str, Any]]:
        starts, ends = offsets.many(part.starts[own]), offsets.many(part.ends[own])
        tokens = [
            {"text": word, "start": start, "end": end}
            for word, start, end in zip(words[own], starts, ends, strict=True)
        ]
        for name, values in columns.items():
            for token, value in zip(tokens, values[own], strict=True):
                token[name] = value
        if part.plain_forms:
            for index, token in enumerate(tokens, own.start or 0):
                if index in part.plain_forms:
                    token["plain"] = part.plain_forms[index]
        return tokens

    if len(words) > PIECE_SIZE:  # only a part of one sentence can be so long
        start, end = offsets.one(part.starts[0]), offsets.one(part.ends[-1])
        return [{"start": start, "end": end, "tokens": gather(map(tokens_in, slices(len(words))))}]
    tokens = tokens_in(slice(None))
    ends = part.sentence_ends.tolist()
    sentences = map(tokens.__getitem__, map(slice, [0, *ends], ends))
    return [{"start": own[0]["start"], "end": own[-1]["end"], "tokens": own} for own in sentences]
