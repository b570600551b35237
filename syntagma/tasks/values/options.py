"""The request fields that say when and where a text was written. Other operations reuse them."""

import re
from datetime import date, datetime
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from syntagma.core.operation import Options
from syntagma.tasks.values.extractor import DEFAULT_LOCALE

_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\d(?P<clock>[Tt ]\d\d:\d\d.{0,20})?")
_LOCALE = re.compile(r"([A-Za-z]{2,3})(?:[-_][A-Za-z]{4})?(?:[-_]([A-Za-z]{2}))?")


def parse_reference(text: str | None) -> date | None:
    """A date, or a datetime if the text has a time of day."""
    if text is None:
        return None
    if not (written := _ISO_TIME.fullmatch(text)):
        raise ValueError(
            "give a date such as 2025-03-14, or an instant such as 2025-03-14T09:30:00+01:00"
        )
    try:
        return (datetime if written["clock"] else date).fromisoformat(text.upper())
    except ValueError as error:
        raise ValueError(f"{text!r} is not a real date or time: {error}") from None


def _as_text(given: object) -> object:
    return given.isoformat() if isinstance(given, date) else given


def _checked(text: str) -> str:
    parse_reference(text)
    return text


def _standard_locale(text: str) -> str:
    if not (tag := _LOCALE.fullmatch(text)):
        raise ValueError("give a language and a region, such as en-US, en-GB or de-DE")
    return f"{tag[1].lower()}-{tag[2].upper()}" if tag[2] else tag[1].lower()


ReferenceTime = Annotated[str, BeforeValidator(_as_text), AfterValidator(_checked)]
LocaleTag = Annotated[str, AfterValidator(_standard_locale)]


class ReferenceOptions(Options):
    reference_time: ReferenceTime | None = Field(
        None,
        description="When the texts were written: a date, or an instant with its zone, such as "
        "`2025-03-14T09:30:00+01:00`. Without it, relative dates stay unresolved.",
    )
    locale: LocaleTag = Field(
        DEFAULT_LOCALE,
        description="The writer's conventions, such as `en-GB` or `de-DE`. It settles 03/04, `$`, "
        "decimal marks and national phone numbers.",
    )

    @property
    def reference(self) -> date | None:
        return parse_reference(self.reference_time)
