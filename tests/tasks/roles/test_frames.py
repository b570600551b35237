"""Which frames a word can evoke, and how roles are described."""

import pytest

from syntagma.bundled import load_bundled
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError
from syntagma.tasks.roles.descriptions import describe_role
from syntagma.tasks.roles.frames import Frame, Frames
from syntagma.tasks.roles.inventory import complete_frames
from syntagma.tasks.roles.rows import RoleSentenceRow

GIVE = Frame("give.01", "hand over", (("give", "v"), ("gift", "n")), (("ARG0", "donor", "PAG"),))
GIVE_UP = Frame("give_up.02", "stop trying", (("give_up", "v"),), ())
HUG = Frame("hug.01", "embrace", (("hug", "v"), ("give_hug", "l")), ())


@pytest.fixture(scope="module")
def lexicon():
    return load_bundled("en-lexicon")


def offered(frames, sentence):
    return {
        frames.frames[c.frame].roleset: c.particle for c in frames.candidates(sentence.split(), 0)
    }


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Gave a hug", {"give.01": "none"}),
        ("gifts", {"give.01": "none"}),
        ("GIVEN UP", {"give.01": "none", "give_up.02": "next"}),
        ("giving it all up", {"give.01": "none", "give_up.02": "later"}),
        ("table", {}),
    ],
)
def test_a_word_leads_to_the_frames_of_its_lemmas(lexicon, sentence, expected):
    assert offered(Frames([GIVE, GIVE_UP, HUG], lexicon), sentence) == expected


def test_training_adds_missing_rolesets_and_spellings(lexicon):
    rows = [
        RoleSentenceRow(tokens=[word], predicates=[{"roleset": roleset, "start": 0, "end": 1}])
        for word, roleset in (("gimme", "give.01"), ("sold", "sell.01"))
    ]
    frames = complete_frames([GIVE], rows, lexicon)
    assert [*offered(frames, "Gimme"), *offered(frames, "selling")] == ["give.01", "sell.01"]
    assert Frames.read(Artifact({}, frames.arrays()), lexicon).frames == frames.frames


@pytest.mark.parametrize(
    ("word", "lemma"),
    [("Zorping", "zorp"), ("zorped", "zorp"), ("zorps", "zorp"), ("zorp", "zorp")],
)
def test_an_unlisted_verb_loses_its_ending(lexicon, word, lemma):
    assert Frames([], lexicon).guess_lemma(word) == lemma


def test_damaged_frames_are_refused():
    with pytest.raises(InvalidArtifactError, match="frames"):
        Frames.read(Artifact({}, {"frames": pack_strings(["give.01"])}), None)


@pytest.mark.parametrize(
    ("role", "frame", "expected"),
    [
        ("ARG0", GIVE, "donor"),
        ("R-ARG0", GIVE, "donor"),
        ("ARG0", None, "agent"),
        ("C-ARGM-TMP", GIVE, "time"),
        ("C-V", GIVE, "rest of the predicate"),
        ("ARG3", GIVE, None),
    ],
)
def test_descriptions(role, frame, expected):
    assert describe_role(role, frame) == expected
