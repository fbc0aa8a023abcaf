"""Work on the next items while the last is in use. Arrow and NumPy leave Python's lock free."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import repeat, takewhile
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")
ITEMS_AHEAD = 4


@contextmanager
def mapped(work: Callable[[U], T], items: Iterable[U], threads: int = 2) -> Iterator[Iterator[T]]:
    """As `map`, but in threads. Unlike an executor's own, it holds only a few items at a time."""
    workers = ThreadPoolExecutor(threads)

    def in_order() -> Iterator[T]:
        coming: deque[Future[T]] = deque()
        for item in items:
            coming.append(workers.submit(work, item))
            if len(coming) > ITEMS_AHEAD:
                yield coming.popleft().result()
        while coming:
            yield coming.popleft().result()

    try:
        yield in_order()
    finally:
        workers.shutdown(cancel_futures=True)


@contextmanager
def ahead(items: Iterator[T]) -> Iterator[Iterator[T]]:
    """The same items in the same order, made in another thread. None is not an item."""
    with mapped(lambda end: next(items, end), repeat(None), threads=1) as made:
        yield takewhile(lambda item: item is not None, made)  # type: ignore[arg-type]
