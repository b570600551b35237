"""The algorithms whose task is `dialogue`."""

from syntagma.tasks.dialogue.eliza import ELIZA
from syntagma.tasks.dialogue.frames.algorithm import FRAMES
from syntagma.tasks.dialogue.retrieval import RETRIEVAL

ALGORITHMS = (FRAMES, RETRIEVAL, ELIZA)
