"""The dataset kind `known_pairs`: a table of things that are known to be related."""

from dataclasses import asdict, dataclass

from syntagma.core.corpus import DatasetKind
from syntagma.core.kinds import KINDS, Kind


@dataclass(frozen=True, slots=True)
class KnownPair:
    subject: str
    object: str
    type: str | None = None


KNOWN_PAIRS = Kind(
    "known_pairs",
    KnownPair,
    text=lambda row: f"{row.subject}\n{row.object}",
    labels=lambda row: [row.type] if row.type else [],
    formats=KINDS[DatasetKind.PAIRS].formats,
    columns=("a", "b"),
    optional_columns=("label",),
    to_json=lambda row: {name: value for name, value in asdict(row).items() if value is not None},
    from_json=lambda data: KnownPair(**data),
).declare()
