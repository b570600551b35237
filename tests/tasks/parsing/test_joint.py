import pytest

from syntagma.bundled import load_bundled
from syntagma.core.errors import InvalidInputError
from syntagma.numeric.decoders import Decoder
from syntagma.tasks.parsing.biaffine.joint import JointParser, checked_companion

SENTENCES = [
    text.split()
    for text in ("Go", "The kites that we made rose over the hill .", "Who did she give it to ?")
]


@pytest.mark.parametrize("decoder", Decoder)
def test_a_parser_joined_with_itself_gives_its_own_trees(decoder):
    parser = load_bundled("en-parser")
    joint = JointParser(parser, parser)
    assert joint.parse_words(SENTENCES, decoder) == parser.parse_words(SENTENCES, decoder)


def test_a_companion_must_be_biaffine_and_know_every_relation():
    parser = load_bundled("en-parser")
    with pytest.raises(InvalidInputError, match="lacks the treebank's relation 'subject'"):
        checked_companion(parser, ["root", "subject"])
    with pytest.raises(InvalidInputError, match="name a `biaffine` parser"):
        checked_companion(JointParser(parser, parser), ["root"])
