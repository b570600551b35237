"""Merge labels that are one label typed in different ways."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator

from syntagma.core.corpus import LabelledText
from syntagma.core.errors import InvalidInputError
from syntagma.formats.reading import Reading, listed, look_ahead, shown

MAX_LABELS = 100_000
_VOTING_ROWS = 1000
_MAX_WARNINGS = 10


def merge_labels(rows: Iterable[LabelledText], reading: Reading) -> Iterator[LabelledText]:
    """Rows stream past, so each label takes the spelling that is commonest in the first rows."""
    head, rows = look_ahead(rows, _VOTING_ROWS, lambda row: len(row.text))
    spellings = _Spellings(ignore_case=reading.options.merge_labels is not False)
    votes = Counter(label for row in head for label in row.labels)
    for label in sorted(votes, key=lambda label: (-votes[label], not _is_plain(label))):
        spellings[label]
    for row in rows:
        labels = tuple(dict.fromkeys([spellings[label] for label in row.labels]))
        yield row if labels == row.labels else LabelledText(row.text, labels)
    _report(spellings, reading)


def _is_plain(label: str) -> bool:
    return label == unicodedata.normalize("NFKC", label).strip().lower()


class _Spellings(dict[str, str]):
    """From each label as typed to the label that is kept."""

    def __init__(self, *, ignore_case: bool) -> None:
        self._ignore_case = ignore_case
        self._kept: dict[str, str] = {}

    def __missing__(self, typed: str) -> str:
        if len(self) == MAX_LABELS:
            raise InvalidInputError(
                f"There are more than {MAX_LABELS:,} different labels. "
                "Set `label_column` to the column that holds them."
            )
        label = unicodedata.normalize("NFC", typed.strip())
        key = " ".join(unicodedata.normalize("NFKC", label).lower().split())
        self[typed] = self._kept.setdefault(key if self._ignore_case else label, label)
        return self[typed]


def _report(spellings: _Spellings, reading: Reading) -> None:
    groups: dict[str, list[str]] = {}
    for typed, label in spellings.items():
        groups.setdefault(label, []).append(typed)
    merged = {label: typed for label, typed in groups.items() if len(typed) > 1}
    for label, group in list(merged.items())[:_MAX_WARNINGS]:
        reading.warn(f"Merged the labels {listed(group)} into {shown(label)}.")
    if len(merged) > _MAX_WARNINGS:
        reading.warn(f"Merged the spellings of {len(merged) - _MAX_WARNINGS:,} more labels.")
    known = {label.lower() for label in groups}
    if stray := [x for x in groups if x[-1] in ".,;:!" and x[:-1].lower() in known]:
        reading.warn(f"Labels that differ from another by a final mark were kept: {listed(stray)}.")
    parts = {label: [p.strip() for p in re.split("[,;|#]", label.lower())] for label in groups}
    if joined := [x for x in groups if len(parts[x]) > 1 and all(parts[x]) and known & {*parts[x]}]:
        reading.warn(
            f"Each of {listed(joined, 3)} was read as one label. "
            "If it is several, set `label_separator`."
        )
