"""ABNF: RFC 5234 and RFC 7405."""

from dataclasses import replace

from grammar_ls.syntax.format import Dialect, Format, Matching, Printing, Tool

# The core rules of RFC 5234, which ABNF grammars use without defining them.
_CORE_RULES = {
    "alpha": "[A-Za-z]",
    "bit": "[01]",
    "char": r"[\x01-\x7f]",
    "cr": r"[\r]",
    "crlf": r"\r\n",
    "ctl": r"[\x00-\x1f\x7f]",
    "digit": "[0-9]",
    "dquote": '["]',
    "hexdig": "[0-9A-Fa-f]",
    "htab": r"[\t]",
    "lf": r"[\n]",
    "lwsp": r"([ \t]|\r\n[ \t])*",
    "octet": r"[\x00-\xff]",
    "sp": "[ ]",
    "vchar": "[!-~]",
    "wsp": r"[ \t]",
}

_LOOKALIKE = Format(
    "abnf",
    "ABNF",
    suffixes=(".abnf",),
    fence_tags=("abnf",),
    dialect=Dialect(
        fixed={"quoted": True, "escapes": "off", "separator": "/"},
        folds_case=True,
        own_comments=frozenset({";"}),
        foreign_comments=frozenset({"(*"}),
        repetition="prefix",
        classes="never",
        string_prefixes=('%s"', '%i"'),
        prose_in_angles=True,
    ),
    matching=Matching(
        lexer="characters",
        ignores_case=True,
        core_rules=_CORE_RULES,
        marks_case=True,
        has_stock_tokens=False,
    ),
    tool=Tool(restates_rules=True),
    printing=Printing(word_joint="-", usual_comment=";"),
)

FORMAT = replace(
    _LOOKALIKE,
    lookalike=_LOOKALIKE,
    dialect=replace(
        _LOOKALIKE.dialect, is_exact=True, word_pattern=r"\w[\w-]*+(?>(?:\.\w[\w-]*+)*)"
    ),
)
