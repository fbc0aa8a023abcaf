"""The two ways in which cellspan declines to give a figure."""

import os
import reprlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

DISK_CURE = "Check the path, its permissions and the space on its disk, and run again."
WINDOWS_CURES = {
    5: "Close it if it is open in another program, or else check its permissions, and run again.",
    32: "Close the program that has it open, such as Excel, and run again.",
    206: "Choose a folder with a shorter path, or enable long paths in Windows.",
}
"""By Windows' own code for the error."""


class InputError(ValueError):
    """A study, a file or an argument is wrong. The message names the cause and the cure."""


class NoAnswerError(Exception):
    """The input is sound but the question has no answer, as with an infeasible fleet."""


def as_path(key: str, path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{key}: is {reprlib.repr(path)}. Give a path, as text or as a Path.")
    return Path(path)


@contextmanager
def exit_with_message(who: str = "cellspan") -> Iterator[None]:
    """A fault of the input or the disk ends the program with its message, and no traceback."""
    try:
        yield
    except InputError as error:
        raise SystemExit(f"{who}: {error}") from None
    except OSError as error:
        raise SystemExit(f"{who}: {with_cure(error)}") from None


def with_cure(error: OSError) -> str:
    return f"{error}. {WINDOWS_CURES.get(getattr(error, 'winerror', 0), DISK_CURE)}"
