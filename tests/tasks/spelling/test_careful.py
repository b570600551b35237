import random
from itertools import combinations, pairwise

import numpy as np
import pytest
from rapidfuzz.distance import OSA

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.spelling.algorithms import NOISY_CHANNEL, SpellerParams
from syntagma.tasks.spelling.candidates import MISSING_SPACE
from syntagma.tasks.spelling.doubts import Doubter
from syntagma.tasks.spelling.keyboard import one_key_slip
from syntagma.tasks.spelling.lexicon import Entry, Lexicon, Source, lexicon_artifact
from syntagma.tasks.spelling.prose import prose_words
from syntagma.tasks.spelling.spaces import best_split, piece_prior
from syntagma.tasks.spelling.weights import Judgement
from syntagma.text.typography import read
from tests.tasks.lm.support import model_of

SLIPS = [("peice", "piece"), ("decieve", "deceive"), ("sed", "said"), ("agen", "again")]


def labelled(rows):
    return Corpus(DatasetKind.LABELLED, [LabelledText(a, (b,)) for a, b in rows])


@pytest.fixture(scope="module")
def lm():
    return model_of(["we receive the parcel", "the parcel was delivered", "call me back"] * 20)


def train(lm, **datasets):
    training = Training(labelled(SLIPS), dependencies={"lm": lm}, datasets=datasets)
    return NOISY_CHANNEL.train(training, SpellerParams()).artifact


def test_the_best_split_is_the_best_of_all_splits():
    chance = random.Random(0)

    def word(longest):
        return "".join(chance.choices("ab", k=chance.randint(1, longest)))

    def score(pieces, priors):
        found = [piece_prior(piece, priors.get) for piece in pieces]
        return -np.inf if None in found or not found else sum(found) + MISSING_SPACE * len(found)

    for _ in range(200):
        priors, form = {word(4): chance.uniform(-6, -1) for _ in range(14)}, word(8)
        every = [
            [form[start:end] for start, end in pairwise([0, *cuts, len(form)])]
            for count in range(1, len(form))
            for cuts in combinations(range(1, len(form)), count)
        ]
        best = max((score(pieces, priors) for pieces in every), default=-np.inf)
        pieces = best_split(form, priors.get)
        assert "".join(pieces) in ("", form)
        assert score(pieces, priors) == pytest.approx(best)


def test_a_slip_of_one_key_is_one_edit():
    chance = random.Random(0)
    for _ in range(2000):
        typed, meant = ("".join(chance.choices("asp", k=chance.randint(1, 4))) for _ in range(2))
        assert (one_key_slip(typed, meant) is not None) == (OSA.distance(typed, meant) == 1)
    kinds = [one_key_slip(typed, "lamp") for typed in ("lsmp", "lpmp", "lmp", "lmap", "lamop")]
    assert kinds == ["near_key", "far_key", "missed_key", "swapped_keys", "extra_near_key"]


def test_the_quick_test_for_correct_text_hides_no_doubt(monkeypatch):
    doubter, chance = load_bundled("en-speller")._doubter, random.Random(0)
    chunks = "the The a it's we’re cus tomer be cause wold (lamp) lamp. teh 12 , don't with out"
    texts = [" ".join(chance.choices(chunks.split(), k=3)) for _ in range(300)]
    passed = [text for text in texts if doubter.is_plainly_right(text)]
    assert 50 < len(passed) < 250
    monkeypatch.setattr(Doubter, "is_plainly_right", lambda *_: False)
    assert not any(doubter.doubts(passed, False, ()))


def test_dismissing_words_before_their_context_changes_no_text(monkeypatch):
    speller, chance = load_bundled("en-speller"), random.Random(0)
    words = "we sent the parcel to Tromsø Okonjo teh recieved focaccia wrod zorblax kubelet"
    texts = [" ".join(chance.choices(words.split(), k=5)) for _ in range(40)]

    def changed():
        return [[(each.start, each.suggestions[0]) for each in own] for own in speller.check(texts)]

    quickly = changed()
    monkeypatch.setattr(type(speller), "_is_settled", lambda *_: False)
    assert any(quickly)
    assert quickly == changed()


