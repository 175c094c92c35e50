"""The terminals that Lark's own grammars export, for `%import common.NUMBER` and the like."""

_EXPONENT = "[eE][+-]?[0-9]+"
_DECIMAL = r"[0-9]+\.[0-9]*|\.[0-9]+"
_FLOAT = f"[0-9]+{_EXPONENT}|(?:{_DECIMAL})(?:{_EXPONENT})?"
_DIGITS = "[0-9](?:_?[0-9])*"
_PYTHON_DECIMAL = rf"\.{_DIGITS}|{_DIGITS}\.(?:{_DIGITS})?"
_PYTHON_FLOAT = rf"{_DIGITS}[eE][+-]?{_DIGITS}|(?:{_PYTHON_DECIMAL})(?:[eE][+-]?{_DIGITS})?"
_PREFIX = "(?:[uUbBfF]?[rR]?|[rR][uUbBfF])"

_REGEXES = {
    "common": {
        "DIGIT": "[0-9]",
        "HEXDIGIT": "[0-9A-Fa-f]",
        "INT": "[0-9]+",
        "SIGNED_INT": "[+-]?[0-9]+",
        "DECIMAL": f"(?:{_DECIMAL})",
        "_EXP": _EXPONENT,
        "FLOAT": f"(?:{_FLOAT})",
        "SIGNED_FLOAT": f"[+-]?(?:{_FLOAT})",
        "NUMBER": f"(?:{_FLOAT}|[0-9]+)",
        "SIGNED_NUMBER": f"[+-]?(?:{_FLOAT}|[0-9]+)",
        "_STRING_INNER": ".*?",
        "_STRING_ESC_INNER": r"(?:\\.|[^\\\n])*?",
        "ESCAPED_STRING": r'"(?:\\.|[^"\\\n])*"',
        "LCASE_LETTER": "[a-z]",
        "UCASE_LETTER": "[A-Z]",
        "LETTER": "[A-Za-z]",
        "WORD": "[A-Za-z]+",
        "CNAME": "[A-Za-z_][A-Za-z0-9_]*",
        "WS_INLINE": r"[ \t]+",
        "WS": r"[ \t\f\r\n]+",
        "CR": r"\r",
        "LF": r"\n",
        "NEWLINE": r"(?:\r?\n)+",
        "SH_COMMENT": "#.*",
        "CPP_COMMENT": r"\/\/.*",
        "C_COMMENT": r"\/\*[\s\S]*?\*\/",
        "SQL_COMMENT": "--.*",
    },
    "unicode": {"WS_INLINE": r"[ \t\xa0]+", "WS": r"[ \t\xa0\f\r\n]+"},
    "python": {
        "NAME": r"[^\W\d]\w*",
        "COMMENT": "#.*",
        "STRING": rf"""{_PREFIX}(?:"(?!"")(?:\\.|[^"\\\n])*"|'(?!'')(?:\\.|[^'\\\n])*')""",
        "LONG_STRING": _PREFIX
        + r"""(?:"{3}(?:\\[\s\S]|[^\\])*?"{3}|'{3}(?:\\[\s\S]|[^\\])*?'{3})""",
        "DEC_NUMBER": "(?:[1-9](?:_?[0-9])*|0(?:_?0)*(?![1-9]))",
        "HEX_NUMBER": "0[xX](?:_?[0-9A-Fa-f])+",
        "OCT_NUMBER": "0[oO](?:_?[0-7])+",
        "BIN_NUMBER": "0[bB](?:_?[01])+",
        "DECIMAL": f"(?:{_PYTHON_DECIMAL})",
        "FLOAT_NUMBER": f"(?:{_PYTHON_FLOAT})",
        "IMAG_NUMBER": f"(?:{_PYTHON_FLOAT}|{_DIGITS})[jJ]",
    },
}

LIBRARIES = {
    module: "".join(f"{name}: /{source}/\n" for name, source in regexes.items())
    for module, regexes in _REGEXES.items()
}
