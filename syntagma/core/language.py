"""The language that a model declares, and the warning for a text that is clearly in another."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any, Protocol

from pydantic import Field

from syntagma.core.work import texts_in

PARAMETER = "expected_language"
CODE_PATTERN = "^[a-z]{2}$"  # ISO 639-1
LanguageCode = Annotated[str, Field(pattern=CODE_PATTERN)]


class LanguageCheck(Protocol):
    """Loaders give one, as `language_check`, to each model that declares its language."""

    def foreign(self, texts: Sequence[str]) -> dict[int, str]: ...

    def warning(self, found: str) -> str: ...


def foreign_languages(model: Any, texts: Sequence[str]) -> dict[int, str]:
    """By index, the language of each text that is clearly not in the model's own."""
    check: LanguageCheck | None = getattr(model, "language_check", None)
    return {} if check is None else check.foreign(texts)


def with_language_warnings(
    model: Any, inputs: Sequence[Any], results: Sequence[Any]
) -> Sequence[Any]:
    check: LanguageCheck | None = getattr(model, "language_check", None)
    if check is None:
        return results
    owners, texts = _texts_and_owners(inputs)
    if not (foreign := check.foreign(texts)):
        return results
    warned = list(results)
    for index, found in dict.fromkeys((owners[place], code) for place, code in foreign.items()):
        # A copy, because equal inputs may share one result.
        result = warned[index]
        warned[index] = {**result, "warnings": [*result["warnings"], check.warning(found)]}
    return warned


def _texts_and_owners(inputs: Sequence[Any]) -> tuple[Sequence[int], Sequence[str]]:
    """Each text, with the index of its input. A record has several."""
    if set(map(type, inputs)) == {str}:
        return range(len(inputs)), inputs
    owned = [(index, text) for index, item in enumerate(inputs) for text in _texts_of(item)]
    return [index for index, _ in owned], [text for _, text in owned]


def _texts_of(item: Any) -> Iterable[str]:
    if isinstance(item, str):
        return [item]
    return [" ".join(item)] if isinstance(item, list) else texts_in(item)
