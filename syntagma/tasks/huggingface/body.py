"""The transformer that an imported encoder or classifier carries inside its own artifact."""

from pydantic import BaseModel, Field

from syntagma.core.artifact import Artifact
from syntagma.neural.transformer.base import Base
from syntagma.neural.transformer.runner import Runner

BODY = "body"  # the name of that part
LONGEST_WINDOW = 512  # pieces; attention's time and memory grow with the square of this


class BodyConfig(BaseModel):
    window: int = Field(ge=1, le=LONGEST_WINDOW)  # special tokens included
    exact: bool  # float32, and not int8


def load_body(artifact: Artifact) -> tuple[Base, Runner]:
    config, base = artifact.config(BodyConfig), Base(artifact.part(BODY))
    runner = Runner(base, window=config.window, exact=config.exact)
    artifact.release_pages()
    return base, runner
