"""Sentences and their words."""

from collections.abc import Sequence
from typing import Annotated, NotRequired

from pydantic import AfterValidator, Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Result
from syntagma.core.plain import sentence_lines
from syntagma.core.work import PIECE_SIZE, gather
from syntagma.text.offsets import Offsets, Span, SpanOptions
from syntagma.text.segmentation import Segmentation, Tokenizer, segment_inputs
from syntagma.text.sentence_results import sentences_of_tokens
from syntagma.text.stemming import SNOWBALL, STEMMERS, stem_words


def _known_stemmer(stem: bool | str) -> bool | str:
    if isinstance(stem, str) and stem not in STEMMERS:
        raise ValueError(f"is not a stemmer; give true, false or one of: {', '.join(STEMMERS)}")
    return stem


class TokenizeOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")
    stem: Annotated[bool | str, AfterValidator(_known_stemmer)] = Field(
        False,
        union_mode="left_to_right",
        description="Add each token's lower-case stem: `porter`, `snowball` (English; the same "
        "as true), or a Snowball language such as `french`.",
    )


class Token(Span):
    """`text` is as sent. `plain` is the word that models read, if typography makes it differ."""

    text: str
    plain: NotRequired[str]
    stem: NotRequired[str]


class TokenizedSentence(Span):
    tokens: list[Token]


class TokenizeResult(Result):
    sentences: list[TokenizedSentence]


def _tokenize(call: Call[Tokenizer, TokenizeOptions], texts: Sequence[str]) -> list[TokenizeResult]:
    found = segment_inputs(call.model, texts, sentence_per_line=call.options.sentence_per_line)
    return [
        {"sentences": _sentences(text.with_markup(), call.options), "warnings": list(text.warnings)}
        for text in found
    ]


def _sentences(text: Segmentation, options: TokenizeOptions) -> list[TokenizedSentence]:
    offsets = Offsets(text.text, options.offset_unit)

    def describe(part: Segmentation) -> list[TokenizedSentence]:
        words = part.written_words()
        if not options.stem:
            return sentences_of_tokens(part, offsets, words)
        stems = stem_words(part.words(), SNOWBALL if options.stem is True else options.stem)
        return sentences_of_tokens(part, offsets, words, stem=stems)

    if len(text.starts) <= PIECE_SIZE:
        return describe(text)
    return gather(map(describe, text.parts(PIECE_SIZE)))


TOKENIZE = Operation(
    name="tokenize",
    summary="Split each text into sentences and words.",
    tasks=(Task.TOKENIZER,),
    default_model="en-tokenizer",
    options=TokenizeOptions,
    merges=True,
    result=TokenizeResult,
    example={"texts": ["Dr. Ito can't come. Write to her at ito@example.org."]},
    plain=sentence_lines(lambda token: token.get("stem", token["text"])),
    run=_tokenize,
)

OPERATIONS = (TOKENIZE,)
