"""Coco/R's character sets, tokens, productions and declarations."""

import re

from grammar_ls.escapes import HEX, BadCharacters, Escapes, decoded
from grammar_ls.ranges import ANY_CHARACTER, ranges_of
from grammar_ls.syntax.declarations import Comment, DeclaredNames, IgnoreCase, Skip
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Command,
    Difference,
    Group,
    Item,
    Literal,
    Predicate,
    Repeat,
    Rule,
    TokenRule,
    Wildcard,
    names_in,
)
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.readers.coco.scanner import SECTIONS
from grammar_ls.syntax.readers.parser import EMPTY_STRING, ChunkParser, name_from, printable
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Kind, Token

_KEYWORDS = {*SECTIONS, "COMPILER", "FROM", "TO", "NESTED", "ANY", "CONTEXT", "WEAK", "SYNC", "IF"}
_ESCAPES = Escapes(
    rf"\\[ux]{HEX}{{4}}",
    controls="0rntvfab",
    signs=r"""[\\'"]""",
    error="Coco/R has no escape `{}`.",
)
_MAX_TERMS = 100  # Each `-` nests all that stands before it.


def _value(token: Token) -> str:
    try:
        value = decoded(token.text[1:-1], _ESCAPES)
    except BadCharacters as error:
        raise Broken(str(error), token) from None
    if token.text[0] == "'" and len(value) != 1:
        raise Broken("Single quotes hold one character. A string has double quotes.", token)
    return value


