"""Prints nodes in a notation. What was read from the file keeps the spacing that it had there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    Item,
    Literal,
    Lookahead,
    Name,
    Repeat,
    walk,
)
from grammar_ls.syntax.notation import EMPTY_SIGNS, Notation
from grammar_ls.syntax.parse.words import split_words
from grammar_ls.syntax.scan.tokens import WORD, Gap, Kind, Token

_LINE_GAP = lazy_regex(r"[ \t,]*[\r\n][\s,]*")
_SPELLED_OUT_RANGE = lazy_regex(
    r"(.+?)\s*(?=\|\s*[.…]|[.…]+\s*\|)\|?\s*(?:\.{2,4}|…)\s*\|?\s*(.+)", re.DOTALL
)
_WORDS = lazy_regex(f"{WORD}'*")


@dataclass
class Spacing:
    """The text between nodes, by their offsets in `source`. A rewritten node keeps its offsets."""

    source: str = ""
    next_item: dict[int, int] = field(default_factory=dict)  # From one's end to the next's start.
    before_item: dict[int, str] = field(default_factory=dict)
    before_alternative: dict[int, str] = field(default_factory=dict)  # Within a group.
    around: dict[tuple[type, int, int], tuple[str, str]] = field(default_factory=dict)
    empties: dict[tuple[int, int], str] = field(default_factory=dict)

    def learn(self, alternatives: Sequence[Alternative]) -> None:
        text = self.source
        for node in walk(alternatives):
            inner: Sequence[Alternative | Item] = ()
            if isinstance(node, Alternative):
                if not node.items and node.start < node.end:
                    self.empties[node.start, node.end] = text[node.start : node.end]
                for left, right in pairwise(node.items):
                    self.next_item[left.end] = right.start
                    self.before_item[right.start] = text[left.end : right.start]
            elif isinstance(node, Group) and all(a.start < a.end for a in node.alternatives):
                inner = node.alternatives
                for above, below in pairwise(inner):
                    self.before_alternative[below.start] = text[above.end : below.start]
            elif isinstance(node, Repeat | Lookahead):
                inner = [node.item]
            if inner:
                ends = text[node.start : inner[0].start], text[inner[-1].end : node.end]
                self.around[type(node), node.start, node.end] = ends


@dataclass(frozen=True)
class Printer:
    notation: Notation
    empty: str = "ε"
    joint: str = " "  # Between items: a space, a comma, or nothing where symbols run together.
    padded: bool = True  # `( a | b )`, and not `(a | b)`.
    angles: bool = False  # New uses of a rule are written `<a>`, even if its head is bare.
    spacing: Spacing = field(default_factory=Spacing)

    def alternative(self, alternative: Alternative) -> str:
        items = alternative.items
        if not items:
            return self.spacing.empties.get((alternative.start, alternative.end), self.empty)
        if len(items) == 1:
            return self._alone(items[0])
        texts = [self.item(item) for item in items]
        gaps = [self._gap(left, right) for left, right in pairwise(items)]
        if self.notation.run_together and not self._splits_back(texts, gaps):
            gaps = [gap or " " for gap in gaps]
        return texts[0] + "".join(map(str.__add__, gaps, texts[1:]))

    def item(self, item: Item) -> str:
        if isinstance(item, Group):
            pad = " " * self.padded
            opening, closing = self._around(item, item.brackets[0] + pad, pad + item.brackets[1])
            return opening + self._choices(item.alternatives) + closing
        if isinstance(item, Repeat):
            signs = (item.operator, "") if item.prefix else ("", item.operator)
            before, after = self._around(item, *signs)
            return before + self.item(item.item) + after
        if isinstance(item, Lookahead):
            return item.sign + self.item(item.item)
        if isinstance(item, Chars) and (ends := _SPELLED_OUT_RANGE.fullmatch(item.text)):
            return f"{ends[1]}..{ends[2]}"  # Its bars would split the sequence.
        if isinstance(item, Name) and self.angles and item.start < 0 and not item.bracketed:
            return f"<{item.text}>"
        return item.text

    def _alone(self, item: Item) -> str:
        if isinstance(item, Name | Literal):
            name = item.name if isinstance(item, Name) else item.text
            if name in EMPTY_SIGNS or (name == item.text and name in self.notation.empty_words):
                return f'"{name}"'  # A terminal that, alone and bare, would mean ε.
        return item.text if isinstance(item, Chars) else self.item(item)

    def _around(self, node: Group | Repeat, before: str, after: str) -> tuple[str, str]:
        return self.spacing.around.get((type(node), node.start, node.end), (before, after))

    def _choices(self, alternatives: Sequence[Alternative]) -> str:
        bar = " / " if self.notation.separator == "/" else " | "
        pieces = [self.alternative(alternatives[0])]
        for alternative in alternatives[1:]:
            pieces.append(self.spacing.before_alternative.get(alternative.start, bar))
            pieces.append(self.alternative(alternative))
        return "".join(pieces)

    def _gap(self, left: Item, right: Item) -> str:
        spacing = self.spacing
        following = spacing.next_item.get(left.end, -1)
        if following == right.start >= 0:
            return spacing.before_item[right.start]
        # A sequence that was broken over lines stays so.
        before = spacing.before_item.get(right.start, "")
        after = spacing.before_item.get(following, "") if right.start >= 0 else ""
        return next((gap for gap in (before, after) if _LINE_GAP.fullmatch(gap)), self.joint)

    def _splits_back(self, texts: Sequence[str], gaps: Sequence[str]) -> bool:
        """Whether glued symbols stay apart: `i` and `d` must not become the token `id`."""

        def symbols(text: str) -> list[str]:
            words = (Token(Kind.WORD, word, 0, Gap.NONE, -1) for word in _WORDS.findall(text))
            return [token.text for token in split_words(words, self.notation.long_heads)]

        glued = texts[0] + "".join(map(str.__add__, gaps, texts[1:]))
        return symbols(glued) == symbols(" ".join(texts))
