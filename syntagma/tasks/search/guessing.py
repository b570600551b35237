"""Guesses what a word of a query stands for, if it is mistyped or not yet finished."""

from collections import Counter

from syntagma.tasks.search.clauses import Clause, Lookup
from syntagma.tasks.search.index import Index
from syntagma.tasks.search.keywords import SPELLING, STEM, term_key
from syntagma.tasks.search.postings import prefix_bounds
from syntagma.tasks.search.wording import Guess, pair_probe
from syntagma.text.search_words import Word, WordReader

ONE_SLIP_FROM, TWO_SLIPS_FROM = 4, 9  # letters
FIRST_LETTER_FROM = 5  # in a shorter word it must be right: "nike" is not "bike"

_LONGEST_WORD = 32
_MOST_WORDS = 32
_WEIGHT = 0.8
_WEIGHT_BESIDE_EXACT = 0.4


def completion(index: Index, reader: WordReader, word: Word) -> Guess | None:
    """Every word that starts with this one. The commonest also pair with the word before."""
    start = SPELLING + word.spelling
    documents: Counter[str] = Counter()
    if len(word.spelling) > 1:  # one letter starts too many words to list
        for part in index.parts:
            for key, count in part.keywords.terms.tally(prefix_bounds(start), part.live):
                documents[key[1:-2].decode()] += count
        if not documents:
            return None
    return Guess((start,), _commonest(documents, reader), _WEIGHT)


def correction(
    index: Index, reader: WordReader, word: Word, *, is_found: bool, may_slip: bool, may_split: bool
) -> Guess | None:
    """The nearest words of the live documents, and the pairs that spell it without their space."""
    typed = word.spelling.decode()
    if not ONE_SLIP_FROM <= len(typed) <= _LONGEST_WORD:
        return None
    slips = _near(index, typed) if may_slip else {}
    splits = [
        pair_probe(reader.word(typed[:cut]), reader.word(typed[cut:]))
        for cut in (range(2, len(typed) - 1) if may_split else ())
    ]
    probes = [*(term_key(SPELLING, other.encode()) for other in slips), *splits]
    if not probes:
        return None
    counts = Lookup(index, [Clause((probe,)) for probe in probes]).documents()
    live = {other: count for other, count in zip(slips, counts, strict=False) if count}
    fewest = min(map(slips.__getitem__, live), default=0)
    words = _commonest(Counter({o: n for o, n in live.items() if slips[o] == fewest}), reader)
    found = [split for split, count in zip(splits, counts[len(slips) :], strict=True) if count]
    found += (term_key(STEM, other.stem) for other in words)
    found += (term_key(SPELLING, other.spelling) for other in words if not reader.is_english)
    weight = _WEIGHT_BESIDE_EXACT if is_found else _WEIGHT
    return Guess(tuple(found), words, weight) if found else None


def _near(index: Index, typed: str) -> dict[str, int]:
    most = 2 if len(typed) >= TWO_SLIPS_FROM else 1
    return {
        other: slips
        for part in index.parts
        for other, slips in part.keywords.spellings.near(typed, most).items()
        if slips and (len(typed) >= FIRST_LETTER_FROM or _starts_alike(typed, other))
    }


def _starts_alike(typed: str, other: str) -> bool:
    """A first letter that was dropped, doubled or swapped is still a slip."""
    return len(other) != len(typed) or typed[0] in other[:2]


def _commonest(documents: Counter[str], reader: WordReader) -> tuple[Word, ...]:
    ordered = sorted(documents, key=lambda spelling: (-documents[spelling], spelling))
    return tuple(map(reader.word, ordered[:_MOST_WORDS]))
