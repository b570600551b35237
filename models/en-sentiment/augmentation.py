"""Made-up training sentences, from the grammar in templates.toml."""

import random
import re
import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path

from syntagma.core.corpus import LabelledText

_SLOT = re.compile(r"\{([+-]?)(\w+)\}")
_OTHER_SIDE = {"positive": "negative", "negative": "positive"}


def made_up_rows(
    found: Mapping[str, Mapping[str, list[str]]], only: Sequence[str] = ()
) -> list[LabelledText]:
    """`found` adds words and clauses from the corpora to the grammar. `only` names families."""
    grammar = tomllib.loads(Path(__file__).with_name("templates.toml").read_text(encoding="utf-8"))
    families = grammar.pop("families")
    rules = {
        table: {name: _choices(rule) for name, rule in entries.items()}
        for table, entries in grammar.items()
    }
    rules["words"] |= found["words"]
    for side in _OTHER_SIDE:
        rules[side] |= {**rules["opinions"], **found[side]}
    chance = random.Random(0)

    def expand(choices: Sequence[str], side: str) -> str:
        def fill(slot: re.Match[str]) -> str:
            sign, name = slot.groups()
            slot_side = _OTHER_SIDE[side] if sign == "-" else side
            return expand(rules[slot_side if sign else "words"][name], slot_side)

        return _SLOT.sub(fill, chance.choice(choices))

    rows = []
    for family in map(families.get, only or families):
        for _ in range(family["rows"]):
            side = chance.choice(list(_OTHER_SIDE))
            text = re.sub(r"\ba (?=[aeio])", "an ", expand(_choices(family["rule"]), side))
            label = "neutral" if chance.random() < family["neutral"] else side
            rows.append(LabelledText(text.replace(" '", "'"), (label,)))
    return rows


def _choices(rule: str) -> list[str]:
    return rule.replace("\n", "").split("|")
