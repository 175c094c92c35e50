"""Coco/R."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.format import (
    READER_SETTINGS,
    Dialect,
    Format,
    Language,
    Matching,
    Printing,
    Tool,
)
from grammar_ls.syntax.formats.hooks import Hooks, Reference
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Kind

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader

# Strings and comments are matched only to pass over them.
_IN_CODE = lazy_regex(r"""(?s:/\*.*?\*/)|//.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\b_(\w+)""")


def _reader() -> "Reader":
    from grammar_ls.syntax.readers.coco import READER  # Most runs never need it.

    return READER


def _token_constants(block: Block) -> Iterator[Reference]:
    """Code knows the token `ident` as `_ident`. All before the first section is code too."""
    for token in block.chunk.tokens:
        if token.kind is Kind.CODE or not (block.rules or token.kind is Kind.STRING):
            for found in (found for found in _IN_CODE.finditer(token.text) if found[1]):
                yield Reference(found[1], token.start + found.start(1), is_token=True)


FORMAT = Format(
    "coco",
    "Coco/R",
    suffixes=(".atg",),
    fence_tags=("coco", "atg"),
    language=Language(
        label="Coco/R Grammar",
        ids=("coco",),
        filetypes=("coco",),
        line_comments=("//",),
        block_comment=("/*", "*/"),
        literals=("''", '""'),
    ),
    dialect=Dialect(
        header=("PRODUCTIONS", r"COMPILER\s+\w+"),
        fixed={
            **READER_SETTINGS,
            "operator": "=",
            "terminator": ".",
            "brackets": "option",
            "braces": "repeat",
            "comments": frozenset({"//", "/*"}),
            "operators": frozenset({"()", "[]", "{}"}),
        },
        has_declarations=True,
    ),
    matching=Matching(
        has_character_sets=True,
        end_token="EOF",
        skipped_characters=" ",
        wildcard_yields=True,
        states_tokens=True,
        lexer="tokens",
    ),
    tool=Tool(
        legal_name="[A-Za-z_][A-Za-z0-9_]*",
        legal_name_in_words="ASCII letters and `_`, and after the first also digits",
        defines_every_name=True,
        code_advice=(
            "Coco/R makes a parser method for each rule. Generate the parser again, and check any "
            "code that calls the method of a removed rule. Actions keep their place among the "
            "tokens, but one that moved to another rule cannot see the local variables of its old "
            "one."
        ),
        defines_once=True,
    ),
    printing=Printing(usual_comment="//", empty_spelling=""),
)

HOOKS = Hooks(reader=_reader, references_in_code=_token_constants)
