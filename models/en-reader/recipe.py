"""en-reader learns from short extracts first, which cost little, and then from longer ones.

A second, short round trains it further at a lower rate, as a user would.
"""

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from models.public_data import unseen
from models.question_sets import held_out_titles, question_rows, written_rows
from models.recipe import Recipe
from syntagma.core.algorithm import Trained, Training
from syntagma.core.corpus import Corpus
from syntagma.tasks.answering.dataset import QUESTIONS, QuestionedContext
from syntagma.tasks.answering.transformer import TRANSFORMER, ReaderParams

items_of = import_module("models.en-reader.items").items_of
unanswerable = import_module("models.en-reader.unanswerable")

Item = Any  # of items.py, which cannot be imported by name

_SETS = ("squad_train", "squad_roundtrip", "squadshifts", "tydi", "qed", "fairytale", "qamr")
_SHORT = (1, 1, 130, 190)  # characters, after which no further sentence is added
_LONG = (*(100, 180, 240, 330) * 3, 1000)
_TYPED_SHARE = 0.1
_SECOND_ROUND = {"learning_rate": 4e-4, "head_learning_rate": 6e-4, "batch_pieces": 1024}


def recipe(data: Path) -> Recipe:
    first, last, further = _stages(data, random.Random(0))
    return Recipe(
        description="Quotes the answer to an English question from a context, if it has one.",
        license="No licence as a whole; trained on corpora whose terms vary",
        algorithm=replace(TRANSFORMER, train=_in_two_rounds),
        params=ReaderParams(
            start_from=None,
            wrong_contexts=0,
            rank=32,
            epochs=1,
            window=256,
            batch_pieces=768,
            learning_rate=1.1e-3,
            head_learning_rate=2e-3,
        ),
        train=Corpus(QUESTIONS, last),
        datasets={"first_dataset": Corpus(QUESTIONS, first), "further": Corpus(QUESTIONS, further)},
    )


def _in_two_rounds(training: Training, params: ReaderParams) -> Trained:
    assert TRANSFORMER.train
    first = TRANSFORMER.train(training, params)
    start = TRANSFORMER.load(first.artifact, training.dependencies)
    if checkpoints := training.checkpoints and training.checkpoints / "further":
        checkpoints.mkdir(exist_ok=True)
    further = replace(
        training,
        train=training.datasets["further"],
        dependencies={**training.dependencies, "start_from": start},
        datasets={},
        checkpoints=checkpoints,
    )
    second = TRANSFORMER.train(further, params.model_copy(update=_SECOND_ROUND))
    return Trained(second.artifact, {**first.metrics, "second_round": second.metrics})


def _stages(data: Path, chance: random.Random) -> tuple[list[QuestionedContext], ...]:
    held_out = held_out_titles(data)
    squad, translated, shifts, tydi, qed, tales, qamr = (
        _shuffled(_items(data, question_rows(data, name), held_out), chance) for name in _SETS
    )
    articles = _items(data, written_rows(Path(__file__).with_name("help_articles.txt")), held_out)
    answered = [item for item in articles if item.answers]
    possible = [item for item in translated if item.answers]
    impossible = [item for item in translated if not item.answers]

    def made_up(count: int) -> Iterator[Item]:
        return _made_unanswerable(_shuffled([*squad, *shifts[:5000]], chance), count, chance)

    # Most unanswerable questions come late, when the reader can tell what is wrong with them.
    # Translated ones always come with answerable ones, so that their style tells nothing.
    first = [*possible[:11_000], *impossible[:1000], *shifts[:11_500], *tydi[:1300], *qed[:400]]
    first += [*tales[:500], *qamr[:1500], *articles, *made_up(500)]
    last = [*squad, *shifts[11_500:12_500], *made_up(2200), *articles, *answered]
    last += unanswerable.beside_any_other(answered[::3], answered, chance)
    late = [*possible[11_000:13_300], *impossible[1000:3500]]
    stages = _rows(first, _SHORT, chance), _rows(last, _LONG, chance) + _rows(late, _SHORT, chance)
    further = [*possible[13_300:15_900], *impossible[3500:5300], *squad[:2600], *made_up(500)]
    further += [*shifts[12_500:], *articles]
    return *stages, _rows(further, _LONG, chance)


def _items(data: Path, rows: Sequence[QuestionedContext], held_out: set[str | None]) -> list[Item]:
    items = list(items_of(unseen(data, (row for row in rows if row.title not in held_out))))
    questions = set(unseen(data, (item.question for item in items)))
    return [item for item in items if item.question in questions]


def _made_unanswerable(items: Sequence[Item], count: int, chance: random.Random) -> Iterator[Item]:
    source = iter(items)
    for share, made in (
        (0.25, unanswerable.without_the_answer(source)),
        (0.35, unanswerable.beside_a_lookalike(source, items, chance)),
        (0.08, unanswerable.beside_any_other(source, items, chance)),
        (0.32, unanswerable.with_a_false_premise(source, chance)),
    ):
        yield from islice(made, round(share * count))


def _rows(
    items: Iterable[Item], sizes: Sequence[int], chance: random.Random
) -> list[QuestionedContext]:
    return [_typed(item.shortened(chance.choice(sizes), chance), chance).row() for item in items]


def _typed(item: Item, chance: random.Random) -> Item:
    """Some questions lose their capitals and question mark, as in a search box."""
    if chance.random() < _TYPED_SHARE:
        return replace(item, question=item.question.lower().rstrip("? ") or item.question)
    return item


def _shuffled(items: Sequence[Item], chance: random.Random) -> list[Item]:
    return chance.sample(items, len(items))
