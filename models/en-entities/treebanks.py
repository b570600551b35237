"""The names in two treebanks, with labels. Both entity models learn from them."""

from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path

from syntagma.core.corpus import DatasetKind, TreebankSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.tagging.spans import LabelledSpan

names = import_module("models.en-entities.names")

Named = tuple[tuple[str, ...], list[LabelledSpan]]


def read_treebanks(data: Path) -> list[TreebankSentence]:
    files = (data / f"treebanks/{name}/train.conllu.gz" for name in ("en_gum", "en_ewt"))
    return [row for file in files for row in read_corpus(file, DatasetKind.TREEBANK).rows]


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
