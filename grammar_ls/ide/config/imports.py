"""Reads the files that a grammar imports. They are inside the project, and are never written."""

import os
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from grammar_ls.ide.config.project import project_root, why_not_read
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Import
from grammar_ls.syntax.format import Format
from grammar_ls.syntax.linking import Source
from grammar_ls.syntax.tree import TooLarge, parse
from grammar_ls.text.files import FileError, read_file


@dataclass
class FileLoader:
    path: Path | None  # Of the grammar that is edited. It settles what the project is.

    def __post_init__(self) -> None:
        self.path = self.path and Path(os.path.abspath(self.path))

    def __call__(self, wanted: Import, importer: Path | None, format: Format) -> Source:
        if wanted.library:
            return _library(wanted.library, format)
        name = wanted.paths[0]
        if not (self.path and importer):
            raise Refusal(f"`{name}` cannot be found, because this grammar is not saved as a file.")
        root = project_root(self.path.parent)
        candidates = (Path(os.path.normpath(importer.parent / each)) for each in wanted.paths)
        path = next((p for p in candidates if p.is_relative_to(root) and os.path.exists(p)), None)
        if path is None:
            raise Refusal(f"`{name}` is not found. It is looked for from the grammar's folder.")
        if reason := why_not_read(path, root):
            raise Refusal(f"`{name}` {reason}")
        try:
            status = path.stat()
            return _read(path, format, (status.st_mtime_ns, status.st_ctime_ns, status.st_size))
        except (OSError, FileError, TooLarge) as error:
            raise Refusal(f"`{name}` cannot be read: {error}.") from None


@lru_cache(maxsize=256)
def _read(path: Path, format: Format, _stamp: object) -> Source:
    return Source(path, parse(read_file(path).text, {"format": format}))


@lru_cache(maxsize=8)
def _library(text: str, format: Format) -> Source:
    return Source(None, parse(text, {"format": format}))
