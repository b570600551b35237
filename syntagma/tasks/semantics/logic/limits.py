"""Bounds on work. Reduction need not end, and the other searches can take exponential time."""

from syntagma.core.errors import InvalidInputError
from syntagma.core.work import checkpoint

_STEPS_A_CHECKPOINT = 5_000


class LimitError(InvalidInputError):
    code = "work_limit"


class Steps:
    """Counts down the steps of one activity, which an error names."""

    def __init__(self, activity: str, limit: int, advice: str) -> None:
        self._activity, self._limit, self._advice = activity, limit, advice
        self._spent = 0
        self._next_check = min(limit, _STEPS_A_CHECKPOINT)

    def spend(self, steps: int = 1) -> None:
        self._spent += steps
        if self._spent > self._next_check:
            if self._spent > self._limit:
                raise LimitError(
                    f"{self._activity} needs more than the limit of {self._limit:,} steps. "
                    f"{self._advice}"
                )
            checkpoint()
            self._next_check = min(self._limit, self._spent + _STEPS_A_CHECKPOINT)
