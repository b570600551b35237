"""Copies of GAP's rows in which occupations replace the names, whatever the pronoun's gender.

They teach that "the nurse" is as often "he" as "she".
"""

import random
import re
from collections.abc import Iterable, Iterator

from syntagma.core.span_rows import SpanRow
from syntagma.tasks.coreference.rows import PronounCandidateRow, PronounRow

_LIST = """accountant administrator agent architect babysitter banker barber beautician boss builder
buyer caller caregiver chef client coach colleague consultant contractor courier customer dancer
dentist dietitian director dispatcher doctor electrician engineer executive firefighter florist
hygienist inspector intern interpreter judge landlord mediator midwife nanny nurse officer
paralegal paramedic patient pharmacist pilot planner plumber president professor programmer
reporter scientist secretary soldier specialist stylist surgeon teacher technician tenant
therapist trucker tutor typist user veterinarian welder"""
_OCCUPATIONS = _LIST.split()
# Where a phrase with "the" can stand: not after a title, or within a longer name.
_BEFORE = re.compile(
    r"(^|[.,;] |\b(and|that|when|with|by|to|for|of|from|but|while|after|as|tells|asks) )$"
)
_AFTER = re.compile(r"'s|[.,;]| [a-z]")


def with_occupations(rows: Iterable[PronounRow], seed: int) -> Iterator[PronounRow]:
    """Only a name that occurs once is replaced, and a row is kept if its answer is such a name."""
    choices = random.Random(seed)
    for row in rows:
        names = [own for own in (row.a, row.b) if _is_replaceable(row.text, own)]
        if not any(own.corefers for own in names):
            continue
        spans: dict[str, SpanRow] = {"pronoun": row.pronoun, "a": row.a, "b": row.b}
        occupations, text, done = choices.sample(_OCCUPATIONS, 2), "", 0
        for field, span in sorted(spans.items(), key=lambda own: own[1].start):
            text += row.text[done : span.start]
            words, done = row.text[span.start : span.end], span.end
            if span in names:
                article = "The" if not text or text.endswith(". ") else "the"
                words = f"{article} {occupations.pop()}"
            moved = {"start": len(text), "end": len(text) + len(words), "text": words}
            spans[field], text = span.model_copy(update=moved), text + words
        yield PronounRow.model_validate({"text": text + row.text[done:], **spans})


def _is_replaceable(text: str, name: PronounCandidateRow) -> bool:
    is_single = all(text.count(word) == 1 for word in text[name.start : name.end].split())
    return is_single and bool(_BEFORE.search(text[: name.start]) and _AFTER.match(text, name.end))
