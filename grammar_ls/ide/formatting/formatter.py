"""Formats a file or a part of it. A rule with a syntax error is left as it is, and so is prose."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.formatting.layout import lay_out
from grammar_ls.ide.formatting.shape import Shape, width_of
from grammar_ls.ide.formatting.style import Style
from grammar_ls.ide.formatting.verify import harmless
from grammar_ls.syntax.comments import comments_above
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import LINE_BREAK, line_start

_BLANK_LINE = re.compile(r"(?>\r\n?|\n)[^\S\r\n]*+[\r\n]")
_SPACES = re.compile(r"[ \t\xa0]++")


class Formatted(NamedTuple):
    edits: list[Edit]  # In order. Each replaces white space with white space.
    left_alone: list[int]  # The offsets of rules that a new layout would give another meaning.


def format_edits(
    tree: Tree, span: Span | None = None, checkpoint: Checkpoint = uninterrupted
) -> Formatted:
    """With a span, only the rules that it touches change, but they line up with the others."""
    shapes: dict[int, Shape] = {}
    for index, block in enumerate(tree.blocks):
        if block.chunk.body and not block.problems and _can_start_line(tree, index):
            checkpoint()
            shapes[index] = Shape.of(block, tree.notation)
    paragraphs = _paragraphs(tree, shapes)
    style = Style.of(tree, [[shapes[index] for index in indexes] for indexes in paragraphs])
    chosen = {index for index, shape in shapes.items() if _is_in(tree, shape, span)}

    wanted: dict[int, list[Edit]] = {}
    for indexes in paragraphs:
        if chosen.isdisjoint(indexes):
            continue
        laid_out = lay_out([shapes[index] for index in indexes], style)
        for index, (shape, inner) in zip(indexes, laid_out, strict=True):
            checkpoint()
            if index in chosen:
                base = tree.starts[index]
                edits = [
                    *_before(tree, index, shapes, style),
                    *(Edit(base + start, base + end, text) for start, end, text in inner),
                    *_after(tree, shape, style),
                ]
                wanted[index] = [e for e in edits if tree.text[e.start : e.end] != e.text]
    kept = harmless(tree, wanted, checkpoint)
    return Formatted(
        sorted(edit for edits in kept.values() for edit in edits),
        [_head_offset(tree, index) for index in wanted if wanted[index] and index not in kept],
    )


def _head_offset(tree: Tree, index: int) -> int:
    return tree.starts[index] + tree.blocks[index].rules[0].start


def _shares_line(tree: Tree, index: int) -> bool:
    return index > 0 and tree.blocks[index - 1].text.strip("\ufeff")[-1:] not in "\r\n"


def _can_start_line(tree: Tree, index: int) -> bool:
    """Whether a rule starts its line, or can be moved down from behind another rule."""
    if not _shares_line(tree, index):
        return True
    above = tree.blocks[index - 1]
    return bool(above.chunk.body) and not above.text[above.rules[0].end :].strip()


def _paragraphs(tree: Tree, shapes: dict[int, Shape]) -> list[list[int]]:
    paragraphs: list[list[int]] = [[]]
    for index, block in enumerate(tree.blocks):
        if index in shapes:
            paragraphs[-1].append(index)
        if _ends_paragraph(block):
            paragraphs.append([])
    return [paragraph for paragraph in paragraphs if paragraph]


def _ends_paragraph(block: Block) -> bool:
    if not block.chunk.body or block.prose:
        return True
    rule = block.rules[0]
    long_code = any(LINE_BREAK.search(block.text, code.start, code.end) for code in rule.code)
    return long_code or _BLANK_LINE.search(block.text, rule.end) is not None


def _is_in(tree: Tree, shape: Shape, span: Span | None) -> bool:
    if span is None:
        return True
    base = tree.offsets[shape.block]
    # A selection of whole lines ends at the start of the next, which is not a part of it.
    return span.start <= base + shape.end and (base < span.end or base == span.start)


def _before(tree: Tree, index: int, shapes: dict[int, Shape], style: Style) -> Iterator[Edit]:
    """Put the head at the margin, with the comments that line up with it."""
    text, head, margin = tree.text, _head_offset(tree, index), " " * style.margin
    if _shares_line(tree, index):
        above = tree.blocks[index - 1]
        yield Edit(tree.span(above, above.rules[0]).end, head, style.newline + margin)
        return
    taken = tree.starts[index - 1] + shapes[index - 1].end if index - 1 in shapes else 0
    for start, end in (*comments_above(tree, index), Span(head, head)):
        low = line_start(text, start)
        low += text.startswith("\ufeff", low)
        lines_up = width_of(text[low:start]) == shapes[index].indent
        if lines_up and start >= taken and not LINE_BREAK.search(text, start, end):
            yield Edit(low, start, margin)


def _after(tree: Tree, shape: Shape, style: Style) -> Iterator[Edit]:
    """Drop the spaces that end the lines below a rule, and end the file's last line."""
    block, text = shape.block, shape.block.text
    base = tree.offsets[block]
    limit = block.prose.start if block.prose else len(text)
    comments = [c for c in block.comments if shape.end <= c.start < limit]
    lows, highs = (shape.end, *(c.end for c in comments)), (*(c.start for c in comments), limit)
    end = len(text)
    for low, high in zip(lows, highs, strict=True):
        for spaces in _SPACES.finditer(text, low, high):
            if text.startswith(("\r", "\n"), spaces.end()):
                yield Edit(base + spaces.start(), base + spaces.end(), "")
            elif spaces.end() == len(text):
                end = spaces.start()
    if block is tree.blocks[-1] and not block.prose:
        ending = "" if text[end - 1] in "\r\n" else style.newline
        yield Edit(base + end, base + len(text), ending)
