"""ANTLR 4."""

from typing import TYPE_CHECKING

from grammar_ls.syntax.dialect import READER_SETTINGS, Dialect
from grammar_ls.syntax.dialects.antlr_actions import references_in, taken_names

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.antlr import READER  # Most runs never need it.

    return READER


DIALECT = Dialect(
    "antlr",
    "ANTLR 4",
    suffixes=(".g4",),
    header=("grammar", r"(?:lexer\s+|parser\s+)?grammar\s+\w+\s*;"),
    fixed={
        **READER_SETTINGS,
        "operator": ":",
        "terminator": ";",
        "postfix": "operator",
        "comments": frozenset({"//", "/*"}),
        "operators": frozenset({"()", "*", "+", "?"}),
    },
    tokens_nest=True,
    quote="'",
    end_token="EOF",
    needs_lookahead=False,
    refused=frozenset({"left-recursion", "nullable-repetition"}),
    rewrites_left_recursion=True,
    takes_first_match=True,
    reader=_reader,
    has_imports=True,
    states_tokens=True,
    lexer="tokens",
    defines_every_name=True,
    references_in_code=references_in,
    taken_names=taken_names,
    exports_rules=True,
    code_advice=(
        "ANTLR makes a parser method, a context class, and listener and visitor methods for each "
        "rule. Generate the parser again, and check the code that uses these rules: the context of "
        "a changed rule has other children, and the listener or visitor of a rule is not called "
        "where that rule was inlined. A rule that stays accepts the same input when you call it."
    ),
    usual_comment="//",
    empty_spelling="",
    has_declarations=True,
)
