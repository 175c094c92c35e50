"""Bison's named references: `$items` and `@[items]` in an action stand for the symbol `items`."""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.formats.hooks import Reference
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Kind, Token

_PREDEFINED = ("error", "YYEOF", "YYerror", "YYUNDEF")
# Strings and comments are matched only to pass over them. A bare name ends at a dot or a dash.
_IN_ACTION = lazy_regex(
    r"""(?s:/\*.*?\*/)|//.*|"(?:\\(?s:.)|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
    r"|(?:@|\$(?:<(?:->|[^>\n])*>+)?)(?:(?P<bare>[^\W\d]\w*)|\[(?P<bracketed>[\w.-]+)\]|\$)"
)


class _Part(NamedTuple):
    """The head of an alternative, one of its symbols, or an action."""

    token: Token
    label: str = ""  # As in `items[label]`. It hides the symbol's own name.

    @property
    def is_action(self) -> bool:
        return self.token.kind is Kind.CODE

    @property
    def symbol(self) -> str:
        """The name by which actions know it, unless that is a label."""
        return "" if self.label or self.is_action else self.token.text


def references_in(block: Block) -> Iterator[Reference]:
    for head, *parts in _alternatives(block):
        visible = set()
        for part in parts:
            visible.add(part.symbol)
            if part is parts[-1]:  # A mid-rule action cannot refer to the head.
                visible.add(head.symbol)
            for found in _IN_ACTION.finditer(part.token.text) if part.is_action else ():
                if (group := found.lastgroup) and found[group] in visible:
                    start = part.token.start + found.start(group)
                    yield Reference(found[group], start, is_bare=group == "bare")


def taken_names(block: Block, old: str) -> dict[str, str]:
    taken = dict.fromkeys(_PREDEFINED, "a predefined token")
    for parts in _alternatives(block) if old in block.text else ():
        if any(part.symbol == old for part in parts):
            role = f"a label in `{block.rules[0].head.text}`"
            taken |= {part.label: role for part in parts if part.label}
    return taken


def _alternatives(block: Block) -> Iterator[list[_Part]]:
    """Each starts with the head."""
    if not (block.rules and (body := block.chunk.body)):
        return
    head = block.chunk.tokens[body - 2]
    name, _, label = head.text.partition("[")
    tokens = (token for token in block.chunk.tokens[body:] if token.start < block.rules[0].end)
    for _, run in groupby(tokens, key=lambda token: token.text == "|"):
        parts, before = [_Part(head._replace(text=name.strip()), label.strip("] "))], ""
        for token in run:
            is_directive = before in ("%", "%prec", "%dprec", "%expect", "%expect-rr")
            before = before + token.text if before == "%" else token.text
            if token.kind is Kind.CODE and token.text[0] == "[":
                parts[-1] = parts[-1]._replace(label=token.text[1:-1].strip())
            elif token.text[0] == "{" or (
                token.kind in (Kind.WORD, Kind.STRING) and not is_directive
            ):
                parts.append(_Part(token))
        yield parts
