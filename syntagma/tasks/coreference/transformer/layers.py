"""The sizes of the layers on top of the transformer, which training and serving share."""

from syntagma.tasks.coreference.transformer.candidates import WORDS_AFTER, WORDS_BEFORE
from syntagma.tasks.coreference.transformer.features import MENTION_FEATURES, PAIR_FEATURES

UNITS = 192  # of a word's form, of its meaning, and of a mention
KEY_UNITS = 64
PAIR_UNITS = 160


def layer_sizes(state_units: int) -> dict[str, tuple[int, int]]:
    """The inputs and outputs of each linear layer."""
    return {
        "form": (state_units, UNITS),
        "meaning": (state_units, UNITS),
        "is_mention": (UNITS, 1),
        "first_query": (UNITS, KEY_UNITS),
        "first_key": (2 * UNITS, KEY_UNITS),
        "first_offset": (KEY_UNITS, WORDS_BEFORE),
        "last_query": (UNITS, KEY_UNITS),
        "last_key": (2 * UNITS, KEY_UNITS),
        "last_offset": (KEY_UNITS, WORDS_AFTER),
        "mention": (2 * UNITS + MENTION_FEATURES, UNITS),
        "query": (UNITS, KEY_UNITS),
        "key": (UNITS, KEY_UNITS),
        "anaphor": (UNITS, PAIR_UNITS),
        "antecedent": (UNITS, PAIR_UNITS),
        "product": (UNITS, PAIR_UNITS),
        "features": (PAIR_FEATURES, PAIR_UNITS),
        "hidden": (PAIR_UNITS, KEY_UNITS),
        "link": (KEY_UNITS, 1),
    }


SIDES = (("first", -1), ("last", 1))  # each end of a span, and the way to the word outside it
KEY_SCALE = KEY_UNITS**-0.5
