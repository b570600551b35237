"""A generated catalogue whose codes come in families of near misses, and queries for it."""

import random
import re
from dataclasses import dataclass
from string import ascii_lowercase, ascii_uppercase, digits

_SYLLABLES = "ka lo mi ren tor vex sun dra pel qui zan bor nik ela ost ru fen gal hy wen"
_QUALITIES = """wireless cordless stainless portable folding compact digital electric adjustable
    waterproof ceramic leather magnetic outdoor heavy silent smart classic ergonomic rechargeable
    insulated vintage slim rugged bamboo cotton granite mini solar thermal"""
_COLOURS = "black white silver red blue green grey navy beige copper orange purple"
_THINGS = """keyboard kettle drill monitor blender lamp chair desk speaker headphones router camera
    toaster backpack jacket bottle charger cable printer scanner heater fan vacuum grinder saw
    hammer wrench tent mattress pillow blanket mirror shelf cabinet faucet thermostat projector
    microphone tripod helmet bicycle scooter treadmill dumbbell skillet saucepan knife mixer
    refrigerator dishwasher humidifier lantern compass stapler notebook wallet umbrella watch"""
# A is a letter and 0 a digit.
_SHAPES = (
    "AA-0000-A", "AAA 0000", "AAA0000", "AA-A000A", "AA-0000AA0", "A00-000", "AA-AA0000",
    "000-000-00", "AA 00 AA 00", "A0000", "00AA000", "AAA-00-AAA",
)  # fmt: skip
_FAMILY = 5


@dataclass(frozen=True)
class Product:
    words: tuple[str, ...]
    code: str

    @property
    def name(self) -> str:
        return " ".join([*self.words[:2], self.code, *self.words[2:]])


def catalogue(count: int, chance: random.Random) -> list[Product]:
    """No two codes are the same once their spacing is removed."""
    brands, lines = (_names(size, chance) for size in (300, 2000))
    products: dict[str, Product] = {}
    while len(products) < count:
        code = "".join(_like(sign, chance) for sign in chance.choice(_SHAPES))
        family = chance.choice(brands), chance.choice(lines)
        thing = chance.choice(_THINGS.split())
        for _ in range(_FAMILY):
            looks = chance.choice(_QUALITIES.split()), chance.choice(_COLOURS.split())
            products.setdefault(_squashed(code), Product((*family, *looks, thing), code))
            code = _near_miss(code, chance)
    return chance.sample([*products.values()], count)


def respaced(code: str, chance: random.Random) -> str:
    """The same letters and digits, written another way."""
    while True:
        parts = re.findall(chance.choice([r"[A-Z]+|\d+", r"[A-Z\d]+"]), code)
        gaps = chance.choice([[""], [" "], ["-"], ["", " ", "-"]])
        typed = "".join(part + chance.choice(gaps) for part in parts).rstrip(" -")
        typed = chance.choice([str.lower, str.upper])(typed)
        if typed != code:
            return typed


def mistyped(word: str, chance: random.Random) -> str:
    """One letter, anywhere, is dropped, added, changed, or swapped with the next."""
    while True:
        place, letter = chance.randrange(len(word)), chance.choice(ascii_lowercase)
        before, own, after = word[:place], word[place], word[place + 1 :]
        endings = [after, letter + own + after, letter + after, after[:1] + own + after[1:]]
        if (typed := before + chance.choice(endings)).lower() != word.lower():
            return typed


def _names(count: int, chance: random.Random) -> list[str]:
    syllables = _SYLLABLES.split()
    return [
        "".join(chance.choices(syllables, k=chance.randint(2, 3))).title() for _ in range(count)
    ]


def _like(sign: str, chance: random.Random) -> str:
    return chance.choice(digits if sign.isdigit() else ascii_uppercase if sign.isalpha() else sign)


def _near_miss(code: str, chance: random.Random) -> str:
    place = chance.randrange(len(code) - 1)
    if code[place : place + 2].isdigit() and chance.random() < 0.5:
        return code[:place] + code[place + 1] + code[place] + code[place + 2 :]
    place = chance.randrange(len(code))
    return code[:place] + _like(code[place], chance) + code[place + 1 :]


def _squashed(code: str) -> str:
    return re.sub(r"\W", "", code)
