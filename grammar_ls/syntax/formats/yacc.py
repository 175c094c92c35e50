"""yacc and Bison."""

from dataclasses import replace

from grammar_ls.syntax.declarations import Declaration, Mentions
from grammar_ls.syntax.format import Dialect, Format, Language, Matching, Printing, Tool
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.formats.yacc_actions import references_in, taken_names
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.parse.pragmas import Pragmas
from grammar_ls.syntax.parse.yacc_declarations import (
    ASSOCIATIVITIES,
    parser_declarations,
    statements,
    token_declarations,
)
from grammar_ls.syntax.scan.chunks import Chunk

_OF_NAMES = frozenset({"token", "type", "nterm", "destructor", "printer", *ASSOCIATIVITIES})
_GAP = r"(?>(?:\s|/\*(?s:.*?)\*/|//[^\r\n]*)*)"  # White space and comments.


def _pragmas(chunk: Chunk, start: int, notation: Notation) -> Pragmas:
    starts: list[Name] = []
    declarations: list[Declaration] = []
    for statement in statements(chunk.tokens[start:], notation.dialect):
        names = tuple(name_at(name.text, name.start, notation) for name in statement.names)
        if statement.keyword == "start":
            starts += names
        elif statement.keyword in _OF_NAMES:
            declarations.append(Mentions(names))
        declarations += parser_declarations(statement, notation.dialect)
        declarations += token_declarations(statement)
    return Pragmas(tuple(starts), declarations=tuple(declarations))


_LOOKALIKE = Format(
    "yacc",
    "yacc",
    suffixes=(".y", ".yy", ".ypp", ".yacc"),
    fence_tags=("yacc", "bison"),
    language=Language(
        label="Yacc Grammar",
        ids=("yacc", "bison"),
        filetypes=("yacc", "bison"),
        line_comments=("//",),
        block_comment=("/*", "*/"),
        literals=("''", '""'),
    ),
    dialect=Dialect(
        operator=":",
        signature=r"^%%$|^%token\b|\$\$|\{ *return\b.*\}|[\w)]; *\}$",
        fixed={
            "quoted": True,
            "leading_bar": "empty",
            "empty_bodies": True,
            "run_together": False,
            "empty_words": frozenset(),  # Every name is a rule or a declared token.
        },
        code_in_braces=r"\{",
        has_mid_rule_actions=True,
        # A named reference, the type of an action, a predicate, and how a GLR parser merges values.
        annotation=rf"\[ *[A-Za-z_.][\w.-]* *\]|(?:<[^{{}}/\r\n]{{1,80}}>|%\?)(?={_GAP}\{{)"
        rf"|%merge{_GAP}<[^<>\r\n]+>",
        epilogue="%%",
        has_declarations=True,
        pragma_pattern="%",
    ),
    matching=Matching(lexer="tokens"),
    tool=Tool(declares_precedence=True, lr_method="lalr"),
    printing=Printing(usual_comment="/*", empty_spelling="", empty_marker="%empty"),
)

FORMAT = replace(
    _LOOKALIKE,
    lookalike=_LOOKALIKE,
    dialect=replace(
        _LOOKALIKE.dialect,
        is_exact=True,
        proof="^%%$",
        fixed={**_LOOKALIKE.dialect.fixed, "separator": "|"},
        has_character_literals=True,
        word_pattern=r"\.*+\w[\w.-]*+",
        has_free_layout=True,
        foreign_comments=frozenset({";"}),
        pragma_pattern=r"%(?!(?:prec|empty|dprec|expect)\b)",
    ),
    matching=replace(
        _LOOKALIKE.matching, has_token_rules=False, quotes_make_tokens=True, end_token="YYEOF"
    ),
    tool=replace(
        _LOOKALIKE.tool,
        code_advice=(
            "The parser reduces these rules in another order, so check actions that have side "
            "effects. A new rule has no `%type`, and right recursion takes stack space for each "
            "item of a list."
        ),
        legal_name="[A-Za-z_.][A-Za-z0-9_.-]*",
        legal_name_in_words="ASCII letters, `_` and `.`, and after the first also digits and `-`",
        starts_at_first_rule=True,
        runs_lr_table=True,
    ),
)

HOOKS = Hooks(
    references_in_code=references_in,
    taken_names=taken_names,
    pragmas=_pragmas,
)
