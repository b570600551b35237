"""Decides whether a hyphen at the end of a line belongs to the word."""

import lzma
from functools import cache
from pathlib import Path

# Two lines: common English words, then rarer ones that two common words happen to spell.
WORD_LIST = Path(__file__).with_name("data") / "hyphenation_words.txt.xz"

_AFTER_SUSPENDED_HYPHEN = ("and", "or", "to")  # "pre- and post-war"
_PREFIXES = ("anti", "co", "ex", "mid", "multi", "non", "quasi", "semi")
# These are words too, but after a break they are far more often endings.
_ENDINGS = """able age ages al ally ant ants ate ates ed er es ford ham hood ion ions ism less ley
ling lings ness ship ships son ted ting ton ward wards wise"""
_ENDING_SET = frozenset(_ENDINGS.split())


def rejoin(left: str, right: str, *, in_compound: bool = False) -> str | None:
    """What stands between the halves once they are on one line, or None if they are two words.

    The hyphen goes, unless each half is a word and the whole is not: "well-known", but "carpet".
    Give `in_compound` if another hyphen touches either half, as in "face-to-face".
    """
    whole = left + right
    is_suspended = right in _AFTER_SUSPENDED_HYPHEN and not in_compound
    has_one_case = right.islower() or whole.isupper()
    if len(left) < 2 or not has_one_case or any(map(str.isdigit, whole)):
        return None if is_suspended else "-"
    common, rarer = _words()
    if whole.lower() in common or whole.lower() in rarer:
        return ""
    if is_suspended and (right != "to" or left.lower() in common):
        return None
    is_acronym = left.isupper() and right.islower()  # "EU-wide"
    is_word = right.lower() in common and right.lower() not in _ENDING_SET
    can_lead = is_acronym or left.lower() in common or left.lower() in _PREFIXES
    return "-" if can_lead and is_word else ""


def is_common_word(word: str) -> bool:
    """Whether this lower-case form is among some 40,000 English ones, inflections included."""
    return word in _words()[0]


@cache
def _words() -> tuple[frozenset[str], ...]:
    lines = lzma.decompress(WORD_LIST.read_bytes()).decode().splitlines()
    return tuple(frozenset(line.split()) for line in lines)
