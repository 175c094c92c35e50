"""An open document: its newest text, and positions in the client's encoding."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lsprotocol import types

from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.diagnostics.unfinished import unfinished_edit
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.imports import could_import
from grammar_ls.text.edits import Edit, Span, difference
from grammar_ls.text.lines import Encoding, Lines
from grammar_ls.text.places import FileId, Location

_SHORT = 200


def ends_of(lines: Lines, span: Span, encoding: Encoding) -> tuple[int, int, int, int]:
    """The line and column of its start, and those of its end."""
    start, end = span
    line, column = lines.position(start, encoding)
    # Most spans are a few plain characters on one line.
    if end - start < _SHORT:
        text = lines.text[start:end]
        if len(text) == end - start and text.isascii() and text.isprintable():
            return line, column, line, column + len(text)
    return line, column, *lines.position(end, encoding)


def plain_range(lines: Lines, span: Span, encoding: Encoding) -> dict[str, Any]:
    """A range as JSON data, for long lists."""
    line, column, end_line, end_column = ends_of(lines, span, encoding)
    return {
        "start": {"line": line, "character": column},
        "end": {"line": end_line, "character": end_column},
    }


def text_edit(lines: Lines, edit: Edit, encoding: Encoding) -> types.TextEdit:
    start, end = (types.Position(*lines.position(at, encoding)) for at in (edit.start, edit.end))
    return types.TextEdit(types.Range(start, end), edit.text)


@dataclass(frozen=True)
class View:
    """One version of a document. It stays valid while later edits arrive."""

    uri: str
    version: int | None  # None for a file that is not open.
    snapshot: Snapshot
    encoding: Encoding

    def offset(self, position: types.Position) -> int:
        return self.snapshot.lines.offset(position.line, position.character, self.encoding)

    def span(self, range_: types.Range) -> Span:
        return Span(self.offset(range_.start), self.offset(range_.end))

    def position(self, offset: int) -> types.Position:
        return types.Position(*self.snapshot.lines.position(offset, self.encoding))

    def range(self, span: Span) -> types.Range:
        return types.Range(self.position(span.start), self.position(span.end))

    def plain_range(self, span: Span) -> dict[str, Any]:
        return plain_range(self.snapshot.lines, span, self.encoding)

    def uri_of(self, file: FileId) -> str:
        if file == self.snapshot.file:
            return self.uri
        return self.snapshot.files.path_of(file).as_uri()

    def plain_location(self, location: Location) -> dict[str, Any]:
        file, lines, span = location
        return {"uri": self.uri_of(file), "range": plain_range(lines, span, self.encoding)}

    def text_edit(self, edit: Edit) -> types.TextEdit:
        return text_edit(self.snapshot.lines, edit, self.encoding)


@dataclass(eq=False)
class Document:
    uri: str
    version: int
    lines: Lines
    config: Config
    encoding: Encoding
    language: str = ""  # The editor's name for it.
    # Freeing a large snapshot takes a while, so that waits until the diagnostics are out.
    replaced: Snapshot | None = field(default=None, init=False)
    _snapshot: Snapshot | None = field(default=None, init=False)
    _shown: View | None = field(default=None, init=False)

    def apply(self, change: types.TextDocumentContentChangeEvent) -> None:
        if isinstance(change, types.TextDocumentContentChangePartial):
            ends = (change.range.start, change.range.end)
            start, end = sorted(self.lines.offset(p.line, p.character, self.encoding) for p in ends)
            edit = Edit(start, end, change.text)
        else:
            edit = difference(self.lines.text, change.text)
        self.lines = self.lines.edited(edit)

    def view(self) -> View:
        """The newest version. Versions that nobody asks for are never analysed."""
        latest = self._snapshot
        if latest is None or latest.lines is not self.lines or latest.config != self.config:
            self.replaced = latest
            latest = self._snapshot = Snapshot(self.lines, self.config, latest)
        return View(self.uri, self.version, latest, self.encoding)

    def shown(self) -> tuple[View, Edit | None]:
        """The version to report on. While a rule is half typed, that is the last one before.

        With it comes the edit that leads from there to the newest.
        """
        newest = self.view()
        if self._shown and (edit := unfinished_edit(self._shown.snapshot, newest.snapshot)):
            return self._shown, edit
        self._shown = newest
        return newest, None

    def import_again(self, changed: Iterable[Path]) -> bool:
        """Reads the imports anew if they may be among `changed`. Returns whether one differs."""
        old = self._snapshot
        if old is None or not any(could_import(old.tree, path) for path in changed):
            return False
        new = Snapshot(old.lines, old.config, old)
        if new.tree.linked.has_sources_of(old.tree.linked):
            return False
        self._snapshot, self._shown = new, None
        return True

    def stop_typing(self) -> None:
        self._shown = None
