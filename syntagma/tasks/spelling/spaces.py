"""Spaces that were left out, put in, or typed one letter early or late."""

from collections.abc import Callable, Iterator

from syntagma.tasks.spelling.candidates import MISSING_SPACE

Prior = Callable[[str], float | None]
"""The log10 probability of a word of the dictionary, and None for any other."""

# By length. Nearly every short string is an abbreviation, so a short piece must be a common word.
_MIN_PIECE_PRIORS = {1: -2.5, 2: -4.0, 3: -5.3}
_MIN_PIECE_PRIOR = -6.5


def piece_prior(piece: str, prior: Prior) -> float | None:
    """None unless this is a word that is likely enough to have run into another."""
    found = prior(piece)
    limit = _MIN_PIECE_PRIORS.get(len(piece), _MIN_PIECE_PRIOR)
    return found if found is not None and found >= limit else None


def best_split(form: str, prior: Prior) -> list[str]:
    """The likeliest way to read a form as two or more words, by Viterbi's algorithm, if any."""
    best: dict[int, tuple[float, list[str]]] = {0: (0, [])}
    for start in range(len(form)):
        if start not in best:
            continue
        score, pieces = best[start]
        for end in range(start + 1, len(form) + (start > 0)):
            if (own := piece_prior(form[start:end], prior)) is not None:
                total = score + own + MISSING_SPACE
                if end not in best or total > best[end][0]:
                    best[end] = total, [*pieces, form[start:end]]
    return best[len(form)][1] if form and len(form) in best else []


def moved_spaces(first: str, second: str, prior: Prior) -> Iterator[tuple[str, float]]:
    """Two words with the space between them moved by a letter, and the sum of their priors."""
    letters = first + second
    for cut in (len(first) - 1, len(first) + 1):
        left, right = piece_prior(letters[:cut], prior), piece_prior(letters[cut:], prior)
        if left is not None and right is not None:
            yield f"{letters[:cut]} {letters[cut:]}", left + right
