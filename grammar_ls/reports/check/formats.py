"""The findings of `check` as text, JSON and GitHub annotations."""

import json
import os
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from grammar_ls.ide.checks.limits import capped
from grammar_ls.ide.display import counted
from grammar_ls.ide.findings import SEVERITIES, Code, Diagnostic, Severity
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.samples import Samples
from grammar_ls.text.columns import cells_wide
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_BREAK, Lines

_COLOURS = {"error": 31, "warning": 33, "information": 34, "hint": 36}
_EXCERPT_WIDTH = 120


class Region(NamedTuple):
    """Counted from 1, in code points. The end is just past the last character."""

    line: int
    column: int
    end_line: int
    end_column: int

    @classmethod
    def of(cls, lines: Lines, span: Span) -> "Region":
        return cls(*(number + 1 for offset in span for number in lines.position(offset)))


class Note(NamedTuple):
    region: Region
    message: str
    path: str | None = None  # If it is in another file.


class Entry(NamedTuple):
    region: Region
    code: Code
    severity: Severity
    message: str
    related: list[Note]
    example: dict[str, list[str | None]] | None


class Checked(NamedTuple):
    """A file's findings, without its analysis: a folder of them takes little memory."""

    path: str
    lines: Lines
    entries: list[Entry]
    shown: list[Entry]  # Cut to `max-diagnostics`, for people to read.

    @classmethod
    def of(cls, path: str, snapshot: Snapshot, diagnostics: Sequence[Diagnostic]) -> "Checked":
        def entry(diagnostic: Diagnostic) -> Entry:
            span, severity, found = diagnostic
            related = [
                Note(Region.of(lines, at.span(snapshot.tree)), note) for at, note in found.related
            ]
            if sample := found.sample:
                file, sample_lines, at = sample.location
                name = Samples(snapshot.files, snapshot.file).name_of(file)
                other = os.path.normpath(os.path.join(os.path.dirname(path), name))
                related.append(Note(Region.of(sample_lines, at), sample.message, other))
            return Entry(
                Region.of(lines, span), found.code, severity, found.message, related, found.example
            )

        lines = snapshot.lines
        shown = capped(diagnostics, snapshot.settings.max_diagnostics)
        entries = [*map(entry, diagnostics)]
        return cls(path, lines, entries, entries if shown is diagnostics else [*map(entry, shown)])


def as_text(files: Sequence[Checked], *, colour: bool) -> str:
    def paint(text: str, style: int) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    out: list[str] = []
    for path, lines, _, entries in files:
        for region, code, severity, message, related, _ in entries:
            headline, *details = map(_masked, message.split("\n"))
            where = paint(f"{_masked(path)}:{region.line}:{region.column}", 1)
            out.append(f"{where}: {paint(severity, _COLOURS[severity])}: {headline} [{code}]")
            margin = " " * len(str(region.line))
            source, underline = excerpt(lines, region)
            out.append(f"  {region.line} | {source}")
            out.append(f"  {margin} | {paint(underline, _COLOURS[severity])}")
            out += (f"  {margin} {detail}" for detail in details)
            out += (
                f"  {margin} note: {_masked(other or path)}:{at.line}:{at.column}: {_masked(note)}"
                for at, note, other in related
            )
            out.append("")
    return "\n".join([*out, _summary(files), ""])


def _summary(files: Sequence[Checked]) -> str:
    counts = Counter(entry.severity for file in files for entry in file.entries)
    nouns = {"error": "error", "warning": "warning", "information": "note", "hint": "hint"}
    found = [counted(counts[s], nouns[s]) for s in SEVERITIES if counts[s]]
    return f"{', '.join(found) or 'No problems'} in {counted(len(files), 'file')}."


def _masked(text: str) -> str:
    """Control characters are replaced one for one: `printable`'s escapes would shift the text."""
    if text.isprintable():
        return text
    return "".join(
        " " if c.isspace() else "�" if unicodedata.category(c) == "Cc" else c for c in text
    )


def excerpt(lines: Lines, region: Region) -> tuple[str, str]:
    """The first line of a region, cut to fit, and carets to put under it."""
    start = region.column - 1
    low = 0 if start < _EXCERPT_WIDTH - 20 else start - 40
    offset = lines.start_of(region.line - 1) + low
    window = LINE_BREAK.split(lines.text[offset : offset + _EXCERPT_WIDTH + 1], maxsplit=1)[0]
    end = region.end_column - 1 - low if region.end_line == region.line else len(window)
    before, marked, after = (
        _masked(part.replace("\t", "    "))
        for part in (window[: start - low], window[start - low : end], window[end:])
    )
    before = "…" * bool(low) + before
    source = before + marked + after + "…" * (len(window) > _EXCERPT_WIDTH)
    return source.rstrip(), " " * cells_wide(before) + "^" * max(1, cells_wide(marked))


def as_json(files: Sequence[Checked]) -> str:
    def data(path: str, entry: Entry) -> dict[str, Any]:
        related = [
            {**({"path": other} if other else {}), **at._asdict(), "message": note}
            for at, note, other in entry.related
        ]
        return {
            "path": path,
            **entry.region._asdict(),
            "code": entry.code.name,
            "severity": entry.severity,
            "message": entry.message,
            **({"related": related} if related else {}),
            **({"example": entry.example} if entry.example else {}),
        }

    rows = (json.dumps(data(f.path, e), ensure_ascii=False) for f in files for e in f.entries)
    return "[" + ",".join(f"\n  {row}" for row in rows) + "\n]\n"


def as_github(files: Sequence[Checked]) -> str:
    return "".join(f"{line}\n" for file in files for line in _annotations(file))


def _annotations(file: Checked) -> Iterator[str]:
    def escaped(text: str, special: str) -> str:
        return "".join(f"%{ord(char):02X}" if char in special else char for char in text)

    path = escaped(file.path, "%\r\n:,")
    for (line, column, end_line, end_column), code, severity, message, *_ in file.shown:
        level = severity if severity in ("error", "warning") else "notice"
        # GitHub takes columns only within one line.
        columns = f",col={column},endColumn={end_column}" if line == end_line else ""
        text = escaped(message, "%\r\n")
        yield f"::{level} file={path},line={line},endLine={end_line}{columns},title={code}::{text}"
