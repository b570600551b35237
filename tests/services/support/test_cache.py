from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from app.services.support.cache import BoundedCache
from syntagma.core.work import Supervisor, checkpoint, supervised


@pytest.mark.parametrize("cache", [BoundedCache(2), BoundedCache(9, max_weight=20)])
def test_the_least_recently_used_is_dropped(cache):
    built = []
    for key in "abacab":
        cache.get(key, lambda key=key: built.append(key), weight=10)
    assert built == list("abcb")


def test_a_slow_build_runs_once_and_delays_no_other_key():
    cache, release, builds = BoundedCache(4), Event(), []

    def slow():
        builds.append(1)
        return release.wait()

    with ThreadPoolExecutor(4) as pool:
        waiting = [pool.submit(cache.get, "slow", slow) for _ in range(4)]
        assert cache.get("quick", lambda: 7) == 7
        release.set()
    assert [future.result() for future in waiting] == [True] * 4
    assert builds == [1]


def test_a_failure_is_not_remembered():
    cache = BoundedCache(1)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: 1) == 1


def test_a_caller_who_has_gone_does_not_stop_a_build():
    class Gone(Supervisor):
        def check(self):
            raise ConnectionAbortedError

    def build():
        checkpoint()
        return 1

    with supervised(Gone()):
        assert BoundedCache(1).get("key", build) == 1
