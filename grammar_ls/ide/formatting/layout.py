"""Places the pieces of a paragraph's rules. The author's line breaks stay where they are.

expr   ::= expr "+" term  # Operators and comments line up,
         | term           # and so do alternatives.
factor ::= ( "a"
           | "b" )
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.ide.formatting.shape import (
    Part,
    Piece,
    Shape,
    column_of,
    common_width,
    ends_line,
    goes_on_comment,
    head_width,
    is_line_comment,
    space_between,
    width_of,
)
from grammar_ls.ide.formatting.style import Paragraph, Style
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import LINE_BREAK, line_start

_DEEPEST = 60  # Nothing is lined up with a column past this one.
_REMARK_GAP = 2
_REMARK_SLACK = 30
_REMARKS = (Part.COMMENT, Part.CODE)
_LEADING = (Part.BAR, Part.COMMA)


class _Level(NamedTuple):
    """The columns at which lines start, in a rule's body or within brackets."""

    bar: int
    body: int
    close: int  # Of the closing bracket, or of an operator that is written again.


@dataclass
class _Row:
    """A line that is laid out, but for the column of the comment or action that ends it."""

    pieces: Sequence[Piece]
    # The spaces before each piece. None keeps what is there.
    spaces: list[int | None] = field(default_factory=list)
    remark: int | None = None  # The index of that comment or action.
    width: int = 0  # Of all before it.


def lay_out(paragraph: Paragraph, style: Style) -> Iterator[tuple[Shape, list[Edit]]]:
    """For each rule, the edits between its first piece and its last, in offsets of its block."""
    column = style.operator_column(paragraph)
    rules = [(shape, _RuleLayout(shape, style, column).rows()) for shape in paragraph]
    widths = [row.width for _, rows in rules for row in rows if row.remark]
    common = common_width(widths or [0], _REMARK_SLACK)
    for shape, rows in rules:
        remark_column = 0
        for row in rows:
            if row.remark:
                remark_column = max(common, row.width) + _REMARK_GAP
            if row.remark is not None:
                row.spaces[row.remark] = remark_column - row.width
        yield shape, list(_edits(shape, rows))


def _edits(shape: Shape, rows: Sequence[_Row]) -> Iterator[Edit]:
    text, end = shape.block.text, None
    for row in rows:
        for piece, spaces in zip(row.pieces, row.spaces, strict=True):
            if end is not None and spaces is not None:
                old = text[end : piece.start]
                breaks = "".join(LINE_BREAK.findall(old)) if piece is row.pieces[0] else ""
                if old != breaks + " " * spaces:
                    kept = len(breaks) if old.startswith(breaks) else 0
                    yield Edit(end + kept, piece.start, breaks[kept:] + " " * spaces)
            end = piece.end


