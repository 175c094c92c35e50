"""`grammar-ls: key=value` comments. They are found before parsing, because they can steer it."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import line_end

MARKER = "grammar-ls:"

_OPENER = lazy_regex(
    r"""(?<!["'])(?:#|//|;|--|%|!|/\*|\(\*|\{-|^\s*\*?)[^\S\r\n]*\Z""", re.MULTILINE
)
_CLOSER = lazy_regex(r"\s*(?:\*/|\*\)|-\}|-->)(?=\s|$)")
_PAIR = lazy_regex(r"""([^\s=]+)(?:\s*=\s*((?:"[^"]*"|<[^<>]*>|,\s+|\S)*))?""")


class Directive(NamedTuple):
    key: str
    value: str | None  # None if there is no `=`.
    span: Span


def find_directives(text: str) -> Iterator[Directive]:
    position = text.find(MARKER)
    while position >= 0:
        end = line_end(text, position)
        if _OPENER.search(text, max(0, position - 40), position) or text[position - 1] == "\r":
            closer = _CLOSER.search(text, position, end)
            for pair in _PAIR.finditer(
                text, position + len(MARKER), closer.start() if closer else end
            ):
                if pair[0] in ("--", "-", "—"):  # What follows is the reason.
                    break
                yield Directive(pair[1], pair[2], Span(*pair.span()))
        position = text.find(MARKER, end)


def list_setting(key: str, names: Iterable[str]) -> str:
    """`start=a,b` as a comment must spell it."""

    def spelled(name: str) -> str:
        if re.search(r"\*/|\*\)|-\}|-->", name):  # It could close the comment.
            return f'"{name}"'
        return f"<{name}>" if re.search(r"[\s,]", name) else name

    return f"{key}={','.join(map(spelled, names)) or 'none'}"
