"""en-events: TimeML's newswire, with e-mail, web text and fiction so that it carries over."""

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from itertools import accumulate, groupby
from pathlib import Path
from typing import Any

from models.public_data import json_rows, sample, unseen
from models.recipe import Recipe
from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence
from syntagma.core.span_rows import SpanRow
from syntagma.core.work import batched
from syntagma.formats.reader import read_corpus
from syntagma.tasks.events.rows import EVENT_TEXTS, EventRow, EventTextRow
from syntagma.tasks.events.transformer import TRANSFORMER, EventExtractorParams
from syntagma.tasks.roles.frames import Frame, Frames
from syntagma.tasks.roles.rows import FRAMES

mail_rows = import_module("models.en-events.mail").mail_rows
tree_row = import_module("models.en-events.trees").tree_row

_NEWS_PASSES = 5  # the other texts are read once: they are many, and their labels are easy
_PASSAGE_SENTENCES = 3

IsEventive = Callable[[str], bool]


def recipe(data: Path) -> Recipe:
    news, dev = (
        read_corpus(data / f"times/tempeval3/{split}.jsonl.gz", EVENT_TEXTS)
        for split in ("train", "dev")
    )
    listed = read_corpus(data / "roles/frames/all.jsonl.gz", FRAMES).rows
    frames = Frames([*map(Frame.of_row, listed)], load_bundled("en-lexicon"))

    def is_eventive(word: str) -> bool:
        return bool(frames.word_classes([word])[0])

    mail = mail_rows(2600)
    known = {
        row.text[own.start : own.end].lower() for row in (*news.rows, *mail) for own in row.events
    }
    others = [*_from_trees(data, is_eventive, known), *_fiction(data, is_eventive), *mail]
    return Recipe(
        description="Finds the events of English texts, their times and their order.",
        license="No licence as a whole; TempEval-3 and MATRES state no terms",
        algorithm=TRANSFORMER,
        params=EventExtractorParams(
            rank=32,
            frozen_layers=2,
            epochs=1,
            batch_pieces=768,
            learning_rate=1.5e-3,
            head_learning_rate=3e-3,
            order_bias=1,
        ),
        train=Corpus(EVENT_TEXTS, unseen(data, news.rows) * _NEWS_PASSES + unseen(data, others)),
        dev=dev,
    )


def _from_trees(data: Path, is_eventive: IsEventive, known: set[str]) -> list[EventTextRow]:
    """Passages with a time or an order, and fewer without."""
    values, rows = load_bundled("en-values"), []
    for name in ("en_ewt", "en_gum"):
        treebank = read_corpus(data / f"treebanks/{name}/train.conllu.gz", DatasetKind.TREEBANK)
        passages = [own for own in _passages(treebank.rows) if unseen(data, own) == own]
        rows += filter(None, (tree_row(own, values, is_eventive, known) for own in passages))
    telling = [row for row in rows if row.order or any(event.time for event in row.events)]
    return sample(telling, 1200) + sample([row for row in rows if len(row.text) < 150], 400)


def _passages(sentences: Sequence[TreebankSentence]) -> Iterator[list[TreebankSentence]]:
    documents = accumulate(sentence.starts_document for sentence in sentences)
    for _, own in groupby(zip(documents, sentences, strict=True), lambda pair: pair[0]):
        yield from batched((sentence for _, sentence in own), _PASSAGE_SENTENCES)


def _fiction(data: Path, is_eventive: IsEventive) -> list[EventTextRow]:
    """LitBank marks only what really happens, so its silence does not rule an event out."""
    books = json_rows(data / "coreference/litbank/train.jsonl.gz")
    rows = [row for book in books for row in _fiction_sentences(book, is_eventive) if row.events]
    return sample(unseen(data, rows), 600)


def _fiction_sentences(book: dict[str, Any], is_eventive: IsEventive) -> Iterator[EventTextRow]:
    first, marked = 0, set(book["events"])
    for words in book["sentences"]:
        starts = accumulate((len(word) + 1 for word in words), initial=0)
        events, unsure = [], []
        for number, (word, start) in enumerate(zip(words, starts, strict=False), first):
            if number in marked:
                events.append(EventRow(start=start, end=start + len(word)))
            elif is_eventive(word):
                unsure.append(SpanRow(start=start, end=start + len(word)))
        first += len(words)
        yield EventTextRow(text=" ".join(words), events=tuple(events), unsure=tuple(unsure))
