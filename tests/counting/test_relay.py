import threading
import time

import numpy as np
import pytest

from cellspan.relay import FEWEST_SAMPLES, alone, relay


def test_each_step_takes_the_blocks_in_order_however_long_they_last(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    pauses_s = np.random.default_rng(0).choice([0, 0.002], size=(40, 3))
    done, threads = [[], [], []], set()

    def work(block):
        for step in range(3):
            yield
            time.sleep(pauses_s[block, step])
            done[step].append(block)
            threads.add(threading.get_ident())

    relay(map(work, range(40)), FEWEST_SAMPLES)

    assert done == [list(range(40))] * 3
    assert len(threads) == 2


@pytest.mark.parametrize("failing", range(4))
def test_the_first_fault_in_the_stream_is_raised_and_ends_the_work(failing):
    finished = []

    def work(block):
        time.sleep(0.002)
        if block >= failing:
            raise ValueError(f"block {block}")
        yield
        finished.append(block)

    with pytest.raises(ValueError, match=f"block {failing}"):
        relay(map(work, range(100)), FEWEST_SAMPLES)
    assert all(block < failing for block in finished)


def test_a_fault_in_reading_the_stream_is_raised():
    def works():
        for _ in range(5):
            yield (None for _ in range(2))
        raise OSError("unreadable")

    with pytest.raises(OSError, match="unreadable"):
        relay(works(), FEWEST_SAMPLES)


def test_a_work_alone_takes_all_its_steps_and_gives_its_result():
    def work():
        yield
        yield
        return "result"

    assert alone(work()) == "result"
