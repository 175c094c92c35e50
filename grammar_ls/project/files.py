"""The set of files: an id for each, and its text, from an open buffer or else from the disk."""

import os
import stat
from itertools import count
from pathlib import Path
from typing import Protocol

from grammar_ls.syntax.format import Format
from grammar_ls.syntax.tree import Source, Tree, check_length
from grammar_ls.text.files import read_file
from grammar_ls.text.lines import Lines
from grammar_ls.text.places import FileId

# Standard input, or a buffer that was never saved. No other file can refer to it.
NO_PATH = FileId(0)

_MAX_SOURCES = 256


class Buffer(Protocol):
    """A file that is open in an editor."""

    lines: Lines


class Files:
    """Background threads read it while the main thread opens and closes buffers. A lock would
    stop the main thread while such a reader is paused, so each change is one step on a dict.
    """

    def __init__(self) -> None:
        self._numbers = count(NO_PATH + 1)
        self._ids: dict[Path, FileId] = {}
        self._paths: dict[FileId, Path] = {}
        self._buffers: dict[Buffer, Path] = {}
        # Each with its version: the buffer's text, or the stamp of the saved file.
        self._sources: dict[tuple[FileId, Format], tuple[object, Source]] = {}

    def id_of(self, path: Path | None) -> FileId:
        """A link has an id of its own, since its imports are looked for beside the link."""
        if path is None:
            return NO_PATH
        path = Path(os.path.abspath(path))
        file = self._ids.setdefault(path, FileId(next(self._numbers)))
        self._paths[file] = path
        return file

    def path_of(self, file: FileId) -> Path:
        """Absolute. `file` is not `NO_PATH`."""
        return self._paths[file]

    def name_of(self, file: FileId) -> str:
        return "" if file == NO_PATH else self.path_of(file).name

    def open(self, buffer: Buffer, path: Path) -> None:
        self._buffers[buffer] = real_path(path)

    def close(self, buffer: Buffer) -> None:
        self._buffers.pop(buffer, None)

    def buffers(self) -> dict[Path, Lines]:
        """The text of each open file, by its real path."""
        return {path: buffer.lines for buffer, path in self._buffers.copy().items()}

    def has(self, path: Path) -> bool:
        return os.path.exists(path) or self._buffer_at(path) is not None

    def lines(self, file: FileId) -> Lines:
        """Raises `FileError`."""
        path = self.path_of(file)
        return self._buffer_at(path) or saved_lines(path)

    def source(self, file: FileId, format: Format) -> Source:
        """Parsed again only where it has changed. Raises `FileError` and `TooLarge`."""
        path, key = self.path_of(file), (file, format)
        buffer = self._buffer_at(path)
        version = buffer or stamp_of(path)
        old_version, source = self._sources.get(key, (None, None))
        if source and old_version == version:
            return source
        lines = buffer or saved_lines(path)
        if source is None or source.lines.text != lines.text:
            check_length(lines.text)
            tree = (source.tree if source else Tree()).edited(lines.text, {"format": format})
            source = Source(file, path.name, lines, tree)
        if key not in self._sources and len(self._sources) >= _MAX_SOURCES:
            self._sources.pop(next(iter(self._sources.copy())), None)  # The oldest.
        self._sources[key] = version, source
        return source

    def _buffer_at(self, path: Path) -> Lines | None:
        return self.buffers().get(real_path(path)) if self._buffers else None


def real_path(path: Path) -> Path:
    """With all links followed."""
    return Path(os.path.realpath(path))


def saved_lines(path: Path) -> Lines:
    """Raises `FileError`."""
    return Lines.of(read_file(path).text)


def stamp_of(path: Path) -> tuple[int, int, int] | None:
    """It changes when the file does. None for all but a regular file: a pipe would never open."""
    try:
        status = path.stat()
    except OSError:
        return None
    is_regular = stat.S_ISREG(status.st_mode)
    return (status.st_mtime_ns, status.st_ctime_ns, status.st_size) if is_regular else None
