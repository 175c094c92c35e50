"""A rule as the formatter sees it: lines of pieces, and the space between them."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from grammar_ls.syntax.nodes import Chars, Literal, Name, Opaque, walk
from grammar_ls.syntax.notation import BLOCK_COMMENTS, Notation
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.brackets import CLOSERS, OPENERS
from grammar_ls.syntax.scan.tokens import Kind, Token
from grammar_ls.text.columns import cells_wide
from grammar_ls.text.lines import LINE_BREAK, line_start

_TAB = 4
_STARTS_SYMBOL, _STARTS_CODE, _WITHIN = 1, 2, 3


class Part(Enum):
    HEAD = auto()  # With any modifiers.
    OPERATOR = auto()  # The one that defines the rule.
    OPERATOR_AGAIN = auto()  # At the start of a line, in place of a bar.
    BAR = auto()
    COMMA = auto()
    OPEN = auto()
    CLOSE = auto()
    TERMINATOR = auto()
    SYMBOL = auto()  # Or a sign such as `*`.
    CODE = auto()
    COMMENT = auto()


_SET_APART = (Part.OPERATOR, Part.OPERATOR_AGAIN, Part.BAR)


class Piece(NamedTuple):
    """Text that is kept as it is. It may span lines."""

    part: Part
    start: int
    text: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)


class Shape(NamedTuple):
    block: Block
    lines: list[list[Piece]]

    @classmethod
    def of(cls, block: Block, notation: Notation) -> "Shape":
        rule, text = block.rules[0], block.text
        lines: list[list[Piece]] = []
        for piece in _pieces(block, notation):
            gap = text[lines[-1][-1].end : piece.start] if lines else "\n"
            if gap == " " or not LINE_BREAK.search(gap):
                lines[-1].append(piece)
            elif piece.start < rule.end or goes_on_comment(block, lines[-1][-1], piece):
                lines.append([piece])
            else:
                break
        return cls(block, lines)

    @property
    def indent(self) -> int:
        return column_of(self.block, self.lines[0][0])

    @property
    def end(self) -> int:
        return self.lines[-1][-1].end


def width_of(text: str) -> int:
    """In columns of a fixed-width font."""
    return cells_wide(text.expandtabs(_TAB))


def column_of(block: Block, piece: Piece) -> int:
    """Where a piece stands before formatting."""
    return width_of(block.text[line_start(block.text, piece.start) : piece.start])


def goes_on_comment(block: Block, above: Piece, piece: Piece) -> bool:
    """Whether a piece that starts a line is a comment just below the one that ends the last."""
    return (
        above.part is piece.part is Part.COMMENT
        and len(LINE_BREAK.findall(block.text, above.end, piece.start)) == 1
        and column_of(block, above) == column_of(block, piece)
    )


def _pieces(block: Block, notation: Notation) -> Iterator[Piece]:
    """The rule's tokens and the comments up to any prose. A symbol of many tokens is one piece."""
    chunk, rule = block.chunk, block.rules[0]
    marks = _marks(block)
    limit = block.prose.start if block.prose else len(block.text)
    tokens = [token for token in (*chunk.tokens, *chunk.comments) if token.start < limit]
    tokens.sort(key=lambda token: token.start)
    part, start, end = Part.HEAD, tokens[0].start, tokens[0].end
    for token in tokens[1:]:
        if token.start >= end and marks[token.start] != _WITHIN:
            yield Piece(part, start, block.text[start:end])
            start = token.start
            if token.kind is Kind.COMMENT:
                part = Part.COMMENT
            elif start <= rule.operator.start:
                part = Part.OPERATOR if start == rule.operator.start else Part.HEAD
            elif marks[start]:
                part = Part.CODE if marks[start] == _STARTS_CODE else Part.SYMBOL
            else:
                part = _sign(block, token, notation)
            if part is Part.OPERATOR_AGAIN:
                end = start + len(notation.lexicon.operator)
        end = max(end, token.end)
    yield Piece(part, start, block.text[start:end])


def _marks(block: Block) -> bytearray:
    """For each character, whether it starts a symbol or code, or lies within one."""
    rule = block.rules[0]
    marks = bytearray(len(block.text))
    symbols = [n for n in walk(rule.alternatives) if isinstance(n, Name | Literal | Chars | Opaque)]
    for nodes, mark in ((symbols, _STARTS_SYMBOL), (rule.code, _STARTS_CODE)):
        for node in nodes:
            if node.start < node.end and not marks[node.start]:
                marks[node.start : node.end] = bytes([_WITHIN]) * (node.end - node.start)
                marks[node.start] = mark
    return marks


def _sign(block: Block, token: Token, notation: Notation) -> Part:
    """What a token is that is no part of any symbol."""
    text = token.text
    if token.column >= 0 and block.text.startswith(notation.lexicon.operator, token.start):
        return Part.OPERATOR_AGAIN
    if text in ("|", notation.separator):
        return Part.BAR
    if text in CLOSERS or text in OPENERS:
        return Part.OPEN if text in CLOSERS else Part.CLOSE
    if text == "," and notation.commas:
        return Part.COMMA
    ends_rule = text == notation.terminator and token.end == block.rules[0].end
    return Part.TERMINATOR if ends_rule else Part.SYMBOL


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
