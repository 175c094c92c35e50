"""LBNF, the notation of BNFC."""

import re
from dataclasses import replace

from grammar_ls.syntax.format import Dialect, Format, Matching, Printing, Tool
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.formats.lbnf.pragmas import KEYWORDS, pragmas
from grammar_ls.syntax.formats.lbnf.tokens import predefined_tokens


def _canonical_name(name: str) -> str:
    """`[ Exp ]` is `[Exp]`, and level 0 of `Exp` is `Exp` itself."""
    return re.sub(r"(?<=\D)0(?=\]*$)", "", name.replace(" ", "")) if name[-1:] in "0]" else name


_LOOKALIKE = Format(
    "lbnf",
    "LBNF",
    suffixes=(".cf",),
    dialect=Dialect(
        operator="::=",
        signature=r"^(?:coercions|entrypoints|separator|terminator)\s.*;$",
        fixed={"quoted": True},
        canonical_name=_canonical_name,
        name_pattern=r"(\[*)(.*?)(\d*\]*)",  # `Exp2` is a level of `Exp`, and `[Exp]` a list of it.
        own_comments=frozenset({"--"}),
        classes="never",
        has_declarations=True,
        pragma_pattern=r"[^A-Z\s]*[a-z][^A-Z\s]*(?!\S)",
    ),
    matching=Matching(lexer="tokens"),
    tool=Tool(lr_method="lalr", unparsed_modifier="internal"),
    printing=Printing(usual_comment="--", empty_spelling=""),
)

FORMAT = replace(
    _LOOKALIKE,
    lookalike=_LOOKALIKE,
    dialect=replace(
        _LOOKALIKE.dialect,
        is_exact=True,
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
        word_pattern=r"\w[\w']*+",
        # A label, with any profile.
        modifier_pattern=r"(?:\w[\w']*+(?: *\([\[\]\d, ]+\))*|\[ *\]|\( *: *(?:\[ *\] *)?\)) *\. *",
        has_free_layout=True,
        own_comments=frozenset({"--", "{-"}),
        foreign_comments=frozenset({";"}),
        pragma_pattern=rf"(?:{'|'.join(sorted(KEYWORDS))})\b",
    ),
    matching=replace(
        _LOOKALIKE.matching,
        states_tokens=True,
        quotes_make_tokens=True,
        predefined_tokens=predefined_tokens,
        skipped_characters=" \t\r\n\f",
    ),
    tool=replace(_LOOKALIKE.tool, defines_every_name=True, runs_lr_table=True),
)

HOOKS = Hooks(pragmas=pragmas)
