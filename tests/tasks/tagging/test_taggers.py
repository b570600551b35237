import random

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, TaggedSentence, TreebankSentence, Word
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.tagging import crf
from syntagma.tasks.tagging.casing import Casing
from syntagma.tasks.tagging.crf import CRF
from syntagma.tasks.tagging.hmm import HMM
from syntagma.tasks.tagging.spans import Scheme, convert


def corpus(*lines):
    pairs = ([token.rsplit("/", 1) for token in line.split()] for line in lines)
    return Corpus(DatasetKind.TAGGED, [TaggedSentence(*zip(*row, strict=True)) for row in pairs])


POS = corpus(
    "the/DET fish/NOUN jumped/VERB",
    "we/PRON fish/VERB daily/ADV",
    "the/DET boat/NOUN drifted/VERB slowly/ADV",
    "we/PRON rowed/VERB the/DET boat/NOUN",
)
IOB1 = corpus(
    "Ada/I-PER Byron/I-PER saw/O Lake/I-LOC Como/I-LOC",
    "give/O Ada/I-PER Bo/B-PER",
    "Bo/I-PER left/O Rome/I-LOC",
)


@pytest.fixture(params=[HMM, CRF], ids=lambda algorithm: algorithm.name)
def algorithm(request):
    return request.param


def train(algorithm, data, dependencies=None, **params):
    return algorithm.train(Training(data, None, dependencies or {}), algorithm.params(**params))


def tagger(algorithm, data, dependencies=None, **params):
    return algorithm.load(
        train(algorithm, data, dependencies, **params).artifact, dependencies or {}
    )


def noise(data, sentences, longest):
    rng, words = random.Random(0), [word for row in data.rows for word in row.words]
    return [rng.choices([*words, "Zed", "7"], k=rng.randrange(longest)) for _ in range(sentences)]


def test_context_and_endings_decide(algorithm):
    sentences = [["we", "fish"], ["the", "fish", "darted", "madly"], []]
    expected = [["PRON", "VERB"], ["DET", "NOUN", "VERB", "ADV"], []]
    assert tagger(algorithm, POS).tag(sentences) == expected


@pytest.mark.parametrize("scheme", [None, *Scheme])
def test_spans_are_learnt_in_any_scheme_and_are_always_well_formed(algorithm, scheme):
    rows = [TaggedSentence(r.words, convert(r.tags, scheme)) if scheme else r for r in IOB1.rows]
    model, shown = tagger(algorithm, Corpus(IOB1.kind, rows)), scheme or Scheme.IOB2
    assert model.tag([row.words for row in rows]) == [convert(row.tags, shown) for row in rows]
    assert all(tags == convert(tags, shown) for tags in model.tag(noise(IOB1, 100, 6)))


def test_a_word_seen_only_inside_spans_can_start_a_sentence():
    model = tagger(HMM, corpus(*["New/B-LOC York/I-LOC"] * 3000))
    assert model.log10_probs([["York", "York"]])[0] < 0


@pytest.mark.parametrize("line", ["a/X", "a/B-X b/I-X", "a/O"])
def test_one_sentence_is_enough(algorithm, line):
    model = tagger(algorithm, corpus(line))
    assert [len(tags) for tags in model.tag([["q"], ["a", "b", "c"]])] == [1, 3]
    assert model.tag([]) == []


def test_typographic_and_plain_spellings_are_tagged_alike(algorithm):
    model = tagger(algorithm, corpus("n't/A", "café/B", "x/C", "y/C", "z/C"))
    assert model.tag([["n’t"], ["cafe\u0301"]]) == [["A"], ["B"]]


def test_a_treebank_column_is_chosen_and_gaps_are_reported(algorithm):
    words = [Word("go", upos="VERB", xpos="VB"), Word("hi", upos="INTJ")]
    treebank = Corpus(DatasetKind.TREEBANK, [TreebankSentence(w.form, (w,)) for w in words])
    assert tagger(algorithm, treebank).tag([["go"]]) == [["VERB"]]
    assert tagger(algorithm, treebank, column="xpos").tag([["go"]]) == [["VB"]]
    assert "Left out 1 " in train(algorithm, treebank, column="xpos").warnings[0]
    with pytest.raises(InvalidInputError, match=r"params\.column"):
        train(algorithm, Corpus(treebank.kind, treebank.rows[1:]), column="xpos")


