"""The space between two pieces on a line, and what follows from it."""

from collections.abc import Sequence
from itertools import pairwise

from grammar_ls.ide.formatting.shape import Part, Piece, Shape, width_of
from grammar_ls.syntax.notation import BLOCK_COMMENTS

_SET_APART = (Part.OPERATOR, Part.OPERATOR_AGAIN, Part.BAR)


def space_between(left: Piece, right: Piece) -> int:
    """Symbols that touch stay so, since that can carry meaning: `a*`, `aSb`, `:=`."""
    if left.end < right.start:
        return 1
    if left.part is Part.OPEN or right.part is Part.CLOSE:
        return 0
    in_count = left.part is Part.COMMA and right.text.isdigit()  # `a{2,3}`
    apart = left.part in _SET_APART or right.part in _SET_APART or left.part is Part.COMMA
    return int(apart and not in_count)


def is_line_comment(piece: Piece) -> bool:
    return piece.part is Part.COMMENT and not piece.text.startswith(tuple(BLOCK_COMMENTS))


def ends_line(line: Sequence[Piece], index: int) -> bool:
    return index + 1 == len(line) or is_line_comment(line[index + 1])


def head_width(shape: Shape) -> int | None:
    """The width of all before the operator, if the rule's body starts on its first line."""
    line = shape.lines[0]
    index = next((i for i, piece in enumerate(line) if piece.part is Part.OPERATOR), None)
    if index is None:
        return None
    opened = not ends_line(line, index) and line[index + 1].part is Part.OPEN
    if len(shape.lines) > 1 and ends_line(line, index + opened):
        return None
    head = line[:index]
    spaces = sum(space_between(left, right) for left, right in pairwise(head))
    return spaces + sum(width_of(piece.text) for piece in head)


def common_width(widths: Sequence[int], slack: int) -> int:
    """The width to pad to. One far above the rest sticks out, rather than push them all away."""
    median = sorted(widths)[(len(widths) - 1) // 2]
    return max(width for width in widths if width <= median + slack)
