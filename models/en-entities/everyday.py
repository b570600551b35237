"""Everyday sentences, each shown many times with other names: real, listed or invented."""

import random
import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from pathlib import Path

from syntagma.core.corpus import TaggedSentence

corpora = import_module("models.en-entities-accurate.corpora")

_SLOT = re.compile(r"\{([A-Z]+)\}")
_TITLED = re.compile(r"(Mr|Mrs|Ms|Dr|Prof|Professor)\.? $")
_TEMPLATE_COPIES, _SENTENCE_COPIES = 50, 10
_RENAMED_SHARE = 0.85

_TRADES = (
    "Logistics, Capital, Partners, Consulting, Systems, Solutions, Foods, Energy, Bank, Insurance, "
    "Motors, Labs, Media, Health, Group, Holdings, Industries, Engineering, Construction, Dental, "
    "Software, Technologies, Robotics, Pharma, Airlines, Telecom, Bakery, Brewing, Electric, "
    "Steel, Ventures, Associates, Properties, Realty, Design, Printing, Supply, Services, "
    "Manufacturing, Transport, Shipping, Medical, Financial, Legal, Furniture, Textiles, Catering, "
    "Roofing, Books, Credit Union, Biotech, Digital, Networks, Retail, Farms, Foundation, "
    "Institute, University, Academy, Trust, Council, Auto Repair, Asset Management, "
    "Office Supplies, Water, Mutual"
)
_FORMS = "Ltd, Ltd., Inc., Inc, LLC, LLP, plc, GmbH, AG, Corp., Corporation, Co., Limited, SA, BV"
_STARTS = (
    "Ash Bay Black Blue Bright Cedar Clear Crest East Elm Ever Fair Fern Gold Green Harbor High "
    "Iron Lake Maple Moon New North Oak Red River Rock Silver Sky South Star Stone Sun West White"
)
_ENDS = "bank bridge brook dale field ford gate haven leaf line mark path peak point side view wood"
_WORDS = (
    "Acme Anchor Apex Arrow Atlas Aurora Beacon Cascade Coastal Compass Falcon Frontier Granite "
    "Harvest Helix Heritage Horizon Juniper Keystone Lantern Liberty Meridian Metro Nimbus Nova "
    "Orbit Orchard Pacific Pinnacle Pioneer Prairie Quantum Redwood Sterling Summit Vertex Willow"
)


class _Names:
    def __init__(self, lists: Mapping[str, Sequence[str]], chance: random.Random) -> None:
        self._chance = chance
        self._lists = {
            kind: [name for name in names if not name.islower()] for kind, names in lists.items()
        }

    def marked(self, slot: str) -> str:
        label = "PER" if slot in ("GIVEN", "SURNAME") else slot
        return f"[{getattr(self, f'_{slot.lower()}')()}|{label}]"

    def _from(self, **weights: float) -> str:
        (kind,) = self._chance.choices(list(weights), list(weights.values()))
        return self._unlisted() if kind == "unlisted" else self._chance.choice(self._lists[kind])

    def _unlisted(self) -> str:
        """Every label gets such names. If only one did, any unfamiliar word would be given it."""
        start, end = (self._from(surname=1, given=1, town=1).split()[0] for _ in range(2))
        return start[: len(start) // 2 + 1] + end[len(end) // 2 :].lower()

    def _given(self) -> str:
        return self._from(given=9, unlisted=1)

    def _surname(self) -> str:
        return self._from(surname=4, unlisted=1)

    def _per(self) -> str:
        middle = self._chance.choices(
            ["", f"{self._given()[0]}. ", f"{self._surname()}-"], (30, 1, 1)
        )
        return f"{self._given()} {middle[0]}{self._surname()}"

    def _loc(self) -> str:
        return self._from(place=12, town=7, unlisted=1)

    def _product(self) -> str:
        if self._chance.random() < 0.7:
            return self._from(product=1)
        pick = self._chance.choice
        model = pick(["", " Pro", " Max", " Mini", " Plus", f" {pick(range(2, 900))}", " X2"])
        return f"{self._from(firm=2, unlisted=1).split()[0]} {pick(_WORDS.split())}{model}"

    def _org(self) -> str:
        if self._chance.random() < 0.62:
            return self._from(firm=16, brand=2, unlisted=2)
        pick = self._chance.choice
        joined = pick(_STARTS.split()) + pick(_ENDS.split())
        pair = f"{self._surname()} & {self._surname()}"
        stems = (joined, pick(_WORDS.split()), self._surname(), self._unlisted(), self._loc())
        trade, form = pick(_TRADES.split(", ")), pick(_FORMS.split(", "))
        stem = pick([*stems, f"{pick(_STARTS.split())} {pick(_WORDS.split())}"])
        shapes = (f"{stem} {trade}", f"{stem} {trade} {form}", f"{stem} {form}", pair, joined)
        return self._chance.choices(shapes, (12, 2, 2, 2, 1))[0]


def everyday_sentences(lists: Mapping[str, Sequence[str]]) -> list[TaggedSentence]:
    chance = random.Random(0)
    names = _Names(lists, chance)

    def rename(mark: re.Match[str]) -> str:
        name, slot = mark.groups()
        if chance.random() > _RENAMED_SHARE or name.islower():
            return mark[0]
        if slot == "PER" and " " not in name:
            slot = "SURNAME" if _TITLED.search(mark.string, 0, mark.start()) else "GIVEN"
        return names.marked(slot)

    templates = Path(__file__).with_name("templates.txt").read_text(encoding="utf-8").splitlines()
    written, _ = corpora.written_lines()
    lines = 3 * written
    lines += [
        corpora.MARKED.sub(rename, line) for line in _SENTENCE_COPIES * written if "|" in line
    ]
    for line in templates:
        copies = _TEMPLATE_COPIES if "{" in line else 3
        lines += [_SLOT.sub(lambda slot: names.marked(slot[1]), line) for _ in range(copies)]
    return list(corpora.read_marked(lines))
