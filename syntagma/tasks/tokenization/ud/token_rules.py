"""Votes on whether each atom begins a token."""

import re
from collections.abc import Iterator

import numpy as np

from syntagma.core.arrays import Ints, kernel
from syntagma.core.work import checked
from syntagma.numeric.key_table import find_row
from syntagma.tasks.tokenization.ud.characters import (
    ATTACHED,
    DIGIT,
    IDEOGRAPH,
    LOWER,
    NEW_PARAGRAPH,
    PICTURE,
    SPACE,
    SPACED,
    UPPER,
    Characters,
    Units,
)
from syntagma.tasks.tokenization.ud.columns import (
    FIRST_LEXICON_COLUMN,
    Column,
    Lexicon,
    describe_atoms,
)
from syntagma.tasks.tokenization.ud.decider import ALWAYS, LIKELY, NEVER, UNLIKELY
from syntagma.tasks.tokenization.ud.keys import span_key
from syntagma.tasks.tokenization.ud.languages.language import Abbreviation
from syntagma.tasks.tokenization.ud.sentence_rules import mostly_opens

TEMPLATES = (
    "vote[0]",
    "word[-2] gap[-1]",
    "word[-1]",
    "word[0]",
    "word[1] gap[1]",
    "word[-1] word[0]",
    "word[-1] shape[0]",
    "shape[-1] word[0]",
    "word[-2] gap[-1] word[-1]",
    "word[0] gap[1] word[1]",
    "word[-2] gap[-1] word[-1] word[0]",
    "word[-1] word[0] gap[1] word[1]",
    "word[0] gap[1] word[1] gap[2] word[2]",
    "shape[-1] gap[0] shape[0]",
    "shape[-2] gap[-1] shape[-1] gap[0] shape[0]",
    "shape[-1] gap[0] shape[0] gap[1] shape[1]",
    "shape[-1] shape[0] gap[1] shape[1] gap[2] shape[2]",
    "shape[-3] gap[-2] shape[-2] gap[-1] shape[-1] shape[0]",
    "shape[-2] gap[-1] shape[-1] shape[0] gap[1] shape[1]",
    "shape[-1] shape[0] gap[1] shape[1] gap[2] shape[2] gap[3] shape[3]",
    "shape[-4] gap[-3] shape[-3] gap[-2] shape[-2] gap[-1] shape[-1]",
    "gap[-1] kind[-1] length[-1] shape[0] gap[1]",
    "suffix1[-1] shape[0] gap[1]",
    "tag[-1] shape[0] gap[1]",
    "tag[-2] gap[-1] shape[-1] kind[0]",
    "casing[-1] kind[-1] shape[0] gap[1]",
    "shape[-1] tag[0]",
    "shape[0] gap[1] tag[1]",
    "shape[0] gap[1] kind[1] opens[1]",
    "abbreviation[-1] shape[0] gap[1] kind[1]",
    "vote[-1] vote[0] vote[1] shape[0] gap[1]",
    "decision[-1] gap[-1] shape[-1] kind[0]",
    "decision[-2] decision[-1] shape[-2] gap[-1] shape[0]",
)

# Any other ending leaves a bare domain to the network: "then.it" is more likely a slip.
_DOMAINS = (
    "(?i:com|org|net|edu|gov)|mil|int|info|biz|io|ai|app|dev|xyz|tv|co|eu|uk|ca|au|nz|de|fr|nl"
    "|ch|se|dk|fi|pl|cz|ru|jp|cn|kr|br|mx|za"
)
_FILE_TYPES = "(?i:pdf|docx?|xlsx?|pptx?|txt|csv|json|xml|html?|jpe?g|png|gif|mp[34]|zip|exe|js|py)"
_PATH = r"""(?:[^\s<>"()\[\]]|\([^\s<>"()]{0,200}+\))*(?<![.,;:!?'*])"""

