"""Parsing expression grammars: Ford's notation, with what peg and leg add to it."""

from dataclasses import replace

from grammar_ls.syntax.format import Dialect, Format, Matching
from grammar_ls.syntax.scan.remarks import STRING_REGEX

_LOOKALIKE = Format(
    "peg",
    "PEG",
    suffixes=(".peg",),
    fence_tags=("peg",),
    dialect=Dialect(
        fixed={"quoted": True, "separator": "/", "ordered": True},
        repetition="postfix",
        classes="always",
        dot_is_any=True,
    ),
    matching=Matching(lexer="characters"),
)

FORMAT = replace(
    _LOOKALIKE,
    lookalike=_LOOKALIKE,
    dialect=replace(
        _LOOKALIKE.dialect,
        is_exact=True,
        fixed={
            **_LOOKALIKE.dialect.fixed,
            "angles_group": True,  # `< >` capture what they hold.
            "empty_bodies": True,
            "run_together": False,
        },
        # In leg, `-` is the usual rule for space.
        word_pattern=r"\w++(?>(?:-\w++)*)|-(?= *(?:=|<-))",
        modifier_pattern="~",  # Some tools leave such a rule out of their trees.
        has_free_layout=True,
        own_comments=frozenset({"#"}),
        range_sign=r"\.\.|\s*-\s*",  # Some variants have `'a'..'z'`.
        opaque_pattern=f"(?:(?<=~)|(?<=~r)){STRING_REGEX}",  # Where `~` marks a regex.
        # An action, a predicate or an error action, but not the count `{2,3}`.
        code_in_braces=r"(?:[&!~@] *)?\{(?! *(?:\d+ *,? *\d*|, *\d+) *\})",
        annotation=r"[A-Za-z_]\w*+:(?=[^\s:=])",  # A variable.
        epilogue="%%",
        pragma_pattern="%",
    ),
    tool=replace(_LOOKALIKE.tool, starts_at_first_rule=True),
    printing=replace(_LOOKALIKE.printing, aligns_code=False),
)
