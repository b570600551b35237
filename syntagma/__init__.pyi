# Written by `make openapi`.
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, NotRequired, TypedDict

from syntagma.core.errors import InvalidInputError, NotFoundError, SyntagmaError, TooLargeError
from syntagma.loading import Model, load
from syntagma.tasks.answering.operations import AnswerResult
from syntagma.tasks.attachment.operations import AttachmentResult
from syntagma.tasks.classify.operations import ClassifyResult
from syntagma.tasks.constituency.operations import ConstituencyResult
from syntagma.tasks.coreference.operations import CoreferenceResult
from syntagma.tasks.dialogue.operations import DialogueResult
from syntagma.tasks.events.operations import EventsResult
from syntagma.tasks.language.operations import LanguageResult
from syntagma.tasks.lm.operations import GenerateResult, NextResult, ScoreResult
from syntagma.tasks.matching.definition import MatchRule, MatchTemplate
from syntagma.tasks.matching.operations import MatchResult
from syntagma.tasks.parsing.operations import ConlluResult, ParseResult
from syntagma.tasks.relations.operations import RelationClassifyResult, RelationsResult
from syntagma.tasks.reranking.operations import RerankResult
from syntagma.tasks.roles.operations import RolesResult
from syntagma.tasks.semantics.operations import SemanticsResult
from syntagma.tasks.sentiment.operations import SentimentResult
from syntagma.tasks.similarity.operations import EmbedResult, SimilarityResult
from syntagma.tasks.spelling.operations import EditDistanceResult, SpellResult
from syntagma.tasks.tagging.operations import EntitiesResult, TagResult
from syntagma.tasks.tokenization.operations import TokenizeResult
from syntagma.tasks.understanding.operations import UnderstandResult
from syntagma.tasks.values.operations import ValuesResult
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
    "answer",
    "attachment",
    "classify",
    "coreference",
    "dialogue",
    "edit_distance",
    "embed",
    "entities",
    "events",
    "language",
    "lm_generate",
    "lm_next",
    "lm_score",
    "load",
    "match",
    "parse",
    "parse_conllu",
    "parse_constituency",
    "relations",
    "relations_classify",
    "rerank",
    "roles",
    "semantics",
    "sentiment",
    "similarity",
    "spell",
    "tag",
    "tokenize",
    "understand",
    "values",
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
    values: NotRequired[ValuesResult]
    match: NotRequired[MatchResult]
    coreference: NotRequired[CoreferenceResult]
    roles: NotRequired[RolesResult]
    relations: NotRequired[RelationsResult]
    events: NotRequired[EventsResult]
    understand: NotRequired[UnderstandResult]
    semantics: NotRequired[SemanticsResult]
    warnings: list[str]

def analyze(
    texts: Iterable[str],
    *,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    operations: Sequence[str] | Mapping[str, Mapping[str, Any]],
) -> list[AnalyzeResult]:
    """Run several operations on each text, doing the work that they share once."""

def answer(
    questions: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    k: int = ...,
    min_score: float = ...,
) -> list[AnswerResult]:
    """Quote the answer to each question from its context, or say that it has none."""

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

def coreference(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    resolve: bool = ...,
) -> list[CoreferenceResult]:
    """Group the names, descriptions and pronouns that refer to the same thing."""

def dialogue(
    turns: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
    reference_time: str | None = ...,
    locale: str = ...,
) -> list[DialogueResult]:
    """Reply to a user's turn, and give the state to send with their next one."""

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

def events(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    reference_time: str | None = ...,
    locale: str = ...,
    min_score: float = ...,
) -> list[EventsResult]:
    """Find the words that say what happens, the times they are tied to, and their order."""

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

def match(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    reference_time: str | None = ...,
    locale: str = ...,
    patterns: list[MatchRule] | None = ...,
    templates: list[MatchTemplate] | None = ...,
    sentences: list[list[str]] | None = ...,
) -> list[MatchResult]:
    """Find your own patterns over words, tags, entities and arcs, and your own word lists."""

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

def relations(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    open: bool = ...,
    min_score: float | None = ...,
    resolve_pronouns: bool = ...,
    coreference: str | PathLike[str] | Model | None = ...,
    open_model: str | PathLike[str] | Model = ...,
) -> list[RelationsResult]:
    """Find facts such as who works for whom, with pronouns resolved, or else open triples."""

def relations_classify(
    pairs: Iterable[Sequence[Any] | Mapping[str, Any]],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
) -> list[RelationClassifyResult]:
    """Say which relation holds between two given spans of a text."""

def rerank(
    texts: Iterable[str], *, model: str | PathLike[str] | Model | None = ..., query: str
) -> list[RerankResult]:
    """Score how relevant each text is to a query, by reading the two together."""

def roles(
    texts: Iterable[str] | None = ...,
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    sentence_per_line: bool = ...,
    min_score: float = ...,
    sentences: list[list[str]] | None = ...,
) -> list[RolesResult]:
    """Find who did what to whom: each predicate, its PropBank roleset and its arguments."""

def semantics(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    formulas: bool = ...,
    k: int | None = ...,
    chaining: Literal["forward", "backward"] | None = ...,
    explain: bool = ...,
) -> list[SemanticsResult]:
    """Give each reading of a sentence as a formula, with its value in the model's facts."""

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

def understand(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    reference_time: str | None = ...,
    locale: str = ...,
    prefer: Literal["past", "future"] | None = ...,
) -> list[UnderstandResult]:
    """Find each utterance's intent and slots, or say that it is out of scope."""

def values(
    texts: Iterable[str],
    *,
    model: str | PathLike[str] | Model | None = ...,
    reference_time: str | None = ...,
    locale: str = ...,
    offset_unit: Literal["codepoint", "utf16", "utf8"] = ...,
    prefer: Literal["past", "future"] | None = ...,
    types: list[
        Literal[
            "date",
            "time",
            "duration",
            "set",
            "money",
            "percent",
            "quantity",
            "number",
            "ordinal",
            "email",
            "url",
            "phone",
        ]
    ]
    | None = ...,
) -> list[ValuesResult]:
    """Find dates, times, amounts and contact details, and give each a standard value."""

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