# Each alternative starts only at the edge of a word or is bounded, which keeps the search linear.
# One search reaches only so far, because no other thread runs meanwhile.
_REACH = 10_000
_WHOLE_TOKEN = re.compile(
    rf"""
    (?s:.{{0,{_REACH}}}?) (?P<token>
      (?<![\w.+-]) (?: [a-zA-Z][a-zA-Z+]{{1,15}}:// | www\. | mailto: ) (?=\w|/) {_PATH}
    | (?<![\w.+%-]) \w[\w.+%'-]{{0,63}}+ @ \w[\w-]*+ (?:\.\w[\w-]*+)*+
    | (?<![\w.@\#-]) (?:\w[\w-]{{0,62}}+\.){{1,8}} (?:{_DOMAINS}|{_FILE_TYPES}) (?![\w@-]|\.[a-z])
        (?::\d{{2,5}}\b)? (?:/{_PATH})?
    | (?<![\w@\#]) [@\#] [^\W\d]\w*+ (?:\.\w++)*+
    | (?<![\d:;=]) [:;=] [-']? (?: \)++ | \(++ | (?<!\w.)[DPpO/|\]] ) (?![\w/])
    | (?<!\w) (?: </?3++ | \^_*+\^ | -_++- | [oO]_[oO] ) (?!\w)
    | (?<![\w+]) [cC]\+\+ (?![\w+])
    | (?<![\w.]) (?P<initials> (?:[^\W\d_]\.){{1,8}}[^\W\d_] | Ph\.D ) (?=\.)
    )""",
    re.VERBOSE,
)
# All that _WHOLE_TOKEN matches holds one of these, and this is far quicker to search for.
_CLUE = re.compile(r"[.:;=@#<^_+]\S+")

_ABBREVIATION_ENTRY = Column.ABBREVIATION - FIRST_LEXICON_COLUMN
_FULL_STOP = ord(".")
_INSIDE_WORDS = tuple(map(ord, "'_"))
_INSIDE_NUMBERS = tuple(map(ord, ".,:"))
_REPEATABLE = tuple(map(ord, "-=*_$+"))
_FINAL_MARKS = tuple(map(ord, ".!?"))
_SEPARATORS = tuple(map(ord, ',;"'))
_OPENERS = tuple(map(ord, '(["'))


def vote_on_tokens(
    string: str, text: Characters, atoms: Units, lexicon: Lexicon, *, spaced_numbers: bool
) -> Ints:
    """Return the atoms' rows, each with its vote."""
    rows = describe_atoms(text, atoms, lexicon)
    _vote(text, atoms, rows, spaced_numbers)
    spans = list(_whole_tokens(string))
    if spans:
        _keep_whole(text.points, atoms.starts, rows, np.array(spans, np.int32), lexicon)
    return rows


def _whole_tokens(string: str) -> Iterator[tuple[int, int, bool]]:
    """The spans of addresses, emoticons and initials, and whether each is the last."""
    searched = 0
    for clue in checked(_CLUE.finditer(string)):
        start = max(searched, string.rfind(" ", searched, clue.start()))
        searched = clue.end()
        while start < searched:
            if match := _WHOLE_TOKEN.match(string, start, searched):
                yield match.start("token"), match.end(), match["initials"] is not None
            start = match.end() if match else start + _REACH


@kernel
def _keep_whole(points: Ints, starts: Ints, rows: Ints, spans: Ints, lexicon: Lexicon) -> None:
    atom = 0
    for span in range(len(spans)):
        start, end, is_initials = spans[span, 0], spans[span, 1], spans[span, 2]
        while atom < len(starts) and starts[atom] < end:
            if starts[atom] >= start:
                rows[atom, Column.VOTE.value] = ALWAYS if starts[atom] == start else NEVER
            atom += 1
        if atom < len(starts):
            rows[atom, Column.VOTE.value] = ALWAYS
        if atom < len(starts) and is_initials:
            entry = find_row(lexicon.table, span_key(points, start, end))
            listed = (
                lexicon.entries[entry, _ABBREVIATION_ENTRY]
                if entry >= 0
                else Abbreviation.NONE.value
            )
            abbreviation = listed or Abbreviation.GENERAL.value
            rows[atom, Column.VOTE.value] = _vote_on_full_stop(rows, atom, abbreviation, UNLIKELY)


@kernel
def _vote(text: Characters, atoms: Units, rows: Ints, spaced_numbers: bool) -> None:
    for atom in range(len(rows)):
        vote = ALWAYS
        if atoms.gaps[atom] == ATTACHED:
            vote = _vote_on_attached(rows, atom)
        elif spaced_numbers and atoms.gaps[atom] == SPACED:
            start, before = atoms.starts[atom], atoms.ends[atom - 1]
            is_one_space = start == before + 1 and text.kinds[before] == SPACE
            is_group = text.kinds[start] == DIGIT and atoms.ends[atom] - start == 3
            if is_one_space and is_group and text.kinds[before - 1] == DIGIT:
                vote = ALWAYS if text.points[before] == ord("\t") else UNLIKELY
        rows[atom, Column.VOTE.value] = vote


