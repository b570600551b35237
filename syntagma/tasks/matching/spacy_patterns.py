"""Rewrites the token patterns of spaCy's Matcher in our notation. A fault is a ValueError."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from syntagma.tasks.matching.notation import quoted

_ATTRIBUTES = {
    "ORTH": "text",
    "TEXT": "text",
    "LOWER": "lower",
    "LEMMA": "lemma",
    "POS": "upos",
    "TAG": "xpos",
    "DEP": "deprel",
    "ENT_TYPE": "entity",
    "SHAPE": "shape",
}
_FLAGS = {
    "IS_ALPHA": "alpha",
    "IS_DIGIT": "digits",
    "IS_LOWER": "lower",
    "IS_UPPER": "upper",
    "IS_TITLE": "title",
    "IS_PUNCT": "punct",
    "IS_CURRENCY": "currency",
    "IS_SENT_START": "first",
    "LIKE_NUM": "number",
    "LIKE_URL": "url",
    "LIKE_EMAIL": "email",
}
_OPERATOR = re.compile(r"[?*+]?|\{\d*,?\d*\}")


def in_notation(tokens: Sequence[Mapping[str, Any]]) -> str:
    return " ".join(_token({key.upper(): own for key, own in token.items()}) for token in tokens)


def _token(token: dict[str, Any]) -> str:
    operator = token.pop("OP", "")
    conditions = [own for key, value in token.items() for own in _conditions(key, value)]
    if operator == "!":
        if not conditions:
            raise ValueError("the OP `!` needs an attribute to negate")
        negations = (f"[{name}{'=' if no else '!='}{value}]" for name, no, value in conditions)
        return f"({'|'.join(negations)})"
    if not isinstance(operator, str) or not _OPERATOR.fullmatch(operator):
        raise ValueError("OP must be `!`, `?`, `*`, `+` or a count such as `{2,3}`")
    tests = (f"{name}{'!=' if no else '='}{value}" for name, no, value in conditions)
    return f"[{' '.join(tests)}]{operator}"


def _conditions(key: str, value: Any) -> list[tuple[str, bool, str]]:
    """Each one's attribute, whether it is negated, and its values."""
    if key in _FLAGS:
        return [("is", not value, _FLAGS[key])]
    if key not in _ATTRIBUTES:
        choices = ", ".join([*_ATTRIBUTES, *_FLAGS, "OP"])
        raise ValueError(f"a token has no key {key[:40]!r}. Choose from: {choices}")
    tests = value if isinstance(value, Mapping) else {"IN": [value]}
    return [(_ATTRIBUTES[key], *_values(test.upper(), own)) for test, own in tests.items()]


def _values(test: str, value: Any) -> tuple[bool, str]:
    if test == "REGEX" and isinstance(value, str):  # spaCy searches within the word
        escaped = re.sub(r"(\\.)|/", lambda found: found[1] or r"\/", value)
        return False, f"/.*(?:{escaped}).*/"
    if test in ("IN", "NOT_IN") and isinstance(value, list) and value:
        return test == "NOT_IN", "|".join(quoted(str(own)) for own in value)
    raise ValueError("a value must be text, or have a list as IN or NOT_IN, or text as REGEX")
