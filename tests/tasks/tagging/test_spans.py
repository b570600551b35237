from itertools import pairwise, product

import pytest

from syntagma.tasks.tagging.spans import Scheme, convert, detect_scheme, may_follow, read_spans


@pytest.mark.parametrize(
    ("tags", "scheme"),
    [
        ("I-PER I-PER B-PER O I-LOC I-NP-X", Scheme.IOB2),
        ("B-PER I-PER B-PER O B-LOC B-NP-X", Scheme.IOB2),
        ("B-PER E-PER S-PER O S-LOC S-NP-X", Scheme.BIOES),
        ("B-PER L-PER U-PER O U-LOC U-NP-X", Scheme.BILOU),
    ],
)
def test_every_scheme_reads_as_the_same_spans(tags, scheme):
    assert read_spans(tags.split()) == [(0, 2, "PER"), (2, 3, "PER"), (4, 5, "LOC"), (5, 6, "NP-X")]
    assert detect_scheme(tags.split()) is scheme


@pytest.mark.parametrize("tags", ["NOUN VERB", "O", "S I E", "B-PER O PER", "-LRB- O"])
def test_other_tags_mark_no_spans(tags):
    assert detect_scheme(tags.split()) is None


def test_spans_need_no_label():
    assert detect_scheme(["B", "I", "O"]) is Scheme.IOB2
    assert convert(["B", "I", "O", "B"], Scheme.BIOES) == ["B", "E", "O", "S"]


@pytest.mark.parametrize(("scheme", "prefixes"), [(Scheme.IOB2, "BI"), (Scheme.BIOES, "BIES")])
def test_the_allowed_sequences_are_those_that_conversion_leaves_alone(scheme, prefixes):
    states = ["O", *(f"{prefix}-{label}" for prefix in prefixes for label in "XY")]
    for tags in product(states, repeat=3):
        allowed = all(may_follow(*pair, scheme) for pair in pairwise(["O", *tags, "O"]))
        assert allowed == (convert(tags, scheme) == list(tags))
