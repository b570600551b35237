"""Choose the column for each role: as the user says, by its name, or because it alone is left."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from syntagma.core.kinds import KINDS
from syntagma.core.known_pairs import KNOWN_PAIRS
from syntagma.formats.options import Format
from syntagma.formats.reading import Reading, listed, shown
from syntagma.formats.tables.cells import is_blank, is_number
from syntagma.formats.tables.column_names import (
    chosen_columns,
    column_number,
    is_last_resort,
    is_row_number,
    usual_columns,
)
from syntagma.formats.tables.nested import path_advice

MAX_COLUMNS = 16_384  # as in Excel
_ROLE_NAMES = {"a": "first text", "b": "second text"}


@dataclass(frozen=True)
class Header:
    place: int | str
    names: Sequence[str]
    sample: Sequence[Sequence[Any]]  # the first rows below it

    def values(self, column: int) -> list[Any]:
        return [row[column] for row in self.sample if column < len(row)]

    def title(self, column: int) -> str:
        name = " ".join(self.names[column].split())
        return (name if name.isprintable() else repr(name)[1:-1]) or str(column + 1)

    def only(self, columns: Sequence[int]) -> "Header":
        sample = [[row[at] if at < len(row) else None for at in columns] for row in self.sample]
        return Header(self.place, [self.names[at] for at in columns], sample)

    def path_advice(self) -> str:
        return path_advice(dict(zip(self.names, row, strict=False)) for row in self.sample[:5])


@dataclass(frozen=True)
class Columns:
    roles: dict[str, int]
    label_flags: dict[str, int]  # by label, where each label has a column of 0 and 1


def check_width(place: int | str, width: int, reading: Reading) -> None:
    if width > MAX_COLUMNS:
        raise reading.error(
            place,
            f"there are more than {MAX_COLUMNS:,} columns. Remove those that are not needed, or "
            "set `format` if the file is something else.",
        )


def required_roles(reading: Reading) -> list[str]:
    flags = reading.options.label_columns
    return [role for role in KINDS[reading.kind].columns if not (role == "label" and flags)]


def count_named_roles(names: Sequence[str], reading: Reading) -> int:
    """How many of the needed columns a row would name, if it were the header."""
    found = set()
    for role in required_roles(reading):
        choice = reading.options.column(role)
        if choice and column_number(choice) is None:
            found.update(chosen_columns(choice, names)[:1])
        else:
            found.update(usual_columns(role, names, reading.kind)[:1])
    return len(found)


def choose_columns(header: Header, reading: Reading) -> Columns:
    required = required_roles(reading)
    wanted = [*required, *KINDS[reading.kind].optional_columns]
    roles: dict[str, int] = {}
    for role in wanted:
        if choice := reading.options.column(role):
            column = chosen_column(choice, f"{role}_column", header, reading)
            if column in roles.values():
                raise reading.error(
                    header.place, f"`{role}_column` names a column that has another use."
                )
            roles[role] = column
    for role in wanted:
        if role not in roles and (usual := _usual(role, roles, header, reading)) is not None:
            roles[role] = usual
    if reading.kind == KNOWN_PAIRS:
        _take_pair_in_order(roles, header, reading)
    for role in wanted:
        if role not in roles and (role in required or role == "score"):
            _take_last_column(role, roles, header, reading)
    _warn_of_last_resorts(roles, header, reading)
    reading.columns = {role: header.title(roles[role]) for role in wanted if role in roles}
    has_flags = "label" in KINDS[reading.kind].columns and "label" not in required
    return Columns(roles, _label_flags(roles, header, reading) if has_flags else {})


def chosen_column(choice: str, option: str, header: Header, reading: Reading) -> int:
    found = chosen_columns(choice, header.names)
    number = column_number(choice)
    if len(found) == 1:
        return found[0]
    if not found and number is not None and number < len(header.names):
        return number
    fault = "several columns have that name" if found else "there is no such column"
    raise reading.error(
        header.place,
        f"`{option}` is {shown(choice)}, but {fault}. Give a number from 1 to "
        f"{len(header.names)}, or one of {listed(map(header.title, range(len(header.names))))}."
        f"{header.path_advice()}",
    )


def _usual(role: str, taken: dict[str, int], header: Header, reading: Reading) -> int | None:
    free = ["" if index in taken.values() else name for index, name in enumerate(header.names)]
    found = usual_columns(role, free, reading.kind)
    if len(found) > 1 and role != "sentence":
        raise reading.error(
            header.place,
            f"columns {listed(map(header.title, found))} could each be the "
            f"{_ROLE_NAMES.get(role, role)}. Set `{role}_column` to the name or number of one.",
        )
    return found[0] if found else None


def _spare(taken: dict[str, int], header: Header) -> list[int]:
    return [
        index
        for index, name in enumerate(header.names)
        if index not in taken.values() and not is_row_number(name)
    ]


def _take_pair_in_order(roles: dict[str, int], header: Header, reading: Reading) -> None:
    """Such a table names its columns after what they hold: company and city, say."""
    spare = _spare(roles, header)
    if len(spare) == 2 and roles.keys().isdisjoint({"a", "b"}):
        roles["a"], roles["b"] = spare
        subject, object_ = (shown(header.title(column)) for column in spare)
        reading.warn(
            f"Took column {subject} as the subject and {object_} as the object. "
            "If that is wrong, set `a_column` and `b_column`."
        )


def _take_last_column(role: str, roles: dict[str, int], header: Header, reading: Reading) -> None:
    spare = _spare(roles, header)
    if role == "score":
        spare = [column for column in spare if any(map(is_number, header.values(column)))]
        if not spare:
            reading.warn("No column holds scores, so every pair has the score 1.")
            return
    others_known = all(other in roles for other in required_roles(reading) if other != role)
    if len(spare) == 1 and others_known and (role != "label" or _repeats(header, spare[0])):
        roles[role] = spare[0]
        reading.warn(
            f"Took column {shown(header.title(spare[0]))} as the {role}, since no other is left. "
            f"If that is wrong, set `{role}_column`."
        )
        return
    missing = [r for r in required_roles(reading) if r not in roles] or [role]
    unclear = " or the ".join(_ROLE_NAMES.get(r, r) for r in missing)
    advice = f"Set {' and '.join(f'`{r}_column`' for r in missing)} to a name, or a number from 1."
    if "label" in missing and len(spare) > 1 and "text" in roles:
        advice += " If each label has a column of 0 and 1, set `label_columns`."
    if reading.format in (Format.CSV, Format.TSV, Format.XLSX):
        advice += " If this line is not the header, set `header_line`, or `header` to false."
    if reading.format in (Format.CSV, Format.TSV) and len(header.names) == 1:
        advice += " If it should have several columns, set `delimiter`."
    raise reading.error(
        header.place,
        f"no column is clearly the {unclear}. The columns are "
        f"{listed(map(header.title, range(len(header.names))))}. {advice}{header.path_advice()}",
    )


def _warn_of_last_resorts(roles: dict[str, int], header: Header, reading: Reading) -> None:
    """Beside a column of unknown use, `weight` may be the weight of a row and not its label."""
    spare = [] if reading.options.label_columns else _spare(roles, header)
    for role, column in roles.items():
        if (
            spare
            and not reading.options.column(role)
            and is_last_resort(role, header.names[column])
        ):
            reading.warn(
                f"Took column {shown(header.title(column))} as the {role}, and not "
                f"{listed(map(header.title, spare))}. If that is wrong, set `{role}_column`."
            )


def _repeats(header: Header, column: int) -> bool:
    values = [str(value) for value in header.values(column) if not is_blank(value)]
    return len(set(values)) < len(values)


def _label_flags(roles: dict[str, int], header: Header, reading: Reading) -> dict[str, int]:
    choice = reading.options.label_columns or ""
    if choice.strip() == "*":
        columns = _spare(roles, header)
    else:
        columns = [
            chosen_column(name, "label_columns", header, reading) for name in choice.split(",")
        ]
    if not columns:
        raise reading.error(header.place, "`label_columns` is *, but no column is left for labels.")
    flags = {header.title(column): column for column in columns}
    if len(flags) < len(set(columns)):
        raise reading.error(header.place, "two of the `label_columns` have one name. Rename one.")
    reading.columns["labels"] = ",".join(flags)
    return flags