@kernel
def _vote_on_attached(rows: Ints, atom: int) -> int:
    left, right = rows[atom - 1, Column.KIND.value], rows[atom, Column.KIND.value]
    mark = rows[atom, Column.FIRST.value]
    if left == PICTURE or right == PICTURE:
        return ALWAYS
    if _is_plainly_apart(rows, atom):
        return ALWAYS
    if max(left, right) < IDEOGRAPH or _binds(rows, atom) or _binds(rows, atom - 1):
        return UNLIKELY
    before = rows[atom - 1, Column.FIRST.value]
    if (mark in _REPEATABLE and mark == before) or (
        mark in _FINAL_MARKS and before in _FINAL_MARKS
    ):
        return UNLIKELY
    if mark == _FULL_STOP and left <= UPPER:
        abbreviation = rows[atom - 1, Column.ABBREVIATION.value]
        if left == UPPER and rows[atom - 1, Column.LENGTH.value] == 1:
            return _vote_on_full_stop(rows, atom, Abbreviation.NONE.value, UNLIKELY)
        return _vote_on_full_stop(rows, atom, abbreviation, LIKELY)
    return LIKELY


@kernel
def _is_plainly_apart(rows: Ints, atom: int) -> bool:
    """The commonest cases, which need not be put to the network: `(so`, `so,` and `ended.`."""
    before, mark = rows[atom - 1, Column.FIRST.value], rows[atom, Column.FIRST.value]
    if before in _OPENERS and not _is_attached(rows, atom - 1):
        return bool(rows[atom, Column.KIND.value] <= UPPER)
    if _is_attached(rows, atom + 1):
        return False
    if mark == _FULL_STOP and rows[atom - 1, Column.LENGTH.value] > 4:
        is_word = rows[atom - 1, Column.KIND.value] == LOWER and rows[atom - 1, Column.TAG.value]
        return bool(is_word and not rows[atom - 1, Column.ABBREVIATION.value])
    if before == ord(")"):
        return bool(mark == _FULL_STOP or mark in _SEPARATORS)
    return bool(mark in _SEPARATORS and rows[atom - 1, Column.KIND.value] <= DIGIT)


@kernel
def _is_attached(rows: Ints, atom: int) -> bool:
    return bool(atom < len(rows) and rows[atom, Column.GAP.value] == ATTACHED)


@kernel
def _binds(rows: Ints, atom: int) -> bool:
    """Whether this atom is the mark inside a word like "o'clock" or a number like "2.5"."""
    if not (_is_attached(rows, atom) and _is_attached(rows, atom + 1)):
        return False
    left, right = rows[atom - 1, Column.KIND.value], rows[atom + 1, Column.KIND.value]
    mark = rows[atom, Column.FIRST.value]
    if mark in _INSIDE_WORDS:
        return bool(left <= DIGIT and right <= UPPER)
    return bool(mark in _INSIDE_NUMBERS and left == DIGIT and right == DIGIT)


@kernel
def _vote_on_full_stop(rows: Ints, atom: int, abbreviation: int, otherwise: int) -> int:
    if atom + 1 == len(rows) or rows[atom + 1, Column.GAP.value] == NEW_PARAGRAPH:
        return LIKELY
    following, mark = rows[atom + 1, Column.KIND.value], rows[atom + 1, Column.FIRST.value]
    if mark == _FULL_STOP:
        return LIKELY
    if abbreviation == Abbreviation.TITLE.value:
        return NEVER if rows[atom - 1, Column.KIND.value] == UPPER else LIKELY
    if abbreviation == Abbreviation.CONNECTIVE.value:
        return NEVER
    if abbreviation == Abbreviation.NUMBERING.value and following == DIGIT:
        return NEVER
    if abbreviation == Abbreviation.GENERAL.value:
        is_name = following == UPPER and not mostly_opens(rows, atom + 1)
        return NEVER if is_name or following in (LOWER, DIGIT) or mark == ord(",") else UNLIKELY
    return otherwise
