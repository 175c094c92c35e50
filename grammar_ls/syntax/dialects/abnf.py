"""ABNF: RFC 5234 and RFC 7405."""

from dataclasses import replace

from grammar_ls.syntax.dialect import Dialect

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

_LOOKALIKE = Dialect(
    "abnf",
    "ABNF",
    suffixes=(".abnf",),
    lexer="characters",
    ignores_case=True,
    fixed={"quoted": True, "escapes": "off", "separator": "/"},
    folds_case=True,
    word_joint="-",
    core_rules=_CORE_RULES,
    restates_rules=True,
    usual_comment=";",
    own_comments=frozenset({";"}),
    foreign_comments=frozenset({"(*"}),
    repetition="prefix",
    classes="never",
    string_prefixes=('%s"', '%i"'),
    prose_in_angles=True,
)

DIALECT = replace(
    _LOOKALIKE,
    is_exact=True,
    lookalike=_LOOKALIKE,
    word_pattern=r"\w[\w-]*+(?>(?:\.\w[\w-]*+)*)",
)
