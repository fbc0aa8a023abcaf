"""Where Windows differs from Linux and macOS, and no library evens it out."""

import io
import os
import re
import shlex
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"
PAUSES_S = (0.02, 0.1, 0.3, 0.6, 1.0)
"""A virus scanner or OneDrive holds a new file for a moment."""
_DEVICE_NAME = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def is_reserved(stem: str) -> bool:
    """Whether a file of this name would be a device, with whatever ending."""
    return IS_WINDOWS and bool(_DEVICE_NAME.fullmatch(stem))


def quoted(argument: str) -> str:
    """As it must be typed in this system's shell."""
    if not IS_WINDOWS:
        return shlex.quote(argument)
    if re.fullmatch(r"[\w./:\\=+-]+", argument):
        return argument
    return '"{}"'.format(argument.replace('"', r"\""))


def print_any_script() -> None:
    """Windows' console takes any script, but a pipe or a file would get its code page."""
    is_utf8_better = IS_WINDOWS and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_utf8_better else None, errors="replace")


@cache
def reuse_freed_memory() -> None:
    """Spare each block of a stream the page faults of its work arrays.

    glibc hands large arrays back to the system as they are freed, until it has seen a larger one
    go: see M_MMAP_THRESHOLD in mallopt(3). These bytes are never touched.
    """
    bytes(16_000_000)


def move(source: Path, target: Path) -> None:
    """Over the target, if there is one. Windows refuses while either is open."""
    for pause_s in PAUSES_S if IS_WINDOWS else ():
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause_s)
    source.replace(target)


def is_held_open(path: Path) -> bool:
    """Whether another program keeps it from being moved, as Excel does."""
    if not IS_WINDOWS:
        return False
    try:
        move(path, path)
    except PermissionError:
        return True
    return False


if sys.platform == "win32":
    import ctypes
    import msvcrt

    DEAF_TO_CTRL_C = subprocess.CREATE_NEW_PROCESS_GROUP
    _TICKS_BEFORE_1970 = 116_444_736_000_000_000  # of 100 ns, since 1601

    def changed_ns(path: Path) -> int:
        """When the file last changed, which no copy sets back. `st_ctime` is its creation here."""
        basic_info = (ctypes.c_int64 * 5)()  # FILE_BASIC_INFO: four times and the attributes
        with path.open("rb") as file:
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno()))
            ctypes.windll.kernel32.GetFileInformationByHandleEx(
                handle, 0, basic_info, ctypes.sizeof(basic_info)
            )
        ticks = basic_info[3]  # none on FAT
        return 100 * (ticks - _TICKS_BEFORE_1970) if ticks else path.stat().st_mtime_ns

    def is_private(folder: Path) -> bool:
        """Of a folder among the temporary files. Each user has their own place for those."""
        return True

    USER = ""
else:
    DEAF_TO_CTRL_C = 0
    """Flags for a new process. Here it ignores the signal itself."""
    USER = str(os.getuid())

    def changed_ns(path: Path) -> int:
        return path.stat().st_ctime_ns

    def is_private(folder: Path) -> bool:
        return folder.lstat().st_uid == os.getuid()
