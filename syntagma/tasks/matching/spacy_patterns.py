"""Reads spaCy's token patterns, and the files of its EntityRuler."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from syntagma.core.validation import check_values
from syntagma.tasks.matching.notation import quoted
from syntagma.tasks.matching.phrases import WordComparison

MAX_TOKENS = 1_000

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


def entity_ruler_rules(source: str) -> list[dict[str, Any]] | None:
    """None unless it is such a file: JSON Lines, in which a string is a phrase in its own case."""
    try:
        rows = [json.loads(line) for line in source.split("\n") if line.strip()]
    except (ValueError, RecursionError):
        return None
    if not rows or not all(isinstance(row, dict) and "label" in row for row in rows):
        return None
    check_values(rows, ("file",), ())
    for row in rows:
        if isinstance(row.get("pattern"), str):
            row.update(words=[row.pop("pattern")], compare=WordComparison.TEXT)
    return rows


def in_notation(tokens: Sequence[Any]) -> str:
    """The same pattern in our notation. A fault is a ValueError."""
    if len(tokens) > MAX_TOKENS:
        raise ValueError(f"it may have up to {MAX_TOKENS:,} tokens")
    if not all(isinstance(token, Mapping) for token in tokens):
        raise ValueError(
            "a list must hold spaCy's token patterns. In YAML, put quotes around a pattern that "
            "starts with `[`"
        )
    return " ".join(_token(_in_capitals(token)) for token in tokens)


def _in_capitals(fields: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(key).upper(): value for key, value in fields.items()}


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
        if not isinstance(value, bool):
            raise ValueError(f"{key} must be true or false")
        return [("is", not value, _FLAGS[key])]
    if key not in _ATTRIBUTES:
        choices = ", ".join([*_ATTRIBUTES, *_FLAGS, "OP"])
        raise ValueError(f"a token has no key {key[:40]!r}. Choose from: {choices}")
    tests = _in_capitals(value) if isinstance(value, Mapping) else {"IN": [value]}
    return [(_ATTRIBUTES[key], *_values(test, own)) for test, own in tests.items()]


def _values(test: str, value: Any) -> tuple[bool, str]:
    if test == "REGEX" and isinstance(value, str):  # spaCy searches within the word
        escaped = re.sub(r"(\\.)|/", lambda found: found[1] or r"\/", value)
        return False, f"/.*(?:{escaped}).*/"
    if test in ("IN", "NOT_IN") and isinstance(value, list) and set(map(type, value)) == {str}:
        return test == "NOT_IN", "|".join(map(quoted, value))
    raise ValueError("a value must be text, or have a list as IN or NOT_IN, or text as REGEX")
