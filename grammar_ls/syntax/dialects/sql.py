"""The BNF of the SQL standard."""

from grammar_ls.syntax.dialect import Dialect

DIALECT = Dialect(
    "sql",
    "SQL standard BNF",
    lexer="tokens",
    ignores_case=True,
    fixed={"brackets": "option", "braces": "group"},
    repetition="ellipsis",
    classes="never",
    prose_opener="!!",
)