class _RuleLayout:
    def __init__(self, shape: Shape, style: Style, operator_column: int) -> None:
        self.shape, self.style = shape, style
        self.operator_column = 0 if head_width(shape) is None else operator_column
        self.barred = _levels_with_leading_bars(shape)
        self.indent = shape.indent
        below = style.margin + style.step
        self.levels = [_Level(below, below, below)]

    def rows(self) -> list[_Row]:
        rows: list[_Row] = []
        waiting: list[_Row] = []  # Comments, which are indented like the line that follows them.
        for line in self.shape.lines:
            first = next((piece for piece in line if piece.part is not Part.COMMENT), None)
            if first is None:
                row = _Row(line, [None] * len(line))
                above = rows[-1]
                if above.remark is not None and goes_on_comment(
                    self.shape.block, above.pieces[-1], line[0]
                ):
                    row.remark = 0 if above.remark == len(above.pieces) - 1 else None
                elif line[0].start < self.shape.block.rules[0].end:
                    waiting.append(row)
            else:
                column = self._indentation(first) if rows else self.style.margin
                for comment in waiting:
                    self._indent_comment(comment, column)
                waiting.clear()
                row = self._row(line, column)
            rows.append(row)
        return rows

    def _indent_comment(self, row: _Row, column: int) -> None:
        piece = row.pieces[0]
        if not LINE_BREAK.search(piece.text):
            flush = column_of(self.shape.block, piece) <= self.indent
            row.spaces[0] = self.style.margin if flush else column

    def _indentation(self, first: Piece) -> int:
        level = self.levels[-1]
        if first.part in (*_LEADING, Part.TERMINATOR):
            return level.bar
        if first.part in (Part.CLOSE, Part.OPERATOR, Part.OPERATOR_AGAIN):
            return level.close
        if first.part is Part.CODE and LINE_BREAK.search(first.text):
            return column_of(self.shape.block, first)  # Its other lines cannot move with it.
        return level.body

    def _row(self, line: Sequence[Piece], column: int) -> _Row:
        row = _Row(line, [column], self._remark(line))
        indent = column + 2 * (line[0].part in _LEADING)
        for index, piece in enumerate(line):
            if index:
                if index == row.remark:
                    row.width = column
                spaces = space_between(line[index - 1], piece)
                if piece.part is Part.OPERATOR:
                    spaces = max(spaces, self.operator_column - column)
                row.spaces.append(spaces)
                column += spaces
            if piece.part is Part.OPERATOR:
                self.levels[0] = self._body_level(line, index, column)
            elif piece.part is Part.OPEN:
                self.levels.append(self._bracket_level(line, index, column, indent))
            elif piece.part is Part.CLOSE and len(self.levels) > 1:
                self.levels.pop()
            last_line = line_start(piece.text, len(piece.text))
            column = (0 if last_line else column) + width_of(piece.text[last_line:])
        return row

    def _body_level(self, line: Sequence[Piece], index: int, column: int) -> _Level:
        operator = line[index]
        body = column + width_of(operator.text) + 1
        if ends_line(line, index) or body > _DEEPEST:
            below = self.style.margin + self.style.step
            return self._hanging(operator, below, below)
        if line[index + 1].part is Part.BAR:
            body += 2
        return _Level(body - 2, body, column)

    def _bracket_level(self, line: Sequence[Piece], index: int, column: int, indent: int) -> _Level:
        bracket = line[index]
        if ends_line(line, index) or column > _DEEPEST:
            return self._hanging(bracket, indent + self.style.step, indent)
        inside = column + len(bracket.text) + space_between(bracket, line[index + 1])
        return _Level(inside - 2, inside, column)

    def _hanging(self, opener: Piece, column: int, close: int) -> _Level:
        return _Level(column, column + 2 * (opener.start in self.barred), close)

    def _remark(self, line: Sequence[Piece]) -> int | None:
        """The index of the comment or action that ends a line, if it is to be lined up."""
        index = len(line)
        while index and line[index - 1].part in (*_REMARKS, Part.TERMINATOR):
            index -= 1
        lined_up = _REMARKS if self.style.aligns_code else (Part.COMMENT,)
        found = next((i for i in range(index, len(line)) if line[i].part in lined_up), None)
        if not found or any(LINE_BREAK.search(piece.text) for piece in line):
            return None
        # In `a : /* empty */`, it stands for the alternative.
        stands_in = line[found - 1].part in (Part.OPERATOR, Part.BAR)
        return None if stands_in and not is_line_comment(line[found]) else found


def _levels_with_leading_bars(shape: Shape) -> set[int]:
    """The offsets of the operator and the brackets under which some line starts with a bar."""
    barred: set[int] = set()
    openers: list[int] = []
    for line in shape.lines:
        if line[0].part in _LEADING:
            barred.update(openers[-1:])
        for piece in line:
            if piece.part in (Part.OPERATOR, Part.OPEN):
                openers.append(piece.start)
            elif piece.part is Part.CLOSE and len(openers) > 1:
                openers.pop()
    return barred
