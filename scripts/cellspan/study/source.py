"""Where a table of data is, and how to read it where the file leaves that open."""

import glob
import os
from pathlib import Path
from typing import Any, Literal

from pydantic import ValidationInfo, field_validator

from cellspan.study.base import Count, Settings

EXCELS_LOCK = "~$"
"""Starts the name of a file that Excel keeps beside an open workbook."""


def is_url(path: str) -> bool:
    return path.lower().startswith(("http://", "https://"))


class Source(Settings):
    """The keys that records, demand files and ageing tables share."""

    path: str | list[str] | None = None
    """A file, a glob, a URL or a list of them, relative to the study file."""
    where: dict[str, str | list[str]] = {}  # noqa: RUF012
    """Keep only the rows with these values, by column, as in `{entity_id: sensor.battery_soc}`.
    A value may be a list, or a glob with `*`."""
    member: str | None = None
    """In a zip or 7z archive, the name or glob of the files to read. Default: all tables. In JSON
    with several tables, the place of one, such as `outputs.hourly`."""
    sheet: str | None = None
    """In a workbook with several tables, the name or glob of the sheets to read."""
    encoding: str | None = None
    """Of a text file, such as cp1251. Default: inferred."""
    separator: Literal[",", ";", "|", "tab", "space"] | None = None
    """Between the columns of a text file. Default: inferred."""
    skip_lines: Count | None = None
    """Lines to pass over at the top of a text file, where its header is not found."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark, where 1,234 or 1.234 can be read both ways."""

    @property
    def paths(self) -> list[str]:
        """Absolute paths and URLs, with globs expanded."""
        return [self.path] if isinstance(self.path, str) else self.path or []

    @field_validator("path")
    @classmethod
    def _find_files(cls, path: str | list[str] | None, info: ValidationInfo) -> list[str] | None:
        if path is None:
            return None
        patterns = [path] if isinstance(path, str) else path
        if not patterns:
            raise ValueError("is an empty list. Name at least one file.")
        return [found for pattern in patterns for found in files_matching(pattern, info)]

    @field_validator("separator", "decimal", mode="before")
    @classmethod
    def _mark_by_name(cls, mark: Any, info: ValidationInfo) -> Any:
        decimal = info.field_name == "decimal"
        names = {".": "point", ",": "comma"} if decimal else {"\t": "tab", " ": "space"}
        return names.get(mark, mark) if isinstance(mark, str) else mark

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8").decode(encoding or "utf-8", "replace")
        except (LookupError, ValueError):
            raise ValueError(
                f"{encoding!r} is no text encoding. Give one such as utf-8, utf-16 or cp1252."
            ) from None
        return encoding


def files_matching(pattern: str, info: ValidationInfo) -> list[str]:
    """Absolute paths, from one that is relative to the study file."""
    if is_url(pattern):
        return [pattern]
    folder = Path((info.context or {}).get("folder", ".")).absolute()
    is_at_home = pattern.startswith(("~/", f"~{os.sep}"))
    try:
        wanted = Path(pattern).expanduser() if is_at_home else Path(pattern)
        if (folder / wanted).is_file():
            return [str(folder / wanted)]
        if (folder / wanted).is_dir():
            raise ValueError(f"{pattern!r} is a folder. Name its files, as in {pattern}/*.csv.")
        names = glob.glob(str(wanted), root_dir=folder, recursive=True)  # noqa: PTH207
    except OSError as error:
        raise ValueError(f"{pattern!r} cannot be opened: {error.strerror}.") from error
    paths = sorted((folder / name for name in names), key=Path.as_posix)
    files = [str(one) for one in paths if one.is_file() and not one.name.startswith(EXCELS_LOCK)]
    if not files:
        has_backslash = "\\" in repr(pattern)  # in double quotes, YAML reads \n and \t
        raise ValueError(
            f"no file matches {pattern!r}. Correct the path, which is taken from {folder}."
            + (" Write / between folders, which works on every system." if has_backslash else "")
        )
    return files
