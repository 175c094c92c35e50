"""Cuts a text into chunks: a rule's head, and all that follows it up to the next head.

Scanning a chunk needs nothing from the text before it, so an edit rescans only its neighbourhood.
"""

import re
from bisect import bisect
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.notation import Lexicon
from grammar_ls.syntax.scan.heads import (
    BLOCK_COMMENT,
    LINE_COMMENT,
    NODE_TYPE,
    REMARK,
    heads_in,
    starts_rule,
)
from grammar_ls.syntax.scan.scanner import Scanner
from grammar_ls.syntax.scan.tokens import BARS, Gap, Kind, Token
from grammar_ls.syntax.scan.unclosed import half_quoted
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import LINE_BREAK

DANGLING = frozenset({"|", ",", "(", "[", "{"})

_WHITESPACE = lazy_regex(r"[\s\ufeff\u200b]*")
_EXAMPLE_TITLES = frozenset({"Example", "Examples", "EXAMPLE", "EXAMPLES", "Sample"})
_MAX_HALF_QUOTED = 4  # In one rule.
_NAME_AND_OPERATOR = lazy_regex(r"(?:[a-z]++ )?[\w.-]++ *+(::=|<-|←|[:=](?=\s))")
# Most of a classic BNF file is such tokens, which need none of the scanner's care.
PLAIN_TOKEN = r'<[A-Za-z][\w-]{0,40}+(?>(?: [\w-]{1,40}+){0,3})>|"[^"\\\s|<”^]{1,40}+"|[|ε]'
_PLAIN_RUN = lazy_regex(rf"(?>(?:(?: ++|\r?\n *+(?=\|))(?:{PLAIN_TOKEN})(?=\s|\Z))+)")
_SPACED_TOKEN = lazy_regex(rf"(\s++)({PLAIN_TOKEN})")
_PLAIN_KINDS = {"<": Kind.ANGLE, '"': Kind.STRING, "|": Kind.PUNCTUATION, "ε": Kind.WORD}
_SPACE, _LINE = Gap.SPACE, Gap.LINE
_MODIFIER = lazy_regex(rf"(?P<comment>{BLOCK_COMMENT}|{LINE_COMMENT})|\S+")
_HEAD_COMMENT = lazy_regex(rf"{BLOCK_COMMENT}|{REMARK}|{NODE_TYPE}|{LINE_COMMENT}")


class Chunk(NamedTuple):
    text: str
    tokens: tuple[Token, ...]  # Only whitespace lies outside the tokens and comments.
    comments: tuple[Token, ...]
    body: int  # The index of the first token after the operator; 0 if the chunk has no rule.
    open_ended: bool  # A closer typed anywhere later would change it.
    section: str = ""  # Where a format has sections or modes, the one that the chunk starts in.

    def without_comments(self) -> str:
        """The text with spaces in place of the comments between the tokens of the body."""
        edits = []
        for comment in self.comments:
            after = bisect(self.tokens, comment.start, key=lambda token: token.start)
            if not self.body < after < len(self.tokens):
                continue
            # The comment of `( (* empty *) | a )` stays, since it shows that the ε is meant.
            if not (self.tokens[after - 1].text in "([{" and self.tokens[after].text in "|/"):
                edits.append(Edit(comment.start, comment.end, " " * len(comment.text)))
        return apply_edits(self.text, edits) if edits else self.text


def scan(text: str, lexicon: Lexicon, start: int = 0) -> Iterator[Chunk]:
    """The chunks from `start` on, which is 0 or the start of a chunk."""
    scanner = Scanner(text, lexicon)
    while start < len(text):
        chunk = _chunk_at(scanner, start)
        yield chunk
        start += len(chunk.text)


def _chunk_at(scanner: Scanner, start: int) -> Chunk:
    """In `"a | "b"` the wrong text is quoted, so the rule is scanned again with `"a` closed."""
    strings: dict[int, int] = {}
    while True:
        chunk = _ChunkScanner(scanner, start, strings).scan()
        span = half_quoted(chunk.tokens[chunk.body :]) if chunk.body else None
        if span is None or start + span.start in strings or len(strings) == _MAX_HALF_QUOTED:
            return chunk
        strings[start + span.start] = start + span.end


