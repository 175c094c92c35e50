"""Tables as data, and their Markdown and CSV. `sheet_text` lays them out for a terminal."""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from grammar_ls.ide.display import printable, show_members
from grammar_ls.ide.markup import Line, as_markdown, as_plain_text, code_span, escape
from grammar_ls.ide.productions import label_order

_MARKDOWN_COLUMNS = 30
_CSV_COLUMNS = 1000  # Some spreadsheets stop at 1,024.
_CSV_CELLS = 5_000_000

_PLAIN = re.compile(r"[A-Za-z0-9 ,]*")
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")


class Table(NamedTuple):
    title: str
    notes: Sequence[Line] = ()  # Sentences above the rows.
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    keys: int = 1  # How many of the first columns name a row.
    is_grouped: bool = False  # Rows that follow each other may share their first column.


class Grid(NamedTuple):
    """A parse table. It is listed by row where its columns would be too many."""

    title: str
    notes: Sequence[Line]
    corner: str
    columns: Sequence[str]
    rows: Sequence[tuple[str, dict[int, str]]]  # A label, and the filled cells by column.
    limit: int | None  # Of the lookaheads in one line of the list.

    def dense(self) -> Table:
        places = range(len(self.columns))
        rows = [[label, *(cells.get(at, "") for at in places)] for label, cells in self.rows]
        return Table(self.title, self.notes, [self.corner, *self.columns], rows)

    def listed(self) -> Table:
        rows: list[list[str]] = []
        for label, cells in self.rows:
            by_entry = defaultdict(list)
            for at, entry in cells.items():
                by_entry[entry].append(self.columns[at])
            for entry in sorted(by_entry, key=lambda entry: label_order(entry.partition(",")[0])):
                rows.append([label, entry, show_members(by_entry[entry], self.limit)])
        header = (self.corner, "Entry", "Lookahead")
        return Table(self.title, self.notes, header, rows, is_grouped=True)


Sheet = Table | Grid


def sheets_as_markdown(sheets: Iterable[Sheet]) -> str:
    parts = []
    for sheet in sheets:
        if isinstance(sheet, Grid):
            sheet = sheet.dense() if len(sheet.columns) <= _MARKDOWN_COLUMNS else sheet.listed()
        parts.append(f"## {escape(printable(sheet.title))}")
        parts += (printable(as_markdown([[note]])) for note in sheet.notes)
        if sheet.rows:
            header, *rows = (map(_markdown_cell, row) for row in (sheet.header, *sheet.rows))
            lines = (header, ["---"] * len(sheet.header), *rows)
            parts.append("\n".join(f"| {' | '.join(cells)} |" for cells in lines))
    return "\n\n".join(parts) + "\n"


def _markdown_cell(text: str) -> str:
    text = printable(text)
    if _PLAIN.fullmatch(text):
        return text
    # Renderers disagree on a backslash before a pipe in a code span.
    return escape(text) if "\\|" in text else code_span(text).replace("|", "\\|")


def sheets_as_csv(sheets: Sequence[Sheet]) -> str:
    """One table is a plain CSV file. Several have titles and notes, and a blank row between."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for index, sheet in enumerate(sheets):
        if isinstance(sheet, Grid):
            width = len(sheet.columns)
            fits = width <= _CSV_COLUMNS and width * len(sheet.rows) <= _CSV_CELLS
            sheet = sheet.dense() if fits else sheet.listed()
        rows: list[Sequence[str]] = [[]] * bool(index)
        if len(sheets) > 1 or not sheet.rows:
            rows += [[sheet.title], *([as_plain_text([[note]])] for note in sheet.notes)]
        if sheet.rows:
            rows += [sheet.header, *sheet.rows]
        writer.writerows([cell and _csv_cell(cell) for cell in row] for row in rows)
    return stream.getvalue()


def _csv_cell(text: str) -> str:
    """A spreadsheet takes a cell that starts with an apostrophe as text."""
    return "'" * bool(_FORMULA.match(text)) + printable(text)
