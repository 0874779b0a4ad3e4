import threading
from functools import partial

import pytest

from partproof.fem import threads


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    monkeypatch.setattr(threads, "count", lambda: 3)


def all_three_meet():
    return sorted(threads.together([partial(threading.Barrier(3).wait, 30)] * 3)) == [0, 1, 2]


def test_calls_run_side_by_side():
    assert all_three_meet()


def test_nested_calls_keep_their_order():
    def powers(base):
        return threads.together([partial(pow, base, exponent) for exponent in range(4)])

    expected = [[base**exponent for exponent in range(4)] for base in range(20)]
    assert threads.together([partial(powers, base) for base in range(20)]) == expected


@pytest.mark.parametrize("in_caller", [True, False])
def test_an_error_reaches_the_caller_once_all_have_stopped(in_caller):
    meeting, caller, ended = threading.Barrier(3), threading.current_thread(), []

    def job():
        meeting.wait(30)
        if (threading.current_thread() is caller) == in_caller:
            raise LookupError
        threading.Event().wait(0.05)
        ended.append(1)

    with pytest.raises(LookupError):
        threads.together([job] * 3)
    assert len(ended) == (2 if in_caller else 1)
    assert all_three_meet()
