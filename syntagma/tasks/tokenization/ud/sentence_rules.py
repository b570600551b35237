"""Votes on whether each token begins a sentence."""

from syntagma.core.arrays import Ints, kernel
from syntagma.tasks.tokenization.ud.characters import (
    ATTACHED,
    DIGIT,
    LOWER,
    NEW_PARAGRAPH,
    PICTURE,
    PUNCTUATION,
    UPPER,
)
from syntagma.tasks.tokenization.ud.columns import Column
from syntagma.tasks.tokenization.ud.decider import ALWAYS, LIKELY, NEVER, UNLIKELY
from syntagma.tasks.tokenization.ud.languages.language import Abbreviation

TEMPLATES = (
    "vote[0]",
    "word[-3]",
    "word[-2]",
    "word[-1]",
    "word[0] kind[0]",
    "word[1]",
    "word[2]",
    "word[-2] word[-1]",
    "word[-1] word[0]",
    "word[0] word[1]",
    "word[-1] shape[0]",
    "shape[-1] gap[-1]",
    "shape[0] gap[1]",
    "shape[-1] shape[0]",
    "shape[-2] shape[-1] shape[0]",
    "shape[-1] shape[0] shape[1]",
    "shape[-3] shape[-2] shape[-1]",
    "shape[0] shape[1] shape[2]",
    "tag[-3]",
    "tag[-2] kind[-2]",
    "tag[-1] kind[-1]",
    "tag[0] kind[0]",
    "tag[1] kind[1]",
    "tag[2]",
    "tag[3]",
    "tags[-1]",
    "tags[0] kind[0]",
    "tag[-2] tag[-1]",
    "tag[-1] tag[0]",
    "tag[0] tag[1]",
    "tag[0] tag[1] tag[2]",
    "suffix3[-1]",
    "suffix3[0]",
    "casing[-2] kind[-2]",
    "casing[-1] kind[-1]",
    "casing[0] opens[0] kind[0]",
    "casing[1] opens[1] kind[1]",
    "opens[0] kind[0] kind[-1] kind[1]",
    "abbreviation[-1] last[-1] opens[0] kind[0]",
    "behind[-1] vote[0]",
    "ahead[0] vote[0]",
    "clause_behind[-1] vote[0]",
    "clause_ahead[0] vote[0]",
    "clause_behind[-1] clause_ahead[0]",
    "behind[-1] word[-1]",
    "opener[-1]",
    "closer[0] vote[0]",
    "nesting[-1] vote[0]",
    "decision[-1] decision[-2] kind[-1]",
    "edge[-1] behind[-1] vote[0]",
    "edge[0] ahead[0] vote[0]",
    "edge[0] closer[0] clause_ahead[0]",
)

_FINAL_MARKS = tuple(map(ord, ".!?…。！？؟।۔"))
_FULL_STOP = ord(".")
_WIDE_FORMS = ord("。")  # marks from here on are followed by no space
_EYES = tuple(map(ord, ":;="))
_MOSTLY = 5  # in the OPENS column
_OPENING = tuple(map(ord, "([{«「『（"))
_CLOSING = tuple(map(ord, ")]}»」』）"))
_QUOTES = tuple(map(ord, "\"'"))
_CONTINUING = tuple(map(ord, ",;"))
_LONGEST_BRACKET = 60  # tokens, after which a bracket or quote counts as never closed


@kernel
def vote_on_sentences(rows: Ints) -> None:
    """Fill the VOTE column of the tokens' rows, and the columns after it."""
    first = 0
    after_final_mark = False
    for token in range(len(rows)):
        # The commonest case by far, settled first.
        is_small = rows[token, Column.KIND.value] == LOWER == rows[token - 1, Column.KIND.value]
        if is_small and rows[token, Column.GAP.value] != NEW_PARAGRAPH:
            rows[token, Column.VOTE.value] = NEVER
            continue
        vote = _vote(rows, token, after_final_mark)
        rows[token, Column.VOTE.value] = vote
        if token and (vote == ALWAYS or (after_final_mark and vote != NEVER)):
            _describe_stretch(rows, first, token)
            first = token
        after_final_mark = _is_final_mark(rows, token) or (
            after_final_mark and vote == NEVER and _closes(rows, token)
        )
    if len(rows):
        _describe_stretch(rows, first, len(rows))
    _describe_nesting(rows)


@kernel
def _is_final_mark(rows: Ints, token: int) -> bool:
    is_punctuation = rows[token, Column.KIND.value] == PUNCTUATION
    return bool(is_punctuation and rows[token, Column.LAST.value] in _FINAL_MARKS)


@kernel
def mostly_opens(rows: Ints, token: int) -> bool:
    """Whether this word has a capital that it seldom has inside a sentence."""
    is_capital = rows[token, Column.KIND.value] == UPPER
    return bool(is_capital and rows[token, Column.OPENS.value] >= _MOSTLY)


@kernel
def _closes(rows: Ints, token: int) -> bool:
    """Whether this token stays with a final mark before it: a bracket, a quote or an emoji."""
    mark, kind = rows[token, Column.FIRST.value], rows[token, Column.KIND.value]
    if kind != PUNCTUATION:
        return bool(kind == PICTURE)
    if mark in _QUOTES:
        return bool(rows[token, Column.GAP.value] == ATTACHED)
    is_emoticon = mark in _EYES and 1 < rows[token, Column.LENGTH.value] <= 3
    return bool(mark in _CLOSING or is_emoticon)


