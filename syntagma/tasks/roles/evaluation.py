"""Scores arguments by their exact spans and roles, with the predicates that the model finds."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator
from syntagma.core.work import batched
from syntagma.numeric.scores.findings import score_findings
from syntagma.tasks.roles.labeller import Argument, Predicate, RoleLabeller
from syntagma.tasks.roles.rows import ROLE_SENTENCES, RoleSentenceRow

_ROWS_AT_ONCE = 256


class Finding(NamedTuple):
    """Offsets are in characters. `predicate` is the span of the predicate's first word."""

    predicate: tuple[int, int]
    start: int
    end: int
    label: str


class Findings(NamedTuple):
    arguments: list[Finding]
    rolesets: list[Finding]


def _evaluate(model: RoleLabeller, corpus: Corpus[RoleSentenceRow]) -> Evaluation:
    rows = corpus.rows
    inputs = [row.text if row.text and _is_split_text(row) else list(row.tokens) for row in rows]
    texts = [own if isinstance(own, str) else " ".join(own) for own in inputs]
    gold = [_gold(row, text) for row, text in zip(rows, texts, strict=True)]
    found = [own for some in batched(inputs, _ROWS_AT_ONCE) for own in _found(model, some)]

    def describe(row: int, own: Finding) -> str:
        text = texts[row]
        return f"{text[slice(*own.predicate)]} → {text[own.start : own.end]}: {own.label}"

    def score(chosen: Callable[[Findings], list[Finding]]) -> Evaluation:
        sides = ([chosen(own) for own in side] for side in (gold, found))
        return score_findings(next(sides), next(sides), lambda own: own.label, describe)

    arguments = score(lambda own: own.arguments)
    predicates = score(lambda own: [found._replace(label="") for found in own.rolesets])
    metrics = {
        **arguments.metrics,
        "predicate_f1": predicates.metrics["f1"],
        "roleset_f1": score(lambda own: own.rolesets).metrics["f1"],
        "rows_from_text": sum(isinstance(own, str) for own in inputs),
    }
    return replace(arguments, metrics=metrics)


def _is_split_text(row: RoleSentenceRow) -> bool:
    """Whether the tokens are the text's own characters, and so have places in it."""
    place, text = 0, row.text or ""
    for token in row.tokens:
        while text[place : place + 1].isspace():
            place += 1
        if not text.startswith(token, place):
            return False
        place += len(token)
    return not text[place:].strip()


def _gold(row: RoleSentenceRow, text: str) -> Findings:
    ends = accumulate(row.tokens, lambda at, token: text.index(token, at) + len(token), initial=0)
    spans = [(end - len(token), end) for token, end in zip(row.tokens, [*ends][1:], strict=True)]
    predicates = [
        Predicate(
            found.start,
            found.end,
            found.roleset,
            None,
            [Argument(own.start, own.end, own.role, None) for own in found.arguments],
        )
        for found in row.predicates
    ]
    return _findings([(spans, predicates)])


def _found(model: RoleLabeller, inputs: Sequence[str | list[str]]) -> Iterator[Findings]:
    for text in model.segment(inputs):
        spans = list(zip(text.starts.tolist(), text.ends.tolist(), strict=True))
        sentences = (spans[own.start : own.stop] for own in text.sentences())
        yield _findings(zip(sentences, model.label(text.sentence_words()), strict=True))


def _findings(sentences: Iterable[tuple[list[tuple[int, int]], list[Predicate]]]) -> Findings:
    findings = Findings([], [])
    for spans, predicates in sentences:
        for found in predicates:
            word = spans[found.first]
            findings.rolesets.append(Finding(word, *word, found.roleset))
            findings.arguments.extend(
                Finding(word, spans[own.first][0], spans[own.end - 1][1], own.role)
                for own in found.likely_arguments()
            )
    return findings


ROLE_EVALUATOR = Evaluator((ROLE_SENTENCES,), _evaluate)
