"""What every adaptation method takes: the target text, and a logistic regression to adapt."""

from typing import Annotated, Literal

from pydantic import Field

from syntagma.core.algorithm import DatasetRef, Params
from syntagma.tasks.classify.linear.logistic import DEFAULT_C, LogisticParams


class AdaptationParams(Params):
    target: Annotated[str, DatasetRef()] = Field(
        description="A dataset of text from the domain to adapt to. Its labels are never read."
    )
    penalty: Literal["l2", "l1"] = Field("l2", description="As for `logistic_regression`.")
    c: float = Field(DEFAULT_C, ge=1e-4, le=1e4, description="As for `logistic_regression`.")

    def logistic(self) -> LogisticParams:
        return LogisticParams(
            seed=self.seed, penalty=self.penalty, c=self.c, char_ngrams=0, multi_label=False
        )