@kernel
def _vote(rows: Ints, token: int, after_final_mark: bool) -> int:
    gap = rows[token, Column.GAP.value]
    if gap == NEW_PARAGRAPH:
        return ALWAYS
    if rows[token, Column.RULING.value]:
        return int(rows[token, Column.RULING.value])
    if _closes(rows, token) or rows[token, Column.FIRST.value] in _CONTINUING:
        return NEVER
    if after_final_mark:
        return _vote_after_final_mark(rows, token)
    if gap == ATTACHED or rows[token - 1, Column.NEVER_LAST.value]:
        return NEVER
    last, before = rows[token - 1, Column.LAST.value], rows[token - 1, Column.KIND.value]
    if last == _FULL_STOP and before <= UPPER:
        return _vote_after_abbreviation(rows, token)
    return _vote_without_mark(rows, token)


@kernel
def _vote_without_mark(rows: Ints, token: int) -> int:
    kind, before = rows[token, Column.KIND.value], rows[token - 1, Column.KIND.value]
    mark = rows[token - 1, Column.FIRST.value]
    is_word = before == LOWER or (before == UPPER and rows[token - 1, Column.LENGTH.value] > 2)
    if kind == LOWER:
        goes_on = is_word or before == DIGIT or mark in _CONTINUING or mark in _CLOSING
        return NEVER if goes_on else UNLIKELY
    is_measure = kind == DIGIT and (before == LOWER or mark in _CONTINUING)
    return NEVER if is_measure else UNLIKELY


@kernel
def _vote_after_abbreviation(rows: Ints, token: int) -> int:
    abbreviation = rows[token - 1, Column.ABBREVIATION.value]
    leads_on = abbreviation in (Abbreviation.TITLE.value, Abbreviation.CONNECTIVE.value)
    if leads_on or rows[token, Column.KIND.value] in (LOWER, DIGIT):
        return NEVER
    return LIKELY if mostly_opens(rows, token) else UNLIKELY


@kernel
def _vote_after_final_mark(rows: Ints, token: int) -> int:
    kind, last = rows[token, Column.KIND.value], rows[token - 1, Column.LAST.value]
    if rows[token, Column.GAP.value] == ATTACHED:
        # A missing space, as in "It broke.We left."
        is_attached = rows[token - 1, Column.GAP.value] == ATTACHED
        is_prose = is_attached and rows[token - 2, Column.KIND.value] == LOWER
        if is_prose and mostly_opens(rows, token) and rows[token - 1, Column.LENGTH.value] == 1:
            return LIKELY if rows[token, Column.LENGTH.value] > 1 else NEVER
        return ALWAYS if last >= _WIDE_FORMS and not _is_final_mark(rows, token) else NEVER
    if _is_final_mark(rows, token):
        return UNLIKELY
    if _is_final_mark(rows, token - 1):
        return LIKELY
    # "Why?" Tom asked.
    may_name_speaker = last in _QUOTES and rows[token - 2, Column.LAST.value] != _FULL_STOP
    is_name = kind == UPPER and not mostly_opens(rows, token)
    return UNLIKELY if kind == LOWER or (may_name_speaker and is_name) else LIKELY


@kernel
def _describe_stretch(rows: Ints, first: int, end: int) -> None:
    for step, distance, clause in (
        (1, Column.BEHIND.value, Column.CLAUSE_BEHIND.value),
        (-1, Column.AHEAD.value, Column.CLAUSE_AHEAD.value),
    ):
        verbs = small = capitals = 0
        for seen in range(end - first):
            token = first + seen if step == 1 else end - 1 - seen
            kind = rows[token, Column.KIND.value]
            verbs += rows[token, Column.VERB.value]
            small += kind == LOWER
            capitals += kind == UPPER
            style = 0 if small == 0 else 1 if small <= capitals else 2
            rows[token, distance] = seen if seen < 5 else min(4 + seen // 4, 10)
            rows[token, clause] = min(verbs, 4) * 3 + style
    is_closed = rows[end - 1, Column.KIND.value] == PUNCTUATION
    closer = rows[end - 1, Column.LAST.value] if is_closed else 0
    is_first = rows[first, Column.GAP.value] == NEW_PARAGRAPH
    is_last = end == len(rows) or rows[end, Column.GAP.value] == NEW_PARAGRAPH
    for token in range(first, end):
        rows[token, Column.OPENER.value] = rows[first, Column.WORD.value]
        rows[token, Column.CLOSER.value] = closer * 2 + (rows[first, Column.KIND.value] == LOWER)
        rows[token, Column.EDGE.value] = is_first + 2 * is_last


@kernel
def _describe_nesting(rows: Ints) -> None:
    bracket = quote = 0  # for how many more tokens each stays open
    for token in range(len(rows)):
        mark, gap = rows[token, Column.FIRST.value], rows[token, Column.GAP.value]
        if gap == NEW_PARAGRAPH:
            bracket = quote = 0
        if rows[token, Column.KIND.value] == PUNCTUATION:
            if mark in _OPENING:
                bracket = _LONGEST_BRACKET
            elif mark in _CLOSING:
                bracket = 0
            elif mark == ord('"'):
                quote = 0 if gap == ATTACHED else _LONGEST_BRACKET
        rows[token, Column.NESTING.value] = (bracket > 0) + 2 * (quote > 0)
        bracket, quote = bracket - 1, quote - 1
