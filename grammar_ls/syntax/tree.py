"""The lossless, error-tolerant tree of a file: a list of blocks whose texts join to the file."""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, compress, count
from operator import attrgetter, is_not
from typing import NamedTuple, TypeVar

from grammar_ls.lazy import cached_property
from grammar_ls.syntax.declarations import Declaration
from grammar_ls.syntax.detect.rule_votes import rule_votes
from grammar_ls.syntax.detect.tally import Overrides, Tally, Voted
from grammar_ls.syntax.format import Format
from grammar_ls.syntax.formats import format_by_header, hooks_of
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.nodes import Call, Node, Problem, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.blocks import Block, parse_block
from grammar_ls.syntax.scan.chunks import Chunk, scan
from grammar_ls.syntax.scan.masking import Masked
from grammar_ls.syntax.scan.scanner import DISTANT_CLOSERS
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.text.edits import Span, difference
from grammar_ls.text.files import MAX_BYTES
from grammar_ls.text.lines import Lines, line_end, line_start
from grammar_ls.text.places import FileId

MAX_RULES = 100_000

D = TypeVar("D", bound=Declaration)


class TooLarge(Exception):
    """The text is past a limit."""


class Definition(NamedTuple):
    block: Block
    rule: Rule


class Source(NamedTuple):
    """An imported file."""

    file: FileId | None  # None for one that the format's tool brings.
    name: str
    lines: Lines
    tree: "Tree"


class Link(NamedTuple):
    """Where a linked block comes from."""

    written: Block  # The block that has its text.
    source: Source | None = None  # The file of that one, if it is imported.
    statement: tuple[Block, Node] | None = None  # The import that leads there.
    is_merged: bool = False  # It came with its whole file, and so is a rule of the grammar.


@dataclass(frozen=True)
class Linked:
    """The blocks that a file has without writing them out."""

    blocks: Mapping[Block, Link] = field(default_factory=dict)
    bad_imports: Sequence[tuple[Block, Problem]] = ()
    bad_calls: Sequence[tuple[Block, Problem]] = ()
    # The blocks by what they are made from. The next version keeps them, and so their analysis.
    made: Mapping[Hashable, Block] = field(default_factory=dict)
    calls: Mapping[Block, Sequence[Call]] = field(default_factory=dict)  # Kept likewise.

    @property
    def has_imports(self) -> bool:
        """Of files, even if none was found."""
        sources = (link.source for link in self.blocks.values())
        return bool(self.bad_imports) or any(source and source.file for source in sources)

    def has_sources_of(self, other: "Linked") -> bool:
        return (self.blocks, self.bad_imports) == (other.blocks, other.bad_imports)


