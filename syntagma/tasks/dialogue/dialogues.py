"""The dataset kind `dialogues`: what users said, and what should have come of each turn."""

from pydantic import AliasChoices, Field

from syntagma.core.kinds import JsonRow, Kind
from syntagma.tasks.dialogue.agent import MAX_TURN_CHARS
from syntagma.tasks.values.extractor import DEFAULT_LOCALE
from syntagma.tasks.values.options import LocaleTag, ReferenceTime


class DialogueTurnRow(JsonRow):
    user: str = Field(max_length=MAX_TURN_CHARS, validation_alias=AliasChoices("user", "text"))
    # In a recording of another system: what it said just before, and the slots that it asked for
    # or, with a value, asked to confirm.
    system: str | None = None
    system_acts: tuple[str | tuple[str, str], ...] = ()
    # What is expected after the turn. Whatever is left out is not scored.
    state: dict[str, str] | None = None
    act: str | None = None
    done: bool | None = None
    reply: str | None = None


class DialogueRow(JsonRow):
    turns: tuple[DialogueTurnRow, ...] = Field(min_length=1, max_length=1000)
    reference_time: ReferenceTime | None = None
    locale: LocaleTag = DEFAULT_LOCALE

    def replies(self) -> list[str | None]:
        """The reply to each turn: its own, or else what the system said next."""
        following = [*(turn.system for turn in self.turns[1:]), None]
        return [turn.reply or after for turn, after in zip(self.turns, following, strict=True)]


DIALOGUES = Kind(
    "dialogues", DialogueRow, text=lambda row: "\n".join(turn.user for turn in row.turns)
).declare()
