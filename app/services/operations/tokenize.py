"""Sentences and their words."""

from collections.abc import Sequence
from typing import Annotated, NotRequired

from pydantic import AfterValidator, Field

from app.nlp.algorithm import Task
from app.nlp.text.offsets import Offsets
from app.nlp.text.segmentation import Segmentation, Tokenizer
from app.nlp.text.stemming import SNOWBALL, STEMMERS, stem_words
from app.services.operations.operation import Call, Operation, Result, Span, SpanOptions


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
    text: str
    stem: NotRequired[str]


class TokenizedSentence(Span):
    tokens: list[Token]


class TokenizeResult(Result):
    sentences: list[TokenizedSentence]


def _tokenize(call: Call[Tokenizer, TokenizeOptions], texts: Sequence[str]) -> list[TokenizeResult]:
    found = call.model.segment(texts, sentence_per_line=call.options.sentence_per_line)
    return [_result(segmentation, call.options) for segmentation in found]


def _result(segmentation: Segmentation, options: TokenizeOptions) -> TokenizeResult:
    offsets = Offsets(segmentation.text, options.offset_unit)
    words = segmentation.words()
    starts, ends = offsets.many(segmentation.starts), offsets.many(segmentation.ends)
    tokens: list[Token] = [
        {"text": word, "start": start, "end": end}
        for word, start, end in zip(words, starts, ends, strict=True)
    ]
    if options.stem:
        stems = stem_words(words, SNOWBALL if options.stem is True else options.stem)
        for token, stem in zip(tokens, stems, strict=True):
            token["stem"] = stem
    sentences: list[TokenizedSentence] = [
        {"start": starts[own[0]], "end": ends[own[-1]], "tokens": tokens[own.start : own.stop]}
        for own in segmentation.sentences()
    ]
    return {"sentences": sentences, "warnings": list(segmentation.warnings)}


TOKENIZE = Operation(
    name="tokenize",
    summary="Split each text into sentences and words.",
    tasks=(Task.TOKENIZER,),
    default_model="en-tokenizer",
    options=TokenizeOptions,
    merges=True,
    run=_tokenize,
)

OPERATIONS = (TOKENIZE,)
