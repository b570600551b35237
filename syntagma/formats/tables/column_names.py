"""The names that people give to columns, by the role that a column plays in a row."""

import re
import unicodedata
from collections.abc import Sequence

from syntagma.core.corpus import DatasetKind
from syntagma.core.known_pairs import KNOWN_PAIRS

# Patterns over names in lower case with "_" between words. An earlier one outranks a later one.
_PAIR_MEMBER = r"(text|sentence|sent|s|question|q|word|string|phrase)_?"
_PATTERNS = {
    "text": (
        r"texts?",
        r"(review|sentence|tweet|comment|message|content|body|document|utterance|phrase)s?"
        r"|(review|tweet|comment|message|full|body|sentiment)_?(text|body|content)|texte|texto",
        r"\w+_text|feedback|post|passage|paragraph|article|abstract|sms|input",
        r"question|query|description|prompt|headline|\w+_(review|comment|message|feedback|body)",
        r"title|summary|subject",
    ),
    "label": (
        r"labels?",
        r"sentiment|category|categories|class|classes|intent|topics?|emotions?|polarity|target",
        r"\w+_(label|sentiment|category|class|intent)|(label|class|category)_(name|text)"
        r"|tags?|classification|y",
        r"rating|stars|score|type",
    ),
    "id": (r"id", r"(doc|document)_?id|uuid|uid|guid|docno|identifier"),
    "a": (
        rf"a|{_PAIR_MEMBER}(1|a)",
        r"typed|misspell(ing|ed)|typo|wrong|incorrect|anchor|query|question|premise|source|left",
    ),
    "b": (
        rf"b|{_PAIR_MEMBER}(2|b)",
        r"intended|correct(ion|ed)?|positive|passage|answer|hypothesis|target|right",
    ),
    "score": (
        r"score",
        r"similarity|sim|relatedness|\w+_score",
        r"label|is_duplicate|rating|gold|human_mean|count|weight",
    ),
    "word": (r"(word|token|form)s?",),
    "tag": (r"(tag|label)s?", r"(ner|ne|iob|bio|entity)(_tags?)?", r"[ux]?pos(_tags?)?"),
    "sentence": (r"(sentence|sent)(_?(id|idx|no|num|number))?",),
}
_RANKED = {role: [re.compile(p) for p in patterns] for role, patterns in _PATTERNS.items()}
# A lexicon's columns. In other tables these names mean other things, so they come after all else.
_LEXICON_NAMES = {"text": re.compile(r"(word|term)s?"), "label": re.compile(r"weight|valence")}
_KNOWN_PAIR_NAMES = {
    "a": re.compile(r"subj(ect)?|head|e(ntity)?_?1"),
    "b": re.compile(r"obj(ect)?|tail|e(ntity)?_?2"),
    "label": re.compile(r"type|relation(_type)?|predicate|property"),
}
_ROW_NUMBER = re.compile(r"|(\w+_)?id|idx|index|no|nr|row|unnamed_\d+")


def normal_name(name: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name[:200]).casefold()))


def usual_columns(role: str, names: Sequence[str], kind: str) -> list[int]:
    """The columns whose names fit a role best. More than one is a tie."""
    normal = [normal_name(name) if len(name) < 40 and name.count(" ") < 4 else "" for name in names]
    last_resort = [_LEXICON_NAMES[role]] if kind is DatasetKind.LABELLED else []
    own = [_KNOWN_PAIR_NAMES[role]] if kind == KNOWN_PAIRS and role in _KNOWN_PAIR_NAMES else []
    for pattern in own + _RANKED[role] + last_resort:
        if found := [index for index, name in enumerate(normal) if pattern.fullmatch(name)]:
            return found
    return []


def is_last_resort(role: str, name: str) -> bool:
    return role in _LEXICON_NAMES and bool(_LEXICON_NAMES[role].fullmatch(normal_name(name)))


def chosen_columns(choice: str, names: Sequence[str]) -> list[int]:
    """The columns that a user's choice names: exactly, or else but for case and punctuation."""
    normal = normal_name(choice)
    return [index for index, name in enumerate(names) if name.strip() == choice.strip()] or [
        index for index, name in enumerate(names) if normal and normal_name(name) == normal
    ]


def column_number(choice: str | None) -> int | None:
    """The index that a choice such as "2" stands for."""
    return int(choice) - 1 if choice and re.fullmatch(r"[1-9][0-9]{0,5}", choice) else None


def is_row_number(name: str) -> bool:
    return bool(_ROW_NUMBER.fullmatch(normal_name(name)))
