"""Reads formatted text back, and gives up the edits of each rule that would be read otherwise."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.syntax.meaning import Meaning, reads_back
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit, apply_edits

_MAX_ROUNDS = 8  # Each reads the whole file. Real files take one or two.


def harmless(
    tree: Tree, edits: Mapping[int, Sequence[Edit]], checkpoint: Checkpoint
) -> dict[int, Sequence[Edit]]:
    """The edits that keep the file's meaning. Both are by index of block."""
    kept = {index: found for index, found in edits.items() if found}
    for _ in range(_MAX_ROUNDS):
        checkpoint()
        flat = sorted(edit for found in kept.values() for edit in found)
        new = tree.edited(apply_edits(tree.text, flat)) if flat else tree
        pairs = list(zip(tree.blocks, _counterparts(tree, new, flat), strict=True))
        misread = [index for index, pair in enumerate(pairs) if not _is_same(*pair)]
        was, now = tree.notation, new.notation
        if not misread and was.ordered == now.ordered and set(now.doubts) <= set(was.doubts):
            return kept
        # A rule that changes the vote on the notation spoils others, which are not to blame.
        culprits: set[int] = set()
        if was.lexicon != now.lexicon:
            culprits = {i for i in kept if _changes_line_votes(tree, i, kept[i])}
        elif was != now or was.doubts != now.doubts:
            culprits = {i for i in kept if Counter(pairs[i][0].votes) != Counter(pairs[i][1].votes)}
        culprits = culprits or kept.keys() & misread
        # Indentation decides where a rule ends, so the fault may be a neighbour's.
        culprits = culprits or {i + step for i in misread for step in (-1, 1)}
        kept = {index: found for index, found in kept.items() if index not in culprits}
    return {}


def _counterparts(old: Tree, new: Tree, edits: Sequence[Edit]) -> Iterator[Block]:
    """For each old block, the new one that holds its first token."""
    ends = [edit.end for edit in edits]
    shifts = [0, *accumulate(len(text) - (end - start) for start, end, text in edits)]
    for block, start in zip(old.blocks, old.starts, strict=True):
        anchor = start + block.rules[0].start if block.chunk.body else None
        moved = 0 if anchor is None else anchor + shifts[bisect_right(ends, anchor)]
        yield new.blocks[new.index_at(moved)]


def _is_same(old: Block, new: Block) -> bool:
    return old is new or reads_back([old], [new], Meaning(), Meaning())


def _changes_line_votes(tree: Tree, index: int, edits: Sequence[Edit]) -> bool:
    # A rule's edits reach into the block above: its comments, or a rule on the same line.
    low = tree.starts[max(0, index - 1)]
    old = tree.text[low : tree.starts[index] + len(tree.blocks[index].text)]
    new = apply_edits(old, (Edit(start - low, end - low, text) for start, end, text in edits))
    return not tree.tally.vote_alike(old, new)
