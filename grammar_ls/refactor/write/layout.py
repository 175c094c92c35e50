"""How a definition is laid out: the text between its alternatives, and whose comments those are."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise

from grammar_ls.refactor.annotations import annotated
from grammar_ls.syntax.nodes import Alternative, Group, names_in, walk
from grammar_ls.syntax.tree import Definition, Tree
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import LINE_BREAK, line_end, line_start

_NEIGHBOURS = 25  # Blocks on each side that may show a habit which the rule itself does not.
_TRAILING_SPACE = re.compile(r"[ \t]+(?=[\r\n])")
_INDENT = re.compile(r"(?<=[\r\n])[ \t]*(?![ \t\r\n])")


@dataclass
class Notes:
    """The comments of one alternative."""

    above: list[str] = field(default_factory=list)
    inside: list[str] = field(default_factory=list)
    after: str = ""  # The rest of its line, with the space before it.
    column: int = 0  # Where that comment starts.

    @property
    def texts(self) -> list[str]:
        return [*self.above, *self.inside, *filter(None, [self.after.strip()])]


def breaks_line(text: str) -> bool:
    return "\n" in text or "\r" in text


def column_of(text: str, offset: int) -> int:
    return offset - line_start(text, offset)


class Written:
    """One definition in the file, cut into its head, its alternatives and the gaps around them."""

    def __init__(self, tree: Tree, definition: Definition, *, repeated: bool = False) -> None:
        block, rule = self.definition = definition
        self.tree, self.text = tree, tree.text
        self._repeated = repeated  # The rule has other definitions.
        offset = tree.offsets[block]
        self.index = tree.index_at(offset)
        self.head, self.operator = tree.span(block, rule.head), tree.span(block, rule.operator)
        self.spans = [tree.span(block, alternative) for alternative in annotated(definition)]
        self.start, self.end = tree.span(block, rule)
        self.comments: list[Span] = []
        for comment in (tree.span(block, token) for token in block.comments):
            if comment.start < self.end or not self.text[self.end : comment.start].strip(" \t"):
                self.comments.append(comment)
                self.end = max(self.end, comment.end)
        # Before each alternative, and after the last.
        ends = [self.operator.end, *(at for span in self.spans for at in span), self.end]
        self.gaps = [Span(*pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
        margin = self.text[max(offset, line_start(self.text, self.start)) : self.start]
        self.starts_line = not self.text[line_start(self.text, self.start) : offset].strip("\ufeff")
        self.indent = margin.strip("\ufeff") if self.starts_line and margin.isspace() else ""

    def source(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def comments_in(self, span: Span) -> list[Span]:
        low, high = (bisect_left(self.comments, (at,)) for at in span)
        return self.comments[low:high]

    def bare(self, span: Span) -> str:
        """The text of a span without its comments, and without the lines that they filled."""
        pieces, position = [], span.start
        for comment in self.comments_in(span):
            before = self.text[position : comment.start].rstrip(" \t")
            alone = not self.text[comment.end : line_end(self.text, comment.end)].strip()
            pieces.append(re.sub(r"(?:\r\n?|\n)\Z", "", before) if alone else before)
            position = comment.end
        return "".join(pieces) + self.text[position : span.end]

    def bare_gap(self, index: int) -> str:
        """An alternative with no text has no space before it, which another will need."""
        gap = self.bare(self.gaps[index])
        unspaced = index < len(self.spans) and self.spans[index].start == self.spans[index].end
        return gap + " " * (unspaced and not gap[-1:].isspace())

    @property
    def keeps_last_comment(self) -> bool:
        """Whether a comment after the last alternative is about the whole rule."""
        if len(self.spans) == 1:
            return not self._repeated
        return not breaks_line(self.source(self.gaps[-2]))

    @property
    def head_comments(self) -> list[str]:
        """The comments that belong to no one alternative."""
        spans = self.comments_in(Span(self.start, self.gaps[0].end))
        if self.keeps_last_comment:
            spans += self.comments_in(self.gaps[-1])
        return [self.source(span) for span in spans]

    def notes(self) -> Iterator[Notes]:
        """For each alternative. Comments before the first stay with the head."""
        above: list[str] = []
        for span, gap in zip(self.spans, self.gaps[1:], strict=True):
            notes = Notes(above, [self.source(comment) for comment in self.comments_in(span)])
            above = []
            last = gap is self.gaps[-1]
            for comment in [] if last and self.keeps_last_comment else self.comments_in(gap):
                before = self.text[gap.start : comment.start]
                if not notes.after and not breaks_line(before):
                    notes.after = before[len(before.rstrip(" \t")) :] + self.source(comment)
                    notes.column = column_of(self.text, comment.start)
                else:
                    (notes.inside if last else above).append(self.source(comment))
            yield notes

    def neighbours(self) -> Iterator[Definition]:
        """This definition and the ones around it, nearest first."""
        blocks = self.tree.blocks
        for distance in range(_NEIGHBOURS):
            for index in dict.fromkeys((self.index - distance, self.index + distance)):
                if 0 <= index < len(blocks) and blocks[index].chunk.body:
                    block = blocks[index]
                    if not block.problems and not block.rules[0].code:
                        yield Definition(block, block.rules[0])


@dataclass(frozen=True)
class Layout:
    """The gaps for a definition whose operator is at `column`."""

    column: int
    lead: str  # After the operator.
    bar: str  # Between alternatives.
    tail: str  # After the last.

    @classmethod
    def of(cls, written: Written) -> "Layout":
        column = column_of(written.text, written.operator.start)
        lead, tail = (_TRAILING_SPACE.sub("", written.bare_gap(i)) for i in (0, len(written.spans)))
        own = cls(column, lead, "", tail)
        model = next((d for d in written.neighbours() if len(d.rule.alternatives) > 1), None)
        if model is None:
            separator = written.tree.notation.separator
            return replace(own, bar=" / " if separator == "/" else " | ")
        if model.rule is not written.definition.rule:
            other = cls.of(Written(written.tree, model)).moved_to(column)
            return replace(
                own, lead=other.lead if breaks_line(other.lead) else own.lead, bar=other.bar
            )
        bars = [written.bare_gap(index) for index in range(1, min(len(written.spans), 9))]
        stacked = [bar for bar in bars if breaks_line(bar)]
        bar = min(stacked if 2 * len(stacked) >= len(bars) else bars, key=_oddness)
        return replace(own, bar=_TRAILING_SPACE.sub("", bar))

    def moved_to(self, column: int) -> "Layout":
        """Lines that hang under the operator move with it; a fixed indent stays."""

        def move(indent: re.Match[str]) -> str:
            hangs = "\t" not in indent[0] and 0 < self.column <= len(indent[0])
            return " " * (len(indent[0]) + column - self.column) if hangs else indent[0]

        if breaks_line(self.lead):
            return replace(self, column=column)
        return Layout(column, self.lead, _INDENT.sub(move, self.bar), _INDENT.sub(move, self.tail))

    def stacked(self, operator: str, newline: str) -> "Layout":
        """With each alternative on a line of its own."""
        if breaks_line(self.bar):
            return self
        sign = self.bar.strip()
        if breaks_line(self.lead):
            margin = LINE_BREAK.split(self.lead)[-1].partition(sign)[0]
        else:
            margin = " " * (self.column + len(operator) - 1)
        return replace(self, bar=f"{newline}{margin}{sign} ")


def _oddness(gap: str) -> tuple[int, bool]:
    return len(LINE_BREAK.findall(gap)) or 9, not gap[0].isspace()


def is_aligned(written: Written) -> bool:
    """Whether heads are padded so that the operators line up."""
    column = column_of(written.text, written.operator.start)
    for block, rule in written.neighbours():
        gap = block.text[rule.head.end : rule.operator.start]
        if len(gap) > 1 and not gap.strip(" ") and rule.operator.start == column:
            return True
    return False


def is_spread(written: Written) -> bool:
    """Whether a blank line separates this rule from the next, or from the one before."""
    blocks = written.tree.blocks
    gaps = []
    for block in blocks[max(0, written.index - 1) : min(written.index + 1, len(blocks) - 1)]:
        if block.chunk.body:
            after = block.text[block.rules[0].end :]
            lines = LINE_BREAK.split(after)[1:-1]
            gaps.append(any(not line.strip() for line in lines))
    return bool(gaps) and all(gaps)


def pads_brackets(written: Written) -> bool:
    for block, rule in written.neighbours():
        for node in walk(rule.alternatives[:20]):
            if isinstance(node, Group):
                return block.text[node.start + 1].isspace()
    return True


def brackets_uses(written: Written) -> bool:
    """Whether a rule is defined as `a`, but used as `<a>`."""
    rules = (rule for _, rule in written.neighbours())
    uses = (use for rule in islice(rules, 3) for use in names_in(rule.alternatives[:20]))
    return not written.definition.rule.head.bracketed and any(use.bracketed for use in uses)


def joint_of(written: Written) -> str:
    """What goes between two items."""
    notation = written.tree.notation
    if not notation.commas and not notation.run_together:
        return " "
    for block, rule in written.neighbours():
        sequences = (node for node in walk(rule.alternatives) if isinstance(node, Alternative))
        gaps = {block.text[a.end : b.start] for s in sequences for a, b in pairwise(s.items)}
        if notation.commas and (usual := gaps & {", ", " , ", ","}):
            return max(usual, key=len)
        if notation.run_together and gaps:
            return "" if gaps == {""} else " "
    return ", " if notation.commas else ""
