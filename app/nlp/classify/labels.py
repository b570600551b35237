"""Finding a label however its case and outer spaces were typed, and naming labels in messages."""

from collections.abc import Sequence

from app.nlp.text.normalize import normalize


def label_key(label: str) -> str:
    return normalize(label).strip().casefold()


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
