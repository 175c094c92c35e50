"""What folds: rules, runs of one head, groups, code, prose and runs of comments."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Group, Node, walk
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Gap
from grammar_ls.text.lines import LINE_BREAK


class Fold(NamedTuple):
    first_line: int
    last_line: int
    is_comment: bool


def folds(snapshot: Snapshot) -> Iterator[Fold]:
    """In source order. Folds nest, and no two start on one line, as editors require."""
    line_of, offsets = snapshot.lines.line_of, snapshot.tree.offsets
    done = -1  # The last line of the folds so far.
    for name, run in groupby(snapshot.tree.blocks, key=_head):
        blocks = list(run)
        spans = [
            (offsets[block] + node.start, offsets[block] + node.end, is_comment)
            for block in blocks
            for node, is_comment in _parts(block)
        ]
        if name is not None and len(blocks) > 1:
            first, last = (snapshot.tree.span(b, b.rules[0]) for b in (blocks[0], blocks[-1]))
            spans.append((first.start, last.end, False))
        found = [Fold(line_of(start), line_of(end - 1), kind) for start, end, kind in spans]
        around: list[Fold] = []
        for fold in sorted(found, key=lambda fold: (fold.first_line, -fold.last_line)):
            while around and around[-1].last_line < fold.first_line:
                around.pop()
            if around:
                outer = around[-1]
                fits = outer.first_line < fold.first_line and fold.last_line <= outer.last_line
            else:
                fits = done < fold.first_line
            if fits and fold.first_line < fold.last_line:
                around.append(fold)
                done = max(done, fold.last_line)
                yield fold


def _head(block: Block) -> str | None:
    return block.rules[0].head.name if block.chunk.body else None


def _parts(block: Block) -> Iterator[tuple[Node, bool]]:
    if block.chunk.body:
        rule = block.rules[0]
        if LINE_BREAK.search(block.text, rule.start, rule.end):
            groups = (node for node in walk(rule.alternatives) if isinstance(node, Group))
            yield from ((node, False) for node in (rule, *groups, *rule.code))
    if block.prose:
        yield block.prose, False
    runs: list[Node] = []
    joins = False  # Whether the last comment starts its line.
    for comment in block.comments:
        if joins and comment.gap == Gap.LINE and block.text[runs[-1].end : comment.start].isspace():
            runs[-1] = Node(start=runs[-1].start, end=comment.end)
        else:
            runs.append(Node(start=comment.start, end=comment.end))
        joins = comment.gap >= Gap.LINE
    yield from ((run, True) for run in runs)
