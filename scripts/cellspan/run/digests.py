"""Digests of all that a result depends on: settings, data files and code."""

import ast
import hashlib
import json
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from cellspan.bundle import PACKAGE
from cellspan.errors import InputError
from cellspan.store.atomic import read_json, write_text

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
    return [stat.st_size, stat.st_ino, stat.st_mtime_ns, stat.st_ctime_ns]


class FileDigests:
    """Each file is read once, and then known by its signature."""

    def __init__(self, memo: Path) -> None:
        self._memo = memo
        self._known: dict[str, Any] = read_json(memo) or {}
        self.seen: dict[str, Any] = {}
        """The `sha256` and `signature` of each file asked for, by path."""

    def of(self, path: str) -> str:
        if path not in self.seen:
            try:
                self.seen[path] = self._look_at(path)
            except OSError as error:
                raise InputError(
                    f"{path} cannot be read: {error.strerror}. Check the file and its permissions."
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


@cache
def resource_digest(path: Path) -> str:
    """Of bundled data, or of a module and all of cellspan that it imports, less comments."""
    if path.suffix != ".py":
        return sha256(path)
    reached, waiting = set(), [path]
    while waiting:
        if (module := waiting.pop()) not in reached:
            reached.add(module)
            waiting += _parsed(module)[1]
    return digest(sorted(_parsed(module)[0] for module in reached))


def code_digest(*names: str) -> str:
    """Of these modules, each given as `module` or `module:attribute`."""
    return digest([resource_digest(_file_of(name.partition(":")[0])) for name in names])


@cache
def _parsed(path: Path) -> tuple[str, list[Path]]:
    tree = ast.parse(path.read_bytes())
    files = [_file_of(name) for name in _imports(tree) if name.startswith("cellspan.")]
    return digest(ast.dump(tree)), [file for file in files if file.is_file()]


def _imports(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield str(node.module)
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@cache
def _file_of(module: str) -> Path:
    path = PACKAGE.joinpath(*module.split(".")[1:])
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