def test_the_lexicon_gives_back_what_it_was_given():
    entries = {"żubr": Entry(Source.EDITED_TEXT, -7.2, -1.5), "teh": Entry(Source.RECORDED_SLIP)}
    found = Lexicon(lexicon_artifact(entries)).entries(["teh", "absent", "żubr"])
    np.testing.assert_allclose(found, [entries["teh"], Entry(), entries["żubr"]])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<p>One <code>two <b>three</b></code> four</p>", "One four"),
        ("<b>H</b>ello <i>there</i>", "there"),
        ("one <pre>two", "one"),
        (
            "Run this:\n$ apt updat\ngit comit -m fix\nimport numpi as np\nand stop",
            "Run this and stop",
        ),
        ("const foo = bar\nif (foo) {\nfor foo in bar(baz):\n~~~\nqux\n~~~\ndone", "done"),
        ("we left - sadly; it was (very) late:", "we left sadly it was very late"),
        ("in\u00adfor-\nmation on ﬁlm", "information on film"),
    ],
)
def test_words_are_read_plainly_and_code_is_left_out(text, words):
    assert [word.text for word in prose_words(text, read(text))] == words.split()


def test_probabilities_follow_the_weights_and_caution():
    judgement = Judgement(weights={"a": 1, "b": -2})
    readings = [{}, {"a": 2, "b": 0.5, "unknown": 7}]
    assert judgement.probabilities(readings, 0) == pytest.approx([1 / 11, 10 / 11])
    assert judgement.probabilities(readings, 1) == pytest.approx([0.5, 0.5])


def test_only_an_artifact_with_a_judgement_is_careful(lm):
    artifact = train(lm)
    old = Artifact(
        artifact._config, {k: v for k, v in artifact._arrays.items() if k != "judgement"}
    )
    careful, released = (NOISY_CHANNEL.load(each, {"lm": lm}) for each in (artifact, old))
    ((joined,),) = careful.review(["the parcel was deliv ered"])
    assert (joined.correction, joined.applied) == ((15, 25, ["delivered"]), True)
    assert (type(joined.applied), type(joined.confidence)) == (bool, float)
    (found,) = released.review(["we recieve the parcel, deliv ered"])
    assert {(each.confidence, each.applied) for each in found} == {(None, True)}
    assert all(each.correction.end - each.correction.start < 10 for each in found)


def test_a_rare_word_is_not_suggested_and_a_listed_one_is(lm):
    words = Corpus(DatasetKind.TEXT, ["cardigans"])
    for role, is_suggested in [("word_list", True), ("rare_word_list", False)]:
        table = labelled([("the", "900"), ("parcel", "5")])
        doubter = Doubter(train(lm, frequencies=table, **{role: words}), {"lm": lm})
        ((doubt,),) = doubter.doubts(["cardigens"], False, ())
        assert ("cardigans" in doubt.spellings) == is_suggested


def test_a_pronunciation_favours_the_word_that_sounds_as_typed(lm):
    def first(pronunciations):
        words = Corpus(DatasetKind.TEXT, ["kay", "quay", "kew"])
        said = labelled([("said", "sed"), ("again", "agen"), *pronunciations])
        artifact = train(lm, word_list=words, pronunciations=said)
        ((doubt,),) = Doubter(artifact, {"lm": lm}).doubts(["kee"], False, ())
        return doubt.clues[doubt.spellings.index("quay")]["spoken_far"]

    assert first([("quay", "k ee")]) > first([("quay", "k w ay")]) + 3


@pytest.mark.parametrize(
    ("role", "rows", "message"),
    [
        ("frequencies", [("lamp", "many")], "row 1 needs one label, a count"),
        ("frequencies", [("lamp", "2"), ("kite", "-1")], "row 2"),
        ("pronunciations", [("said", "s" * 61)], "row 1 needs one label"),
        ("pronunciations", [("lamp", "lamp")], "none of the intended words"),
    ],
)
def test_a_bad_table_is_refused(lm, role, rows, message):
    with pytest.raises(InvalidInputError, match=message):
        train(lm, **{role: labelled(rows)})


@pytest.mark.parametrize(
    "arrays",
    [
        {"suspects": np.zeros(1, np.uint8)},
        {"lexicon/logs": np.zeros((2, 1), np.uint8)},
        {"pronunciations/said": pack_strings(["one"])},
        {"judgement": pack_strings(['{"weights": {"prior": 1e300}}'])},
    ],
)
def test_a_damaged_artifact_is_refused(lm, arrays):
    artifact = train(lm, pronunciations=labelled([("said", "sed")]))
    with pytest.raises(InvalidArtifactError):
        NOISY_CHANNEL.load(Artifact(artifact._config, {**artifact._arrays, **arrays}), {"lm": lm})
