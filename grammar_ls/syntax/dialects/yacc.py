"""yacc and Bison."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import unescape_c
from grammar_ls.syntax.dialect import DeclaredToken, Dialect
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.parse.pragmas import Pragmas
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Kind, Token

_OF_TOKENS = frozenset({"token", "left", "right", "nonassoc", "precedence"})
_OF_NAMES = _OF_TOKENS | {"type", "nterm"}
# `LE "<="`, with any number between them. `_("a")` is an alias that gets translated.
_ALIAS = lazy_regex(r'\s*(?P<number>\d\w*)?\s*(?:_\(\s*)?(?:"(?P<alias>(?:\\.|[^"\\\n])+)")?')


def _declarations(tokens: Sequence[Token]) -> Iterator[tuple[str, Token]]:
    """Each name that a declaration lists, with its keyword. One runs up to the next, or a `;`."""
    keyword, before = "", ""
    for token in tokens:
        if before == "%" or token.text in ("%", ";"):
            keyword = token.text
        elif token.kind is Kind.WORD and token.text != "_" and not token.text[0].isdigit():
            yield keyword, token
        before = token.text


def _declared_tokens(chunk: Chunk) -> Iterator[DeclaredToken]:
    """An alias such as "number" describes its token, and does not spell it."""
    for keyword, name in _declarations(chunk.tokens):
        if keyword == "token" and (rest := _ALIAS.match(chunk.text, name.end)):
            alias = rest["alias"] and unescape_c(rest["alias"])
            sign = re.escape(alias) if alias and not re.search(r"[A-Za-z]", alias) else None
            yield DeclaredToken(name.text, "" if rest["number"] == "0" else sign, alias)
        elif keyword in _OF_TOKENS:
            yield DeclaredToken(name.text, None, None)


def _declared_names(chunk: Chunk, notation: Notation) -> Iterator[Name]:
    names = (name for keyword, name in _declarations(chunk.tokens) if keyword in _OF_NAMES)
    return (name_at(name.text, name.start, notation) for name in names)


def _pragmas(chunk: Chunk, start: int, notation: Notation) -> Pragmas:
    names = (name for keyword, name in _declarations(chunk.tokens[start:]) if keyword == "start")
    return Pragmas(tuple(name_at(name.text, name.start, notation) for name in names))


_LOOKALIKE = Dialect(
    "yacc",
    "yacc",
    suffixes=(".y", ".yy", ".ypp", ".yacc"),
    operator=":",
    signature=r"^%%$|^%token\b|\$\$|\{ *return\b.*\}|[\w)]; *\}$",
    lexer="tokens",
    fixed={
        "quoted": True,
        "leading_bar": "empty",
        "empty_bodies": True,
        "run_together": False,
        "empty_words": frozenset(),  # Every name is a rule or a declared token.
    },
    usual_comment="/*",
    empty_spelling="",
    empty_marker="%empty",
    code_in_braces=r"\{",
    precedence_marker="%prec",
    lr_method="lalr",
    has_mid_rule_actions=True,
    # A named reference, the type of an action, and the directives of GLR parsers.
    annotation=r"\[[A-Za-z_.][\w.-]*\]|<[^{}\r\n]{1,80}>(?=\s*\{)|%\?(?=\s*\{)"
    r"|%(?:dprec|expect(?:-rr)?)\s+\d+|%merge\s*<[^<>\r\n]+>",
    epilogue="%%",
    has_declarations=True,
    pragma_pattern="%",
    declared_tokens=_declared_tokens,
    declared_names=_declared_names,
)

DIALECT = replace(
    _LOOKALIKE,
    is_exact=True,
    lookalike=_LOOKALIKE,
    proof=r"^%%\s*(?:$|/[*/])",
    fixed={**_LOOKALIKE.fixed, "separator": "|"},
    has_token_rules=False,
    quotes_make_tokens=True,
    end_token="YYEOF",
    starts_at_first_rule=True,
    word_pattern=r"\.*+\w[\w.-]*+",
    has_free_layout=True,
    foreign_comments=frozenset({";"}),
    pragma_pattern=r"%(?!prec\b|empty\b)",
    pragmas=_pragmas,
)
