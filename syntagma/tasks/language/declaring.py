"""Gives a loaded model the check of the language that its parameters declare."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from syntagma.core.language import PARAMETER
from syntagma.core.sharing import once
from syntagma.core.work import supervised
from syntagma.tasks.language.english import FEWEST_WORDS, doubtful
from syntagma.tasks.language.identifier import LanguageIdentifier
from syntagma.tasks.language.names import LANGUAGE_NAMES

BUNDLED_IDENTIFIER = "language-id"

_CLEAR_ODDS = 50  # against the declared language
_MOST_UNKNOWN = 0.5  # the probability that the text is in no one language
# These are written so nearly alike that neither is clearly the other.
_ALIKE = ({"bs", "hr", "sr"}, {"id", "ms"}, {"nb", "nn", "no"})
_FEWEST_NAMES = 3
_NAME_WORDS = 5
_LINE = re.compile(r"\S.*+")

Identifier = Callable[[], LanguageIdentifier]  # loads it, when a text first needs it


@dataclass(frozen=True)
class _Check:
    model: str
    expected: str
    identifier: Identifier

    def foreign(self, texts: Sequence[str]) -> dict[int, str]:
        return once(_foreign, self.expected, self.identifier, texts)

    def warning(self, found: str) -> str:
        expected = LANGUAGE_NAMES.get(self.expected, self.expected)
        return (
            f"The text seems to be in {LANGUAGE_NAMES[found]} ({found}), but {self.model} "
            f"is a model of {expected}, so this result may be wrong."
        )


def attach_check(model: Any, name: str, params: Mapping[str, Any], identifier: Identifier) -> None:
    """`params` are those of the stored version."""
    if expected := params.get(PARAMETER):
        # Some models are frozen dataclasses. None is shared yet, so this is safe.
        vars(model)["language_check"] = _Check(name, expected, identifier)


def _foreign(expected: str, load: Identifier, texts: Sequence[str]) -> dict[int, str]:
    indexes = doubtful(texts) if expected == "en" else range(len(texts))
    if not indexes:
        return {}
    with supervised():
        identifier = load()
    alike = next((group for group in _ALIKE if expected in group), {expected})
    own = [number for number, code in enumerate(identifier.languages) if code in alike]
    if not own:
        return {}  # every text would seem to be in some other language
    probabilities, words = identifier.weigh([texts[index] for index in indexes])
    known, unknown = probabilities[:, :-1], probabilities[:, -1]
    is_clear = known.max(axis=1) > _CLEAR_ODDS * known[:, own].sum(axis=1)
    is_clear &= (words >= FEWEST_WORDS) & (unknown < _MOST_UNKNOWN)
    rows = [row for row in is_clear.nonzero()[0].tolist() if not _lists_names(texts[indexes[row]])]
    return {indexes[row]: identifier.languages[known[row].argmax()] for row in rows}


def _lists_names(text: str) -> bool:
    """Whether it has a name on each line. Where people come from says nothing of the language."""
    names = 0
    for line in _LINE.finditer(text):
        words = line[0].split(None, _NAME_WORDS)
        is_name = len(words) <= _NAME_WORDS and words[0][0].isupper() and words[-1][0].isupper()
        if not is_name or words[-1][-1] in ".!?":
            return False
        names += 1
    return names >= _FEWEST_NAMES
