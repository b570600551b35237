"""Each task's evaluation names the wrong rows, by their place in the dataset."""

from types import SimpleNamespace

import numpy as np

from syntagma.bundled import load_bundled
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, Pair, TaggedSentence
from syntagma.formats.reader import read_corpus
from syntagma.tasks.attachment.cases import Site
from syntagma.tasks.attachment.evaluation import ATTACHMENT_EVALUATOR
from syntagma.tasks.constituency.evaluation import BRACKET_EVALUATOR
from syntagma.tasks.language.evaluation import LANGUAGE_EVALUATOR
from syntagma.tasks.parsing.evaluation import PARSING_EVALUATOR
from syntagma.tasks.parsing.lexicon.evaluation import LEXICON_EVALUATOR
from syntagma.tasks.reranking.evaluation import RERANKER_EVALUATOR
from syntagma.tasks.similarity.evaluation import ENCODER_EVALUATOR
from syntagma.tasks.spelling.evaluation import SPELLING_EVALUATOR
from syntagma.tasks.tagging.evaluation import TAGGING_EVALUATOR
from syntagma.tasks.tokenization.evaluation import SEGMENTATION_EVALUATOR
from syntagma.tasks.words.evaluation import WORD_VECTOR_EVALUATOR
from tests.tasks.parsing.trees import sentence

RIGHT = sentence("Goats/goat/NOUN/2/nsubj eat/eat/VERB/0/root ././PUNCT/2/punct")


def mistakes(evaluator, model, kind, rows):
    model = load_bundled(model) if isinstance(model, str) else model
    return sorted(evaluator.run(model, Corpus(kind, rows)).mistakes())


def test_arcs_tags_and_lemmas():
    rows = [RIGHT, sentence("Dogs/dogg/X/2/obj sleep/sleep/VERB/0/root ././PUNCT/2/punct")]
    assert mistakes(PARSING_EVALUATOR, "en-parser", DatasetKind.TREEBANK, rows) == [
        (1, ["Dogs (1): obj of sleep (2)"], ["Dogs (1): nsubj of sleep (2)"])
    ]
    rows = [RIGHT, sentence("Dogs/dogg/NOUN/0/root")]
    assert mistakes(LEXICON_EVALUATOR, "en-lexicon", DatasetKind.TREEBANK, rows) == [
        (1, ["Dogs: dogg"], ["Dogs: dog"])
    ]


def test_spans_after_a_row_that_is_left_out():
    tagset = SimpleNamespace(column="upos", scheme="iob2", states=["O", "B-LOC", "I-LOC"])
    tagger = SimpleNamespace(tagset=tagset, tag=lambda _: [["O", "B-LOC", "O"]])
    rows = [TaggedSentence((), ()), TaggedSentence(("in", "New", "York"), ("O", "B-LOC", "I-LOC"))]
    assert mistakes(TAGGING_EVALUATOR, tagger, DatasetKind.TAGGED, rows) == [
        (1, ["New York (2-3): LOC"], ["New (2): LOC"])
    ]


def test_words_of_a_later_sentence():
    rows = [RIGHT, sentence("They/_/X/0/root said,/_/X/1/dep no/_/X/1/dep ./_/X/1/dep"), RIGHT]
    assert mistakes(SEGMENTATION_EVALUATOR, "en-tokenizer", DatasetKind.TREEBANK, rows) == [
        (1, ["said,"], ["said", ","])
    ]


def test_brackets(tmp_path):
    tree = "(ROOT (S ({} (DT The) (NN dog)) (VP (VBD barked)) (. .)))\n"
    (tmp_path / "trees").write_text(tree.format("NP") + tree.format("PP"))
    rows = read_corpus(tmp_path / "trees", DatasetKind.TREES).rows
    assert mistakes(BRACKET_EVALUATOR, "en-constituency", DatasetKind.TREES, rows) == [
        (1, ["The dog (1-2): PP"], ["The dog (1-2): NP"])
    ]


def test_spellings():
    rows = [Pair("becuase", "because", 1), Pair("becuase", "beaches", 1)]
    found = mistakes(SPELLING_EVALUATOR, "en-speller", DatasetKind.PAIRS, rows)
    assert found == [(1, ["beaches"], ["because"])]


def test_languages_and_attachments():
    identifier = SimpleNamespace(
        languages={"fr", "it"}, identify=lambda texts: [SimpleNamespace(language="fr")] * len(texts)
    )
    rows = [LabelledText("oui", ("fr",)), LabelledText("sì", ("it",))]
    found = mistakes(LANGUAGE_EVALUATOR, identifier, DatasetKind.LABELLED, rows)
    assert found == [(1, ["it"], ["fr"])]
    attacher = SimpleNamespace(decide=lambda _: SimpleNamespace(site=Site.VERB, basis="default"))
    rows = ["eat pizza with fork V", "eat pizza with ham N"]
    found = mistakes(ATTACHMENT_EVALUATOR, attacher, DatasetKind.TEXT, rows)
    assert found == [(1, ["noun"], ["verb"])]


def test_analogies_count_the_rows_that_name_sections():
    model = SimpleNamespace(
        vocabulary=SimpleNamespace(spellings=lambda word: word != "zzz"),
        analogies=lambda questions, k: [[{"word": "queen"}]] * len(questions),
    )
    rows = [": people", "man king woman queen", "man boy woman girl", "man zzz woman zzz"]
    assert mistakes(WORD_VECTOR_EVALUATOR, model, DatasetKind.TEXT, rows) == [
        (2, ["girl"], ["queen"]),
        (3, ["zzz"], []),
    ]


def test_a_query_is_wrong_if_its_best_text_is_not_first():
    graded = [("cat", "cats", 1), ("cat", "rent", 0), ("tax", "taxes", 0), ("tax", "a blue hat", 1)]
    rows = [Pair(*row) for row in graded]
    reranker = SimpleNamespace(
        logits=lambda query, texts: np.array([float(query in t) for t in texts])
    )
    for evaluator, model in ((ENCODER_EVALUATOR, "en-encoder"), (RERANKER_EVALUATOR, reranker)):
        assert mistakes(evaluator, model, DatasetKind.PAIRS, rows) == [
            (3, ["a blue hat"], ["taxes"])
        ]
