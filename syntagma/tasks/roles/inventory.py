"""Completes the given frames from the training sentences, so that every roleset can be chosen."""

from collections import Counter
from collections.abc import Iterable, Sequence

from syntagma.tasks.parsing.lexicon.model import Lexicon
from syntagma.tasks.roles.frames import LEARNT, Frame, Frames, lemma_of
from syntagma.tasks.roles.rows import RoleSentenceRow
from syntagma.text.normalize import fold

_FEWEST_USES = 2  # a roleset that is used once teaches the traits that unseen ones rely on


def complete_frames(
    given: Iterable[Frame], rows: Sequence[RoleSentenceRow], lexicon: Lexicon | None
) -> Frames:
    """Adds the rolesets that are missing, and then each word that no alias leads to its roleset."""
    by_name = {frame.roleset: frame for frame in given}
    uses = [(row.tokens, found) for row in rows for found in row.predicates]
    for _, found in uses:
        aliases = ((lemma_of(found.roleset), LEARNT),)
        by_name.setdefault(found.roleset, Frame(found.roleset, "", aliases, ()))
    listed = Frames([*by_name.values()], lexicon)
    for words, found in uses:
        offered = {
            listed.frames[own.frame].roleset for own in listed.candidates(words, found.start)
        }
        frame, alias = by_name[found.roleset], (fold(words[found.start]), LEARNT)
        if found.roleset not in offered and alias not in frame.aliases:
            by_name[found.roleset] = frame._replace(aliases=(*frame.aliases, alias))
    return Frames([*by_name.values()], lexicon)


def learnable_traits(frames: Frames, rows: Sequence[RoleSentenceRow]) -> list[str]:
    uses = [(row.tokens, found) for row in rows for found in row.predicates]
    counts = Counter(found.roleset for _, found in uses)
    traits: dict[str, None] = {}
    for candidate in dict.fromkeys(
        own for words, found in uses for own in frames.candidates(words, found.start)
    ):
        is_common = counts[frames.frames[candidate.frame].roleset] >= _FEWEST_USES
        traits |= dict.fromkeys(frames.traits(candidate)[0 if is_common else 1 :])
    return list(traits)