@dataclass(frozen=True, eq=False)
class Tree:
    text: str = ""
    overrides: Overrides = field(default_factory=dict)
    notation: Notation = field(default_factory=Notation)
    blocks: Sequence[Block] = ()
    starts: Sequence[int] = ()  # The offset of each block.
    tally: Tally = field(default_factory=Tally)
    masked: Masked = field(default_factory=Masked)  # Kept only where something is guessed.
    linked: Linked = field(default_factory=Linked)  # `project/linking.py` fills it in.

    def edited(self, text: str, overrides: Overrides | None = None) -> "Tree":
        """The tree of a new text, not linked. It shares the blocks that are left unchanged."""
        overrides = self.overrides if overrides is None else overrides
        named: Format | None = overrides.get("format")
        masked = Masked() if named and hooks_of(named).reader else self.masked.edited(text)
        format = named or format_by_header(masked.text)
        tree = self._read_exactly(text, overrides, format) if format else None
        # Informal files borrow a header too. They show by what that format would refuse.
        if tree is None or (not named and any(block.problems for block in tree.blocks)):
            tree = (self if self.notation.is_guessed else Tree())._guessed(masked, overrides)
        return replace(tree, masked=masked)

    def _read_exactly(self, text: str, overrides: Overrides, format: Format) -> "Tree | None":
        """None unless the format has a reader of its own."""
        if not (load_reader := hooks_of(format).reader):
            return None
        reader = load_reader()
        notation = replace(Notation.fixed_by(format), restates=overrides.get("restates", False))
        old = self if self.notation == notation else Tree()
        edit = difference(old.text, text)
        if old.blocks:
            # Any quote can change where a block of code ends, and so counts as a closer.
            first, last, chunks = old._rescan(text, edit.start, edit.end, True, reader.scan)
        else:
            first, last, chunks = 0, 0, list(reader.scan(text))
        _check_size(len(old.blocks) - (last - first) + len(chunks) - 1)
        voted = [(chunk, ()) for chunk in chunks]
        fresh = _blocks_of(voted, old.blocks[first:last], lambda chunk, _: reader.parse(chunk))
        blocks = [*old.blocks[:first], *fresh, *old.blocks[last:]]
        return Tree(text, overrides, notation, blocks, old._starts(text, first, last, chunks))

    def _guessed(self, masked: Masked, overrides: Overrides) -> "Tree":
        text = masked.source
        edit = difference(self.text, text)
        shift = len(text) - len(self.text)
        low, high = line_start(self.text, edit.start), line_end(self.text, edit.end)
        new_lines = text[low : high + shift]
        tally = self.tally.with_text(masked, overrides)
        lexicon = tally.lexicon(overrides)
        _check_size(tally.count_heads(lexicon))
        if lexicon != self.notation.lexicon or not self.blocks:
            first, last, chunks = 0, len(self.blocks), list(scan(text, lexicon))
        else:
            # Any quote or brace can change where a block of code ends.
            closers = bool(lexicon.dialect.code_in_braces) or any(
                closer in new_lines for closer in DISTANT_CLOSERS
            )
            first, last, chunks = self._rescan(
                text, low, high, closers, lambda text, start, _: scan(text, lexicon, start)
            )

        _check_size(len(self.blocks) - (last - first) + len(chunks) - 1)
        neutral = Notation(lexicon)
        voted = [(chunk, tuple(rule_votes(chunk, neutral))) for chunk in chunks]
        removed = self.blocks[first:last]
        tally = tally.with_rules([(block.chunk, block.votes) for block in removed], voted)
        notation = tally.notation(lexicon, overrides)
        before, after = self.blocks[:first], self.blocks[last:]
        parsed = partial(parse_block, notation=notation, hooks=hooks_of(lexicon.format))
        if notation != self.notation:
            removed = ()
            before = [parsed(block.chunk, block.votes) for block in before]
            after = [parsed(block.chunk, block.votes) for block in after]
        fresh = _blocks_of(voted, removed, parsed)
        starts = self._starts(text, first, last, chunks)
        return Tree(text, overrides, notation, [*before, *fresh, *after], starts, tally)

    def _starts(self, text: str, first: int, last: int, chunks: Sequence[Chunk]) -> list[int]:
        """The offsets in a new text, where `chunks` take the place of some blocks."""
        starts = list(self.starts[:first])
        offset = self.starts[first] if self.blocks else 0
        for chunk in chunks:
            starts.append(offset)
            offset += len(chunk.text)
        starts += map((len(text) - len(self.text)).__add__, self.starts[last:])
        return starts

    def _rescan(
        self,
        text: str,
        low: int,
        high: int,
        closers: bool,
        scan_from: Callable[[str, int, str], Iterator[Chunk]],
    ) -> tuple[int, int, list[Chunk]]:
        """Scan from before the changed lines until a cut falls where an old one did, after them."""
        # Where a block ends depends on the next head, which may span two lines.
        above = line_start(self.text, max(0, low - 2))
        first = max(0, self.index_at(above) - 1)
        if closers:
            first = next((i for i in range(first) if self.blocks[i].chunk.open_ended), first)
        shift = len(text) - len(self.text)
        chunks: list[Chunk] = []
        end = self.starts[first]
        for chunk in scan_from(text, end, self.blocks[first].chunk.section):
            last = self.index_at(end - shift)
            is_old_cut = end - shift > high and self.starts[last] == end - shift
            if is_old_cut and self.blocks[last].chunk.section == chunk.section:
                return first, last, chunks
            chunks.append(chunk)
            end += len(chunk.text)
        return first, len(self.blocks), chunks

    def index_at(self, offset: int) -> int:
        """The index of the block that holds an offset."""
        return max(0, bisect_right(self.starts, offset) - 1)

    @cached_property
    def offsets(self) -> dict[Block, int]:
        """Linked blocks come after the text, which puts them in order. `span` has their place."""
        offsets = dict(zip(self.blocks, self.starts, strict=True))
        offsets.update(zip(self.linked.blocks, count(len(self.text) + 1)))
        return offsets

    @cached_property
    def declarations(self) -> list[Declaration]:
        """The file's own, in order. Informal BNF has them only above its rules."""
        blocks = self.blocks if self.notation.dialect.has_declarations else self.blocks[:1]
        return list(chain.from_iterable(map(attrgetter("declarations"), blocks)))

    def declared(self, kind: type[D]) -> list[D]:
        return [each for each in self.declarations if isinstance(each, kind)]

    @cached_property
    def hooks(self) -> Hooks:
        return hooks_of(self.notation.format)

    def source_of(self, block: Block) -> Source | None:
        """The file that a block is imported from."""
        found = self.linked.blocks.get(block)
        return found.source if found else None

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

    def span(self, block: Block, node: Node | Token | Span) -> Span:
        """What is imported lies at its import, and the instance of a template at the template."""
        if (linked := self.linked.blocks) and (found := linked.get(block)):
            block, node = found.statement or (found.written, node)
        offset = self.offsets[block]
        return Span(offset + node.start, offset + node.end)

    def definitions(self) -> Iterator[Definition]:
        """Every rule, in source order, and then the linked ones."""
        blocks = chain(self.blocks, self.linked.blocks)
        return (Definition(block, rule) for block in blocks for rule in block.rules)

    def own_definitions(self) -> Iterator[Definition]:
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


def _blocks_of(
    voted: Voted, old: Sequence[Block], parsed: Callable[[Chunk, tuple[object, ...]], Block]
) -> Iterator[Block]:
    """Parse chunks, or take their old blocks. Kept blocks never change their order."""
    known = {block.text: index for index, block in enumerate(old)}
    latest = -1
    for chunk, votes in voted:
        index = known.get(chunk.text, -1)
        if index > latest and old[index].chunk == chunk:
            latest = index
            yield old[index]
        else:
            yield parsed(chunk, votes)


def check_length(text: str) -> None:
    if len(text) > MAX_BYTES:
        raise TooLarge(f"larger than the limit of {MAX_BYTES // 1_000_000} MB")


def _check_size(rules: int) -> None:
    if rules > MAX_RULES:
        raise TooLarge(f"more rules than the limit of {MAX_RULES:,}")
