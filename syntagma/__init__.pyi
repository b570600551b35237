# Written by `make openapi`.
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NotRequired, TypedDict

from syntagma.core.errors import InvalidInputError, NotFoundError, SyntagmaError, TooLargeError
from syntagma.loading import Model, load
from syntagma.tasks.attachment.operations import AttachmentResult
from syntagma.tasks.classify.operations import ClassifyResult
from syntagma.tasks.constituency.operations import ConstituencyResult
from syntagma.tasks.language.operations import LanguageResult
from syntagma.tasks.lm.operations import GenerateResult, NextResult, ScoreResult
from syntagma.tasks.parsing.operations import ConlluResult, ParseResult
from syntagma.tasks.reranking.operations import RerankResult
from syntagma.tasks.sentiment.operations import SentimentResult
from syntagma.tasks.similarity.operations import EmbedResult, SimilarityResult
from syntagma.tasks.spelling.operations import EditDistanceResult, SpellResult
from syntagma.tasks.tagging.operations import EntitiesResult, TagResult
from syntagma.tasks.tokenization.operations import TokenizeResult
from syntagma.tasks.words.operations import AnalogyResult, NeighborsResult, WordSimilarityResult
from syntagma.tasks.words.senses import DisambiguateResult, SensesResult

__version__: str
__all__ = [
    "InvalidInputError",
    "Model",
    "NotFoundError",
    "SyntagmaError",
    "TooLargeError",
    "analyze",
    "attachment",
    "classify",
    "edit_distance",
    "embed",
    "entities",
    "language",
    "lm_generate",
    "lm_next",
    "lm_score",
    "load",
    "parse",
    "parse_conllu",
    "parse_constituency",
    "rerank",
    "sentiment",
    "similarity",
    "spell",
    "tag",
    "tokenize",
    "words_analogy",
    "words_disambiguate",
    "words_neighbors",
    "words_senses",
    "words_similarity",
]

class AnalyzeResult(TypedDict):
    language: NotRequired[LanguageResult]
    tokenize: NotRequired[TokenizeResult]
    embed: NotRequired[EmbedResult]
    rerank: NotRequired[RerankResult]
    classify: NotRequired[ClassifyResult]
    sentiment: NotRequired[SentimentResult]
    lm_score: NotRequired[ScoreResult]
    lm_next: NotRequired[NextResult]
    lm_generate: NotRequired[GenerateResult]
    spell: NotRequired[SpellResult]
    tag: NotRequired[TagResult]
    entities: NotRequired[EntitiesResult]
    parse: NotRequired[ParseResult]
    parse_conllu: NotRequired[ConlluResult]
    words_neighbors: NotRequired[NeighborsResult]
    words_senses: NotRequired[SensesResult]
    words_disambiguate: NotRequired[DisambiguateResult]
    parse_constituency: NotRequired[ConstituencyResult]
    attachment: NotRequired[AttachmentResult]
    warnings: list[str]

def analyze(
    texts: Iterable[str],
    *,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    operations: Sequence[str] | Mapping[str, Mapping[str, Any]],
) -> list[AnalyzeResult]:
    """Run several operations on each text, doing the work that they share once."""

def attachment(
    texts: Iterable[str], *, model: str | PathLike[str] | Model | None = ...
) -> list[AttachmentResult]:
    """Given verb, noun, preposition and object, say which of the first two is modified."""

def classify(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    explain: bool = ...,
) -> list[ClassifyResult]:
    """Label each text with a classifier from the registry."""

def edit_distance(
    pairs: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    unit: Literal["character", "word"] = ...,
    insertion_cost: float = ...,
    deletion_cost: float = ...,
    substitution_cost: float = ...,
    transposition_cost: float | None = ...,
) -> list[EditDistanceResult]:
    """Give the cheapest edits that turn each `a` into its `b`, and their cost."""

def embed(
    texts: Iterable[str], *, model: str | PathLike[str] | Model | None = ...
) -> list[EmbedResult]:
    """Turn each text into a vector of unit length."""

def entities(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    sentences: list[list[str]] | None = ...,
) -> list[EntitiesResult]:
    """Find the names of people, organisations and places, or a model's own kinds of span."""

def language(
    texts: Iterable[str], *, model: str | PathLike[str] | Model | None = ...
) -> list[LanguageResult]:
    """Say which language each text is in."""

