"""A process of the pool: `python -m cellspan.steps.worker [MODULE[:FUNCTION] ...]`.

It imports the modules and calls the functions. Then it does the jobs that come on its standard
input, one at a time.
"""

import gc
import json
import os
import queue
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from pkgutil import resolve_name
from typing import IO


def main(preparations: list[str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run ends us
    # The pipes leave the standard streams. Libraries print to one, and on Windows a DLL hangs as
    # it loads while a thread reads the other.
    from_run = os.fdopen(os.dup(0), encoding="ascii")
    to_run = os.fdopen(os.dup(1), "w", encoding="ascii", buffering=1)
    _point(os.devnull, "rb", 0)
    os.dup2(2, 1)
    requests: queue.Queue[list[str]] = queue.Queue()
    threading.Thread(target=_listen, args=(from_run, requests), daemon=True).start()

    gc.disable()  # imports make many objects and no garbage
    from cellspan.study.base import Settings

    # Reading the keys' docstrings takes an eighth of a worker's start, and no job shows them.
    Settings.model_config["use_attribute_docstrings"] = False
    from cellspan.steps.job import run_job
    from cellspan.steps.news import News

    prepared = []
    for name in ("cellspan.steps.compute", *preparations):
        with suppress(Exception):  # the job that needs it will say why
            prepared.append(resolve_name(name))
    gc.freeze()
    gc.enable()
    for rehearse in filter(callable, prepared):
        with suppress(Exception):
            rehearse()

    def tell(kind: News, text: str) -> None:
        to_run.write(f"{json.dumps([kind, text])}\n")

    code = 0
    while True:
        tell(News.EXIT, str(code))
        results, job, digest, log = requests.get()
        _point(log, "ab", 1, 2)
        code = run_job(Path(results), job, digest, tell)
        sys.stdout.flush()
        _point(os.devnull, "ab", 1, 2)  # Windows deletes no file that is open


def _point(path: str, mode: str, *streams: int) -> None:
    with Path(path).open(mode) as file:
        for stream in streams:
            os.dup2(file.fileno(), stream)


def _listen(from_run: IO[str], requests: queue.Queue[list[str]]) -> None:
    for line in from_run:
        requests.put(json.loads(line))
    os._exit(1)  # the run has ended, or was killed


if __name__ == "__main__":
    main(sys.argv[1:])
