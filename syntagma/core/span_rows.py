"""A span of characters in a dataset's row."""

from collections.abc import Iterable

from pydantic import Field

from syntagma.core.kinds import JsonRow


class SpanRow(JsonRow):
    """Offsets count code points, and exclude `end`. `text` is optional, and only checked."""

    start: int = Field(ge=0)
    end: int = Field(ge=1)
    text: str | None = None


def check_spans(text: str, spans: Iterable[SpanRow]) -> None:
    """For a row's validator: raises ValueError unless every span lies in the text, as it says."""
    for span in spans:
        if not span.start < span.end <= len(text):
            raise ValueError(
                f"the span from {span.start} to {span.end} is empty, or not within the text's "
                f"{len(text):,} characters"
            )
        covered = text[span.start : span.end]
        if span.text is not None and span.text != covered:
            raise ValueError(
                f"the text from {span.start} to {span.end} is {covered[:60]!r}, not "
                f"{span.text[:60]!r}. Offsets count code points from 0, and exclude `end`"
            )
