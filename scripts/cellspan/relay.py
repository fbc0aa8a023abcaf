"""Work on two blocks of a stream at once, with the very results of one after the other.

The work on a block is a generator that yields between its steps, and has as many as any other
block's. The first step needs only its own block. A later one may use what the same step left of
earlier blocks, but nothing that another step changes. Each block stays on one core, and in its
cache. Kernels and NumPy leave Python's lock free.
"""

import os
from collections.abc import Generator, Iterable
from queue import SimpleQueue
from threading import Lock, Thread
from typing import TypeVar

FEWEST_SAMPLES = 50_000
"""In a block, for it to gain more from a second thread than handing over costs."""

T = TypeVar("T")
Stepwise = Generator[None, None, T]
News = SimpleQueue[bool]
"""From a work to the next, after each of its steps in turn: whether it has more to come."""


def alone(work: Stepwise[T]) -> T:
    """Take all its steps now."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def relay(works: Iterable[Stepwise[None]], samples_each: float) -> None:
    """In this thread and one more. But for its first, a work begins no step until the work before
    has ended it."""
    is_one_of_many_jobs = os.environ.get("OMP_NUM_THREADS") == "1"  # as Snakemake sets it
    if is_one_of_many_jobs or samples_each < FEWEST_SAMPLES:
        for work in works:
            alone(work)
        return
    race = _Race(works)
    helper = Thread(target=race.run, daemon=True)
    helper.start()
    race.run()
    helper.join()
    if race.faults:
        raise race.faults[min(race.faults)]


class _Race:
    def __init__(self, works: Iterable[Stepwise[None]]) -> None:
        self._works = iter(works)
        self._taking, self._taken = Lock(), 0
        self._latest: News = SimpleQueue()
        self._latest.put(False)
        self.faults: dict[int, BaseException] = {}
        """By the place in the stream. Any stops both threads."""

    def run(self) -> None:
        while not self.faults:
            own: News = SimpleQueue()
            place = -1
            try:
                with self._taking:
                    ahead, self._latest = self._latest, own
                    place = self._taken = self._taken + 1
                    work = next(self._works, None)
                if work is None:
                    return
                self._follow(work, ahead, own)
            except BaseException as fault:
                self.faults[place] = fault
            finally:
                own.put(False)

    def _follow(self, work: Stepwise[None], ahead: News, own: News) -> None:
        has_more_ahead = True
        for step, _ in enumerate(work):
            if step:
                own.put(True)
            has_more_ahead = has_more_ahead and ahead.get()
            if self.faults:
                return
        assert not has_more_ahead, "each work has as many steps, and two or more"
