"""How a word comes to be typed from the way that it is said (Toutanova and Moore 2002).

A pronunciation is a string with a character or two for each sound. The error model of `channel`
learns how its pieces are written, so that "sed" is a likely attempt at "said".
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from syntagma.core.arrays import Floats
from syntagma.core.artifact import Artifact, pack_strings
from syntagma.core.errors import InvalidArtifactError, InvalidInputError
from syntagma.numeric.ragged import starts_of
from syntagma.tasks.spelling.channel import Channel, ChannelConfig, channel_artifact, learn_rules

MAX_LENGTH = 60


def pronunciation_artifact(
    said: Mapping[str, str], words: Sequence[str], pairs: Iterable[tuple[str, str]]
) -> Artifact:
    """`pairs` are (intended, typed). Only the pronunciations of `words` are kept."""
    attempts = [(said[intended], typed) for intended, typed in pairs if intended in said]
    if not attempts:
        raise InvalidInputError("params.pronunciations: it has none of the intended words.")
    listed = Artifact({}, {"said": pack_strings(said.get(word, "") for word in words)})
    return listed.with_part("channel", channel_artifact(learn_rules(attempts), ChannelConfig()))


class Pronunciations:
    def __init__(self, artifact: Artifact, size: int) -> None:
        said = artifact.strings("said")
        if len(said) != size or max(map(len, said), default=0) > MAX_LENGTH:
            raise InvalidArtifactError("The pronunciations do not match the dictionary.")
        self._said, self._starts = "".join(said), starts_of([len(each) for each in said])
        self._channel = Channel(artifact.part("channel"))

    def score(self, typed: str, numbers: Sequence[int]) -> Floats:
        """Log10 P(typed | how each word of the dictionary is said); NaN where that is unknown."""
        said = [self._said[self._starts[at] : self._starts[at + 1]] for at in numbers]
        return np.where([bool(each) for each in said], self._channel.score(typed, said), np.nan)
