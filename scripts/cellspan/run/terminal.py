"""What a run shows while it works: a progress bar, or a few lines where a bar cannot be drawn."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Protocol

REDRAW_EVERY_S = 0.2
LEAST_PAUSE_S = 10
"""Between two plain lines. Later it is half the time so far, so that an hour gives 15 lines."""


class Display(Protocol):
    def show(self, done: int, doing: str) -> None: ...
    def say(self, text: str) -> None: ...
    def close(self) -> None: ...


class Bar:
    def __init__(self, jobs: int) -> None:
        from tqdm import tqdm

        tqdm.set_lock(threading.RLock())  # its own is a semaphore, which Ctrl-C would leak
        self._bar = tqdm(
            total=jobs,
            bar_format="|{bar:20}| {n}/{total} jobs  {elapsed}  {desc}",
            dynamic_ncols=True,
            leave=False,
        )

    def show(self, done: int, doing: str) -> None:
        self._bar.n = done
        self._bar.set_description_str(doing)

    def say(self, text: str) -> None:
        self._bar.write(text, file=sys.stderr)

    def close(self) -> None:
        self._bar.close()


class Lines:
    def __init__(self, jobs: int) -> None:
        self._jobs, self._started, self._due_s = jobs, time.monotonic(), float(LEAST_PAUSE_S)
        _print(f"Running {jobs} {'job' if jobs == 1 else 'jobs'}.")

    def show(self, done: int, doing: str) -> None:
        if (elapsed_s := time.monotonic() - self._started) >= self._due_s:
            self._due_s = elapsed_s + max(LEAST_PAUSE_S, elapsed_s / 2)
            _print(f"{done} of {self._jobs} done after {elapsed_s:.0f} s. {doing}".rstrip())

    def say(self, text: str) -> None:
        _print(text)

    def close(self) -> None:
        pass


class Terminal:
    def __init__(self) -> None:
        self.shows_log = True
        """Whether Snakemake's lines appear, as they do unless `cellspan run` started it."""
        self.shows_progress = False
        self.has_told_of_failure = False
        """Whether a job has said why it failed. Snakemake's account of that adds nothing."""
        self._display: Display | None = None
        self._turn = threading.RLock()
        self._jobs = self._done = 0
        self._doing: dict[str, str] = {}

    def start(self, jobs: int) -> None:
        if self.shows_progress:
            can_redraw = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
            self._jobs, self._display = jobs, Bar(jobs) if can_redraw else Lines(jobs)
            threading.Thread(target=self._keep_showing, daemon=True).start()

    def set_done(self, jobs: int) -> None:
        self._done = min(jobs, self._jobs)

    @contextmanager
    def showing(self, title: str) -> Iterator[None]:
        self._doing[title] = title
        try:
            yield
        finally:
            del self._doing[title]

    def set_progress(self, title: str, text: str) -> None:
        self._doing[title] = f"{title}: {text}" if text else title

    def say(self, text: str) -> None:
        """A line that stays, above the bar."""
        with self._turn:
            if self._display:
                self._display.say(text)
            else:
                _print(text)

    def close(self) -> None:
        """Clear the bar away."""
        with self._turn:
            if self._display:
                self._display.close()
            self._display = None

    def _keep_showing(self) -> None:
        while True:
            time.sleep(REDRAW_EVERY_S)
            with self._turn:
                if self._display is None:
                    return
                longest_running = next(iter(list(self._doing.values())), "")
                self._display.show(self._done, longest_running)


def _print(text: str) -> None:
    sys.stderr.write(f"{text}\n")  # one write, so that the lines of two jobs do not mix
    sys.stderr.flush()


@cache
def terminal() -> Terminal:
    return Terminal()
