"""Tables as plain text. The width is fixed, so the result is the same when it is piped."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from grammar_ls.ide.display import printable
from grammar_ls.ide.markup import as_plain_text
from grammar_ls.reports.sheets import Grid, Sheet, Table
from grammar_ls.text.columns import cells_wide, wrapped

WIDTH = 100
_GRID_WIDTH = 132  # A table with no long column to wrap may be a little wider.
_LEAST_ROOM = 50  # For a last column that is wrapped.
_GAP = "  "


def sheets_as_text(sheets: Iterable[Sheet]) -> str:
    return "\n".join("".join(line.rstrip() + "\n" for line in _lines(sheet)) for sheet in sheets)


def _lines(sheet: Sheet) -> Iterator[str]:
    if isinstance(sheet, Grid):
        sheet = sheet.dense() if _grid_width(sheet) <= _GRID_WIDTH else sheet.listed()
    yield from (printable(sheet.title), "=" * min(WIDTH, cells_wide(sheet.title)))
    for note in sheet.notes:
        yield from wrapped(printable(as_plain_text([[note]])), WIDTH)
    if sheet.rows:
        yield from [""] * bool(sheet.notes)
        yield from _table_lines(sheet)


def _grid_width(grid: Grid) -> int:
    widths = [cells_wide(column) for column in grid.columns]
    for _, cells in grid.rows if len(widths) < _GRID_WIDTH else ():
        for at, entry in cells.items():
            widths[at] = max(widths[at], len(entry))
    first = max(map(cells_wide, [grid.corner, *(label for label, _ in grid.rows)]))
    return first + sum(width + len(_GAP) for width in widths)


def _table_lines(table: Table) -> Iterator[str]:
    """Aligned columns, the last of them wrapped. If they are too wide, a paragraph for each row."""
    header, *rows = ([printable(cell) for cell in row] for row in (table.header, *table.rows))
    widths = [max(map(cells_wide, column)) for column in zip(header, *rows, strict=True)]
    indent = sum(width + len(_GAP) for width in widths[:-1])
    room = widths[-1] if indent + widths[-1] <= _GRID_WIDTH else WIDTH - indent
    if room < min(widths[-1], _LEAST_ROOM):
        yield from _groups(rows) if table.is_grouped else _paragraphs(header, rows, table.keys)
        return
    widths[-1] = min(widths[-1], room)
    for row in (header, ["-" * width for width in widths], *rows):
        margin = "".join(map(padded, row[:-1], widths))
        for part in wrapped(row[-1], room):
            yield margin + part
            margin = " " * indent


def padded(text: str, width: int) -> str:
    return text + " " * (width - cells_wide(text)) + _GAP


def _paragraphs(header: Sequence[str], rows: Iterable[Sequence[str]], keys: int) -> Iterator[str]:
    for row in rows:
        heading = _GAP.join(row[:keys])
        if len(row) == keys + 1 and len(line := heading + 2 * _GAP + row[keys]) <= WIDTH:
            yield line
        else:
            yield from _paragraph(heading, [*zip(header[keys:], row[keys:], strict=True)])


def _groups(rows: Iterable[Sequence[str]]) -> Iterator[str]:
    for heading, members in groupby(rows, key=lambda row: row[0]):
        yield from _paragraph(heading, [(name, cell) for _, name, cell in members])


def _paragraph(heading: str, entries: Sequence[tuple[str, str]]) -> Iterator[str]:
    for index, part in enumerate(wrapped(heading, WIDTH - 8)):
        yield " " * 8 * bool(index) + part
    width = min(max((cells_wide(name) for name, _ in entries), default=0), WIDTH // 5)
    for name, cell in entries:
        margin = "    " + padded(name, width)
        for part in wrapped(cell, max(WIDTH - len(margin), _LEAST_ROOM)) if cell else ():
            yield margin + part
            margin = " " * len(margin)
