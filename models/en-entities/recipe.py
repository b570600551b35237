"""en-entities: a CRF with subword vectors, over public entity data and two treebanks' names."""

import random
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from models.recipe import Recipe
from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence, TreebankSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tagging.crf import CRF, CrfParams
from syntagma.tasks.tagging.spans import LabelledSpan, Scheme, read_spans, write_spans

names = import_module("models.en-entities.names")

# Each source's labels, and ours. Other names, of works or products, are learnt as outside.
LABELS = {
    **dict.fromkeys(("PER", "person"), "PER"),
    **dict.fromkeys(("ORG", "corporation", "group"), "ORG"),
    **dict.fromkeys(("LOC", "location"), "LOC"),
}
ENTITY_FILES = ("entities/wikigold/all.conll.gz", "entities/wnut17/train.conll.gz")
TREEBANK_FILES = ("treebanks/en_gum/train.conllu.gz", "treebanks/en_ewt/train.conllu.gz")
DEV_FILE, TEST_FILE = "entities/uner_ewt/dev.iob2.gz", "entities/uner_ewt/test.iob2.gz"
UNTAGGED_FILES = {
    "text/oanc/train.txt.gz": DatasetKind.TEXT,
    "sentiment/imdb/train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/tweets/train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/amazon/electronics-train.jsonl.gz": DatasetKind.LABELLED,
    "sentiment/amazon/kitchen-train.jsonl.gz": DatasetKind.LABELLED,
}

Named = tuple[tuple[str, ...], list[LabelledSpan]]


def treebank_names(rows: Sequence[TreebankSentence]) -> Iterator[Named]:
    """The sentences in which every name has a label: from its mention, or else by its spelling."""
    every = (word for row in rows for word in row.words)
    common = {word.lemma for word in every if word.upos == "NOUN" and word.form.islower()}
    table = Path(__file__).with_name("labels.tsv").read_text(encoding="utf-8")
    by_spelling = dict(line.split("\t") for line in table.splitlines())
    for row in rows:
        words, spans = tuple(word.form for word in row.words), []
        for name in names.find_names(row.words, common):
            spelling = " ".join(words[name.first : name.end]).lower()
            label = names.gum_label(row.words, name) or by_spelling.get(spelling, "")
            spans.append(LabelledSpan(name.first, name.end, label))
        if all(span.label for span in spans):
            yield words, spans


def examples(sentences: list[Named], rng: random.Random) -> Iterator[TaggedSentence]:
    for words, spans in sentences:
        # Most sentences with no name, and no capital that might be one, teach little.
        if not spans and " ".join(words[1:]).islower() and rng.random() < 0.6:
            continue
        kept = [span._replace(label=LABELS[span.label]) for span in spans if span.label in LABELS]
        tags = tuple(write_spans(kept, len(words), Scheme.IOB2))
        yield TaggedSentence(words, tags)
        # Some are shown again, as carelessly cased as web text can be.
        weights = (25 if spans else 3, 2, 3, 80)
        (recase,) = rng.choices((str.lower, str.upper, str.capitalize, None), weights)
        if recase and len(words) <= 25:
            yield TaggedSentence(tuple(map(recase, words)), tags)


def recipe(data: Path) -> Recipe:
    def rows(files: Sequence[str], kind: DatasetKind) -> list[Any]:
        return [row for file in files for row in read_corpus(data / file, kind).rows]

    sentences = [(r.words, read_spans(r.tags)) for r in rows(ENTITY_FILES, DatasetKind.TAGGED)]
    sentences += treebank_names(rows(TREEBANK_FILES, DatasetKind.TREEBANK))
    # Some lines, such as signatures of emails, recur across EWT's splits.
    held_out = {row.words for row in rows((DEV_FILE, TEST_FILE), DatasetKind.TAGGED)}
    sentences = [(words, spans) for words, spans in sentences if words not in held_out]
    untagged = [
        text
        for file, kind in UNTAGGED_FILES.items()
        for text in read_corpus(data / file, kind).texts()
    ]
    return Recipe(
        description="Names of people, organisations and places in English.",
        license="CC BY-SA 4.0; "
        "its capitalisation counts come from corpora with other or unstated terms",
        algorithm=CRF,
        params=CrfParams(encoder="en-encoder", untagged="untagged", dropout=0.25, span_bias=0.2),
        train=Corpus(DatasetKind.TAGGED, list(examples(sentences, random.Random(0)))),
        dev=read_corpus(data / DEV_FILE, DatasetKind.TAGGED),
        datasets={"untagged": Corpus(DatasetKind.TEXT, untagged)},
    )
