"""The word lists of one language: each is a string, with white space between its entries."""

from dataclasses import dataclass
from enum import IntEnum


class Abbreviation(IntEnum):
    NONE = 0
    TITLE = 1  # written with a capital, and a name follows: Dr.
    CONNECTIVE = 2  # something always follows: e.g.
    NUMBERING = 3  # an abbreviation if a number follows, and otherwise perhaps a word: no.
    GENERAL = 4  # may end a sentence: etc.


@dataclass(frozen=True)
class Language:
    abbreviations: dict[Abbreviation, str]  # lower-cased, without the last full stop
    contractions: str = ""  # with + between the words: gon+na
    clitics: str = ""  # endings that are words of their own after any stem: n't