class _ChunkScanner:
    def __init__(self, scanner: Scanner, start: int, half_quoted: Mapping[int, int]) -> None:
        self.half_quoted = half_quoted  # The end of each string that lacks a quote, by its start.
        self.scanner, self.text, self.start = scanner, scanner.text, start
        self.head_at = heads_in(scanner.lexicon).match
        self.tokens: list[Token] = []
        self.comments: list[Token] = []
        self.body = 0
        self.indent = 0
        self.in_example = False

    def scan(self) -> Chunk:
        self.scanner.missed_closer = False
        position = self.start
        head = self.head_at(self.text, position)
        # Any chunk but the first was cut here because a rule starts here.
        if head and (position or self._starts_rule(head, Gap.PARAGRAPH)):
            position = self._read_head(head)
        end = self._read_rest(position)
        return Chunk(
            self.text[self.start : end],
            tuple(self.tokens),
            tuple(self.comments),
            self.body,
            self.scanner.missed_closer,
        )

    def _read_head(self, head: re.Match[str]) -> int:
        text, base = self.text, self.start
        self.indent = len(head["indent"].expandtabs(4))
        before = (
            list(_MODIFIER.finditer(text, *head.span("modifiers"))) if head["modifiers"] else []
        )
        parts = [(Kind.MODIFIER, *found.span()) for found in before if not found["comment"]]
        parts += [(Kind.HEAD, *head.span("name")), (Kind.OPERATOR, *head.span("operator"))]
        for kind, start, end in parts:
            gap, column = (Gap.SPACE, -1) if self.tokens else (Gap.PARAGRAPH, self.indent)
            self.tokens.append(Token(kind, text[start:end], start - base, gap, column))
        comments = [found for found in before if found["comment"]]
        if text[head.end("name") : head.start("operator")].strip():
            comments += _HEAD_COMMENT.finditer(text, head.end("name"), head.start("operator"))
        self.comments += (Token(Kind.COMMENT, c[0], c.start() - base, _SPACE, -1) for c in comments)
        self.body = len(self.tokens)
        return head.end()

    def _read_rest(self, position: int) -> int:
        """Read tokens up to the next head, and return where its chunk starts."""
        text, base, tokens, scanner = self.text, self.start, self.tokens, self.scanner
        previous = scanner.lexicon.operator if tokens else ""
        is_free = scanner.lexicon.dialect.has_free_layout
        # The gap and column carry over comments, to the next token.
        gap, column = (Gap.NONE, -1) if tokens else (Gap.PARAGRAPH, 0)
        takes_runs = (
            self.body
            and not (self.half_quoted or scanner.lexicon.angles_group)
            and scanner.lexicon.dialect.is_informal
        )
        while True:
            if (
                takes_runs
                and not gap
                and previous not in (";", ".")
                and (run := _PLAIN_RUN.match(text, position))
            ):
                self._read_plain_run(position, position := run.end())
                previous = "|" if tokens[-1].text == "|" else ""
            start = _WHITESPACE.match(text, position).end()  # type: ignore[union-attr]
            if start == len(text):
                return start
            own_gap = Gap.PARAGRAPH if position == 0 else Gap.NONE
            if start > position:
                own_gap = max(own_gap, Gap.SPACE)
                space = text[position:start]
                if space != " " and len(lines := LINE_BREAK.split(space)) > 1:
                    own_gap = Gap.LINE if len(lines) == 2 else Gap.PARAGRAPH
                    column = len(lines[-1].expandtabs(4))
                    head = self.head_at(text, start - len(lines[-1]))
                    if head and self._starts_rule(head, max(gap, own_gap)):
                        return head.start()
            if own_gap < Gap.LINE and (
                previous == ";"
                or not tokens
                or gap == Gap.PARAGRAPH
                or (own_gap and (is_free or previous == ".") and self._may_be_head(start))
            ):
                # A second rule on the line, or one after a comment.
                head = self.head_at(text, start)
                usual = (
                    head
                    and head["operator"] == scanner.lexicon.operator
                    and not (head["odd"] or head["next_line"])
                )
                if usual and self._may_share_line() and start >= scanner.rules_start:
                    return start
            gap = max(gap, own_gap)
            if self.body and (column == 0 or is_free) and self._starts_epilogue(start):
                tokens.append(Token(Kind.CODE, text[start:], start - base, Gap.PARAGRAPH, 0))
                return len(text)
            if start in self.half_quoted:
                kind, position = Kind.UNCLOSED, self.half_quoted[start]
            else:
                kind, position = scanner.token_at(start, own_gap, previous)
            piece = text[start:position]
            if kind is Kind.COMMENT:
                self.comments.append(Token(kind, piece, start - base, own_gap, column))
                own_line = own_gap >= Gap.LINE and column <= self.indent
                gap = Gap.PARAGRAPH if own_line else max(gap, Gap.SPACE)
            else:
                piece = "|" if piece in BARS else piece
                self.in_example |= gap == Gap.PARAGRAPH and piece in _EXAMPLE_TITLES
                tokens.append(Token(kind, piece, start - base, gap, column))
                previous = piece if kind is Kind.PUNCTUATION else ""
                gap, column = Gap.NONE, -1

    def _read_plain_run(self, start: int, end: int) -> None:
        offset = start - self.start
        for space, piece in _SPACED_TOKEN.findall(self.text, start, end):
            offset += len(space)
            gap, column = (_LINE, len(space.lstrip("\r\n"))) if "\n" in space else (_SPACE, -1)
            self.tokens.append(Token(_PLAIN_KINDS[piece[0]], piece, offset, gap, column))
            offset += len(piece)

    def _starts_rule(self, head: re.Match[str], gap: Gap) -> bool:
        if head.start() < self.scanner.rules_start:
            return False
        if self.in_example and self.body:
            after = "example"
        elif not self.body:
            after = "nothing"
        elif len(self.tokens) == self.body or self.tokens[-1].text in DANGLING:
            after = "dangling"
        else:
            after = "line" if gap == Gap.LINE else "paragraph"
        deeper = bool(self.body) and len(head["indent"].expandtabs(4)) > self.indent
        if head["operator"] == "|":  # `a | b` is a typo for `a : b`, if the rule above has ended.
            has_ended = after == "paragraph" and self.tokens[-1].text == ";"
            return has_ended and not (deeper or head["modifiers"])
        return starts_rule(head, self.scanner.lexicon, deeper=deeper, after=after)

    def _may_be_head(self, start: int) -> bool:
        """A quick look, where a rule may follow another with no `;`. `a=b` is rather a label."""
        found = _NAME_AND_OPERATOR.match(self.text, start)
        return found is not None and found[1] == self.scanner.lexicon.operator

    def _may_share_line(self) -> bool:
        lexicon = self.scanner.lexicon
        # Unquoted, `for ( a ; b = c )` would look like a new rule.
        return bool(self.body or not self.tokens) and (
            lexicon.quoted or lexicon.operator not in ":="
        )

    def _starts_epilogue(self, start: int) -> bool:
        epilogue = self.scanner.lexicon.dialect.epilogue
        return bool(epilogue) and self.text.startswith(epilogue, start)
