"""Finding a label however its case and outer spaces were typed, and naming labels in messages."""

from collections.abc import Collection, Sequence
from typing import Annotated

from pydantic import AfterValidator, Field

from syntagma.text.normalize import fold

MAX_LABELS = 2000


def label_key(label: str) -> str:
    return fold(label).strip()


class LabelMatcher:
    def __init__(self, labels: Sequence[str]) -> None:
        self._exact = {label: index for index, label in enumerate(labels)}
        self._loose = {label_key(label): index for index, label in enumerate(labels)}

    def find(self, label: str) -> int | None:
        return self._exact.get(label, self._loose.get(label_key(label)))


def quote_some(names: Sequence[str], most: int = 8) -> str:
    """List names in a message that stays short however many there are."""
    quoted = ", ".join(repr(name[:60]) for name in names[:most])
    return quoted if len(names) <= most else f"{quoted} and {len(names) - most:,} more"


def _refuse_twins(labels: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(labels)) < len(labels):
        raise ValueError("names a label twice")
    return labels


def _check_label(label: str) -> str:
    if not label.strip() or "\0" in label:
        raise ValueError("a label needs a visible character, and cannot hold NUL")
    return label


Label = Annotated[str, Field(max_length=200), AfterValidator(_check_label)]
"""A label that a user types into a parameter."""


def refuse_lookalikes(labels: Collection[str]) -> None:
    """For a validator of labels that a user typed."""
    if len({label_key(label) for label in labels}) < len(labels):
        raise ValueError("has two labels that are the same but for case or outer spaces")


Labels = Annotated[
    tuple[str, ...], Field(min_length=1, max_length=MAX_LABELS), AfterValidator(_refuse_twins)
]
"""The labels of a stored model."""
