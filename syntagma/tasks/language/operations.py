"""The language of each text."""

from collections.abc import Sequence

from syntagma.core.algorithm import Task
from syntagma.core.operation import Call, Operation, Options, Result
from syntagma.tasks.language.declaring import BUNDLED_IDENTIFIER
from syntagma.tasks.language.identifier import LanguageIdentifier


class LanguageResult(Result):
    """`language` is an ISO 639-1 code, and `score` its probability.

    They are null and 0 for a text that has no words, or that fits no one language of the model's.
    """

    language: str | None
    score: float


def _identify(
    call: Call[LanguageIdentifier, Options], texts: Sequence[str]
) -> list[LanguageResult]:
    guesses = call.model.identify(texts)
    return [{"language": code, "score": score, "warnings": []} for code, score in guesses]


LANGUAGE = Operation(
    name="language",
    summary="Say which language each text is in.",
    tasks=(Task.LANGUAGE_IDENTIFIER,),
    default_model=BUNDLED_IDENTIFIER,
    options=Options,
    merges=True,
    result=LanguageResult,
    example={"texts": ["Wo ist der Bahnhof?", "Merci, à demain !"]},
    run=_identify,
)

OPERATIONS = (LANGUAGE,)