def lm_generate(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    pretokenized: bool = ...,
    seed: int = ...,
    temperature: float = ...,
    max_tokens: int = ...,
) -> list[GenerateResult]:
    """Continue each text to the end of its sentence, by seeded sampling."""

def lm_next(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    pretokenized: bool = ...,
    k: int = ...,
) -> list[NextResult]:
    """List the tokens that are likeliest to follow each text."""

def lm_score(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    pretokenized: bool = ...,
    per_token: bool = ...,
    start_marker: bool = ...,
    end_marker: bool = ...,
) -> list[ScoreResult]:
    """Give each text's log probability and perplexity."""

def parse(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    decoder: Literal["chu_liu_edmonds", "eisner"] = ...,
    noun_phrases: bool = ...,
    structure: bool = ...,
    sentences: list[list[str]] | None = ...,
) -> list[ParseResult]:
    """Give each word a lemma, tags and a head in a Universal Dependencies tree."""

def parse_conllu(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    decoder: Literal["chu_liu_edmonds", "eisner"] = ...,
    noun_phrases: bool = ...,
    structure: bool = ...,
    sentences: list[list[str]] | None = ...,
) -> list[ConlluResult]:
    """Parse each text, and write it as a CoNLL-U document."""

def parse_constituency(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    k: int = ...,
    sentences: list[list[str]] | None = ...,
) -> list[ConstituencyResult]:
    """Give each sentence its best phrase-structure trees."""

def rerank(
    texts: Iterable[str], *, model: str | PathLike[str] | Model | None = ..., query: str
) -> list[RerankResult]:
    """Score how relevant each text is to a query, by reading the two together."""

def sentiment(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    explain: bool = ...,
    by_sentence: bool = ...,
    aspects: list[str] | None = ...,
    tokenizer: str | PathLike[str] | Model = ...,
) -> list[SentimentResult]:
    """Label each text negative, neutral or positive."""

def similarity(
    pairs: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
) -> list[SimilarityResult]:
    """Score each pair of texts by the cosine of their vectors."""

def spell(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    real_words: bool = ...,
    ignore: list[str] = ...,
    accept: list[str] = ...,
    k: int = ...,
    min_confidence: float | None = ...,
) -> list[SpellResult]:
    """Correct the spelling of each text."""

def tag(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    sentences: list[list[str]] | None = ...,
) -> list[TagResult]:
    """Give each word a tag: by default, its universal part of speech."""

def tokenize(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    stem: bool | str = ...,
) -> list[TokenizeResult]:
    """Split each text into sentences and words."""

def words_analogy(
    analogies: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
    k: int = ...,
    method: Literal["add", "multiply"] = ...,
) -> list[AnalogyResult]:
    """Complete each analogy: a is to b as c is to what?"""

def words_disambiguate(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    parser: str | PathLike[str] | Model = ...,
) -> list[DisambiguateResult]:
    """Choose the sense of each noun, verb, adjective and adverb in a text."""

def words_neighbors(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    measure: Literal[
        "cosine",
        "jensen_shannon",
        "skew",
        "confusion",
        "jaccard",
        "jaccard_mi",
        "lin",
        "precision",
        "recall",
        "harmonic_mean",
        "path",
        "resnik",
        "jiang_conrath",
    ]
    | None = ...,
    contexts: int = ...,
    pos: Literal["noun", "verb", "adjective", "adverb"] | None = ...,
    k: int = ...,
) -> list[NeighborsResult]:
    """Find the words that are nearest to each word."""

def words_senses(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    pos: Literal["noun", "verb", "adjective", "adverb"] | None = ...,
) -> list[SensesResult]:
    """List each word's senses, with their definitions and relations."""

def words_similarity(
    pairs: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
    measure: Literal[
        "cosine",
        "jensen_shannon",
        "skew",
        "confusion",
        "jaccard",
        "jaccard_mi",
        "lin",
        "precision",
        "recall",
        "harmonic_mean",
        "path",
        "resnik",
        "jiang_conrath",
    ]
    | None = ...,
    contexts: int = ...,
    pos: Literal["noun", "verb", "adjective", "adverb"] | None = ...,
) -> list[WordSimilarityResult]:
    """Score how alike the words of each pair are."""
