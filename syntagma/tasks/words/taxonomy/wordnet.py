"""Imports a WordNet database folder, in the format of the wndb(5WN) manual page."""

import io
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

from syntagma.core.algorithm import Progress, Trained
from syntagma.core.arrays import Floats
from syntagma.core.errors import InvalidInputError
from syntagma.formats.files.archives import Archive
from syntagma.formats.files.decoding import open_text
from syntagma.tasks.words.model import PartOfSpeech
from syntagma.tasks.words.taxonomy.database import (
    DOWNWARD,
    LETTERS,
    RELATION_NAMES,
    UPWARD,
    Synset,
    entry_key,
    pack_taxonomy,
)
from syntagma.tasks.words.taxonomy.hierarchy import cumulative_counts
from syntagma.tasks.words.vocabulary import fold

_SUFFIXES = dict(zip(PartOfSpeech, ("noun", "verb", "adj", "adv"), strict=True))
_PARTS = {letter: pos for pos, letter in LETTERS.items()} | {"s": PartOfSpeech.ADJECTIVE}
_SYMBOLS = {symbol: position for position, symbol in enumerate(RELATION_NAMES)}
_SIMILAR_TO = _SYMBOLS["&"]
_SATELLITE = 5
_COUNT_FILES = ("cntlist.rev", "index.sense")  # each line starts with a key and ends with a count
_ADJECTIVE_MARKER = re.compile(r"\((?:a|p|ip)\)")
_MAX_COUNT = 2**31 - 1

Address = tuple[PartOfSpeech, int]  # a data file, and the offset that starts a line of it
Row = TypeVar("Row")


def import_wordnet(path: Path, progress: Progress) -> Trained:
    reader = _Reader(Archive(path))
    progress(0.1, "reading senses")
    reader.read_synsets()
    progress(0.5, "reading words")
    entries = reader.read_entries()
    progress(0.7, "measuring information content")
    information = reader.information()
    artifact = pack_taxonomy(reader.synsets, entries, reader.read_exceptions(), information)
    metrics = {"senses": len(reader.synsets), "lemmas": len(entries), "counts": reader.counts_file}
    return Trained(artifact, metrics, tuple(dict.fromkeys(reader.warnings)))