class CocoParser(ChunkParser):
    TERMINATOR = "."

    def __init__(self, chunk: Chunk) -> None:
        super().__init__(chunk)
        self._section = chunk.section
        self._context: Item | None = None

    def rule(self) -> Rule:
        head = self.head
        if head.text in _KEYWORDS or head.text[0].isdigit():
            self.fault_in_head(f"Coco/R takes no rule named `{head.text}`.")
        elif self._section not in ("CHARACTERS", "TOKENS", "PRAGMAS", "PRODUCTIONS"):
            self.fault_in_head(
                "A rule belongs below `CHARACTERS`, `TOKENS`, `PRAGMAS` or `PRODUCTIONS`."
            )
        self.set_aside_attributes()
        self._limit_to_section()
        self.limit_to_terminator()
        alternatives = self.body()
        self.terminator()
        token = None
        if self._section in ("CHARACTERS", "TOKENS", "PRAGMAS"):
            skip = ((Command("skip"),),) * len(alternatives) if self._section == "PRAGMAS" else ()
            # A keyword wins over a token such as `ident`, wherever it stands.
            is_text = [[type(item) for item in body.items] for body in alternatives] == [[Literal]]
            is_set = self._section == "CHARACTERS"
            token = TokenRule(is_set, int(is_text), commands=skip, context=self._context)
        return self.finished(alternatives, token)

    def _limit_to_section(self, *stops: str) -> None:
        later = range(self.position, len(self.tokens))
        ends = (i for i in later if self.tokens[i].text in (*SECTIONS, *stops))
        self.limit = next(ends, len(self.tokens))

    def element(self) -> Item | None:
        first, in_production = self.next, self._section == "PRODUCTIONS"
        if self._section in ("CHARACTERS", "IGNORE"):
            return self._set()
        if first.text == "(":
            return self.group()
        if first.text in ("[", "{"):
            group, high = self.group(), 1 if first.text == "[" else None
            return Repeat(group, 0, high, start=group.start, end=group.end)
        if first.kind is Kind.STRING:
            if not (value := _value(self.advance())):
                raise Broken(EMPTY_STRING, first)
            return Literal(printable(value), first.text, start=first.start, end=first.end)
        if first.kind is Kind.WORD and first.text not in _KEYWORDS:
            return name_from(self.advance())
        if in_production and self.take("ANY"):
            return Wildcard(first.text, start=first.start, end=first.end)
        if in_production and self.take("IF"):
            self.expect_kind(Kind.CODE, "a condition in parentheses")
            self.code.append(Predicate(start=first.start, end=self.last.end))
        elif in_production and (first.kind is Kind.CODE or first.text in ("WEAK", "SYNC")):
            self.set_aside(self.advance().start)
        elif not in_production and self.peek(1).text == "(" and self.take("CONTEXT"):
            self._context = self.group()
            self.mentions += names_in(self._context.alternatives)
            self.set_aside(first.start)
        else:
            raise self.unexpected("a name, a string or a bracket")
        return None

    def _set(self) -> Item:
        """`letter + "_" - 'x'..'z'`, which is read from left to right."""
        start, members, removals = self.next.start, [self._member()], 0
        while self.take("+", "-"):
            if self.last.text == "+":
                members.append(self._member())
                continue
            if (removals := removals + 1) > _MAX_TERMS:
                raise Broken(f"A set has more than the limit of {_MAX_TERMS} `-` signs.", self.last)
            operands = _union(members), self._member()
            names = tuple(names_in([Alternative(operands)]))
            members = [
                Difference(self.since(start), names, operands, start=start, end=self.last.end)
            ]
        if self.next.text:
            raise self.unexpected("`+`, `-` or `.`")
        return _union(members)

    def _member(self) -> Item:
        first = self.next
        if self.take("ANY"):
            return Chars(ANY_CHARACTER, first.text, start=first.start, end=first.end)
        if first.kind is Kind.WORD and first.text != "CHR":
            return name_from(self.advance())
        value = self._characters("a name, a string or `ANY`")
        if len(value) == 1 and self.take(".."):
            return self.range_since(first.start, value, self._characters("a character"))
        return Chars(
            ranges_of(value), self.since(first.start), start=first.start, end=self.last.end
        )

    def _characters(self, wanted: str) -> str:
        """The versions for Pascal and Modula-2 write a tab as `CHR(9)`."""
        if not self.take("CHR"):
            return _value(self.expect_kind(Kind.STRING, wanted))
        self.expect("(")
        if not re.fullmatch(r"[0-9]{1,5}", self.next.text):
            raise self.unexpected("the number of a character")
        code = int(self.advance().text)
        self.expect(")")
        return chr(code)

    def starts_declaration(self) -> bool:
        return self.next.text in SECTIONS

    def declaration(self) -> None:
        first, in_tokens = self.advance(), self._section in ("TOKENS", "PRAGMAS")
        if first.text in SECTIONS and (self._section or first.text != "END"):
            self._section = first.text
            self._start_section(first)
        elif not self._section:
            if first.text == "COMPILER":
                self.starts.append(name_from(self.expect_kind(Kind.WORD, "the grammar's name")))
        elif in_tokens and first.kind is Kind.WORD:
            name = name_from(first)
            self.declarations.append(DeclaredNames((name,), start=name.start, end=name.end))
            self.mentions.append(name)
        elif not (in_tokens and first.kind in (Kind.STRING, Kind.CODE)):
            self.position -= first.kind is not Kind.WORD
            raise self.unexpected("`=`" if first.kind is Kind.WORD else "a rule")

    def _start_section(self, keyword: Token) -> None:
        start = keyword.start
        if keyword.text == "IGNORECASE":
            self.declarations.append(IgnoreCase(start=start, end=keyword.end))
        elif keyword.text == "IGNORE":
            self._limit_to_section()
            members = self._set()
            body = Alternative((members,), start=members.start, end=members.end)
            self.declarations.append(Skip((body,), start=start, end=self.last.end))
            self.mentions += names_in([body])
        elif keyword.text == "COMMENTS":
            opener, closer = self._delimiter("FROM", "TO"), self._delimiter("TO", "NESTED")
            nests = self.take("NESTED")
            self.declarations.append(Comment(opener, closer, nests, start=start, end=self.last.end))
        elif keyword.text == "END":
            self.mentions.append(name_from(self.expect_kind(Kind.WORD, "the grammar's name")))
            self.expect(".")

    def _delimiter(self, before: str, after: str) -> Alternative:
        self.expect(before)
        self._limit_to_section(after)
        found = self.alternative()
        self.limit = len(self.tokens)
        if not found.items:
            raise self.unexpected("a string")
        self.mentions += names_in([found])
        return found


def _union(members: list[Item]) -> Item:
    if len(members) == 1:
        return members[0]
    bodies = tuple(Alternative((item,), start=item.start, end=item.end) for item in members)
    return Group(bodies, start=members[0].start, end=members[-1].end)
