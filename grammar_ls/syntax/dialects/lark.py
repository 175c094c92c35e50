"""Lark."""

from typing import TYPE_CHECKING

from grammar_ls.syntax.dialect import READER_SETTINGS, Dialect

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.lark import READER  # Most runs never need it.

    return READER


DIALECT = Dialect(
    "lark",
    "Lark",
    suffixes=(".lark",),
    header=("%i", r"%import +[\w.]*\.\w|%import +[\w.]+ *\(|%ignore +[A-Z_\"/]"),
    fixed={
        **READER_SETTINGS,
        "operator": ":",
        "postfix": "operator",
        "brackets": "option",
        "comments": frozenset({"//", "#"}),
        "operators": frozenset({"()", "[]", "*", "+", "?"}),
    },
    matching="expected",
    needs_lookahead=False,
    start_name="start",
    reader=_reader,
    has_imports=True,
    states_tokens=True,
    lexer="tokens",
    defines_every_name=True,
    usual_comment="//",
    empty_spelling="",
    has_declarations=True,
)
