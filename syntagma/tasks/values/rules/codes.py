"""Tells a value from a piece of a code, such as the digits of RTX4070, BP-4417-X or fe80::1."""

from syntagma.tasks.values.rules.matches import Match
from syntagma.tasks.values.rules.tokens import Tokens


def is_inside_code(tokens: Tokens, start: int, match: Match) -> bool:
    """Where a rule asked for context, that context already says what the neighbour is."""
    end = start + match.length
    if not match.mentions[0].first and tokens.is_joined(start):
        is_bare = match.length == 1 and tokens.words[start].isdecimal()
        if _ends_code(tokens, start, is_bare):
            return True
    is_last = match.mentions[-1].end == match.length
    return is_last and tokens.is_joined(end) and _starts_code(tokens, end)


def _ends_code(tokens: Tokens, start: int, is_bare: bool) -> bool:
    mark, first = tokens.words[start - 1], tokens.words[start]
    if _binds(mark, first):
        return True
    if not first[0].isdecimal() or not tokens.is_joined(start - 1):
        return False
    before = tokens.words[start - 2]
    if mark == ":":
        return before == ":" or (len(before) <= 2 and tokens.is_joined(start - 2))
    if is_bare:
        return mark in "-/." and before[-1].isalnum()
    is_prose = len(before) > 3 and before.isalpha() and not before.isupper()  # "Monday-5pm"
    return mark == "-" and before[-1].isalnum() and not is_prose


def _starts_code(tokens: Tokens, end: int) -> bool:
    last, mark = tokens.words[end - 1], tokens.words[end]
    if _binds(mark, last):
        return True
    if mark not in "-:" or not last[-1].isdecimal() or not tokens.is_joined(end + 1):
        return False
    after = tokens.words[end + 1]
    has_more_digits = tokens.is_joined(end + 2) and tokens.words[end + 2][0].isdecimal()
    if mark == ":":
        return after == ":" or (after.isalpha() and has_more_digits)
    return after[0].isdecimal() or after.isupper() or has_more_digits


def _binds(outer: str, inner: str) -> bool:
    return (outer[0].isalnum() or outer == "_") and inner[-1].isalnum()
