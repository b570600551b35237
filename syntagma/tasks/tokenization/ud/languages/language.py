"""The lists and rules of one language. A list is a string, with white space between its entries."""

from dataclasses import dataclass, field
from enum import IntEnum


class Abbreviation(IntEnum):
    NONE = 0
    TITLE = 1  # written with a capital, and a name follows: Dr.
    CONNECTIVE = 2  # something always follows: e.g.
    NUMBERING = 3  # an abbreviation if a number follows, and otherwise perhaps a word: no.
    GENERAL = 4  # may end a sentence: etc.


# Rules that need no words. `patterns.py` describes the notation.
COMMON_RULES = (
    # The marker of a list item stays with the item, on its own line or not.
    "^{number}/{initial} +./) ~ {capital}/{small}",
    "^{number} +. +) ~ {any}",
    "^{number} +. +{number} +. ~ {capital}",
    "^-/*/# {number} +. ~ {capital}",
    "^# +# {number} +. ~ {capital}",
    "^# +# +# {number} +. ~ {capital}",
    "•/◦/▪/●/‣/⁃ *{number} +. ~ {any}",
    "•/◦/▪/●/‣/⁃ ~ *{small}/{capital}/{number}",
    "{any} | •/◦/▪/●/‣/⁃ *{small}/{capital}/{number}",
    ": 1 +. ~ {capital}",
    "{small} +./!/? {digit} +./) ~ {capital}",
    "{small} +./!/? | {digit} +./) {capital}",
    # An ellipsis with spaces in it is one mark.
    ". ~ . .",
    ". . ~ .",
    ". . . . | {opener}",
    ". . . ~ {small}",
    "[/( +. +. +. +]/) ~ {small}",
    "[/( +… +]/) ~ {small}",
    # A note's number stays with the stop before it: "It fell.[3] Prices rose."
    "./] +[ +{number} +] | {opener}",
    ". +[ +{number} +] | {capital}",
    ". +[ +{number} +,/-/– *{number} +] | {capital}",
    # So does a superscript, raised or flattened: "It fell.3 Prices rose."
    "{small} +. +{number} | {opener}",
    "{small} +. +{number} +,/-/– +{number} | {opener}",
)
COMMON_SETS = {"digit": "1 2 3 4 5 6 7 8 9"}


@dataclass(frozen=True)
class Language:
    abbreviations: dict[Abbreviation, str]  # lower-cased, without the last full stop
    contractions: str = ""  # with + between the words: gon+na
    clitics: str = ""  # endings that are words of their own after any stem: n't
    leading_words: str = ""  # a line that ends in one of these goes on: the
    sentence_rules: tuple[str, ...] = ()  # tried before COMMON_RULES
    word_sets: dict[str, str] = field(default_factory=dict)  # what the rules name in braces
