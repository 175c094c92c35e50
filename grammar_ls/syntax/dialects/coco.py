"""Coco/R."""

from typing import TYPE_CHECKING

from grammar_ls.syntax.dialect import READER_SETTINGS, Dialect

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.coco import READER  # Most runs never need it.

    return READER


DIALECT = Dialect(
    "coco",
    "Coco/R",
    suffixes=(".atg",),
    header=("PRODUCTIONS", r"COMPILER +\w+"),
    fixed={
        **READER_SETTINGS,
        "operator": "=",
        "terminator": ".",
        "brackets": "option",
        "braces": "repeat",
        "comments": frozenset({"//", "/*"}),
        "operators": frozenset({"()", "[]", "{}"}),
    },
    has_character_sets=True,
    end_token="EOF",
    skipped_characters=" ",
    wildcard_yields=True,
    reader=_reader,
    states_tokens=True,
    lexer="tokens",
    defines_every_name=True,
    usual_comment="//",
    empty_spelling="",
    has_declarations=True,
)
