"""Finds the parameters of a rule, and the arguments of a call: `f(a)`, `<f(a)>` or `f<a>`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import PARAMETERS, WORD, Kind, Token, name_of
from grammar_ls.text.edits import Span

_MAX_CALL = 1000  # Characters.
_OPENING = lazy_regex(rf"(?P<angle><)?(?P<name>{WORD})(?: ?\(|<)")
_PART = lazy_regex(r""""(?>(?:\\.|[^"\\])*)"|'(?>(?:\\.|[^'\\])*)'|\[[^\]\s"']+\]|[()<>\[\]{},]""")


class CallText(NamedTuple):
    name: Span
    arguments: list[Span]
    end: int


def parameters_of(chunk: Chunk) -> tuple[str, ...]:
    """What its head lists in `( )` or `< >`. `Expr[In]` has a flag, which is none."""
    head = chunk.tokens[chunk.body - 2].text
    parts = PARAMETERS.fullmatch(head)
    if parts is None or head[-1] == "]":
        return ()
    return tuple(re.findall(WORD, head[parts.end(1) :]))


def is_template(chunk: Chunk) -> bool:
    """Only if the body uses each parameter: `e(A)` may be a label."""
    names = parameters_of(chunk)
    body = (token.text for token in chunk.tokens[chunk.body :] if token.text[0] not in "\"'{")
    return 0 < len(names) == len(set(names).intersection(re.findall(WORD, " ".join(body))))


def meta_parameters(chunk: Chunk) -> tuple[str, ...]:
    """Those of Grammar-Kit's `meta` rule: each `<<name>>` in it, in order."""
    modifiers = {token.text for token in chunk.tokens[: chunk.body - 2]}
    if "meta" not in modifiers or "external" in modifiers:
        return ()
    tokens = with_meta_parameters(chunk.tokens[chunk.body :], chunk.text)
    return tuple(dict.fromkeys(name_of(t.text) for t in tokens if t.text[:2] == "<<" != t.text))


def with_meta_parameters(body: Sequence[Token], source: str) -> list[Token]:
    """With each `<<name>>` as one token."""
    found: list[Token] = []
    for token in body:
        if (
            token.text == ">>"
            and found[1:]
            and found[-2].text == "<<"
            and found[-1].kind is Kind.WORD
        ):
            first = found[-2]
            found[-2:] = [first._replace(kind=Kind.ANGLE, text=source[first.start : token.end])]
        else:
            found.append(token)
    return found


def call_at(text: str, start: int, templates: frozenset[str]) -> CallText | None:
    opening = _OPENING.match(text, start)
    if opening is None or opening["name"] not in templates:
        return None
    arguments, after, depth = [], opening.end(), 1
    for part in _PART.finditer(text, after, after + _MAX_CALL):
        depth += (part[0] in "(<[{") - (part[0] in ")>]}")
        if not depth or (depth == 1 and part[0] == ","):
            arguments.append(Span(after, part.start()))
            after = part.end()
        if not depth:
            if opening["angle"] and not text.startswith(">", after):
                return None
            return CallText(Span(*opening.span("name")), arguments, after + bool(opening["angle"]))
    return None