class _Reader:
    def __init__(self, archive: Archive) -> None:
        data_files = [f"data.{suffix}" for suffix in _SUFFIXES.values()]
        folder = archive.folder_of(*data_files)
        if folder is None:
            raise InvalidInputError(
                "file: the archive has no data.noun. Archive WordNet's database folder, "
                "which is dict/ or /usr/share/wordnet."
            )
        wanted = re.compile(r"(data|index)\.\w+|\w+\.exc|cntlist\.rev|ic(-.+)?\.dat")
        names = {
            own for own in archive.names if own.parent == folder and wanted.fullmatch(own.name)
        }
        self._files = {name.name: content for name, content in archive.read(names).items()}
        self._senses: dict[Address, int] = {}
        self._key_parts: list[tuple[int, int, list[int]]] = []  # type, lexicographer file, ids
        self.synsets: list[Synset] = []
        self.counts_file = next((name for name in _COUNT_FILES if name in self._files), None)
        self.warnings: list[str] = []

    def read_synsets(self) -> None:
        pointers = [
            own
            for pos, suffix in _SUFFIXES.items()
            for own in self._rows(f"data.{suffix}", partial(self._add_synset, pos))
        ]
        if not self.synsets:
            raise InvalidInputError("file: the database's data files hold no senses.")
        for synset, own in zip(self.synsets, pointers, strict=True):
            for relation, (pos, offset) in own:
                if (pos, offset) not in self._senses:
                    raise InvalidInputError(
                        f"file: {synset.lemmas[0][:60]!r} points to sense {offset:08}, which is "
                        f"not in data.{_SUFFIXES[pos]}. Archive the whole database."
                    )
                synset.links.append((relation, self._senses[pos, offset]))
        self._mirror_hierarchy()

    def read_entries(self) -> dict[str, list[tuple[int, int]]]:
        """Each lemma's senses, in the index's order, with counts. Names and counts the synsets."""
        counts = dict(self._rows(self.counts_file, _parse_count)) if self.counts_file else {}
        entries: dict[str, dict[int, int]] = {}
        for pos, suffix in _SUFFIXES.items():
            entries.update(self._rows(f"index.{suffix}", partial(self._parse_entry, pos)))
        for sense, synset in enumerate(self.synsets):
            synset.keys = self._sense_keys(sense)
            for lemma, key in synset.keys.items():
                entries.setdefault(entry_key(lemma, synset.pos), {})[sense] = counts.get(key, 0)
                synset.count += counts.get(key, 0)
        for key, senses in entries.items():
            for number, sense in enumerate(senses, 1):
                synset = self.synsets[sense]
                if key == entry_key(fold(synset.lemmas[0]), synset.pos):
                    synset.name = f"{key}.{number:02}"
        return {key: list(senses.items()) for key, senses in entries.items()}

    def read_exceptions(self) -> dict[str, list[str]]:
        exceptions: dict[str, list[str]] = {}
        for pos, suffix in _SUFFIXES.items():
            for form, *lemmas in self._rows(f"{suffix}.exc", str.split):
                exceptions.setdefault(entry_key(fold(form), pos), []).extend(map(fold, lemmas))
        return exceptions

    def information(self) -> Floats:
        """-log2 P(sense), within its part of speech."""
        parents = [[to for kind, to in own.links if kind in UPWARD] for own in self.synsets]
        given = sorted(name for name in self._files if name.endswith(".dat"))
        if len(given) > 1:
            raise InvalidInputError(f"file: it has both {given[0]} and {given[1]}. Keep one.")
        if given:
            self.counts_file = given[0]
            totals = self._given_counts(given[0])
            own_counts = np.where([not own for own in parents], totals, 0)
        else:
            if self.counts_file is None:
                self.warnings.append(
                    "The database has no cntlist.rev, index.sense or ic-*.dat, "
                    "so information content counts every sense once."
                )
            own_counts = np.array([own.count + 1.0 for own in self.synsets])
            totals = cumulative_counts(own_counts.tolist(), parents.__getitem__)
        parts = np.unique([own.pos.value for own in self.synsets], return_inverse=True)[1]
        whole = np.maximum(np.bincount(parts, own_counts)[parts], totals)
        information: Floats = np.log2(whole) - np.log2(totals)
        return information

    def _given_counts(self, filename: str) -> Floats:
        """WordNet::Similarity's format, in which a sense's count includes its descendants'."""
        totals = np.zeros(len(self.synsets))
        for sense, count in self._rows(filename, self._parse_total):
            totals[sense] = count
        if not totals.any():
            raise InvalidInputError(f"file: {filename} has no count above 0.")
        return np.where(totals > 0, totals, totals[totals > 0].min())

    def _rows(self, filename: str, parse: Callable[[str], Row]) -> Iterator[Row]:
        """Each line parsed, but for the indented licence. A file that is absent has none."""
        number = 0
        try:
            with open_text(io.BytesIO(self._files.get(filename, b""))) as text:
                for number, line in text:  # noqa: B007
                    if line.strip() and not line.startswith(("  ", "wnver::")):
                        yield parse(line)
                self.warnings += [f"{filename}: {warning}" for warning in text.warnings]
        except InvalidInputError as error:
            raise InvalidInputError(f"file: {filename}: {error.detail}") from None
        except (ValueError, LookupError):
            raise InvalidInputError(
                f"file: line {number} of {filename} is not in WordNet's format, or names a sense "
                "that the data files lack. Take all files from one release."
            ) from None

    def _add_synset(self, pos: PartOfSpeech, line: str) -> list[tuple[int, Address]]:
        head, _, gloss = line.partition("|")
        offset, lexicographer_file, kind, word_count, *fields = head.split()
        end = 2 * int(word_count, 16)
        pointers = [fields[at : at + 4] for at in range(end + 1, len(fields), 4)][
            : int(fields[end])
        ]
        if end <= 0 or len(pointers) < int(fields[end]) or (pos, int(offset)) in self._senses:
            raise ValueError(line)
        self._senses[pos, int(offset)] = len(self.synsets)
        lemmas = [_ADJECTIVE_MARKER.sub("", word) for word in fields[:end:2]]
        self.synsets.append(Synset(pos, lemmas, gloss.strip(), []))
        ids = [int(own, 16) for own in fields[1:end:2]]
        self._key_parts.append(("nvars".index(kind) + 1, int(lexicographer_file), ids))
        if any(symbol not in _SYMBOLS for symbol, *_ in pointers):
            self.warnings.append("Pointers of kinds that WordNet 3 lacks were left out.")
        return [
            (_SYMBOLS[symbol], (_PARTS[letter], int(target)))
            for symbol, target, letter, _ in pointers
            if symbol in _SYMBOLS
        ]

    def _mirror_hierarchy(self) -> None:
        """Make each sense a child of its parents, however the database wrote the link."""
        opposite = dict(zip(UPWARD + DOWNWARD, DOWNWARD + UPWARD, strict=True))
        mirrored = [
            (target, (opposite[relation], sense))
            for sense, synset in enumerate(self.synsets)
            for relation, target in synset.links
            if relation in opposite
        ]
        for target, link in mirrored:
            self.synsets[target].links.append(link)
        for synset in self.synsets:
            synset.links = list(dict.fromkeys(synset.links))

    def _sense_keys(self, sense: int) -> dict[str, str]:
        """Each lemma's key, as senseidx(5WN) defines it."""
        synset, (kind, lexicographer_file, ids) = self.synsets[sense], self._key_parts[sense]
        head = ":"
        if kind == _SATELLITE:
            first = next((to for relation, to in synset.links if relation == _SIMILAR_TO), sense)
            head = f"{fold(self.synsets[first].lemmas[0])}:{self._key_parts[first][2][0]:02}"
        keys: dict[str, str] = {}
        for lemma, number in zip(map(fold, synset.lemmas), ids, strict=True):
            keys.setdefault(lemma, f"{lemma}%{kind}:{lexicographer_file:02}:{number:02}:{head}")
        return keys

    def _parse_entry(self, pos: PartOfSpeech, line: str) -> tuple[str, dict[int, int]]:
        lemma, _, sense_count, *fields = line.split()
        senses = [self._senses[pos, int(offset)] for offset in fields[-int(sense_count) :]]
        return entry_key(fold(lemma), pos), dict.fromkeys(senses, 0)

    def _parse_total(self, line: str) -> tuple[int, float]:
        address, count, *_ = line.split()
        if not 0 <= float(count) < 1e100:
            raise ValueError(count)
        return self._senses[_PARTS[address[-1]], int(address[:-1])], float(count)


def _parse_count(line: str) -> tuple[str, int]:
    key, *_, count = line.split()
    if not 0 <= int(count) <= _MAX_COUNT:
        raise ValueError(count)
    return _ADJECTIVE_MARKER.sub("", key), int(count)
