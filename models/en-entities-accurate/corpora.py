"""The sources of en-entities-accurate, each with its labels turned into ours."""

import random
import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

import numpy as np

from models.public_data import sample
from syntagma.bundled import load_bundled
from syntagma.core.corpus import DatasetKind, TaggedSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tagging.spans import LabelledSpan, Scheme, read_spans, write_spans

treebanks = import_module("models.en-entities.treebanks")
renaming = import_module("models.en-entities-accurate.renaming")

# Other names, such as those of works and events, are learnt as outside.
_LABELS = {
    **dict.fromkeys(("PER", "person"), "PER"),
    **dict.fromkeys(("ORG", "corporation", "group"), "ORG"),
    **dict.fromkeys(("LOC", "location"), "LOC"),
    **dict.fromkeys(("PRODUCT", "product"), "PRODUCT"),
}
_FOLDER = Path(__file__).parent
MARKED = re.compile(r"\[([^][|]+)\|([A-Z]+)\]")
_HELD_OUT_EVERY = 10


def sentences(data: Path) -> list[TaggedSentence]:
    def tagged(name: str) -> list[TaggedSentence]:
        return list(read_corpus(data / f"entities/{name}.conll.gz", DatasetKind.TAGGED).rows)

    public = [
        *from_treebanks(data),
        *tagged("wikigold/all"),
        *sample(tagged("wnut17/train"), 1500),
    ]
    public = [relabelled(row) for row in public]
    written, _ = written_sentences()
    stock = renaming.stock_of_names(data, [*written, *tagged("wikigold/all")])
    return [*2 * public, *3 * written, *renaming.renamed(9 * written, stock)]


def written_sentences() -> tuple[list[TaggedSentence], list[TaggedSentence]]:
    """The model-labelled sentences to train on, and those that are held out."""
    kept, held_out = written_lines()
    return list(read_marked(kept)), list(read_marked(held_out))


def written_lines() -> tuple[list[str], list[str]]:
    lines = (_FOLDER / "sentences.txt").read_text(encoding="utf-8").splitlines()
    kept = [line for number, line in enumerate(lines) if number % _HELD_OUT_EVERY]
    return kept, lines[::_HELD_OUT_EVERY]


def read_marked(lines: Sequence[str]) -> Iterator[TaggedSentence]:
    """A line is like "[Nora|PER] moved to [Oslo|LOC]."."""
    texts = [MARKED.sub(r"\1", line) for line in lines]
    for line, found in zip(lines, load_bundled("en-tokenizer").segment(texts), strict=True):
        spans = []
        for mark in MARKED.finditer(line):
            start = len(MARKED.sub(r"\1", line[: mark.start()]))
            first = np.searchsorted(found.ends, start, side="right")
            end = np.searchsorted(found.starts, start + len(mark[1]))
            spans.append(LabelledSpan(int(first), int(end), mark[2]))
        words = found.words()
        tags = write_spans(spans, len(words), Scheme.IOB2)
        for own in found.sentences():
            yield TaggedSentence(
                tuple(words[own.start : own.stop]), tuple(tags[own.start : own.stop])
            )


def from_treebanks(data: Path) -> Iterator[TaggedSentence]:
    products = set((_FOLDER / "products.txt").read_text(encoding="utf-8").splitlines())
    chance = random.Random(0)
    for words, spans in treebanks.treebank_names(treebanks.read_treebanks(data)):
        # Most sentences with no name, and no capital that might be one, teach little.
        if not spans and " ".join(words[1:]).islower() and chance.random() < 0.8:
            continue
        spans = [
            span._replace(label="PRODUCT")
            if " ".join(words[span.first : span.end]).lower() in products
            else span
            for span in spans
        ]
        yield TaggedSentence(words, tuple(write_spans(spans, len(words), Scheme.IOB2)))


def relabelled(row: TaggedSentence) -> TaggedSentence:
    spans = read_spans(row.tags)
    kept = [span._replace(label=_LABELS[span.label]) for span in spans if span.label in _LABELS]
    return TaggedSentence(row.words, tuple(write_spans(kept, len(row.words), Scheme.IOB2)))