def test_a_stray_tag_among_span_tags_is_named(algorithm):
    assert "'0'" in train(algorithm, corpus("a/B-X b/0 c/O")).warnings[0]


def test_too_many_tags_are_refused(algorithm):
    with pytest.raises(InvalidInputError, match="2,000 states"):
        train(algorithm, corpus(*(f"w/T{number}" for number in range(2000))))


def test_the_likelihoods_of_an_hmm_are_proper():
    artifact = train(HMM, POS).artifact
    emitters = artifact.array("emitters", np.int32, (None, None))
    emissions = artifact.array("emissions", np.float32, emitters.shape)
    assert np.bincount(emitters.ravel(), emissions.ravel()) == pytest.approx(np.ones(5))


def test_vectors_carry_labels_to_unseen_words():
    def named(lands, people):
        kinds = {"B-LAND": lands, "B-PER": people}
        return corpus(*(f"see/O {x}/{tag}" for tag, names in kinds.items() for x in names.split()))

    seen = named(
        "France Japan Brazil Egypt Canada Mexico Poland Sweden Greece Iran",
        "Mary John Peter Susan David Frank Emma Bob Carol Ian",
    )
    unseen = named(
        "Spain India Germany Italy China Russia Norway Portugal",
        "Michael Sarah James Robert Anna Paul Thomas Elizabeth",
    )
    model = tagger(CRF, seen, {"encoder": load_bundled("en-encoder")}, encoder="en-encoder")
    with_vectors, without = (
        CRF.evaluator.run(each, unseen).metrics["f1"] for each in (model, tagger(CRF, seen))
    )
    assert without < 0.85 < with_vectors


def test_evaluation_refuses_the_other_kind_of_tags_and_names_unknown_labels():
    with pytest.raises(InvalidInputError, match="marks none"):
        HMM.evaluator.run(tagger(HMM, IOB1), POS)
    with pytest.raises(InvalidInputError, match="mark spans"):
        HMM.evaluator.run(tagger(HMM, POS), IOB1)
    assert "DISH" in HMM.evaluator.run(tagger(HMM, IOB1), corpus("pie/B-DISH")).warnings[0]


def test_scores_depend_on_neither_the_batch_nor_the_block_size(monkeypatch):
    model = tagger(CRF, IOB1, {"encoder": load_bundled("en-encoder")}, encoder="e", width=8)
    sentences = noise(IOB1, 12, 60)
    scores, tags = model.scores(sentences), model.tag(sentences)
    monkeypatch.setattr(crf, "_BLOCK_WORDS", 7)
    alone = np.concatenate([model.scores([words]) for words in sentences])
    assert alone == pytest.approx(scores, abs=1e-4)
    assert model.tag(sentences) == tags


def test_span_bias_trades_precision_for_recall():
    def outside(bias):
        return sum(t.count("O") for t in tagger(CRF, IOB1, span_bias=bias).tag(noise(IOB1, 50, 6)))

    assert outside(3) < outside(0) < outside(-3)


def test_capitals_count_only_where_they_are_a_choice():
    casing = Casing.count(["Rain fell on Oslo. The Rain Came. We like rain, and Oslo."])
    assert casing.of("unseen") == 0 < casing.of("Rain") == casing.of("on") < casing.of("oslo")


@pytest.mark.parametrize(
    ("algorithm", "name", "damage"),
    [
        (HMM, "emitters", lambda array: array + 1),
        (HMM, "emissions", lambda array: -array),
        (HMM, "transitions", lambda array: array[1:]),
        (HMM, "symbols", lambda _: pack_strings(["=a"])),
        (CRF, "feature_keys", lambda array: array[::-1]),
        (CRF, "feature_weights", lambda array: array[1:]),
        (CRF, "transitions", lambda array: array + np.float16("inf")),
    ],
)
def test_damaged_artifacts_are_refused(algorithm, name, damage):
    artifact = train(algorithm, POS).artifact
    arrays = {**artifact._arrays, name: damage(artifact._arrays[name])}
    with pytest.raises(InvalidArtifactError):
        algorithm.load(Artifact(artifact._config, arrays), {})
