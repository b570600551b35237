"""The `lexicon` algorithm: a user's own words, from parameters or from a dataset."""

import re
from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from syntagma.core.algorithm import Algorithm, Task, Trained, Training
from syntagma.core.corpus import DatasetKind, LabelledText
from syntagma.core.errors import InvalidInputError, TooLargeError
from syntagma.tasks.classify.evaluation import CLASSIFIER_EVALUATOR
from syntagma.tasks.classify.features.ngrams import MAX_PHRASE, phrase_keys
from syntagma.tasks.classify.lexicons.lexicon import (
    EXPORTERS,
    POLARITIES,
    Entry,
    Lexicon,
    ScoringParams,
    lexicon_artifact,
)
from syntagma.text.labels import MAX_LABELS, Label, label_key, quote_some
from syntagma.text.plain_models import reading_plainly

MAX_ENTRIES = 1_000_000
_MAX_WEIGHT = 1e6
_NUMBER = re.compile(r"[-+−]?(?:\d{1,20}(?:[.,]\d{0,20})?|[.,]\d{1,20})(?:[eE][-+]?\d{1,3})?")

Phrase = Annotated[str, Field(min_length=1, max_length=200)]


class LexiconParams(ScoringParams):
    weights: dict[Phrase, Annotated[float, Field(ge=-_MAX_WEIGHT, le=_MAX_WEIGHT)]] = Field(
        default_factory=dict,
        max_length=MAX_ENTRIES,
        description="Words and phrases with a weight: below 0 is `negative`, above is `positive`.",
    )
    words: dict[Label, list[Phrase]] = Field(
        default_factory=dict,
        max_length=MAX_LABELS,
        description="For each label, its words and phrases, each of weight 1.",
    )
    numbers_are_weights: bool = Field(
        True, description="Read a dataset's numeric labels as weights, not as names of labels."
    )


def _train(training: Training, params: LexiconParams) -> Trained:
    if len(training.train.rows) > MAX_ENTRIES:
        raise TooLargeError(f"dataset: a lexicon holds at most {MAX_ENTRIES:,} entries.")
    listed, weighted = _read_rows(training.train.rows, params.numbers_are_weights)
    listed += [Entry(text, label, 1) for label, texts in params.words.items() for text in texts]
    weighted += params.weights.items()
    polar = [Entry(text, POLARITIES[weight > 0], abs(weight)) for text, weight in weighted]
    if not listed and not polar:
        raise InvalidInputError("A lexicon needs `params.weights`, `params.words` or a `dataset`.")

    spellings: dict[str, str] = {}
    for label in (*(POLARITIES if polar else ()), *(entry.label for entry in listed)):
        spellings.setdefault(label_key(label), label)
    if len(spellings) > MAX_LABELS:
        raise TooLargeError(f"A lexicon has at most {MAX_LABELS:,} labels; check `label_column`.")
    listed = [Entry(entry.text, spellings[label_key(entry.label)], 1) for entry in listed]
    entries, warnings = _without_repeats(listed, polar)
    labels = list(spellings.values())
    metrics = {"entries": len(entries), "labels": labels}
    return Trained(lexicon_artifact(entries, labels, params), metrics, warnings)


def _read_rows(
    rows: Sequence[LabelledText], numbers_are_weights: bool
) -> tuple[list[Entry], list[tuple[str, float]]]:
    """The rows as entries with a label, or else as words with a weight."""
    cells = [(n, row.text, label) for n, row in enumerate(rows, 1) for label in row.labels]
    numeric = sum(_NUMBER.fullmatch(label) is not None for _, _, label in cells)
    if not numbers_are_weights or numeric <= len(cells) / 2:
        return [Entry(text, label, 1) for _, text, label in cells], []
    return [], [(text, _read_weight(number, label)) for number, text, label in cells]


def _read_weight(row: int, label: str) -> float:
    if _NUMBER.fullmatch(label):
        weight = float(label.replace("−", "-").replace(",", "."))
        if abs(weight) <= _MAX_WEIGHT:
            return weight
    raise InvalidInputError(
        f"dataset: row {row} has {label[:60]!r} where the others have a weight, a number within "
        f"±{_MAX_WEIGHT:,.0f}. Mend it, or set `numbers_are_weights` to false."
    )


def _without_repeats(
    listed: Sequence[Entry], polar: Sequence[Entry]
) -> tuple[list[Entry], tuple[str, ...]]:
    """A phrase may be under several labels, but has one weight: the last that it was given."""
    entries = [*listed, *polar]
    keys, lengths = phrase_keys([entry.text for entry in entries])
    if unfit := [e.text for e, n in zip(entries, lengths, strict=True) if not 1 <= n <= MAX_PHRASE]:
        raise InvalidInputError(
            f"An entry of a lexicon has 1 to {MAX_PHRASE} words and punctuation marks, and these "
            f"do not: {quote_some(unfit, 3)}. To learn from whole texts, use `log_odds`."
        )
    kept: dict[tuple[int, str | None], Entry] = {}
    changed = []
    for number, (key, entry) in enumerate(zip(keys.tolist(), entries, strict=True)):
        place = (key, entry.label if number < len(listed) else None)
        earlier = kept.get(place, entry)
        if (earlier.label, earlier.weight) != (entry.label, entry.weight):
            changed.append(entry.text)
        kept[place] = entry
    warning = f"Listed with several weights, of which the last is used: {quote_some(changed)}."
    return list(kept.values()), (warning,) if changed else ()


LEXICON = reading_plainly(
    Algorithm(
        task=Task.CLASSIFIER,
        name="lexicon",
        summary="Adds up your own words and phrases, given with weights or labels.",
        params=LexiconParams,
        load=Lexicon,
        evaluator=CLASSIFIER_EVALUATOR,
        train=_train,
        trains_on=(DatasetKind.LABELLED,),
        dataset_optional=True,
        exporters=EXPORTERS,
    )
)
