"""Where a table of data is, and how to read it where the file leaves that open."""

import glob
from pathlib import Path

from pydantic import ValidationInfo, field_validator

from cellspan.study.base import Settings


def is_url(path: str) -> bool:
    return path.lower().startswith(("http://", "https://"))


class Source(Settings):
    """The keys that records, demand files and ageing tables share."""

    path: str | list[str] | None = None
    """A file, a glob, a URL or a list of them, relative to the study file."""

    @property
    def paths(self) -> list[str]:
        """Absolute paths and URLs, with globs expanded."""
        return [self.path] if isinstance(self.path, str) else self.path or []

    @field_validator("path")
    @classmethod
    def _find_files(cls, path: str | list[str] | None, info: ValidationInfo) -> list[str] | None:
        if path is None:
            return None
        folder = Path((info.context or {}).get("folder", ".")).absolute()
        patterns = [path] if isinstance(path, str) else path
        if not patterns:
            raise ValueError("is an empty list. Name at least one file.")
        return [found for pattern in patterns for found in _matches(pattern, folder)]


def _matches(pattern: str, folder: Path) -> list[str]:
    if is_url(pattern):
        return [pattern]
    try:
        wanted = Path(pattern).expanduser() if pattern.startswith("~/") else Path(pattern)
        if (folder / wanted).is_file():
            return [str(folder / wanted)]
        if (folder / wanted).is_dir():
            raise ValueError(f"{pattern!r} is a folder. Name its files, as in {pattern}/*.csv.")
        names = glob.glob(str(wanted), root_dir=folder, recursive=True)  # noqa: PTH207
    except OSError as error:
        raise ValueError(f"{pattern!r} cannot be opened: {error.strerror}.") from error
    files = sorted(str(folder / name) for name in names if (folder / name).is_file())
    if not files:
        raise ValueError(
            f"no file matches {pattern!r}. Correct the path, which is taken from {folder}."
        )
    return files
