"""Lemmas as edits of a word's case and ending, which carry over to words never seen."""

from os.path import commonprefix
from typing import Literal, NamedTuple

from syntagma.text.normalize import normalize

Casing = Literal["lower", "keep", "capitalize"]


class LemmaRule(NamedTuple):
    casing: Casing
    remove: str
    add: str

    @classmethod
    def between(cls, form: str, lemma: str) -> "LemmaRule":
        """The shortest edit that turns `form` into `lemma`."""
        form, lemma = normalize(form), normalize(lemma)
        casings: tuple[Casing, ...] = ("lower", "keep", "capitalize")
        rules = []
        for casing in casings:
            cased = _recase(form, casing)
            stem = len(commonprefix([cased, lemma]))  # noqa: RUF071 (letters, not paths)
            rules.append(cls(casing, cased[stem:], lemma[stem:]))
        return min(rules, key=lambda rule: len(rule.remove))

    def apply(self, form: str) -> str:
        """Edit a normalised word. One that lacks the ending changes only its case."""
        cased = _recase(form, self.casing)
        if not cased.endswith(self.remove):
            return cased
        return cased.removesuffix(self.remove) + self.add or cased


def _recase(form: str, casing: Casing) -> str:
    return form.lower() if casing == "lower" else form if casing == "keep" else form.capitalize()
