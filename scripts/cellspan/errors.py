"""The two ways in which cellspan declines to give a figure."""

from collections.abc import Iterator
from contextlib import contextmanager

DISK_CURE = "Check the path, its permissions and the space on its disk, and run again."


class InputError(ValueError):
    """A study, a file or an argument is wrong. The message names the cause and the cure."""


class NoAnswerError(Exception):
    """The input is sound but the question has no answer, as with an infeasible fleet."""


@contextmanager
def exit_with_message(who: str = "cellspan") -> Iterator[None]:
    """A fault of the input or the disk ends the program with its message, and no traceback."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"{who}: {error}") from None
    except OSError as error:
        raise SystemExit(f"{who}: {error}. {DISK_CURE}") from None
