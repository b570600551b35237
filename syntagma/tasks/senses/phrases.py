"""Lemmas of several words, and the places at which a sentence spells them."""

import re
from collections.abc import Iterable, Iterator, Sequence

_LONGEST_PHRASE = 12  # words, with hyphens
_BREAKS = re.compile(r"[_-]+|(?='s(?![^_-]))")


def lemma_parts(folded: str) -> list[str]:
    """Split as a tokenizer does, so that a hyphen and a space match each other."""
    return [folded] if folded.isalpha() else list(filter(None, _BREAKS.split(folded)))


class Phrases:
    def __init__(self, lemmas: Iterable[str]) -> None:
        self._lemmas: dict[str, list[str]] = {}  # by their words, with spaces between
        self._beginnings: set[str] = set()
        for lemma in dict.fromkeys(lemmas):
            if len(words := lemma_parts(lemma)) > 1:
                self._lemmas.setdefault(" ".join(words), []).append(lemma)
                self._beginnings.update(" ".join(words[:end]) for end in range(1, len(words)))

    def starting_at(
        self, forms: Sequence[str], lemmas: Sequence[str], first: int
    ) -> Iterator[tuple[int, str, int | None]]:
        """Shortest first: each phrase's last word, its lemma, and its one inflected word."""
        begun: list[tuple[str, int | None]] = [("", None)]
        for last in range(first, min(first + _LONGEST_PHRASE, len(forms))):
            if forms[last] == "-" and last > first:
                continue
            if not (written := " ".join(lemma_parts(forms[last]))):
                return
            longer: list[tuple[str, int | None]] = []
            if lemmas[last] != forms[last]:
                lemma = " ".join(lemma_parts(lemmas[last]))
                longer += [(f"{own} {lemma}".lstrip(), last) for own, at in begun if at is None]
            longer += [(f"{own} {written}".lstrip(), at) for own, at in begun]
            for words, inflected in longer:
                found = self._lemmas.get(words, ())
                if found and (last > first or forms[last] not in found):
                    yield from ((last, own, inflected) for own in found)
            if not (begun := [own for own in longer if own[0] in self._beginnings]):
                return
