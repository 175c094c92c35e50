"""Formats that look enough like BNF to be misread as it, and so are declined."""

import re
from typing import NamedTuple

from grammar_ls.syntax.scan.masking import masked

_SEARCHED = 5000  # Characters, from the top.


class _Format(NamedTuple):
    name: str
    suffixes: tuple[str, ...]
    mark: str = ""  # Text that `signature` cannot match without. It is faster to look for.
    signature: str = ""  # A regex for a line that no other format has.


_FORMATS = (
    _Format("JavaCC", (".jj", ".jjt"), "PARSER_BEGIN", r"PARSER_BEGIN\s*\("),
    _Format("pest", (".pest",), " ~ ", r"\w+ *= *[_@$!]\{.* ~ "),
    _Format("nearley", (".ne",), "@", r'@builtin "|@\{%|@lexer \w'),
    _Format("pegen", (".gram",), "@subheader", r"@subheader "),
    _Format("parol", (".par",), "%title", r'%title "'),
    _Format("lelwel", (".llw",)),
    _Format("Menhir", (".mly",), "%start", r"%start *<[^<>]+> *\w"),
)


def unsupported_format(suffix: str, text: str) -> str | None:
    top = text[:_SEARCHED]
    for name, suffixes, mark, signature in _FORMATS:
        if suffix in suffixes:
            return name
        if mark and mark in top and re.search(f"(?m)^(?:{signature})", masked(text, end=len(top))):
            return name
    return None
