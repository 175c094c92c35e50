"""LBNF's pragmas: entry points, macros, tokens and comments."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from grammar_ls.syntax.declarations import Comment, Declaration
from grammar_ls.syntax.formats.lbnf import macros
from grammar_ls.syntax.formats.lbnf.tokens import token_rule
from grammar_ls.syntax.nodes import Alternative, Item, Literal, Name, Node, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.doubts import Doubt
from grammar_ls.syntax.parse.pragmas import Pragmas
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token

KEYWORDS = frozenset(
    {"coercions", "comment", "define", "delimiters", "entrypoints", "layout", "position"}
    | {"separator", "terminator", "token"}
)

_MAX_LEVELS = 100
_NOT_APPLIED = {
    "layout": "Layout is not applied, so an input must spell out its braces and semicolons.",
    "delimiters": "`delimiters` is not expanded, so this list has no rules.",
}


def pragmas(chunk: Chunk, start: int, notation: Notation) -> Pragmas:
    starts: list[Name] = []
    rules: list[Rule] = []
    comments: list[Declaration] = []
    doubts: list[Doubt] = []
    for keyword, *rest in _statements(chunk.tokens[start:]):
        span = Node(start=keyword.start, end=(rest or [keyword])[-1].end)
        items = list(_items(chunk, rest, notation))
        match keyword.text, items:
            case "entrypoints", _:
                starts += (item for item in items if isinstance(item, Name))
            case "coercions", [Name() as category, Name(name=levels)] if levels.isdecimal():
                if len(levels) < 9 and int(levels) < _MAX_LEVELS:
                    rules += _implied(macros.coercions(category, int(levels)), span)
                else:
                    message = f"`coercions` is expanded only for fewer than {_MAX_LEVELS} levels."
                    doubts.append(Doubt(message, start=span.start, end=keyword.end))
            case "separator" | "terminator", [*flags, Name() as category, Literal() as mark]:
                rules += _implied(
                    macros.list_rules(category, mark, keyword.text, bool(flags)), span
                )
            case "comment", [Literal() as opener, *closers]:
                closer = closers[0] if closers else Literal("\n", "")
                comments.append(Comment(Alternative((opener,)), Alternative((closer,)), False))
            case ("token", [Name() as head, *_]) | ("position", [_, Name() as head, *_]):
                after = [token for token in rest if token.start >= head.end]
                if rule := token_rule(head, after):
                    rules.append(replace(rule, code=(span,), start=span.start, end=span.end))
                else:
                    message = f"The pattern of `{head.text}` is not understood."
                    doubts.append(Doubt(message, start=head.start, end=head.end))
            case "layout" | "delimiters", _:
                doubts.append(Doubt(_NOT_APPLIED[keyword.text], start=span.start, end=keyword.end))
    return Pragmas(tuple(starts), tuple(rules), tuple(comments), tuple(doubts))


def _statements(tokens: Iterable[Token]) -> Iterator[list[Token]]:
    """One ends at its `;`. Where that is missing, it ends before a keyword or a blank line."""
    found: list[list[Token]] = [[]]
    for token in tokens:
        is_first = token.gap >= (Gap.LINE if token.text in KEYWORDS else Gap.PARAGRAPH)
        if token.text == ";" or is_first:
            found.append([])
        if token.text != ";":
            found[-1].append(token)
    return filter(None, found)


def _items(chunk: Chunk, tokens: Sequence[Token], notation: Notation) -> Iterator[Item]:
    """The strings and categories of a statement. `[[Exp]]` is one."""
    depth = start = 0
    for token in tokens:
        start = start if depth else token.start
        depth = max(0, depth + (token.text == "[") - (token.text == "]"))
        if token.kind is Kind.STRING:
            yield atoms.read_atom(token, notation)
        elif not depth and (token.kind in (Kind.WORD, Kind.ANGLE) or token.text == "]"):
            yield atoms.name_at(chunk.text[start : token.end], start, notation)


def _implied(productions: Iterable[Sequence[Item]], span: Node) -> Iterator[Rule]:
    for head, *items in productions:
        assert isinstance(head, Name)
        body = Alternative(tuple(items), start=span.start, end=span.end)
        yield Rule(head, (body,), span, code=(span,), implied=True, start=span.start, end=span.end)
