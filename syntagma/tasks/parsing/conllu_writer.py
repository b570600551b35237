"""Writes parses as CoNLL-U (universaldependencies.org/format.html).

The format is NFC and has no room for tabs or line breaks, so each run of spaces becomes one space.
Forms are the plain words, and `# text` agrees with them: `ﬁlm` is written `film`.
No text file holds NUL, so its symbol ␀ stands for it. UD's validator would refuse U+FFFD.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from syntagma.tasks.parsing.markup import phrases_with_markup, with_markup
from syntagma.tasks.parsing.noun_phrases import NounPhrase
from syntagma.tasks.parsing.parser import Parse, ParsedText
from syntagma.tasks.parsing.structure import tree_structure
from syntagma.text.segmentation import Segmentation


def write_document(
    parsed: ParsedText,
    number: int,
    *,
    phrases: bool = False,
    structure: bool = False,
    sentences_before: int = 0,
) -> str:
    """A text without words gives nothing, as the format has no empty document.

    A long text may be written in parts, each told how many sentences came before it.
    """
    noun_phrases = iter(phrases_with_markup(parsed) if phrases else ())
    parsed = with_markup(parsed)
    segmentation = parsed.segmentation
    heading = []
    if not sentences_before:
        heading = [comment("newdoc id", number)]
        heading += [comment("warning", warning) for warning in segmentation.warnings]
    multiword_ends = {token.start: token.stop for token in segmentation.multiword_tokens}
    blocks = []
    for count, (span, parse) in enumerate(
        zip(segmentation.sentences(), parsed.sentences, strict=True), sentences_before + 1
    ):
        tokens = list(_written_tokens(span, multiword_ends))
        text = _plain_text(segmentation, span)
        lines = [*heading, comment("sent_id", f"{number}-{count}"), comment("text", text)]
        if structure:
            facts = tree_structure(parse.heads).items()
            lines += [comment(name, str(value).lower()) for name, value in facts]
        lines += _word_lines(segmentation, tokens, parse, next(noun_phrases, ()))
        blocks.append("".join(lines) + "\n")
        heading = []
    return "".join(blocks)


def comment(name: str, value: object) -> str:
    return f"# {name} = {_field(str(value))}\n"


def _plain_text(segmentation: Segmentation, words: range) -> str:
    text, plain_forms = segmentation.text, segmentation.plain_forms
    parts: list[str] = []
    done = segmentation.starts[words[0]]
    for word in filter(plain_forms.__contains__, words) if plain_forms else ():
        parts += text[done : segmentation.starts[word]], plain_forms[word]
        done = segmentation.ends[word]
    return "".join([*parts, text[done : segmentation.ends[words[-1]]]])


def _written_tokens(sentence: range, multiword_ends: dict[int, int]) -> Iterator[range]:
    first = sentence.start
    while first < sentence.stop:
        end = min(multiword_ends.get(first, first + 1), sentence.stop)
        yield range(first, end)
        first = end


def _word_lines(
    segmentation: Segmentation, tokens: Sequence[range], parse: Parse, phrases: Sequence[NounPhrase]
) -> Iterator[str]:
    notes: list[list[str]] = [[] for _ in parse.words]
    for phrase in phrases:
        for word in range(phrase.first, phrase.last + 1):
            notes[word - 1].append("NounPhrase=B" if word == phrase.first else "NounPhrase=I")
    for token in tokens:
        first, last = token[0] - tokens[0].start, token[-1] - tokens[0].start
        end = segmentation.ends[token[-1]]
        spacing = ["SpaceAfter=No"] if segmentation.text[end : end + 1].strip() else []
        if first == last:
            notes[first] += spacing
        else:
            yield _line(
                f"{first + 1}-{last + 1}",
                _plain_text(segmentation, token),
                *"_" * 7,
                *spacing or "_",
            )
        for word in range(first, last + 1):
            yield _line(
                *(str(word + 1), parse.words[word], parse.lemmas[word], *parse.tags[word]),
                *(str(parse.heads[word]), parse.relations[word], "_", "|".join(notes[word])),
            )


def _line(*columns: str) -> str:
    return "\t".join(map(_field, columns)) + "\n"


def _field(value: str) -> str:
    value = " ".join(value.replace("\0", "␀").split()) or "_"
    return value if value.isascii() else _compose(value)


def _compose(text: str) -> str:
    """NFC. Marks are put in order first, because the library sorts them in quadratic time."""
    apart = "".join(unicodedata.normalize("NFD", character) for character in text)
    runs = groupby(apart, key=lambda character: unicodedata.combining(character) > 0)
    ordered = "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)
    return unicodedata.normalize("NFC", ordered)
