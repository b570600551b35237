import asyncio
from contextlib import closing
from threading import Event

from app.api.scheduling.compute import Compute
from app.api.scheduling.merging import Merger
from app.services.operations.running import Outcome
from app.settings import Settings
from syntagma.core.errors import InvalidInputError


def answers_and_calls(requests):
    """Send (key, inputs) requests while the only thread is busy, then free it."""
    calls = []

    def run(inputs):
        calls.append(list(inputs))
        if "bad" in inputs:
            raise InvalidInputError("bad")
        return Outcome("model@1", [text.upper() for text in inputs])

    async def send():
        with closing(Compute(Settings(threads=1))) as compute:
            merger, free = Merger(compute), Event()
            busy = asyncio.ensure_future(compute.run(free.wait, 0))
            waiting = [asyncio.ensure_future(merger.run(k, texts, 9, run)) for k, texts in requests]
            await asyncio.sleep(0)
            free.set()
            await busy
            return await asyncio.gather(*waiting, return_exceptions=True)

    outcomes = asyncio.run(send())
    return [getattr(outcome, "results", type(outcome)) for outcome in outcomes], calls


def test_waiting_requests_of_one_key_share_a_call():
    answers, calls = answers_and_calls([(1, ["a", "b"]), (2, ["c"]), (1, []), (1, ["d"])])
    assert answers == [["A", "B"], ["C"], [], ["D"]]
    assert calls == [["a", "b", "d"], ["c"]]


def test_a_faulty_request_fails_alone():
    answers, _ = answers_and_calls([(1, ["a"]), (1, ["bad"]), (1, ["b"])])
    assert answers == [["A"], InvalidInputError, ["B"]]
