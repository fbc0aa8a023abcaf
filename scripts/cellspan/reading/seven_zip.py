"""7z archives, unpacked into one nameless file, so that no name in them becomes a path."""

import io
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import py7zr
from py7zr.io import NullIO, WriterFactory

from cellspan.errors import InputError

Choose = Callable[[list[str]], set[str]]


def unpack_7z(
    file: Any, choose: Choose, limit_bytes: int, scratch: Path | None
) -> Iterator[tuple[str, IO[bytes]]]:
    with tempfile.TemporaryFile(dir=scratch) as unpacked:
        parts = _Parts(unpacked)
        try:
            with py7zr.SevenZipFile(file) as archive:
                infos = [info for info in archive.list() if not info.is_directory]
                if sum(info.uncompressed for info in infos) > limit_bytes:
                    raise InputError(
                        f"It unpacks past the limit of {limit_bytes >> 20:,} MB for a file of its "
                        "size. If it is sound, unpack it yourself."
                    )
                archive.extract(targets=choose([info.filename for info in infos]), factory=parts)
        except (InputError, OSError):
            raise
        except Exception as error:  # py7zr's errors have no common base
            raise ValueError(type(error).__name__) from error
        ends = [start for _, start in parts.starts[1:]] + [unpacked.tell()]
        for (name, start), end in sorted(zip(parts.starts, ends, strict=False)):
            unpacked.seek(start)
            yield name, io.BufferedReader(_Until(unpacked, end))


class _Parts(WriterFactory, NullIO):
    """Writes each member after the last, and notes where it starts."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.starts: list[tuple[str, int]] = []

    def create(self, filename: str) -> "_Parts":
        self.starts.append((filename, self._file.tell()))
        return self

    def write(self, data: bytes | bytearray) -> int:
        return self._file.write(data)


class _Until(io.RawIOBase):
    def __init__(self, file: Any, end: int) -> None:
        self._file, self._end = file, end

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._file.readinto(memoryview(buffer)[: self._end - self._file.tell()])
