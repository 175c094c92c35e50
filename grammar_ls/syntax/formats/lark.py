"""Lark."""

from typing import TYPE_CHECKING

from grammar_ls.syntax.format import (
    READER_SETTINGS,
    Dialect,
    Format,
    Language,
    Matching,
    Printing,
    Tool,
)
from grammar_ls.syntax.formats.hooks import Hooks

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.lark import READER  # Most runs never need it.

    return READER


FORMAT = Format(
    "lark",
    "Lark",
    suffixes=(".lark",),
    fence_tags=("lark",),
    language=Language(
        label="Lark Grammar",
        ids=("lark",),
        filetypes=("lark",),
        line_comments=("//", "#"),
        literals=('""', "//"),
    ),
    dialect=Dialect(
        header=("%i", r"%import[ \t]+(?:[\w.]*\.\w|[\w.]+[ \t]*\()|%ignore[ \t]+[A-Z_\"/]"),
        fixed={
            **READER_SETTINGS,
            "operator": ":",
            "postfix": "operator",
            "brackets": "option",
            "comments": frozenset({"//", "#"}),
            "operators": frozenset({"()", "[]", "*", "+", "?"}),
        },
        has_declarations=True,
    ),
    matching=Matching(
        method="expected", states_tokens=True, lexer="tokens", reads_indentation=True
    ),
    tool=Tool(
        needs_lookahead=False,
        start_name="start",
        has_imports=True,
        defines_every_name=True,
        exports_rules=True,
        code_advice=(
            "Lark calls the methods of a transformer or visitor by the names of rules. Check those "
            "of these rules: a changed rule gets other children, a new one adds a node to the "
            "tree, and the method of a rule is not called where that rule was inlined. A rule that "
            "stays accepts the same input when you import it or start at it."
        ),
        defines_once=True,
        drops_strings=True,
    ),
    printing=Printing(usual_comment="//", empty_spelling=""),
)

HOOKS = Hooks(reader=_reader)
