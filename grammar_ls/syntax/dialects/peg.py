"""Parsing expression grammars: Ford's notation, with what peg and leg add to it."""

from dataclasses import replace

from grammar_ls.syntax.dialect import Dialect
from grammar_ls.syntax.scan.remarks import STRING_REGEX

_LOOKALIKE = Dialect(
    "peg",
    "PEG",
    suffixes=(".peg",),
    lexer="characters",
    fixed={"quoted": True, "separator": "/", "ordered": True},
    repetition="postfix",
    classes="always",
    dot_is_any=True,
)

DIALECT = replace(
    _LOOKALIKE,
    is_exact=True,
    lookalike=_LOOKALIKE,
    fixed={
        **_LOOKALIKE.fixed,
        "angles_group": True,  # `< >` capture what they hold.
        "empty_bodies": True,
        "run_together": False,
    },
    starts_at_first_rule=True,
    word_pattern=r"\w++(?>(?:-\w++)*)|-(?= *(?:=|<-))",  # In leg, `-` is the usual rule for space.
    modifier_pattern="~",  # Some tools leave such a rule out of their trees.
    has_free_layout=True,
    own_comments=frozenset({"#"}),
    range_sign=r"\.\.|\s*-\s*",  # Some variants have `'a'..'z'`.
    opaque_pattern=f"(?:(?<=~)|(?<=~r)){STRING_REGEX}",  # Where `~` marks a regex.
    # An action, a predicate or an error action, but not the count `{2,3}`.
    code_in_braces=r"(?:[&!~@] *)?\{(?! *(?:\d+ *,? *\d*|, *\d+) *\})",
    aligns_code=False,
    annotation=r"[A-Za-z_]\w*+:(?=[^\s:=])",  # A variable.
    epilogue="%%",
    pragma_pattern="%",
)
