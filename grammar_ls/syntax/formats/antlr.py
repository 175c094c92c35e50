"""ANTLR 4."""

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
from grammar_ls.syntax.formats.antlr_actions import references_in, taken_names
from grammar_ls.syntax.formats.hooks import Hooks

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.antlr import READER  # Most runs never need it.

    return READER


FORMAT = Format(
    "antlr",
    "ANTLR 4",
    suffixes=(".g4",),
    fence_tags=("antlr", "antlr4", "g4"),
    language=Language(
        label="ANTLR Grammar",
        ids=("antlr", "antlr4"),
        filetypes=("antlr4",),
        line_comments=("//",),
        block_comment=("/*", "*/"),
        literals=("''", '""', "[]"),
    ),
    dialect=Dialect(
        header=("grammar", r"(?:lexer\s+|parser\s+)?grammar\s+\w+\s*;"),
        fixed={
            **READER_SETTINGS,
            "operator": ":",
            "terminator": ";",
            "postfix": "operator",
            "comments": frozenset({"//", "/*"}),
            "operators": frozenset({"()", "*", "+", "?"}),
        },
        has_declarations=True,
    ),
    matching=Matching(tokens_nest=True, end_token="EOF", states_tokens=True, lexer="tokens"),
    tool=Tool(
        needs_lookahead=False,
        refuses_left_recursion=True,
        refuses_nullable_repetition=True,
        rewrites_left_recursion=True,
        takes_first_match=True,
        legal_name=r"[A-Za-z0-9_\xb7\xc0-\uffff]+",
        legal_name_in_words="letters, digits and `_`, but none such as `µ` or `²`",
        reserved_names=(
            *("options", "tokens", "channels", "SKIP", "MORE", "HIDDEN", "EOF"),
            *("DEFAULT_MODE", "DEFAULT_TOKEN_CHANNEL", "MIN_CHAR_VALUE", "MAX_CHAR_VALUE"),
        ),
        has_imports=True,
        defines_every_name=True,
        exports_rules=True,
        code_advice=(
            "ANTLR makes a parser method, a context class, and listener and visitor methods for "
            "each rule. Generate the parser again, and check the code that uses these rules: the "
            "context of a changed rule has other children, and the listener or visitor of a rule "
            "is not called where that rule was inlined. A rule that stays accepts the same input "
            "when you call it."
        ),
        defines_once=True,
    ),
    printing=Printing(quote="'", usual_comment="//", empty_spelling=""),
)

HOOKS = Hooks(reader=_reader, references_in_code=references_in, taken_names=taken_names)
