"""Lemmas, tags and dependency trees, as JSON or as CoNLL-U."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NotRequired

from pydantic import Field

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.numeric.decoders import Decoder
from syntagma.tasks.parsing.conllu_writer import write_document
from syntagma.tasks.parsing.markup import phrases_with_markup, with_markup
from syntagma.tasks.parsing.parser import DependencyParser, Parse, ParsedText
from syntagma.tasks.parsing.structure import TreeStructure, tree_structure
from syntagma.text.offsets import Offsets, Span, SpanOptions
from syntagma.text.segmentation import Segmentation
from syntagma.text.sentence_results import Analyse, analyse_in_parts, describe_sentences


class ParseOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")
    decoder: Decoder = Field(
        Decoder.CHU_LIU_EDMONDS,
        description="`chu_liu_edmonds` finds the best tree, and `eisner` the best projective one.",
    )
    noun_phrases: bool = Field(False, description="Add each sentence's base noun phrases.")
    structure: bool = Field(
        False, description="Add each tree's projectivity, gap degree and well-nestedness."
    )


class ParsedToken(Span):
    """`id` counts from 1 in each sentence, `head` is 0 for the root, and "_" is an empty value.

    `text` is as sent. `plain` is the word that was parsed, if typography makes it differ.
    """

    id: int
    text: str
    plain: NotRequired[str]
    lemma: str
    upos: str
    xpos: str
    feats: str
    head: int
    deprel: str


class NounPhraseSpan(Span):
    """`head` is the `id` of the phrase's main word."""

    text: str
    head: int


class ParsedSentence(Span):
    tokens: list[ParsedToken]
    noun_phrases: NotRequired[list[NounPhraseSpan]]
    structure: NotRequired[TreeStructure]


class ParseResult(Result):
    sentences: list[ParsedSentence]


class ConlluResult(Result):
    conllu: str


ParseCall = Call[DependencyParser, ParseOptions]


def _parse(call: ParseCall, inputs: Sequence[str | list[str]]) -> list[ParseResult]:
    options = call.options
    texts = call.model.segment(inputs, sentence_per_line=options.sentence_per_line)
    described = describe_sentences(
        texts, options.offset_unit, _analyser(call), partial(_sentences, options)
    )
    return [
        {"sentences": sentences, "warnings": list(text.warnings)}
        for text, sentences in zip(texts, described, strict=True)
    ]


def _parse_to_conllu(call: ParseCall, inputs: Sequence[str | list[str]]) -> list[ConlluResult]:
    options = call.options
    texts = call.model.segment(inputs, sentence_per_line=options.sentence_per_line)
    write = partial(write_document, phrases=options.noun_phrases, structure=options.structure)
    results: list[ConlluResult] = []
    for text, parts in zip(texts, analyse_in_parts(texts, _analyser(call)), strict=True):
        number, written, done = call.first + len(results) + 1, [], 0
        for part, parses in parts:
            written.append(write(ParsedText(part, parses), number, sentences_before=done))
            done += len(parses)
        results.append({"conllu": "".join(written), "warnings": list(text.warnings)})
    return results


def _analyser(call: ParseCall) -> Analyse[Parse]:
    return partial(call.model.analyse, decoder=call.options.decoder)


def _sentences(
    options: ParseOptions, found: Segmentation, offsets: Offsets, parses: list[Parse]
) -> list[ParsedSentence]:
    phrases = iter(phrases_with_markup(ParsedText(found, parses)) if options.noun_phrases else ())
    if found.markup:
        parsed = with_markup(ParsedText(found, parses))
        found, parses = parsed.segmentation, parsed.sentences
    starts, ends = offsets.many(found.starts), offsets.many(found.ends)
    sentences = []
    for own, parse in zip(found.sentences(), parses, strict=True):
        tokens = _tokens(parse, starts[own.start : own.stop], ends[own.start : own.stop])
        if found.plain_forms:
            for word, token in zip(own, tokens, strict=True):
                if word in found.plain_forms:
                    token["plain"] = token["text"]
                    token["text"] = found.text[found.starts[word] : found.ends[word]]
        sentence: ParsedSentence = {"start": starts[own[0]], "end": ends[own[-1]], "tokens": tokens}
        if options.noun_phrases:
            spans = [(own[first - 1], own[last - 1], head) for first, last, head in next(phrases)]
            sentence["noun_phrases"] = [
                {
                    "text": found.text[found.starts[first] : found.ends[last]],
                    "start": starts[first],
                    "end": ends[last],
                    "head": head,
                }
                for first, last, head in spans
            ]
        if options.structure:
            sentence["structure"] = tree_structure(parse.heads)
        sentences.append(sentence)
    return sentences


def _tokens(parse: Parse, starts: Sequence[int], ends: Sequence[int]) -> list[ParsedToken]:
    columns = zip(*parse, starts, ends, strict=True)
    return [
        {
            "id": number,
            "text": word,
            "start": start,
            "end": end,
            "lemma": lemma,
            "upos": upos,
            "xpos": xpos,
            "feats": feats,
            "head": head,
            "deprel": deprel,
        }
        for number, (word, lemma, (upos, xpos, feats), head, deprel, start, end) in enumerate(
            columns, 1
        )
    ]


def _plain_trees(result: Mapping[str, Any]) -> str:
    columns = ("id", "text", "lemma", "upos", "head", "deprel")
    return "\n".join(
        "".join("\t".join(str(token[name]) for name in columns) + "\n" for token in each["tokens"])
        for each in result["sentences"]
    )


PARSE = Operation(
    name="parse",
    summary="Give each word a lemma, tags and a head in a Universal Dependencies tree.",
    tasks=(Task.DEPENDENCY_PARSER,),
    default_model="en-parser",
    inputs=InputKind.TEXT_OR_WORDS,
    options=ParseOptions,
    merges=True,
    result=ParseResult,
    example={"texts": ["The kite didn't rise until noon."]},
    plain=_plain_trees,
    run=_parse,
)

PARSE_CONLLU = Operation(
    name="parse/conllu",
    summary="Parse each text, and write it as a CoNLL-U document.",
    tasks=PARSE.tasks,
    default_model=PARSE.default_model,
    inputs=PARSE.inputs,
    options=ParseOptions,
    result=ConlluResult,
    example=PARSE.example,
    plain=lambda result: result["conllu"].removesuffix("\n"),
    run=_parse_to_conllu,
)

OPERATIONS = (PARSE, PARSE_CONLLU)
