"""The BNF of the SQL standard."""

from grammar_ls.syntax.format import Dialect, Format, Matching

FORMAT = Format(
    "sql",
    "SQL standard BNF",
    dialect=Dialect(
        fixed={"brackets": "option", "braces": "group"},
        repetition="ellipsis",
        classes="never",
        prose_opener="!!",
    ),
    matching=Matching(lexer="tokens", ignores_case=True),
)
