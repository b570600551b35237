"""Turn the value of a cell, or of a JSON key, into a text, a label, a score or metadata."""

import ast
import json
import math
import re
import unicodedata
from contextlib import suppress
from typing import Any

from syntagma.formats.reading import RowError, shown

MAX_METADATA_DEPTH = 32

_SURROGATE = re.compile("[\ud800-\udfff]")
_WHOLE_NUMBER = re.compile(r"(-?[0-9]+)\.0+")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,17})?([eE][-+][0-9]{1,2})?")
_QUOTED_ITEM = r"""\s*(?:'([^'\\]*)'|"([^"\\]*)"|(-?[0-9]+))\s*"""
_WRITTEN_LIST = re.compile(rf"\[(?:{_QUOTED_ITEM}(?:,{_QUOTED_ITEM})*)?\]")
_WRITTEN_VALUE = re.compile(r"""\s*(?:\{\s*["']|\[\s*[\[{("'\]])""")
_MAX_LITERAL_CHARS = 200_000
_SPREADSHEET_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"}
_FLAGS = dict.fromkeys(["1", "true", "yes", "y", "x"], True) | dict.fromkeys(
    ["0", "false", "no", "n", ""], False
)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def is_number(value: object) -> bool:
    if isinstance(value, str):
        return bool(_NUMBER.fullmatch(value.strip()))
    return isinstance(value, int | float)


def to_text(value: object, role: str) -> str:
    if isinstance(value, str):
        if "\0" in value:
            raise RowError(f"the {role} has a NUL character, which text cannot hold. Remove it.")
        if not value.isascii() and (half := _SURROGATE.search(value)):
            raise RowError(
                f"the {role} has a lone surrogate, {half[0]!a}: half of a character that was cut "
                "in two. Remove it."
            )
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(value).removesuffix(".0")
    if value is None:
        raise RowError(f"the {role} is missing. Fill it in.")
    inner = " or a field inside it by its dotted path" if isinstance(value, dict) else ""
    raise RowError(f"the {role} is {shown(value)}, not text. Choose another column{inner}.")


def written_value(value: Any) -> Any:
    """The list or object that a cell spells in JSON or as Python prints it, or else the cell."""
    if not isinstance(value, str) or not _WRITTEN_VALUE.match(value):
        return value
    for text in dict.fromkeys([value, value.replace("\xa0", " ")]):  # as copied from a web page
        with suppress(ValueError, RecursionError):
            return json.loads(text, strict=False)
    if len(value) > _MAX_LITERAL_CHARS:
        return value
    try:
        return ast.literal_eval(value.strip())
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return value


def to_name(value: object, role: str) -> str:
    """A label, tag or id. 1 and 1.0 are the same, since a spreadsheet may write either."""
    name = to_text(value, role)
    bare = name.strip()
    if not bare:
        raise RowError(f"the {role} is missing. Fill it in.")
    if bare in _SPREADSHEET_ERRORS:
        raise RowError(f"the {role} is the spreadsheet error {bare}. Mend its formula.")
    whole = _WHOLE_NUMBER.fullmatch(bare) if bare[-1] == "0" else None
    return whole[1] if whole else name


def to_labels(value: object, separator: str | None) -> list[str]:
    if isinstance(value, str) and value[:1] == "[" and _WRITTEN_LIST.fullmatch(value.strip()):
        value = ["".join(item) for item in re.findall(_QUOTED_ITEM, value)]  # as pandas saves lists
    elif isinstance(written := written_value(value), list | dict):
        value = written
    elif isinstance(value, str) and separator:
        value = [part.strip() for part in value.split(separator) if part.strip()]
    if isinstance(value, str) and "{" not in value:  # by far the commonest case
        return [to_name(value, "label")]
    items = value if isinstance(value, list) else [value]
    return [to_name(label, "label") for item in items for label in _chosen_labels(item)]


def _chosen_labels(item: object) -> list[Any]:
    """Label Studio wraps what was chosen in an object, and spaCy gives each label a score."""
    match item:
        case {"start": _, "end": _} | [int(), int(), str()]:
            raise RowError("the labels are spans of the text. Set `kind` to tagged.")
        case str() if '{"choices":' in item:
            raise RowError(f"the choices {shown(item)} are not valid JSON. Mend them.")
        case {"choices": list(choices)}:
            return choices
        case {"taxonomy": list(paths)} if all(isinstance(path, list) for path in paths):
            return [" > ".join(to_text(step, "label") for step in path) for path in paths]
        case {"rating": rating}:
            return [rating]
        case dict() if "id" not in item and all(map(_is_share, item.values())):
            return [label for label, score in item.items() if score >= 0.5]
    return [item]


def _is_share(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value <= 1


def to_flag(value: object, label: str) -> bool:
    flag = _FLAGS.get("" if is_blank(value) else to_name(value, "flag").strip().lower())
    if flag is None:
        raise RowError(
            f"column {shown(label)} holds {shown(value)}, not 0 or 1. Mend it, or leave the "
            "column out of `label_columns`."
        )
    return flag


def to_score(value: object, decimal_mark: str | None) -> float:
    written = unicodedata.normalize("NFKC", to_name(value, "score")).strip().replace("−", "-")
    if isinstance(value, bool):
        return float(value)
    if decimal_mark != "comma" and _GROUPED.fullmatch(written):
        if decimal_mark is None and _NUMBER.fullmatch(written):
            raise RowError(
                f"the comma of the score {written} may mark decimals or thousands. "
                "Set `decimal_mark` to comma or point."
            )
        written = written.replace(",", "")
    elif decimal_mark != "point":
        written = written.replace(",", ".")
    if "," in written or not _NUMBER.fullmatch(written) or not math.isfinite(float(written)):
        raise RowError(
            f"the score {shown(value)} is not a finite number. Mend it, or set `score_column`."
        )
    return float(written)


def plain_number(value: Any, decimal_mark: str | None) -> Any:
    """The number that a cell spells, or else the cell. Codes such as 007 are not numbers."""
    if not isinstance(value, str):
        return value
    written = value.replace(",", ".") if decimal_mark == "comma" else value
    if not _PLAIN_NUMBER.fullmatch(written):
        return value
    number = float(written)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def check_metadata(value: object, depth: int = 0, role: str = "metadata") -> None:
    """Refuse what JSON and databases cannot store."""
    if depth > MAX_METADATA_DEPTH:
        raise RowError(f"the {role} is nested more than {MAX_METADATA_DEPTH} deep. Flatten it.")
    if isinstance(value, str):
        to_text(value, role)
    elif isinstance(value, int | float):
        if not (math.isfinite(value) if isinstance(value, float) else abs(value) < 2**63):
            raise RowError(f"the {role} has a number too large to store. Write it as text.")
    elif isinstance(value, dict | list):
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            check_metadata(item, depth + 1, role)
