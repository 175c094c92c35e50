"""Parses a chunk by recursive descent. A format says what its items and declarations are."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from grammar_ls.syntax.declarations import Declaration
from grammar_ls.syntax.example_comments import examples_in
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    Item,
    Name,
    Node,
    Problem,
    Rule,
    TokenRule,
    Unreadable,
)
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.parse.body import MAX_NESTING
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token

EMPTY_STRING = "A string cannot be empty. For ε, leave the alternative empty."

_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def name_from(token: Token) -> Name:
    return Name(token.text, token.text, start=token.start, end=token.end)


def printable(text: str) -> str:
    """Joins the halves of surrogate pairs. A lone one is in no input, and could not be printed."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


class ChunkParser(ABC):
    TERMINATOR = ""

    def __init__(self, chunk: Chunk) -> None:
        self.chunk, self.tokens = chunk, list(chunk.tokens)
        self.position, self.limit = chunk.body, len(self.tokens)
        self.problems: list[Problem] = []
        self.code: list[Node] = []
        self.mentions: list[Name] = []
        self.declarations: list[Declaration] = []
        self.starts: list[Name] = []
        self.depth = 0
        self._source = chunk.without_comments()

    @abstractmethod
    def rule(self) -> Rule:
        """Reads the chunk's rule, from after its operator."""

    @abstractmethod
    def element(self) -> Item | None:
        """Reads an item with its operators, or else something that adds none, such as code."""

    @abstractmethod
    def declaration(self) -> None:
        """Reads one. Raises `Broken`."""

    @abstractmethod
    def starts_declaration(self) -> bool: ...

    def block(self) -> Block:
        chunk = self.chunk
        rules = (self.rule(),) if chunk.body else ()
        self.mentions, self.limit, prose = [], len(self.tokens), None
        if self.position < self.limit:
            prose = Node(start=self.next.start, end=self.tokens[-1].end)
        while self.position < len(self.tokens):
            first, self.limit = self.position, len(self.tokens)
            try:
                self.declaration()
            except Broken as error:
                self.problems.append(error.problem)
                self.position, self.limit = max(self.position, first + 1), len(self.tokens)
                while self.next.text and not self.starts_declaration():
                    self.position += 1
        return Block(
            chunk,
            (),
            rules,
            tuple(self.problems),
            prose,
            tuple(self.starts),
            tuple(examples_in(chunk.comments)),
            (),
            tuple(self.declarations),
            tuple(self.mentions),
        )

    def peek(self, ahead: int) -> Token:
        """Past the limit, a token with no text that lies at the end of the last."""
        if self.position + ahead < self.limit:
            return self.tokens[self.position + ahead]
        return Token(Kind.PUNCTUATION, "", self.tokens[self.limit - 1].end, Gap.PARAGRAPH, 0)

    @property
    def next(self) -> Token:
        return self.peek(0)

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def advance(self) -> Token:
        token = self.next
        self.position += bool(token.text)
        return token

    def take(self, *texts: str) -> bool:
        found = self.next.text in texts
        self.position += found
        return found

    def expect(self, text: str) -> None:
        if not self.take(text):
            raise self.unexpected(f"`{text}`")

    def expect_kind(self, kind: Kind, wanted: str) -> Token:
        if self.next.kind is not kind:
            raise self.unexpected(wanted)
        return self.advance()

    def unexpected(self, wanted: str) -> Broken:
        token = self.next
        if token.kind is Kind.UNCLOSED:
            opener = token.text[: 1 + token.text.startswith(("/*", "(.", "<."))]
            return Broken(f"This `{opener}` is never closed.", token)
        if not token.text:
            return Broken(f"Expected {wanted} after this.", self.last)
        return Broken(f"Expected {wanted}, but found `{token.text.split()[0][:20]}`.", token)

    def since(self, start: int) -> str:
        return self._source[start : self.last.end]

    def set_aside(self, start: int) -> None:
        """The tokens from an offset on are kept, but say nothing about the language."""
        self.code.append(Node(start=start, end=self.last.end))

    def range_since(self, start: int, low: str, high: str) -> Chars:
        """The range that has just been read, given the values of its two strings."""
        end = self.last.end
        if len(low) != 1 or len(high) != 1 or high < low:
            raise Broken(
                "A range goes from one character up to another.", Node(start=start, end=end)
            )
        return Chars(((ord(low), ord(high)),), self.since(start), start=start, end=end)

    @contextmanager
    def nested(self, opener: Token) -> Iterator[None]:
        if self.depth == MAX_NESTING:
            raise Broken(f"Nested deeper than the limit of {MAX_NESTING} levels.", opener)
        self.depth += 1
        try:
            yield
        finally:
            self.depth -= 1

    def group(self) -> Group:
        opener = self.advance()
        closer = _CLOSERS[opener.text]
        with self.nested(opener):
            self.after_opener()
            alternatives = self.alternatives()
        if self.next.text in ("", self.TERMINATOR):
            raise Broken(f"This `{opener.text}` is never closed.", opener)
        self.expect(closer)
        return Group(alternatives, opener.text + closer, start=opener.start, end=self.last.end)

    def after_opener(self) -> None:  # noqa: B027
        """Reads what a format allows at the start of a group."""

    def alternatives(self) -> tuple[Alternative, ...]:
        found = [self.alternative()]
        while self.take("|"):
            found.append(self.alternative())
        return tuple(found)

    def alternative(self) -> Alternative:
        first, items = self.position, []
        while self.next.text not in ("", "|", self.TERMINATOR, *_CLOSERS.values()):
            if item := self.element():
                items.append(item)
        start = self.tokens[first].start if self.position > first else self.last.end
        return Alternative(tuple(items), start=start, end=self.last.end)

    def body(self) -> tuple[Alternative, ...]:
        """The alternatives up to the limit. A syntax error spoils only the one that it is in."""
        found = []
        while True:
            first = self.position
            try:
                found.append(self.alternative())
                if self.next.text not in ("", "|"):
                    del found[-1]
                    raise Broken(f"This `{self.next.text}` closes nothing.", self.next, "")
            except Broken as error:
                self.problems.append(error.problem)
                found.append(self._broken(first))
            if not self.take("|"):
                return tuple(found)

    def _broken(self, first: int) -> Alternative:
        self.position, depth = first, 0
        while self.next.text and (depth > 0 or self.next.text != "|"):
            text = self.advance().text
            depth += (text in _CLOSERS) - (text in _CLOSERS.values())
        tokens = self.tokens[first : self.position]
        start, end = tokens[0].start, tokens[-1].end
        names = tuple(name_from(token) for token in tokens if token.kind is Kind.WORD)
        item = Unreadable(self.since(start), names, start=start, end=end)
        return Alternative((item,), start=start, end=end)

    def limit_to_terminator(self) -> None:
        ends = (
            i for i in range(self.position, self.limit) if self.tokens[i].text == self.TERMINATOR
        )
        self.limit = next(ends, self.limit)

    def terminator(self) -> None:
        self.limit = len(self.tokens)
        if not self.take(self.TERMINATOR) and not self.problems:
            last, sign = self.last, self.TERMINATOR
            message = f"Expected `{sign}` after this, to end the rule."
            fix = last.text + sign if len(last.text) < 40 else None
            self.problems.append(Problem(message, fix, True, start=last.start, end=last.end))

    @property
    def head(self) -> Token:
        return next(token for token in self.tokens if token.kind is Kind.HEAD)

    def fault_in_head(self, message: str) -> None:
        """The rule is still read."""
        head = self.head
        self.problems.append(Problem(message, is_typo=True, start=head.start, end=head.end))

    def finished(
        self,
        alternatives: tuple[Alternative, ...],
        token: TokenRule | None,
        parameters: tuple[str, ...] = (),
    ) -> Rule:
        """The rule that ends at the last token read."""
        before = self.chunk.tokens[: self.chunk.body]
        return Rule(
            name_from(self.head),
            alternatives,
            Node(start=before[-1].start, end=before[-1].end),
            self.TERMINATOR if self.last.text == self.TERMINATOR else "",
            tuple(token.text for token in before if token.kind is Kind.MODIFIER),
            tuple(sorted(self.code, key=lambda node: node.start)),
            tuple(self.mentions),
            parameters=parameters,
            token=token,
            start=before[0].start,
            end=self.last.end,
        )

    def set_aside_attributes(self) -> None:
        """All that stands between the rule's name and its operator."""
        tokens, operator = self.chunk.tokens, self.chunk.body - 1
        if (first := tokens.index(self.head) + 1) < operator:
            self.code.append(Node(start=tokens[first].start, end=tokens[operator - 1].end))
