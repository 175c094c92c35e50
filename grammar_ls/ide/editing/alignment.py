"""Keeps the lines of a rule lined up when names in it change their length."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Gap
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.columns import cells_wide
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import line_start


def realigned(tree: Tree, renamings: Sequence[Edit]) -> Iterator[Edit]:
    """Edits of spaces, to go with edits that each replace a name."""
    growth: dict[int, dict[int, int]] = defaultdict(dict)  # By block, and the offset in it.
    for start, end, text in renamings:
        index = tree.index_at(start)
        change = cells_wide(text) - cells_wide(tree.text[start:end])
        growth[index][start - tree.starts[index]] = change
    for index, changes in growth.items():
        block = tree.blocks[index]
        for end, change in _spaces(block, changes) if block.chunk.body else ():
            end += tree.starts[index]
            yield Edit(end + min(change, 0), end, " " * change)


def _spaces(block: Block, growth: dict[int, int]) -> Iterator[tuple[int, int]]:
    """The offset of each token that needs more or fewer spaces before it, and how many."""
    text, tokens, body = block.text, block.chunk.tokens, block.chunk.body
    pending = sorted(growth.items(), reverse=True)
    # The columns of the lines above that a line may be lined up with, and how far each has moved.
    moved: dict[int, int] = {}
    shift = column = position = 0
    for index, token in enumerate(tokens):
        if token.start >= block.rules[0].end:
            return
        margin = line_start(text, token.start)
        if margin > position:
            shift, column, position = 0, 0, margin
        while pending and pending[-1][0] < token.start:
            offset, change = pending.pop()
            shift += change if offset >= margin else 0
        before = text[position : token.start]
        column += cells_wide(before.expandtabs(4))
        position = token.start
        spaces, change = len(before) - len(before.rstrip(" ")), 0
        if index and token.gap >= Gap.LINE and spaces == column:
            change = max(moved.get(column, 0), 1 - spaces) if spaces else 0
        elif index == body - 1 and spaces > 1:  # A padded head keeps its operator in place.
            change = max(-shift, 1 - spaces)
        if change:
            shift += change
            yield token.start, change
        if index == body and token.gap < Gap.LINE:
            # Anywhere from the operator to the first symbol counts as lined up with the operator.
            operator = column - cells_wide(before)
            moved.update(dict.fromkeys(range(operator, column), shift))
        if index >= body or (index == body - 1 and token.gap >= Gap.LINE):
            moved[column] = shift
