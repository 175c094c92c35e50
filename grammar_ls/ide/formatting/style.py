"""The few habits of a file that the formatter follows. Formatted text shows the same ones."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.ide.formatting.shape import Part, Shape, column_of, common_width, head_width
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.lines import newline_of

Paragraph = Sequence[Shape]  # Rules with no blank line between them.

_USUAL_STEP = 4
_HEAD_SLACK = 20


class Style(NamedTuple):
    margin: int  # The column of the heads.
    step: int  # The indentation of a body that starts below its head.
    head_width: int  # What heads are padded to in every paragraph; 0 if each goes its own way.
    aligns_code: bool
    newline: str

    @classmethod
    def of(cls, tree: Tree, paragraphs: Sequence[Paragraph]) -> "Style":
        shapes = [shape for paragraph in paragraphs for shape in paragraph]
        # Among prose, indentation is what sets the rules apart.
        has_prose = any(block.prose for block in tree.blocks)
        margin = min((shape.indent for shape in shapes), default=0) if has_prose else 0
        steps = Counter(step for shape in shapes if 2 <= (step := _step(shape)) <= 8)
        return cls(
            margin,
            max(steps, key=steps.__getitem__, default=_USUAL_STEP),
            _width_throughout(paragraphs),
            tree.notation.printing.aligns_code,
            newline_of(tree.text),
        )

    def operator_column(self, paragraph: Paragraph) -> int:
        widths = [width for width in map(head_width, paragraph) if width is not None]
        return self.margin + max(self.head_width, common_width(widths or [0], _HEAD_SLACK)) + 1


def _step(shape: Shape) -> int:
    if head_width(shape) is not None:
        return 0
    firsts = (line[0] for line in shape.lines[1:] if line[0].part not in (Part.COMMENT, Part.CODE))
    indent = shape.indent
    steps = (column_of(shape.block, piece) - indent for piece in firsts)
    return min((step for step in steps if step > 0), default=0)


def _width_throughout(paragraphs: Sequence[Paragraph]) -> int:
    """Shows where most paragraphs pad their heads to one width, which is more than they need."""
    needs: dict[int, list[int]] = defaultdict(list)
    voters = 0
    for paragraph in paragraphs:
        heads = [(width, shape) for shape in paragraph if (width := head_width(shape)) is not None]
        if heads:
            voters += 1
            shape = min(heads, key=lambda head: head[0])[1]
            operator = next(piece for piece in shape.lines[0] if piece.part is Part.OPERATOR)
            written = column_of(shape.block, operator) - shape.indent - 1
            needed = common_width([width for width, _ in heads], _HEAD_SLACK)
            if written > needed:
                needs[written].append(needed)
    width = max(needs, key=lambda width: len(needs[width]), default=0)
    # Heads of one length line up by chance.
    return width if len(needs[width]) >= voters / 2 and len(set(needs[width])) > 1 else 0
