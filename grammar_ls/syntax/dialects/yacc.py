"""yacc and Bison."""

import re
from collections.abc import Iterator

from grammar_ls.syntax.characters import unescape
from grammar_ls.syntax.dialect import DeclaredToken, Dialect
from grammar_ls.syntax.nodes import Name
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of
from grammar_ls.syntax.scan.tokens import Kind

_DECLARATION = re.compile(r"%(?:type|nterm|token|left|right|nonassoc|precedence)\b")
_ALIASES = re.compile(r"""^%token\b.*(?:\n[ \t]+\S.*)*""", re.MULTILINE)
_ALIAS = re.compile(r'(\w+)\s+(?:\d+\s+)?"((?:\\.|[^"\\\n])+)"')


def _declared_tokens(chunk: Chunk) -> Iterator[DeclaredToken]:
    """`%token LE "<="`. An alias such as "number" describes its token, and does not spell it."""
    for declaration in _ALIASES.finditer(chunk.text):
        for name, alias in _ALIAS.findall(declaration[0]):
            is_sign = not re.search(r"[A-Za-z]", alias)
            yield DeclaredToken(
                name, re.escape(unescape(alias)) if is_sign else None, unescape(alias)
            )


def _declared_names(chunk: Chunk, notation: Notation) -> Iterator[Name]:
    for low, high in lines_of(chunk.tokens):
        if _DECLARATION.match(chunk.text, chunk.tokens[low].start):
            words = (token for token in chunk.tokens[low + 2 : high] if token.kind is Kind.WORD)
            yield from (name_at(word.text, word.start, notation) for word in words)


DIALECT = Dialect(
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
    # A named reference, the type of an action, and the directives of GLR parsers.
    annotation=r"\[[A-Za-z_.][\w.-]*\]|<[^{}\r\n]{1,80}>(?=\s*\{)|%\?(?=\s*\{)"
    r"|%(?:dprec|expect(?:-rr)?)\s+\d+|%merge\s*<[^<>\r\n]+>",
    epilogue="%%",
    has_declarations=True,
    pragma_pattern="%",
    declared_tokens=_declared_tokens,
    declared_names=_declared_names,
)
