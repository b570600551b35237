"""How often a disambiguator is right, when it is told the words and when it must find them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from syntagma.core.corpus import Corpus
from syntagma.core.evaluation import Evaluation, Evaluator, mistakes_in
from syntagma.core.work import batched
from syntagma.numeric.scores.labels import rates
from syntagma.tasks.parsing.parser import DependencyParser
from syntagma.tasks.senses.examples import check_keys
from syntagma.tasks.senses.marks import Occurrence, place_marks
from syntagma.tasks.senses.model import SenseModel
from syntagma.tasks.senses.rows import SENSE_ROWS, SenseRow, join_tokens
from syntagma.tasks.senses.targets import Context, Target, candidates_of
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.disambiguator import Choice, Disambiguator
from syntagma.tasks.words.taxonomy.inventory import Inventory

_ROWS_AT_ONCE = 64


class Outcome(NamedTuple):
    is_right: bool
    found: str | None  # the name of the sense, if the model gave one


def evaluate(model: SenseModel, corpus: Corpus[SenseRow]) -> Evaluation:
    occurrences = marked_words(model, corpus.rows)
    given = given_targets(model, occurrences)
    from_text = scores_of(from_running_text(model, model.parser, corpus.rows, occurrences))
    counts = np.zeros((len(corpus.rows), 3))
    np.add.at(counts, [own.row for own in occurrences], _counts(given))
    by_pos = defaultdict(list)
    for occurrence, outcome in zip(occurrences, given, strict=True):
        by_pos[occurrence.pos.value].append(outcome)
    unanswered = sum(own.found is None for own in given)
    warning = f"{unanswered:,} of {len(given):,} marked words are unknown to the model."
    return Evaluation(
        metrics={
            **scores_of(given),
            **{f"{name}_from_text": from_text[name] for name in ("precision", "recall", "f1")},
            "per_pos": {pos: scores_of(own) for pos, own in sorted(by_pos.items())},
        },
        primary="f1",
        items=len(corpus.rows),
        rescore=lambda weights: float(rates(*weights @ counts)["f1"]),
        warnings=(warning,) if unanswered else (),
        mistakes=lambda: mistakes_in(_wrong_answers(occurrences, given)),
    )


def marked_words(model: SenseModel, rows: Sequence[SenseRow]) -> list[Occurrence]:
    occurrences = place_marks(rows, model.parser, model.inventory.taxonomy)
    check_keys(occurrences, model.inventory.taxonomy)
    return occurrences


def given_targets(model: SenseModel, occurrences: Sequence[Occurrence]) -> list[Outcome]:
    """The model is told each word's place, lemma and part of speech."""
    targets = [_target(model.inventory, own) for own in occurrences]
    known = [(own, target) for own, target in zip(occurrences, targets, strict=True) if target]
    sentences = ([*own] for _, own in groupby(known, lambda pair: id(pair[0].words)))
    contexts = (Context(own[0][0].words, [target for _, target in own]) for own in sentences)
    choices = (choice for own in model.resolve(contexts) for choice in own)
    return [
        _judge(model.inventory, own, next(choices)) if target else Outcome(False, None)
        for own, target in zip(occurrences, targets, strict=True)
    ]


def from_running_text(
    model: Disambiguator,
    parser: DependencyParser,
    rows: Sequence[SenseRow],
    occurrences: Sequence[Occurrence],
) -> list[Outcome]:
    """An answer that overlaps a marked word is wrong unless it has the same span.

    Answers for other words do not count, since few corpora mark every word.
    """
    outcomes = []
    by_row = [(row, [*own]) for row, own in groupby(occurrences, lambda own: own.row)]
    for batch in batched(by_row, _ROWS_AT_ONCE):
        texts = parser.parse([_text_of(rows[row]) for row, _ in batch])
        chosen = model.disambiguate_each([own for text in texts for own in text.sentences])
        for (_, marked), text in zip(batch, texts, strict=True):
            found = text.segmentation
            answers = {
                (int(found.starts[words[own.first]]), int(found.ends[words[own.last]])): own
                for words in found.sentences()
                for own in next(chosen)
            }
            outcomes += [_judge_answers(model.inventory, own, answers) for own in marked]
    return outcomes


def _text_of(row: SenseRow) -> str:
    return row.running_text() if row.tokens is None else join_tokens(row.tokens)[0]


def _target(inventory: Inventory, occurrence: Occurrence) -> Target | None:
    """A word of the user's own keeps its senses, though training never saw it with this tag."""
    parts = [occurrence.pos, *(PartOfSpeech if occurrence.lemma in inventory.own.words else ())]
    entries = (candidates_of(inventory, occurrence.lemma, pos) for pos in parts)
    candidates = next(filter(None, entries), None)
    return Target(occurrence.first, occurrence.last, candidates) if candidates else None


def _judge(inventory: Inventory, occurrence: Occurrence, choice: Choice) -> Outcome:
    mark, name = occurrence.mark, inventory.name(choice.sense)
    assert mark is not None
    key = inventory.key(choice.lemma, choice.sense)
    named = inventory.taxonomy.named(mark.sense) if inventory.taxonomy and mark.sense else None
    has_key = key is not None and key.lower() in map(str.lower, mark.keys)
    is_right = has_key or name == mark.sense or named == choice.sense
    return Outcome(is_right, name if mark.sense else key or name)


def _judge_answers(
    inventory: Inventory, occurrence: Occurrence, answers: dict[tuple[int, int], Choice]
) -> Outcome:
    if choice := answers.get(occurrence.span):
        return _judge(inventory, occurrence, choice)
    start, end = occurrence.span
    overlapping = (own for (first, stop), own in answers.items() if first < end and start < stop)
    return Outcome(False, next((inventory.name(own.sense) for own in overlapping), None))


def _counts(outcomes: Sequence[Outcome]) -> list[tuple[int, int, int]]:
    return [(own.is_right, own.found is not None, 1) for own in outcomes]


def scores_of(outcomes: Sequence[Outcome]) -> dict[str, float]:
    return {**rates(*np.sum(_counts(outcomes), axis=0).tolist()), "support": len(outcomes)}


def _wrong_answers(
    occurrences: Sequence[Occurrence], outcomes: Sequence[Outcome]
) -> Iterator[tuple[int, list[str], list[str]]]:
    wrong = (pair for pair in zip(occurrences, outcomes, strict=True) if not pair[1].is_right)
    for row, pairs in groupby(wrong, lambda pair: pair[0].row):
        expected, found = [], []
        for own, outcome in pairs:
            place = "{} ({}-{})".format(own.written, *own.span)
            expected += [f"{place}: {own.mark.sense or own.mark.keys[0]}"] if own.mark else []
            found += [f"{place}: {outcome.found}"] if outcome.found else []
        yield row, expected, found


DISAMBIGUATOR_EVALUATOR = Evaluator((SENSE_ROWS,), evaluate)
