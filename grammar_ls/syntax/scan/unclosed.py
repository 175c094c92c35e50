"""The errors for a name, string, comment or code block that never ends."""

import re
from collections.abc import Sequence

from grammar_ls.syntax.nodes import Problem
from grammar_ls.syntax.notation import BLOCK_COMMENTS
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token

# What lies between two strings, and is read as one when a quote before it is missing.
_ENDS_BETWEEN = re.compile(r"(\S+?),?\s(?:.*[\s(\[{|,])?")
_STARTS_BETWEEN = re.compile(r"[*+?)\]}]*[,;]?(?:\s|$)")


def unclosed(token: Token) -> Problem:
    """The error for a token of kind UNCLOSED."""
    text = token.text
    opener = next((opener for opener in BLOCK_COMMENTS if text.startswith(opener)), None)
    if opener:
        message = f"This comment is never closed: expected `{BLOCK_COMMENTS[opener]}`."
    elif text.startswith(("{", "%{", "<<")):
        message = "This code block is never closed."
    elif text[0] == "<":
        message = "This name is never closed: expected `>`."
        return Problem(message, text + ">", start=token.start, end=token.end)
    else:
        message = f"This string is never closed: expected `{text[0]}` before the end of the line."
    return Problem(message, start=token.start, end=token.end)


def first_unclosed(body: Sequence[Token]) -> Problem | None:
    """It comes before any other error of a rule: it may have swallowed or bared a bracket."""
    last = next((i for i, token in enumerate(body) if token.kind is Kind.UNCLOSED), None)
    if last is None:
        return None
    quote = body[last].text[0]
    first = next((i for i in range(last, 0, -1) if body[i].gap >= Gap.LINE), 0)
    # The quote that is left over is the last of its line, wherever one is missing.
    for index in range(first, last + 1) if quote in "\"'" else ():
        if body[index].text[0] == quote and (problem := _missing_quote(body, index)):
            return problem
    return unclosed(body[last])


def _missing_quote(body: Sequence[Token], index: int) -> Problem | None:
    token, quote = body[index], body[index].text[0]
    inside = token.text[1:-1] if token.kind is Kind.STRING else token.text[1:]
    if index and not token.gap and _STARTS_BETWEEN.match(inside):
        start = index - 1
        while start and not body[start].gap and body[start - 1].kind is not Kind.STRING:
            start -= 1
        text = "".join(before.text for before in body[start:index]) + quote
        if body[index - 1].kind is not Kind.STRING and inside != " ":
            message = f"This string is never opened: expected `{quote}` before it."
            return Problem(message, quote + text, start=body[start].start, end=token.start + 1)
    glued = token.kind is Kind.STRING and not body[index + 1].gap
    if glued and (found := _ENDS_BETWEEN.fullmatch(inside)):
        text = quote + found[1]
        message = f"This string is never closed: expected `{quote}` after `{found[1]}`."
        return Problem(message, text + quote, start=token.start, end=token.start + len(text))
    return None
