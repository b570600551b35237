"""The slips of one key that a typist makes, which lists of misspellings seldom record."""

from rapidfuzz.distance import Prefix

_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_PLACES = {
    key: (row, at + row / 2) for row, keys in enumerate(_ROWS) for at, key in enumerate(keys)
}

NEIGHBOURS = {
    key: "".join(
        other
        for other, (r, x) in _PLACES.items()
        if other != key and abs(r - row) <= 1 and abs(x - place) <= 1
    )
    for key, (row, place) in _PLACES.items()
}
"""The keys that touch each key, on a QWERTY keyboard."""


def one_key_slip(typed: str, intended: str) -> str | None:
    """The kind of slip that turns one word into the other, if a single slip does."""
    at = Prefix.similarity(typed, intended)
    wrong, right = typed[at:], intended[at:]
    if wrong == right:
        return None
    if wrong == right[1:]:
        return "missed_apostrophe" if right[0] == "'" else "missed_key"
    if wrong[1:] == right:
        beside = typed[max(at - 1, 0) : at] + right[:1]
        is_near = any(key in wrong[0] + NEIGHBOURS.get(wrong[0], "") for key in beside)
        return "extra_near_key" if is_near else "extra_far_key"
    if wrong[1:] == right[1:]:
        return "near_key" if wrong[0] in NEIGHBOURS.get(right[0], "") else "far_key"
    return "swapped_keys" if wrong[2:] == right[2:] and wrong[:2] == right[1::-1] else None
