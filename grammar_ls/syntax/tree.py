"""The lossless, error-tolerant tree of a file: a list of blocks whose texts join to the file."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from grammar_ls.lazy import cached_property
from grammar_ls.syntax.detect.rule_votes import rule_votes
from grammar_ls.syntax.detect.tally import Overrides, Tally, Voted
from grammar_ls.syntax.nodes import Node, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.blocks import Block, parse_block
from grammar_ls.syntax.scan.chunks import Chunk, scan
from grammar_ls.syntax.scan.scanner import DISTANT_CLOSERS
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.text.edits import Edit, Span, apply_edits, difference
from grammar_ls.text.lines import line_end, line_start

MAX_RULES = 100_000


class TooLarge(Exception):
    """The text is past a limit."""


class Definition(NamedTuple):
    block: Block
    rule: Rule


@dataclass(frozen=True, eq=False)
class Tree:
    text: str = ""
    overrides: Overrides = field(default_factory=dict)
    notation: Notation = field(default_factory=Notation)
    blocks: Sequence[Block] = ()
    starts: Sequence[int] = ()  # The offset of each block.
    tally: Tally = field(default_factory=Tally)

    def edited(self, text: str, overrides: Overrides | None = None) -> "Tree":
        """The tree of a new text. It shares the blocks that the change leaves alone."""
        overrides = self.overrides if overrides is None else overrides
        tree = self._edited(text, overrides)
        if len(tree.blocks) == 1 and not tree.blocks[0].rules and "operator" not in overrides:
            # Lines vote alone, so those in a block comment may have outvoted the rules.
            block = tree.blocks[0]
            bare = apply_edits(text, [Edit(c.start, c.end, "") for c in block.comments])
            operator = Tally().with_lines("", bare).lexicon(overrides).operator
            if block.chunk.tokens and operator != tree.notation.lexicon.operator:
                retried = Tree()._edited(text, {**overrides, "operator": operator})
                return replace(retried, overrides=overrides)
        return tree

    def _edited(self, text: str, overrides: Overrides) -> "Tree":
        edit = difference(self.text, text)
        shift = len(text) - len(self.text)
        low, high = line_start(self.text, edit.start), line_end(self.text, edit.end)
        new_lines = text[low : high + shift]
        tally = self.tally.with_lines(self.text[low:high], new_lines)
        lexicon = tally.lexicon(overrides)
        _check_size(tally.count_heads(lexicon))
        if lexicon != self.notation.lexicon or not self.blocks:
            first, last, chunks = 0, len(self.blocks), list(scan(text, lexicon))
        else:
            closers = any(closer in new_lines for closer in DISTANT_CLOSERS)
            first, last, chunks = self._rescan(text, low, high, closers)

        _check_size(len(self.blocks) - (last - first) + len(chunks) - 1)
        neutral = Notation(lexicon)
        voted = [(chunk, tuple(rule_votes(chunk, neutral))) for chunk in chunks]
        removed = self.blocks[first:last]
        tally = tally.with_rules([(block.chunk, block.votes) for block in removed], voted)
        notation = tally.notation(lexicon, overrides)
        before, after = self.blocks[:first], self.blocks[last:]
        if notation != self.notation:
            removed = ()
            before = [parse_block(block.chunk, block.votes, notation) for block in before]
            after = [parse_block(block.chunk, block.votes, notation) for block in after]
        fresh = list(_blocks_of(voted, removed, notation))
        starts = list(self.starts[:first])
        offset = self.starts[first] if self.blocks else 0
        for chunk in chunks:
            starts.append(offset)
            offset += len(chunk.text)
        starts += map(shift.__add__, self.starts[last:])
        return Tree(text, overrides, notation, [*before, *fresh, *after], starts, tally)

    def _rescan(
        self, text: str, low: int, high: int, closers: bool
    ) -> tuple[int, int, list[Chunk]]:
        """Scan from before the changed lines until a cut falls where an old one did, after them."""
        # Where a block ends depends on the next head, which may span two lines.
        above = line_start(self.text, max(0, low - 2))
        first = max(0, self.index_at(above) - 1)
        if closers:
            first = next((i for i in range(first) if self.blocks[i].chunk.open_ended), first)
        shift = len(text) - len(self.text)
        chunks = []
        end = self.starts[first]
        for chunk in scan(text, self.notation.lexicon, end):
            chunks.append(chunk)
            end += len(chunk.text)
            last = self.index_at(end - shift)
            if end - shift > high and self.starts[last] == end - shift:
                return first, last, chunks
        return first, len(self.blocks), chunks

    def index_at(self, offset: int) -> int:
        """The index of the block that holds an offset."""
        return max(0, bisect_right(self.starts, offset) - 1)

    @cached_property
    def offsets(self) -> dict[Block, int]:
        return dict(zip(self.blocks, self.starts, strict=True))

    def changes_since(self, old: "Tree") -> tuple[list[Block], list[Block]]:
        """The blocks that are gone, and those that are new, each in source order."""
        # Both searches stop at the first block that differs, and run at C speed.
        limit = min(len(old.blocks), len(self.blocks))
        same = next(compress(count(), map(is_not, old.blocks, self.blocks)), limit)
        tail = next(
            compress(count(), map(is_not, reversed(old.blocks), reversed(self.blocks))), limit
        )
        tail = min(tail, limit - same)
        before, after = (tree.blocks[same : len(tree.blocks) - tail] for tree in (old, self))
        kept = set(before).intersection(after)
        return [b for b in before if b not in kept], [b for b in after if b not in kept]

    def span(self, block: Block, node: Node | Token) -> Span:
        offset = self.offsets[block]
        return Span(offset + node.start, offset + node.end)

    def definitions(self) -> Iterator[Definition]:
        """Every rule, in source order."""
        return (Definition(block, rule) for block in self.blocks for rule in block.rules)

    def definition_at(self, offset: int) -> Definition | None:
        """The written rule whose text holds or meets an offset."""
        if self.blocks:
            index = self.index_at(offset)
            block = self.blocks[index]
            if block.chunk.body and block.rules[0].start <= offset - self.starts[index]:
                end = block.rules[0].end
                if offset - self.starts[index] <= line_end(block.text, end):
                    return Definition(block, block.rules[0])
        return None


def parse(text: str, overrides: Overrides | None = None) -> Tree:
    return Tree().edited(text, overrides)


def _blocks_of(voted: Voted, old: Sequence[Block], notation: Notation) -> Iterator[Block]:
    """Parse chunks, or take their old blocks. Kept blocks never change their order."""
    known = {block.text: index for index, block in enumerate(old)}
    latest = -1
    for chunk, votes in voted:
        index = known.get(chunk.text, -1)
        if index > latest and old[index].chunk == chunk:
            latest = index
            yield old[index]
        else:
            yield parse_block(chunk, votes, notation)


def _check_size(rules: int) -> None:
    if rules > MAX_RULES:
        raise TooLarge(f"more rules than the limit of {MAX_RULES:,}")
