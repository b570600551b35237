import random
from itertools import pairwise

import numpy as np
import pytest

from syntagma.bundled import load_bundled
from syntagma.core.algorithm import Training
from syntagma.core.artifact import Artifact
from syntagma.core.corpus import Corpus, DatasetKind, LabelledText, TaggedSentence
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.tasks.tagging import crf
from syntagma.tasks.tagging.crf import CRF, CrfParams
from syntagma.tasks.tagging.features import Words
from syntagma.tasks.tagging.gazetteer import LONGEST_NAME, MAX_LISTS, PLACES, Gazetteer


def slow_flags(sentence, lists):
    flags = np.zeros((len(sentence), PLACES, len(lists)), np.uint8)
    for number, names in enumerate(lists):
        for name in names:
            for first in range(len(sentence)):
                found = [word.lower() for word in sentence[first : first + len(name)]]
                if found == [word.lower() for word in name] and len(name) <= LONGEST_NAME:
                    places = [0] if len(name) == 1 else [1, *[2] * (len(name) - 2), 3]
                    flags[range(first, first + len(name)), places, number] = 1
    return flags.reshape(len(sentence), PLACES * len(lists))


@pytest.mark.parametrize("seed", range(10))
def test_flags_are_those_of_a_plain_search(seed):
    rng = random.Random(seed)

    def phrase(shortest, longest):
        return rng.choices(["a", "A", "é"], k=rng.randint(shortest, longest))

    lists = [[phrase(1, 2), phrase(1, 8)] for _ in range(rng.choice([1, 3, MAX_LISTS]))]
    gazetteer = Gazetteer.of((name, [f"{n:02}"]) for n, own in enumerate(lists) for name in own)
    sentences = [phrase(0, 12) for _ in range(8)]
    words = Words.of(sentences)
    flags = gazetteer.flags(gazetteer.marks(words.spellings, words.ids, words.bounds))
    for sentence, (first, end) in zip(sentences, pairwise(words.bounds), strict=True):
        assert flags[first:end].tolist() == slow_flags(sentence, lists).tolist()


@pytest.mark.parametrize("count", [0, MAX_LISTS + 1])
def test_the_number_of_lists_is_limited(count):
    with pytest.raises(InvalidInputError, match=r"params\.names"):
        Gazetteer.of((["a"], [str(number)]) for number in range(count))


def invented(count):
    rng = random.Random(0)
    return ["".join(rng.choices("abcdefghik", k=6)).title() for _ in range(count)]


NAMES = dict(zip(invented(120), ["SHIP", "HORSE"] * 60, strict=True))
ROWS = [TaggedSentence(("see", name), ("O", f"B-{label}")) for name, label in NAMES.items()]


def trained(**params):
    dependencies = {
        "tokenizer": load_bundled("en-tokenizer"),
        "encoder": load_bundled("en-encoder"),
    }
    names = Corpus(DatasetKind.LABELLED, [LabelledText(x, (label,)) for x, label in NAMES.items()])
    datasets = {"names": names} if "names" in params else {}
    training = Training(Corpus(DatasetKind.TAGGED, ROWS[:80]), None, dependencies, datasets)
    return CRF.train(training, CrfParams(width=8, **params)), dependencies


def f1_on_unseen_names(**params):
    result, dependencies = trained(**params)
    model = CRF.load(result.artifact, dependencies)
    return CRF.evaluator.run(model, Corpus(DatasetKind.TAGGED, ROWS[80:])).metrics["f1"]


@pytest.mark.parametrize("encoder", [None, "en-encoder"])
def test_lists_label_names_that_training_never_saw(encoder):
    without, with_lists = (f1_on_unseen_names(encoder=encoder, **x) for x in ({}, {"names": "n"}))
    assert without < 0.75 < 0.9 < with_lists


def test_a_small_model_keeps_the_features_that_matter():
    assert trained(names="n")[0].metrics["features"] > 500
    assert trained(names="n", max_features=100)[0].metrics["features"] <= 101
    assert f1_on_unseen_names(names="n", max_features=100) > 0.9


def test_a_long_sentence_is_scored_in_blocks_as_if_whole(monkeypatch):
    model = load_bundled("en-entities")
    text = 4 * "from the Democratic Republic of the Congo to Bank of New York Mellon "
    words = text.split()
    whole = model.scores([words])
    monkeypatch.setattr(crf, "_BLOCK_WORDS", 5)
    assert model.scores([words]) == pytest.approx(whole, abs=1e-3)


def test_a_name_on_a_list_that_does_not_exist_is_refused():
    result, dependencies = trained(names="n")
    arrays = dict(result.artifact._arrays)
    arrays["name_lists"] = arrays["name_lists"] << 5
    with pytest.raises(InvalidArtifactError):
        CRF.load(Artifact(result.artifact._config, arrays), dependencies)
