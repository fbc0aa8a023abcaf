"""Work on the next item while the last is in use. Arrow and NumPy leave Python's lock free."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")
ITEMS_AHEAD = 4


@contextmanager
def ahead(items: Iterator[T]) -> Iterator[Iterator[T]]:
    """The same items in the same order, made in another thread. None is not an item."""
    worker = ThreadPoolExecutor(1)

    def make() -> T | None:
        return next(items, None)

    def in_order() -> Iterator[T]:
        coming = deque(worker.submit(make) for _ in range(ITEMS_AHEAD))
        while (item := coming.popleft().result()) is not None:
            coming.append(worker.submit(make))
            yield item

    try:
        yield in_order()
    finally:
        worker.shutdown(cancel_futures=True)
