"""Parsing expression grammars."""

from grammar_ls.syntax.dialect import Dialect

DIALECT = Dialect(
    "peg",
    "PEG",
    suffixes=(".peg",),
    lexer="characters",
    fixed={"quoted": True, "separator": "/", "ordered": True},
    repetition="postfix",
    classes="always",
    dot_is_any=True,
)
