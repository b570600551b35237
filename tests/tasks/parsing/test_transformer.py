from itertools import product

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, TreebankSentence, Word
from syntagma.tasks.parsing.transformer import TRANSFORMER
from tests.neural.transformer.tiny import train_on_tiny

pytest.importorskip("torch")


def tree(subject, thing):
    words = (
        Word(subject, subject, "PROPN", head=2, deprel="nsubj"),
        Word("sees", "see", "VERB", head=0, deprel="root"),
        Word("the", "the", "DET", head=4, deprel="det"),
        Word(thing, thing, "NOUN", head=2, deprel="obj"),
    )
    return TreebankSentence(" ".join(word.form for word in words), words)


def test_it_learns_tags_lemmas_and_trees(tmp_path):
    rows = [tree(*pair) for pair in product(("Anna", "Boris", "Lima"), ("cat", "dog", "food"))]
    model, _ = train_on_tiny(
        TRANSFORMER,
        Corpus(DatasetKind.TREEBANK, rows[1:]),
        tmp_path,
        needs={"tokenizer": load_bundled("en-tokenizer")},
        tokenizer="en-tokenizer",
        epochs=15,
    )
    short, long = model.parse(["Anna sees the cat", ["zebras"] * 150])
    (parse,) = short.sentences
    assert parse.heads == [2, 0, 4, 2]
    assert parse.relations == ["nsubj", "root", "det", "obj"]
    assert [tag.upos for tag in parse.tags] == ["PROPN", "VERB", "DET", "NOUN"]
    assert parse.lemmas == ["Anna", "see", "the", "cat"]
    assert long.sentences[0].heads.count(0) == 1
    assert model.parse(["Anna sees the cat"])[0].sentences == [parse]
