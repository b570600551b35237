"""Phrase-structure trees, as nested JSON and in brackets."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, starmap
from typing import NotRequired

from pydantic import Field
from typing_extensions import TypedDict

from syntagma.core.algorithm import Task
from syntagma.core.errors import TooLargeError
from syntagma.core.operation import Call, InputKind, Operation, Result
from syntagma.core.work import PIECE_SIZE, checked, count_words, gather
from syntagma.tasks.constituency.parser import ConstituencyParser, Failure, Parses
from syntagma.tasks.constituency.trees import Steps, bracketed
from syntagma.text.long_sentences import split_long_sentences
from syntagma.text.offsets import Offsets, Span, SpanOptions
from syntagma.text.segmentation import Segmentation, segment_inputs
from syntagma.text.sentence_results import analyse_in_parts

MAX_JSON_DEPTH = 100  # JSON libraries recurse, and most stop within a few hundred levels
MAX_EXPECTED = 1000
MAX_K_BEST_WORDS = 250_000

_PART_WORDS = PIECE_SIZE // 4  # a word brings about four nodes to each tree
_SECONDS_A_FURTHER_LEAF = 5e-6
_TOO_DEEP = f"A tree is over {MAX_JSON_DEPTH} levels deep, so it is given only as `bracketed`."


class ConstituencyOptions(SpanOptions):
    sentence_per_line: bool = Field(False, description="Take each line as exactly one sentence.")
    k: int = Field(1, ge=1, le=100, description="The most trees for each sentence, best first.")


class TreeNode(Span):
    """A phrase or a tag has `label` and `children`. A word has `text`, as sent.

    A word also has `plain`, the form that was parsed, if typography makes that differ.
    """

    label: NotRequired[str]
    children: NotRequired[list["TreeNode"]]
    text: NotRequired[str]
    plain: NotRequired[str]


class ConstituencyParse(TypedDict):
    """`log10_prob` is null from a grammar without probabilities, and for a flat fallback."""

    bracketed: str
    tree: TreeNode | None
    log10_prob: float | None


class ParseFailure(Span):
    """Parsing stopped after `position` words, at this span, where `expected` could have come."""

    position: int
    expected: list[str]
    unknown_words: list[str]


class ConstituencySentence(Span):
    """`log10_prob` sums all trees. `parse_count` is exact at any size, and null if infinite."""

    parses: list[ConstituencyParse]
    log10_prob: NotRequired[float]
    parse_count: NotRequired[int | None]
    failure: NotRequired[ParseFailure]


class ConstituencyResult(Result):
    sentences: list[ConstituencySentence]


ConstituencyCall = Call[ConstituencyParser, ConstituencyOptions]


def _parse(call: ConstituencyCall, inputs: Sequence[str | list[str]]) -> list[ConstituencyResult]:
    parser, options = call.model, call.options
    found = segment_inputs(parser.tokenizer, inputs, sentence_per_line=options.sentence_per_line)
    if parser.max_words:
        found = [split_long_sentences(segmentation, parser.max_words) for segmentation in found]
    _check_size(options.k, sum(len(text.starts) for text in found))
    analysed = analyse_in_parts(
        found, lambda sentences: parser.parse_words(sentences, options.k), _PART_WORDS // options.k
    )
    return [_result(call, text, parts) for text, parts in zip(found, analysed, strict=True)]


def _cost(call: ConstituencyCall, inputs: Sequence[str | list[str]]) -> float:
    words = count_words(inputs)
    _check_size(call.options.k, words)
    return call.model.cost(inputs) + (call.options.k - 1) * words * _SECONDS_A_FURTHER_LEAF


def _check_size(k: int, words: int) -> None:
    if k > 1 and k * words > MAX_K_BEST_WORDS:
        raise TooLargeError(
            f"k: {k} trees of each sentence would hold {k * words:,} words, and the limit is "
            f"{MAX_K_BEST_WORDS:,}. Lower `k`, or send less text."
        )


def _result(
    call: ConstituencyCall, text: Segmentation, parts: Iterable[tuple[Segmentation, list[Parses]]]
) -> ConstituencyResult:
    offsets, warnings = Offsets(text.text, call.options.offset_unit), dict.fromkeys(text.warnings)

    def describe(segmentation: Segmentation, parses: list[Parses]) -> list[ConstituencySentence]:
        part = _Part(segmentation, offsets, call.model.counts_parses)
        sentences = list(map(part.sentence, segmentation.sentences(), checked(parses)))
        warnings.update(dict.fromkeys(part.warnings))
        return sentences

    return {"sentences": gather(starmap(describe, parts)), "warnings": list(warnings)}


class _Part:
    """Describes some sentences of a text, and collects their warnings."""

    def __init__(self, segmentation: Segmentation, offsets: Offsets, counts_parses: bool) -> None:
        self.words = segmentation.words()
        self._written = segmentation.written_words() if segmentation.plain_forms else self.words
        self.warnings: list[str] = []
        self._starts = offsets.many(segmentation.starts)
        self._ends = offsets.many(segmentation.ends)
        self._counts_parses = counts_parses

    def sentence(self, span: range, parses: Parses) -> ConstituencySentence:
        words = self.words[span.start : span.stop]
        self.warnings += parses.warnings
        sentence: ConstituencySentence = {
            "start": self._starts[span[0]],
            "end": self._ends[span[-1]],
            "parses": [
                {
                    "bracketed": bracketed(steps, words),
                    "tree": self._tree(steps, span),
                    "log10_prob": log,
                }
                for steps, log in parses.trees
            ],
        }
        if parses.log10_prob is not None:
            sentence["log10_prob"] = parses.log10_prob
        if self._counts_parses:
            sentence["parse_count"] = parses.count
        if parses.failure:
            sentence["failure"] = self._failure(parses.failure, span)
        return sentence

    def _tree(self, steps: Steps, span: range) -> TreeNode | None:
        if (
            max(accumulate(isinstance(step, str) - (step is None) for step in steps))
            > MAX_JSON_DEPTH
        ):
            self.warnings.append(_TOO_DEEP)
            return None
        levels: list[list[TreeNode]] = [[]]
        labels = []
        position = self._starts[span[0]]
        for step in steps:
            if isinstance(step, str):
                labels.append(step)
                levels.append([])
            elif step is None:
                children = levels.pop()
                # An empty constituent has no width, and lies at the end of the word before it.
                start = next((c["start"] for c in children if c["end"] > c["start"]), position)
                node: TreeNode = {"label": labels.pop(), "start": start, "end": position}
                node["children"] = children
                levels[-1].append(node)
            else:
                word = span[step]
                position = self._ends[word]
                node = {"text": self._written[word], "start": self._starts[word], "end": position}
                if self.words[word] != self._written[word]:
                    node["plain"] = self.words[word]
                levels[-1].append(node)
        return levels[0][0]

    def _failure(self, failure: Failure, span: range) -> ParseFailure:
        word = span[min(failure.position, len(span) - 1)]
        at_end = failure.position == len(span)
        where = (
            "at its end" if at_end else f"at word {failure.position + 1}, {self.words[word][:40]!r}"
        )
        self.warnings.append(f"The grammar has no parse of a sentence: it stopped {where}.")
        if len(failure.expected) > MAX_EXPECTED:
            self.warnings.append(f"`expected` lists only the first {MAX_EXPECTED:,} words.")
        return {
            "position": failure.position,
            "start": self._ends[word] if at_end else self._starts[word],
            "end": self._ends[word],
            "expected": failure.expected[:MAX_EXPECTED],
            "unknown_words": failure.unknown_words,
        }


PARSE_CONSTITUENCY = Operation(
    name="parse/constituency",
    summary="Give each sentence its best phrase-structure trees.",
    tasks=(Task.CONSTITUENCY_PARSER,),
    default_model="en-constituency",
    inputs=InputKind.TEXT_OR_WORDS,
    options=ConstituencyOptions,
    result=ConstituencyResult,
    example={"texts": ["The kite rose over the field."]},
    plain=lambda result: "\n".join(
        parse["bracketed"] for each in result["sentences"] for parse in each["parses"]
    ),
    run=_parse,
    cost=_cost,
)

OPERATIONS = (PARSE_CONSTITUENCY,)
