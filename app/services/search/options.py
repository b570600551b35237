"""What a search can ask for."""

from typing import Annotated

from pydantic import AfterValidator, Field

from app.services.search.filtering import Filtered
from syntagma.core.errors import InvalidInputError
from syntagma.tasks.search.filters import field_bounds
from syntagma.tasks.search.ranking import Mode
from syntagma.text.offsets import SpanOptions


def _check_field(name: str) -> str:
    try:
        field_bounds(name)
    except InvalidInputError as error:
        raise ValueError(error.detail) from None
    return name


class RankingOptions(Filtered):
    k: int = Field(10, ge=1, le=1000, description="The most hits for each query.")
    mode: Mode = Mode.HYBRID
    exact: bool = Field(False, description="Compare every vector, however many there are.")
    prefix: bool = Field(False, description="The last word of a query may be unfinished.")
    typos: bool = Field(True, description="Also find what a mistyped word may stand for.")
    min_score: float | None = Field(None, description="Leave out hits that score less.")
    rerank: str | None = Field(None, description="A reranker, which reorders the first hits.")
    rerank_depth: int = Field(20, ge=1, le=200, description="How many hits `rerank` reorders.")


class SearchOptions(RankingOptions, SpanOptions):
    passage: bool = Field(False, description="Give each hit its best-matching `passage`.")
    offset: int = Field(0, ge=0, le=100_000, description="How many hits to skip.")
    facets: list[Annotated[str, AfterValidator(_check_field)]] | None = Field(
        None, max_length=32, description="Metadata fields whose values are counted over all hits."
    )
    facet_limit: int = Field(100, ge=1, le=10_000, description="The most values of each facet.")
