"""gocc."""

from grammar_ls.syntax.dialect import Dialect

DIALECT = Dialect(
    "gocc",
    "gocc",
    signature=r"<<.*(?:\$\d|\bnil\b|\bimport\b)|^<<$|^!\w+\s*:",
    lexer="tokens",
    fixed={"quoted": True},
    usual_comment="//",
    empty_spelling="empty",
    dot_is_any=True,
    code_brackets=("<<", ">>"),
    has_declarations=True,
)
