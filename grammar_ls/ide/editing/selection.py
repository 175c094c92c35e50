"""Growing a selection: a word, its symbol, alternative, group and rule, and the file."""

import re
from collections.abc import Iterator

from grammar_ls.ide.editing.references import occurrence_at
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.comments import comments_above
from grammar_ls.syntax.nodes import Alternative, Group, Node, walk
from grammar_ls.syntax.scan.tokens import OPEN_ANGLES
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Span

_ENCLOSED = re.compile(rf"""[{OPEN_ANGLES}"'“‘`].+\W""")


def selections(snapshot: Snapshot, offset: int) -> list[Span]:
    """Spans that hold the cursor, each within the next."""
    spans = [Span(0, len(snapshot.text)), *_around(snapshot.tree, offset)]
    innermost = Span(offset, offset)
    if found := occurrence_at(snapshot, offset):
        innermost = found.span
        inside = Span(innermost.start + 1, innermost.end - 1)
        if _ENCLOSED.fullmatch(snapshot.text, *innermost) and inside.touches(Span(offset, offset)):
            spans.append(innermost)
            innermost = inside
        spans.append(innermost)
    chain: list[Span] = []
    for span in sorted(set(spans), key=lambda span: (span.end - span.start, -span.start)):
        if span.start <= innermost.start and innermost.end <= span.end:
            chain.append(innermost := span)
    return chain


def _around(tree: Tree, offset: int) -> Iterator[Span]:
    if not tree.blocks:
        return
    index = tree.index_at(offset)
    block = tree.blocks[index]
    yield from (tree.span(block, comment) for comment in block.comments)
    if block.prose:
        yield tree.span(block, block.prose)
    if not block.chunk.body:
        return
    rule = block.rules[0]
    nodes: list[Node] = [rule, rule.operator, *rule.code, _all_of(rule.alternatives)]
    for node in walk(rule.alternatives):
        nodes += [node, _all_of(node.alternatives)] if isinstance(node, Group) else [node]
    at = offset - tree.starts[index]
    near = (node for node in nodes if node.start <= at <= node.end and node.start < node.end)
    yield from (tree.span(block, node) for node in near)
    if above := comments_above(tree, index):
        yield Span(above[0].start, tree.span(block, rule).end)


def _all_of(alternatives: tuple[Alternative, ...]) -> Node:
    return Node(start=alternatives[0].start, end=alternatives[-1].end)
