"""Reads yacc's `%left`, `%token` and their kin from tokens, so never from a comment or code."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from grammar_ls.syntax import nodes
from grammar_ls.syntax.characters import unescape, unescape_c
from grammar_ls.syntax.declarations import (
    Declaration,
    DeclaredToken,
    DefaultPrecedence,
    Expect,
    Option,
    Precedence,
)
from grammar_ls.syntax.format import Dialect
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token

ASSOCIATIVITIES: dict[str, Literal["left", "right", "none"] | None] = {
    "left": "left",
    "right": "right",
    "nonassoc": "none",
    "precedence": None,
}
_MAX_DIGITS = 9


class Statement(NamedTuple):
    keyword: str  # Without its `%`. Bison takes `expect_rr` for `expect-rr`.
    arguments: list[Token]
    start: int
    end: int

    @property
    def symbols(self) -> Iterator[Token]:
        """The names, numbers and strings, without a type such as `<std::vector<int>>`."""
        depth = 0
        for token in self.arguments:
            depth = max(0, depth + (token.text == "<") - (token.text == ">"))
            # `_("a")` is an alias that gets translated.
            if token.kind in (Kind.WORD, Kind.STRING) and not depth and token.text != "_":
                yield token

    @property
    def names(self) -> Iterator[Token]:
        return (t for t in self.symbols if t.kind is Kind.WORD and not t.text[0].isdigit())


def statements(tokens: Sequence[Token], dialect: Dialect) -> Iterator[Statement]:
    """One runs up to the next keyword or a `;`.

    Among prose, a line that is not indented ends it too, and only a line that starts with a keyword
    has any: "We dropped %left last year" declares nothing.
    """
    is_declaring = dialect.is_exact
    for index, sign in enumerate(tokens):
        if sign.gap >= Gap.LINE and not dialect.is_exact:
            is_declaring = _is_keyword(tokens, index)
        if not (is_declaring and _is_keyword(tokens, index)):
            continue
        end = index + 2
        while end < len(tokens) and not _ends_statement(tokens, end, dialect):
            end += 1
        keyword, arguments = tokens[index + 1].text.replace("_", "-"), list(tokens[index + 2 : end])
        yield Statement(keyword, arguments, sign.start, tokens[end - 1].end)


def _is_keyword(tokens: Sequence[Token], index: int) -> bool:
    if tokens[index].text != "%" or index + 1 == len(tokens):
        return False
    return tokens[index + 1].kind is Kind.WORD and tokens[index + 1].gap == Gap.NONE


def _ends_statement(tokens: Sequence[Token], index: int, dialect: Dialect) -> bool:
    token = tokens[index]
    is_remainder = dialect.is_informal and not _is_keyword(tokens, index)  # `%left * / %`
    if token.text == ";" or (token.text == "%" and not is_remainder):
        return True
    return token.column == 0 and not dialect.is_exact


def _bare_signs(arguments: Sequence[Token]) -> Iterator[nodes.Literal]:
    """Those of `%left + <=`, in a line that quotes none. A comma may follow each."""
    runs: list[list[Token]] = []
    for token in arguments if all(token.kind is not Kind.STRING for token in arguments) else ():
        if runs and token.gap == Gap.NONE:
            runs[-1].append(token)
        else:
            runs.append([token])
    for run in runs:
        if all(token.kind is not Kind.WORD for token in run):
            text = "".join(token.text for token in run).removesuffix(",") or ","
            yield nodes.Literal(text, text, start=run[0].start, end=run[0].start + len(text))


def parser_declarations(statement: Statement, dialect: Dialect) -> Iterator[Declaration]:
    """What a statement says of how conflicts are resolved and counted."""
    keyword, arguments, start, end = statement
    match keyword, arguments:
        case _ if keyword in ASSOCIATIVITIES:
            listed = (token for token in statement.symbols if not token.text[0].isdigit())
            symbols = tuple(read_symbol(token, dialect) for token in listed)
            symbols += tuple(_bare_signs(arguments)) if dialect.is_informal else ()
            yield Precedence(ASSOCIATIVITIES[keyword], symbols, start=start, end=end)
        case "default-prec" | "no-default-prec", _:
            yield DefaultPrecedence(keyword == "default-prec", start=start, end=end)
        case "expect" | "expect-rr", [count, *_] if count.text.isdecimal():
            if len(count.text) <= _MAX_DIGITS:
                yield Expect(int(count.text), keyword == "expect", start=start, end=count.end)
        case "define", [name, value, *_]:
            yield Option(name.text, value.text.strip('"{ }'), start=start, end=end)


def token_declarations(statement: Statement) -> Iterator[DeclaredToken]:
    """As in `%token LE 300 "<="`. An alias such as "number" describes its token, and no more."""
    if statement.keyword in ASSOCIATIVITIES:
        yield from (_token(name, []) for name in statement.names)
    elif statement.keyword == "token":
        symbols = list(statement.symbols)
        for index, name in enumerate(symbols):
            if name.kind is Kind.WORD and not name.text[0].isdigit():
                yield _token(name, [token.text for token in symbols[index + 1 : index + 3]])


def _token(name: Token, following: list[str]) -> DeclaredToken:
    number = following.pop(0) if following and following[0][0].isdigit() else None
    alias = unescape_c(following[0][1:-1]) if following and following[0][0] == '"' else None
    sign = re.escape(alias) if alias and not re.search(r"[A-Za-z]", alias) else None
    regex = "" if number == "0" else sign
    return DeclaredToken(name.text, regex, alias or None, start=name.start, end=name.end)


def read_symbol(token: Token, dialect: Dialect) -> Name | nodes.Literal:
    """The word or the string by which a declaration names a terminal."""
    text, start, end = token.text, token.start, token.end
    if token.kind is not Kind.STRING:
        return Name(text, text, start=start, end=end)
    value = unescape_c(text[1:-1]) if dialect.is_exact else unescape(text[1:-1])
    is_character = dialect.has_character_literals and text[0] == "'"
    return nodes.Literal(value, text, is_character=is_character, start=start, end=end)
