"""Digests of values and of files.

Snakemake goes by a file's date, and misses other content that bears an older one.
"""

import hashlib
import json
import time
from pathlib import Path
from typing import Any

from cellspan.errors import InputError
from cellspan.store.atomic import read_json, write_text
from cellspan.system import changed_ns

# A file written this recently may change again within one tick of a coarse file system's clock.
SETTLED_NS = 2_000_000_000


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:20]


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def signature(path: Path) -> list[int]:
    """Changes whenever the file does, even if its date is set back."""
    stat = path.stat()
    return [stat.st_size, stat.st_ino, stat.st_mtime_ns, changed_ns(path)]


class FileDigests:
    """Each file is read once, and then known by its signature."""

    def __init__(self, memo: Path) -> None:
        self._memo = memo
        self._known: dict[str, Any] = read_json(memo) or {}
        self.seen: dict[str, Any] = {}
        """The `sha256` and `signature` of each file asked for, by path."""

    def of(self, file: str | Path) -> str:
        path = str(file)
        if path not in self.seen:
            try:
                self.seen[path] = self._look_at(path)
            except OSError as error:
                raise InputError(
                    f"{path} cannot be read: {error.strerror}. Check the file and its permissions, "
                    "and close it if it is open in another program."
                ) from None
        return self.seen[path]["sha256"]

    def _look_at(self, path: str) -> dict[str, Any]:
        now = signature(Path(path))
        if self._known.get(path, {}).get("signature") == now:
            return self._known[path]
        is_settled = time.time_ns() - now[-1] > SETTLED_NS
        found = {"signature": now, "sha256": sha256(Path(path))}
        if is_settled:
            self._known[path] = found
        return found

    def save(self) -> None:
        known = {path: self._known[path] for path in self.seen if path in self._known}
        if known != (read_json(self._memo) or {}):
            write_text(self._memo, json.dumps(known))
