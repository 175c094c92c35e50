"""Cuts a text into chunks, each a rule with the declarations that follow it."""

import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token
from grammar_ls.text.lines import LINE_BREAK, line_end

_WHITESPACE = lazy_regex(r"[\s\ufeff]*")
_KINDS = {kind.name: kind for kind in Kind}
_NO_TOKEN = Token(Kind.PUNCTUATION, "", -1, Gap.PARAGRAPH, 0)


class Head(NamedTuple):
    """Where a rule starts. Each is a count of tokens from its first."""

    name: int
    operator: int


class ChunkScanner(ABC):
    PIECE: re.Pattern[str]  # Any token or comment, in a group that is named for its kind.

    def __init__(self, text: str, start: int, section: str) -> None:
        self.text, self.section = text, section
        self.tokens: list[Token] = []  # Offsets count from the start of the text.
        self.index = 0
        self._start = self._position = start
        self._comments: list[Token] = []
        self._unclosed: list[int] = []  # Where a closer was missed.

    @abstractmethod
    def head(self) -> Head | None:
        """The head that starts at the next token."""

    def passed(self, token: Token) -> None:  # noqa: B027
        """Notes a token outside heads, which may change the section or how the next is read."""

    def piece_at(self, start: int) -> tuple[Kind, int]:
        """The kind and the end of the token or comment at an offset."""
        found = self.PIECE.match(self.text, start)
        assert found and found.lastgroup
        kind = _KINDS[found.lastgroup]
        return self.unclosed(start) if kind is Kind.UNCLOSED else (kind, found.end())

    def unclosed(self, start: int) -> tuple[Kind, int]:
        """It takes the rest of its line, so that the rules below are still read."""
        self._unclosed.append(start)
        return Kind.UNCLOSED, line_end(self.text, start)

    def peek(self, ahead: int = 0) -> Token:
        """Past the end, a token with no text."""
        while self.index + ahead >= len(self.tokens):
            if not self._read_token():
                return _NO_TOKEN
        return self.tokens[self.index + ahead]

    def _read_token(self) -> bool:
        text = self.text
        # The gap and column carry over comments, to the next token.
        gap, column = Gap.NONE, -1
        while True:
            after = self._position
            start = _WHITESPACE.match(text, after).end()  # type: ignore[union-attr]
            if start == len(text):
                self._position = start
                return False
            lines = LINE_BREAK.split(text[after:start]) if start > after else [""]
            own_gap = Gap(min(len(lines), Gap.PARAGRAPH) if start > after else Gap.NONE)
            if not (self.tokens or self._comments):
                own_gap = Gap.PARAGRAPH
            if own_gap >= Gap.LINE:
                column = len(lines[-1].lstrip("\ufeff").expandtabs(4))
            kind, self._position = self.piece_at(start)
            piece = text[start : self._position]
            if kind is not Kind.COMMENT:
                self.tokens.append(Token(kind, piece, start, max(gap, own_gap), column))
                return True
            own_column = column if own_gap >= Gap.LINE else -1
            self._comments.append(Token(kind, piece, start, own_gap, own_column))
            gap = max(gap, own_gap, Gap.SPACE)

    def chunks(self) -> Iterator[Chunk]:
        start, first, body, section = self._start, 0, 0, self.section
        while (token := self.peek()).text:
            head = self.head()
            if head is None:
                self.index += 1
                self.passed(token)
                continue
            cut = self._cut_before(token, start)
            if cut > start:
                yield self._chunk(start, cut, self.tokens[first : self.index], body, section)
            start, first, body, section = cut, self.index, head.operator + 1, self.section
            self._mark(head, len(self.text[cut : token.start].lstrip("\ufeff").expandtabs(4)))
        if start < len(self.text):
            yield self._chunk(start, len(self.text), self.tokens[first:], body, section)

    def _cut_before(self, token: Token, lowest: int) -> int:
        """The start of its line, unless something else is there."""
        cut = token.start
        while cut > lowest and self.text[cut - 1] in " \t\ufeff":
            cut -= 1
        return cut if cut == 0 or self.text[cut - 1] in "\r\n" else token.start

    def _mark(self, head: Head, indent: int) -> None:
        tokens, first = self.tokens, self.index
        kinds = dict.fromkeys(range(head.name), Kind.MODIFIER)
        for at, kind in (kinds | {head.name: Kind.HEAD, head.operator: Kind.OPERATOR}).items():
            tokens[first + at] = tokens[first + at]._replace(kind=kind)
        # What came before must not show, because a scan may start here.
        tokens[first] = tokens[first]._replace(gap=Gap.PARAGRAPH, column=indent)
        self.index += head.operator + 1

    def _chunk(self, start: int, end: int, tokens: list[Token], body: int, section: str) -> Chunk:
        low, high = (bisect_left(self._comments, at, key=lambda c: c.start) for at in (start, end))
        moved = (
            tuple(
                [Token(kind, text, at - start, gap, column) for kind, text, at, gap, column in some]
            )
            for some in (tokens, self._comments[low:high])
        )
        is_open = bisect_left(self._unclosed, start) < bisect_left(self._unclosed, end)
        return Chunk(self.text[start:end], next(moved), next(moved), body, is_open, section)
