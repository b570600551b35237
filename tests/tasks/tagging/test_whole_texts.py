"""A tagger that reads whole texts is given each one whole and alone, however it is batched."""

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.operation import Call
from syntagma.core.work import PIECE_SIZE
from syntagma.tasks.tagging.operations import ENTITIES, TAG, TagOptions
from syntagma.tasks.tagging.spans import Scheme
from syntagma.tasks.tagging.tagger import Tagger, TagSet


class LastWordTagger(Tagger):
    """Labels each "Ada" with the last word of its text."""

    reads_whole_texts = True

    def tag(self, sentences):
        return [self.tag_text([words])[0] for words in sentences]

    def tag_text(self, text):
        return [[f"B-{text[-1][-1]}" if word == "Ada" else "O" for word in words] for words in text]


@pytest.fixture
def call():
    tagset = TagSet(states=["O"], column="upos", scheme=Scheme.IOB2)
    model = LastWordTagger(tagset, {"tokenizer": load_bundled("en-tokenizer")})
    return Call(model, TagOptions(sentence_per_line=True), load=None)


def test_each_text_is_read_whole_and_alone(call):
    long = "Ada\n" + "and so it went on\n" * (PIECE_SIZE // 4) + "Ada three"
    results = ENTITIES.run(call, ["Ada ran\nAda one", "", long, ["Ada", "two"]])
    labels = [[entity["label"] for entity in result["entities"]] for result in results]
    assert labels == [["one", "one"], [], ["three", "three"], ["two"]]


def test_tags_agree_with_entities(call):
    (result,) = TAG.run(call, ["Ada ran\nhome"])
    assert result["sentences"][0]["tokens"][0]["tag"] == "B-home"
