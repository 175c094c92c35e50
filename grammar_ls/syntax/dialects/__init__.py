"""The formats, one to a file."""

import re

from grammar_ls.syntax.dialect import BNF, Dialect
from grammar_ls.syntax.dialects import (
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
from grammar_ls.syntax.scan.masking import MASK

_FORMATS = (abnf, peg, yacc, gocc, grammar_kit, lbnf, sql, gbnf, antlr, lark, coco)
DIALECTS = {dialect.family: dialect for dialect in (BNF, *(file.DIALECT for file in _FORMATS))}


def dialect_by_header(text: str) -> Dialect | None:
    """For a file whose suffix says nothing. `text` has its comments masked."""
    if "::=" in text:  # BNF borrows such lines, but keeps its own operator.
        return None
    for dialect in DIALECTS.values():
        if dialect.header is None:
            continue
        mark, line = dialect.header
        rule = rf"(?m)^[ \t?!{MASK}]*\w+\s*{dialect.fixed['operator']}(?!=)"
        if mark in text and re.search(rf"(?m)^[ \t\ufeff{MASK}]*(?:{line})", text):
            return dialect if re.search(rule, text) else None
    return None
