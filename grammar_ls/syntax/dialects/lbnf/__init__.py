"""LBNF, the notation of BNFC."""

import re
from dataclasses import replace

from grammar_ls.syntax.dialect import Dialect
from grammar_ls.syntax.dialects.lbnf.pragmas import KEYWORDS, pragmas
from grammar_ls.syntax.dialects.lbnf.tokens import predefined_tokens


def _canonical_name(name: str) -> str:
    """`[ Exp ]` is `[Exp]`, and level 0 of `Exp` is `Exp` itself."""
    return re.sub(r"(?<=\D)0(?=\]*$)", "", name.replace(" ", "")) if name[-1:] in "0]" else name


_LOOKALIKE = Dialect(
    "lbnf",
    "LBNF",
    suffixes=(".cf",),
    lr_method="lalr",
    operator="::=",
    signature=r"^(?:coercions|entrypoints|separator|terminator)\s.*;$",
    lexer="tokens",
    fixed={"quoted": True},
    canonical_name=_canonical_name,
    name_pattern=r"(\[*)(.*?)(\d*\]*)",  # `Exp2` is a level of `Exp`, and `[Exp]` a list of it.
    unparsed_modifier="internal",
    usual_comment="--",
    own_comments=frozenset({"--"}),
    empty_spelling="",
    classes="never",
    has_declarations=True,
    pragma_pattern=r"[^A-Z\s]*[a-z][^A-Z\s]*(?!\S)",
    pragmas=pragmas,
)

DIALECT = replace(
    _LOOKALIKE,
    is_exact=True,
    lookalike=_LOOKALIKE,
    # Informal files borrow `entrypoints`, but no labels.
    proof=r"^(?:coercions|separator|terminator|comment|(?:position )?token)\s.*;$"
    r"|^[A-Z_]\w*\s*\.\s*[A-Z]\w*\s*::=.*;$",
    fixed={
        "quoted": True,
        "terminator": ";",
        "separator": "|",
        "run_together": False,
        "empty_words": frozenset(),
    },
    states_tokens=True,
    quotes_make_tokens=True,
    predefined_tokens=predefined_tokens,
    skipped_characters=" \t\r\n\f",
    defines_every_name=True,
    word_pattern=r"\w[\w']*+",
    # A label, with any profile.
    modifier_pattern=r"(?:\w[\w']*+(?: *\([\[\]\d, ]+\))*|\[ *\]|\( *: *(?:\[ *\] *)?\)) *\. *",
    has_free_layout=True,
    own_comments=frozenset({"--", "{-"}),
    foreign_comments=frozenset({";"}),
    pragma_pattern=rf"(?:{'|'.join(sorted(KEYWORDS))})\b",
)
