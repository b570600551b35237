"""Guesses the lemma of an unlisted word from the listed words that end as it does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from syntagma.tasks.parsing.lemma_rules import LemmaRule

LONGEST_ENDING = 7

_REGULAR_SHARE = 0.005
_SHORTEST_IRREGULAR = 4

Endings = Mapping[str, LemmaRule]


def learn_endings(examples: Sequence[tuple[str, LemmaRule]]) -> Endings:
    """The commonest rule of each ending, where it differs from that of the shorter endings.

    A rare rule is an irregularity. It carries over to compounds of its word, as from "wrote" to
    "ghostwrote", but not to words that only rhyme with it. Compounds do not make a rule common.
    """
    listed = set(examples)
    uses = Counter(
        rule
        for form, rule in examples
        if not any((form[start:], rule) in listed for start in range(2, len(form) - 2))
    )
    fewest = _REGULAR_SHARE * uses.total()
    votes: defaultdict[str, Counter[LemmaRule]] = defaultdict(Counter)
    for form, rule in examples:
        is_regular = uses[rule] >= fewest
        shortest = len(rule.remove) if is_regular else max(len(form), _SHORTEST_IRREGULAR)
        for size in range(shortest, min(len(form), LONGEST_ENDING) + 1):
            votes[form[len(form) - size :]][rule] += 1
    endings: dict[str, LemmaRule] = {}
    for ending in sorted(votes, key=len):
        inherited = next(rules_for(ending, endings), None)
        rule, count = votes[ending].most_common(1)[0]
        if inherited is None or count > votes[ending][inherited]:
            endings[ending] = rule
    return endings


def rules_for(word: str, endings: Endings) -> Iterator[LemmaRule]:
    """The rules of the word's endings, from the longest."""
    for start in range(max(len(word) - LONGEST_ENDING, 0), len(word) + 1):
        if rule := endings.get(word[start:]):
            yield rule
