"""Reads CoreNLP's properties, which say what to annotate and how to split the text."""

import ast
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Literal

from syntagma.core.errors import InvalidInputError
from syntagma.core.operation import Options
from syntagma.core.validation import check_values

Breaks = Literal["found", "lines", "found_and_lines", "none"]

# As in CoreNLP, an annotator brings those that it needs.
_BRINGS = {
    "tokenize": (),
    "ssplit": (),
    "pos": (),
    "lemma": ("pos",),
    "ner": ("pos", "lemma"),
    "entitymentions": ("pos", "lemma", "ner"),
    "depparse": ("pos",),
    "parse": ("pos", "depparse"),
    "sentiment": (),
}
_USUAL_ANNOTATORS = "tokenize,ssplit,pos,lemma,ner,depparse,parse"
_WITH_MODELS = ("tokenize", "depparse", "ner", "parse", "sentiment")
_ENGLISH = ("en", "english")
_WITHOUT_EFFECT = {"resetDefault", "timeout", "prettyPrint", "serializer", "date", "ner.useSUTime"}
_MOST_CHARACTERS = 8000


class Pipeline(Options):
    annotators: frozenset[str]
    chosen_models: dict[str, str]  # by annotator
    at_whitespace: bool  # and nowhere else do words end
    breaks: Breaks  # where sentences end
    warnings: list[str]


def read_pipeline(parameters: Mapping[str, str]) -> Pipeline:
    """A property may be in the parameter `properties`, or be a parameter itself."""
    given = dict(parameters)
    given |= _read_object(given.pop("properties", "") or "{}")
    _demand(given, "outputFormat", "json")
    _demand(given, "inputFormat", "text")
    _demand(given, "pipelineLanguage", *_ENGLISH)
    at_whitespace = _flag(given, "tokenize.whitespace")
    at_whitespace |= _demand(given, "tokenize.language", *_ENGLISH, "whitespace") == "whitespace"
    annotators, breaks = _annotators(given.pop("annotators", _USUAL_ANNOTATORS)), _breaks(given)
    models = {name: given.pop(f"{name}.model") for name in _WITH_MODELS if f"{name}.model" in given}
    unused = sorted(given.keys() - _WITHOUT_EFFECT)
    return Pipeline(
        annotators=annotators,
        chosen_models=models,
        at_whitespace=at_whitespace,
        breaks=breaks,
        warnings=[f"These properties have no effect here: {', '.join(unused)}."] if unused else [],
    )


def _read_object(text: str) -> dict[str, str]:
    """NLTK sends JSON. pycorenlp and Stanza send a dictionary as Python prints it."""
    if len(text) > _MOST_CHARACTERS:
        raise InvalidInputError(f"properties: it has over {_MOST_CHARACTERS:,} characters.")
    for read in (json.loads, ast.literal_eval):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(found := read(text), dict):
                properties = {str(name): _as_text(value) for name, value in found.items()}
                check_values(properties, ("properties",), ())
                return properties
    raise InvalidInputError(
        'properties: this is not a JSON object, such as {"annotators": "tokenize,pos"}.'
    )


def _as_text(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _demand(given: dict[str, str], name: str, *supported: str) -> str:
    """Takes the property out of `given`. The first supported value is its default."""
    value = given.pop(name, supported[0])
    if value.lower() not in supported:
        raise InvalidInputError(
            f"{name}: {value[:60]!r} is not supported. Set it to {' or '.join(supported)}.",
            code="unsupported_property",
        )
    return value.lower()


def _flag(given: dict[str, str], name: str) -> bool:
    return _demand(given, name, "false", "true") == "true"


def _annotators(listed: str) -> frozenset[str]:
    names = re.findall(r"[^,\s]+", listed)
    if others := [name for name in names if name not in _BRINGS]:
        raise InvalidInputError(
            f"annotators: this server does not have {', '.join(others):.200}. "
            f"Choose from: {', '.join(_BRINGS)}.",
            code="unsupported_annotator",
        )
    return frozenset(names).union(*(_BRINGS[name] for name in names))


def _breaks(given: dict[str, str]) -> Breaks:
    is_one, by_line = _flag(given, "ssplit.isOneSentence"), _flag(given, "ssplit.eolonly")
    at_newline = _demand(given, "ssplit.newlineIsSentenceBreak", "two", "never", "always")
    if is_one:
        return "none"
    if by_line:
        return "lines"
    return "found_and_lines" if at_newline == "always" else "found"
