"""The formats, one to a file."""

import re

from grammar_ls.syntax.format import BNF, Format
from grammar_ls.syntax.formats import (
    abnf,
    antlr,
    coco,
    gbnf,
    gocc,
    grammar_kit,
    lark,
    lbnf,
    peg,
    sql,
    yacc,
)
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.scan.masking import MASK

_FILES = (abnf, peg, yacc, gocc, grammar_kit, lbnf, sql, gbnf, antlr, lark, coco)
FORMATS: dict[str, Format] = {"bnf": BNF} | {file.FORMAT.family: file.FORMAT for file in _FILES}
_NO_HOOKS = Hooks()
_HOOKS = {file.FORMAT.family: getattr(file, "HOOKS", _NO_HOOKS) for file in _FILES}


def hooks_of(format: Format) -> Hooks:
    return _HOOKS.get(format.family, _NO_HOOKS)


def format_by_header(text: str) -> Format | None:
    """For a file whose suffix says nothing. `text` has its comments masked."""
    if "::=" in text:  # BNF borrows such lines, but keeps its own operator.
        return None
    for format in FORMATS.values():
        dialect = format.dialect
        if dialect.header is None:
            continue
        mark, line = dialect.header
        rule = rf"(?m)^[ \t?!{MASK}]*\w+\s*{dialect.fixed['operator']}(?!=)"
        if mark in text and re.search(rf"(?m)^[ \t\ufeff{MASK}]*(?:{line})", text):
            return format if re.search(rule, text) else None
    return None
