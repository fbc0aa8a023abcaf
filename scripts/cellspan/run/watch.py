"""A thread beside each job: it shows progress, and ends the job if its run has been killed."""

import os
import socket
import sys
import threading
import time

from cellspan.progress import latest_progress

MAIN_PROCESS = "CELLSPAN_MAIN_PROCESS"
PROGRESS_EVERY_S = 8


def watch(title: str) -> None:
    threading.Thread(target=_watch, args=(title,), daemon=True).start()


def say(text: str) -> None:
    sys.stderr.write(f"{text}\n")  # one write, so that the lines of two jobs do not mix
    sys.stderr.flush()


def _watch(title: str) -> None:
    host, _, pid = os.environ.get(MAIN_PROCESS, "").rpartition(" ")
    started = spoke = time.monotonic()
    while True:
        time.sleep(0.2)
        if host == socket.gethostname() and not _is_running(int(pid)):
            os._exit(1)
        if (now := time.monotonic()) - spoke > PROGRESS_EVERY_S:
            spoke = now
            say(f"  {title}: {latest_progress()} ({now - started:.0f} s)")


def _is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True
