"""Build rows from records: the rows of a table, or the objects of a JSON file."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from syntagma.core.corpus import DatasetKind, Document, LabelledText, Pair, TaggedSentence
from syntagma.core.errors import InvalidInputError
from syntagma.core.known_pairs import KNOWN_PAIRS, KnownPair
from syntagma.formats.reading import Reading, RowError, shown
from syntagma.formats.tables import cells

Record = Mapping[str, Any]
Place = int | str


class RowBuilder:
    """Builds rows from records, given the key that plays each role."""

    def __init__(
        self, reading: Reading, roles: Mapping[str, str], label_flags: Mapping[str, str]
    ) -> None:
        self._reading = reading
        self._roles = roles
        self._label_flags = label_flags
        self._ids: set[str] = set()
        self._count = 0
        self._roles_with_text: set[str] = set()

    def rows(self, records: Iterable[tuple[Place, Record]]) -> Iterator[Any]:
        builders: dict[str, Callable[[Place, Record], object]] = {
            DatasetKind.TEXT: self._text,
            DatasetKind.LABELLED: self._labelled,
            DatasetKind.PAIRS: self._pair,
            DatasetKind.DOCUMENTS: self._document,
            DatasetKind.TAGGED: self._tagged,
            KNOWN_PAIRS: self._known_pair,
        }
        if self._reading.kind is DatasetKind.DOCUMENTS and "id" not in self._roles:
            self._reading.warn(
                "No column holds ids, so documents are numbered from 1. "
                "To use a column, set `id_column`."
            )
        is_empty = True
        for row in self._reading.convert(records, builders[self._reading.kind]):
            is_empty = False
            yield row
        for role in ("text", "a", "b"):
            if role in self._roles and role not in self._roles_with_text and not is_empty:
                raise InvalidInputError(
                    f"Column {shown(self._roles[role])} is empty in every row. "
                    f"Set `{role}_column` to the one that holds the texts."
                )

    def _text(self, place: Place, record: Record, role: str = "text") -> str:
        text = cells.to_text(record.get(self._roles[role]), "text")
        if not text or text.isspace():
            self._reading.tally("Empty texts, which were kept", place)
        else:
            self._roles_with_text.add(role)
        return text

    def _labelled(self, place: Place, record: Record) -> LabelledText:
        if flags := self._label_flags:
            labels = [
                cells.to_text(label, "label")
                for label, key in flags.items()
                if cells.to_flag(record.get(key), label)
            ]
        else:
            separator = self._reading.options.label_separator
            labels = cells.to_labels(record.get(self._roles["label"]), separator)
        return LabelledText(self._text(place, record), tuple(labels))

    def _pair(self, place: Place, record: Record) -> Pair:
        score = 1.0
        if "score" in self._roles:
            score = cells.to_score(record.get(self._roles["score"]), self._reading.decimal_mark)
        return Pair(self._text(place, record, "a"), self._text(place, record, "b"), score)

    def _known_pair(self, place: Place, record: Record) -> KnownPair:
        subject, object_ = (self._text(place, record, role) for role in ("a", "b"))
        if "label" not in self._roles:
            return KnownPair(subject, object_)
        return KnownPair(subject, object_, cells.to_name(record.get(self._roles["label"]), "type"))

    def _document(self, place: Place, record: Record) -> Document:
        self._count += 1
        used = self._roles.values()
        metadata = {key: record[key] for key in sorted(record) if key not in used}
        inner = metadata.get("metadata")
        if isinstance(inner, dict) and inner.keys().isdisjoint(metadata.keys() - {"metadata"}):
            del metadata["metadata"]
            metadata.update(inner)
        cells.check_metadata(metadata)
        text = self._text(place, record)
        if "id" not in self._roles:
            return Document(str(self._count), text, metadata)
        value = record.get(self._roles["id"])
        identifier = cells.to_name(value, "id")
        if isinstance(value, str):
            identifier = value.strip()  # sections 1 and 1.0 are two documents
        if identifier in self._ids:
            raise RowError(
                f"the id {shown(identifier)} was used before. Make ids unique, or set `id_column`."
            )
        self._ids.add(identifier)
        return Document(identifier, text, metadata)

    def _tagged(self, place: Place, record: Record) -> TaggedSentence:
        words, tags = record.get(self._roles["word"]), record.get(self._roles["tag"])
        if not isinstance(words, list) or not isinstance(tags, list) or not words:
            raise RowError("words and tags must be lists. Set `word_column` and `tag_column`.")
        if len(words) != len(tags):
            raise RowError(
                f"there are {len(words)} words but {len(tags)} tags. Give each word one tag."
            )
        if any(map(cells.is_blank, words)):
            raise RowError("a word is empty. Remove it and its tag.")
        return TaggedSentence(
            tuple(cells.to_text(word, "word") for word in words),
            tuple(cells.to_name(tag, "tag").strip() for tag in tags),
        )
