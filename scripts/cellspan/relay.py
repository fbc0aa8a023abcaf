"""Work on two blocks of a stream at once, with the very results of one after the other.

The work on a block is a generator that yields between its steps, and has as many as any other
block's. A step may use what the same step left of earlier blocks, but nothing that another step
changes. Each block stays on one core, and in its cache. Kernels and NumPy leave Python's lock free.
"""

from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import SimpleQueue
from threading import Lock
from typing import TypeVar

T = TypeVar("T")
Stepwise = Generator[None, None, T]
News = SimpleQueue[bool]
"""From a work to the next, after each of its steps: whether it has more to come."""


def alone(work: Stepwise[T]) -> T:
    """Take all its steps now."""
    try:
        while True:
            next(work)
    except StopIteration as end:
        return end.value


def relay(works: Iterable[Stepwise[None]]) -> None:
    """In this thread and one more. No work begins a step until the one before has ended it."""
    race = _Race(iter(works))
    with ThreadPoolExecutor(1) as helper:
        try:
            other = helper.submit(race.run)
            race.run()
            other.result()
        finally:
            race.is_stopped = True


class _Race:
    def __init__(self, works: Iterator[Stepwise[None]]) -> None:
        self._works = works
        self._taking = Lock()
        self._latest: News = SimpleQueue()
        self._latest.put(False)
        self.is_stopped = False

    def run(self) -> None:
        while not self.is_stopped:
            own: News = SimpleQueue()
            try:
                with self._taking:
                    ahead, self._latest = self._latest, own
                    work = next(self._works, None)
                if work is None:
                    return
                self._follow(work, ahead, own)
            except BaseException:
                self.is_stopped = True
                raise
            finally:
                own.put(False)

    def _follow(self, work: Stepwise[None], ahead: News, own: News) -> None:
        has_more_ahead = ahead.get()
        if self.is_stopped:
            return
        for _ in work:
            own.put(True)
            has_more_ahead = has_more_ahead and ahead.get()
            if self.is_stopped:
                return
        assert not has_more_ahead, "each work has as many steps"
