"""Decides whether a hyphen at the end of a line belongs to the word."""


def rejoin(left: str, right: str) -> str | None:
    """What stands between the halves once they are on one line, or None if they are two words."""
    if right in ("and", "or"):
        return None
    is_one_word = (left + right).isalpha() and (right.islower() or (left + right).isupper())
    return "" if is_one_word and len(left) > 1 and left.lower() not in ("well", "self") else "-"
