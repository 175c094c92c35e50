"""The errors for a name, string, comment or code block that never ends."""

import re
from collections.abc import Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Problem
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token
from grammar_ls.text.edits import Span

# What lies between two strings, and is read as one when a quote before it is missing.
_ENDS_BETWEEN = lazy_regex(r"(\S+?),?\s(?:.*[\s(\[{|,])?")
_STARTS_BETWEEN = lazy_regex(r"[*+?)\]}]*[,;]?(?:\s|$)")
# In `"b } ;` the string plainly ends before the brace. In `"two words` it could end anywhere.
_ENDS_BEFORE_GRAMMAR = lazy_regex(r".\S+?(?=(?<=\w)[,;]$|,? +[^\w\s])")


def closed(token: Token) -> Token | None:
    """The name or string that a token of kind UNCLOSED is meant to be, if that is plain."""
    text = token.text
    if token.kind is not Kind.UNCLOSED:
        return None
    if re.match(r"<\w", text):
        return token._replace(kind=Kind.ANGLE, text=text + ">")
    if re.fullmatch(r"""(["'])(?:(?!\1)\S)+""", text):
        return token._replace(kind=Kind.STRING, text=text + text[0])
    if re.fullmatch(r"""[^\s"']+["']""", text):
        return token._replace(kind=Kind.STRING, text=text[-1] + text)
    return None


def unclosed(token: Token) -> Problem:
    """The error for a token of kind UNCLOSED."""
    text = token.text
    if meant := closed(token):
        if meant.kind is Kind.ANGLE:
            message = "This name is never closed: expected `>`."
        elif meant.text.startswith(text):
            message = f"This string is never closed: expected `{text[0]}` after `{text[1:]}`."
        else:
            message = f"This string is never opened: expected `{text[-1]}` before it."
        return Problem(message, meant.text, start=token.start, end=token.end)
    opener = next((opener for opener in BLOCK_COMMENTS if text.startswith(opener)), None)
    if opener:
        message = f"This comment is never closed: expected `{BLOCK_COMMENTS[opener]}`."
    elif text.startswith(("{", "%{", "<<")):
        message = "This code block is never closed."
    else:
        message = f"This string is never closed: expected `{text[0]}` before the end of the line."
    return Problem(message, start=token.start, end=token.end)


def half_quoted(body: Sequence[Token]) -> Span | None:
    """The first string that lacks a quote, if it is plain where that belongs."""
    for last, token in enumerate(body):
        if token.kind is not Kind.UNCLOSED or (quote := token.text[0]) not in "\"'":
            continue
        first = next((i for i in range(last, 0, -1) if body[i].gap >= Gap.LINE), 0)
        # The quote that is left over is the last of its line, wherever one is missing.
        for index in range(first, last + 1):
            if body[index].text[0] == quote and (span := _missing_quote(body, index)):
                return span
        if found := _ENDS_BEFORE_GRAMMAR.match(token.text):
            return Span(token.start, token.start + found.end())
    return None


def _missing_quote(body: Sequence[Token], index: int) -> Span | None:
    token = body[index]
    inside = token.text[1:-1] if token.kind is Kind.STRING else token.text[1:]
    if index and not token.gap and _STARTS_BETWEEN.match(inside):
        start = index - 1
        while start and not body[start].gap and body[start - 1].kind is not Kind.STRING:
            start -= 1
        if body[index - 1].kind is not Kind.STRING and inside != " ":
            return Span(body[start].start, token.start + 1)
    glued = token.kind is Kind.STRING and not body[index + 1].gap
    if glued and (found := _ENDS_BETWEEN.fullmatch(inside)):
        return Span(token.start, token.start + 1 + len(found[1]))
    return None
