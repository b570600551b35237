"""A speller that knows how sure it is, and changes a word only when it is sure enough.

The noisy channel of `speller` proposes the other readings of a word. A log-linear model weighs them
against the word as typed, which may be a name, jargon or a word of another language.
"""

from collections.abc import Collection, Iterable, Sequence
from operator import attrgetter

from syntagma.core.algorithm import Dependencies
from syntagma.core.artifact import Artifact
from syntagma.core.work import checked
from syntagma.tasks.spelling.candidates import Ranking
from syntagma.tasks.spelling.checker import MAX_SUGGESTIONS, Correction, Finding, SpellChecker
from syntagma.tasks.spelling.clues import Clues
from syntagma.tasks.spelling.doubts import Doubt, Doubter
from syntagma.tasks.spelling.weights import Judgement
from syntagma.text.prose_words import dictionary_form, find_words
from syntagma.text.typography import plain

_NEGLIGIBLE_DOUBT = 1e-3  # a sentence almost never raises this to a suggestion
_ODDS_IF_ASKED = 0.5  # log10; text that is sent with `real_words` has more such errors than most


class CarefulSpeller(SpellChecker):
    seconds_per_word = 3e-7

    def __init__(self, artifact: Artifact, dependencies: Dependencies) -> None:
        self._doubter = Doubter(artifact, dependencies)
        self._judgement = artifact.part("judgement").config(Judgement)
        self._caution = artifact.config(Ranking).caution

    def knows(self, form: str) -> bool:
        return form in self._doubter.dictionary

    def check(
        self, texts: Sequence[str], *, real_words: bool = False, accept: Collection[str] = ()
    ) -> list[list[Correction]]:
        found = self.review(texts, real_words=real_words, ignore=accept)
        return [[finding.correction for finding in own if finding.applied] for own in found]

    def review(
        self,
        texts: Sequence[str],
        *,
        real_words: bool = False,
        ignore: Collection[str] = (),
        min_confidence: float | None = None,
    ) -> list[list[Finding]]:
        ignored = {word.form for own in ignore for word in find_words(dictionary_form(plain(own)))}
        bar = self._judgement.min_confidence if min_confidence is None else min_confidence
        found = self._doubter.doubts(
            texts, real_words, ignored, None if real_words else self._is_settled
        )
        return [
            self._findings(text, doubts, bar, real_words) if doubts else []
            for text, doubts in zip(texts, found, strict=True)
        ]

    def _is_settled(self, readings: Sequence[Clues]) -> bool:
        return self._judgement.probabilities(readings, self._caution)[0] > 1 - _NEGLIGIBLE_DOUBT

    def _findings(
        self, text: str, doubts: Sequence[Doubt], min_confidence: float, real_words: bool
    ) -> list[Finding]:
        judgement = self._judgement
        is_alone = text.strip() == doubts[0].spellings[0]
        min_doubt = judgement.min_doubt_alone if is_alone else judgement.min_doubt
        listed = []
        for doubt in checked(doubts):
            is_known = self.knows(dictionary_form(doubt.spellings[0]))
            caution = self._caution - (_ODDS_IF_ASKED if is_known and real_words else 0)
            as_typed, *others = judgement.probabilities(doubt.clues, caution)
            if not others or 1 - as_typed < min_doubt:
                continue
            ranked = sorted(
                zip(others, doubt.spellings[1:], strict=True), key=lambda each: -each[0]
            )
            suggestions = [spelling for _, spelling in ranked[:MAX_SUGGESTIONS]]
            confidence = round(float(ranked[0][0]), 4)
            applied = (real_words or not is_known) and confidence >= min_confidence
            finding = Finding(Correction(doubt.start, doubt.end, suggestions), applied, confidence)
            listed.append((doubt, finding))
        # A likely change of spaces explains both of its words, so their own findings give way.
        listed.sort(key=lambda each: _precedence(*each), reverse=True)
        return sorted(_apart(finding for _, finding in listed), key=attrgetter("correction.start"))


def _precedence(doubt: Doubt, finding: Finding) -> tuple[bool, float]:
    confidence = finding.confidence or 0
    return " " in doubt.spellings[0] and confidence > 0.5, confidence


def _apart(findings: Iterable[Finding]) -> Iterable[Finding]:
    """Each finding that overlaps none before it."""
    covered: set[int] = set()
    for finding in findings:
        span = range(finding.correction.start, finding.correction.end)
        if covered.isdisjoint(span):
            covered.update(span)
            yield finding
