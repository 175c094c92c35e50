"""What well-known names of tokens mean, for the grammars that leave them undefined."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.regex import regex
from grammar_ls.lazy import lazy_regex

Sort = Literal["word", "number", "quoted", "character", "space", "newline", "end", "sign"]


class Stock(NamedTuple):
    sort: Sort
    source: str  # A regex.

    @property
    def pattern(self) -> Pattern:
        return regex(self.source)


_EXPONENT = "([eE][+-]?[0-9]+)?"
_STRING, _SINGLE = r'"([^"\\\0]|\\.)*"', r"'([^'\\\0]|\\.)*'"
_TOKENS = {
    "id ident identifier name variable varname identname symbol label identifiant "
    "identificateur identificador identificatore bezeichner": Stock(
        "word", "[A-Za-z_][A-Za-z0-9_]*"
    ),
    "int integer nat natural wholenumber integernumber decimalinteger decint intnum uint digits "
    "unsignedinteger entier entero inteiro intero": Stock("number", "[0-9]+|0[xX][0-9A-Fa-f]+"),
    "num number numeral numeric decimal decimalnumber nombre numero número zahl": Stock(
        "number", rf"[0-9]+(\.[0-9]+)?{_EXPONENT}|0[xX][0-9A-Fa-f]+"
    ),
    "float real double floating floatingpoint floatnumber realnumber floatnum": Stock(
        "number", rf"[0-9]+\.[0-9]+{_EXPONENT}"
    ),
    "hex hexnumber hexinteger hexint hexadecimal": Stock("number", "0[xX][0-9A-Fa-f]+"),
    "str string quotedstring chaine cadena": Stock("quoted", f"{_STRING}|{_SINGLE}"),
    "letter alpha alphabetic letra lettre": Stock("character", "[A-Za-z]"),
    "digit decimaldigit digito dígito chiffre": Stock("character", "[0-9]"),
    "hexdigit hexdig hexadecimaldigit": Stock("character", "[0-9A-Fa-f]"),
    "octaldigit octdigit": Stock("character", "[0-7]"),
    "binarydigit bindigit": Stock("character", "[01]"),
    "nonzerodigit": Stock("character", "[1-9]"),
    "alnum alphanum alphanumeric": Stock("character", "[A-Za-z0-9]"),
    "identifierstart identstart idstart xidstart": Stock("character", "[A-Za-z_]"),
    "identifierpart identpart idcontinue xidcontinue identifierextend": Stock(
        "character", "[A-Za-z0-9_]"
    ),
    "char character anychar anycharacter any unicode unicodechar unicodecharacter vchar": Stock(
        "character", r"[\s\S]"
    ),
    "newline nl eol linebreak endofline lf cr crlf": Stock("newline", r"\r?\n"),
    "ws whitespace space spaces sp wsp blank": Stock("space", r"[ \t\r\n]+"),
    "eof eoi endoffile endofinput endmarker": Stock("end", ""),
}
# With a word such as "literal", these name a value and not a type or a single character.
_VALUES = {
    "char character": Stock("quoted", r"'([^'\\]|\\.[^']*)'"),
    "bool boolean": Stock("word", "true|false"),
}
_SIGNS = {
    "(": "lparen leftparen openparen lpar",
    ")": "rparen rightparen closeparen rpar",
    "{": "lbrace leftbrace openbrace lcurly",
    "}": "rbrace rightbrace closebrace rcurly",
    "[": "lbracket leftbracket openbracket lbrack",
    "]": "rbracket rightbracket closebracket rbrack",
    ",": "comma",
    ";": "semicolon semi",
    ":": "colon",
    ".": "dot period",
    "+": "plus",
    "-": "minus",
    "*": "star asterisk times mul",
    "/": "slash",
    "%": "percent",
    "^": "caret",
    "!": "bang",
    "=": "assign",
    "->": "arrow",
    "<": "lt",
    ">": "gt",
    "<=": "le leq",
    ">=": "ge geq",
    "!=": "neq",
    "_": "underscore",
    '"': "quote dquote",
    "'": "squote",
    "\t": "tab",
}
TYPE_NAMES = frozenset(
    {"int", "integer", "float", "double", "real", "char", "string", "bool", "boolean"}
)
_ANY_VALUE = Stock("quoted", rf"[0-9]+(\.[0-9]+)?{_EXPONENT}|{_STRING}|{_SINGLE}")
_MARKS_VALUE = frozenset({"literal", "lit", "constant", "const", "value", "val", "token"})
_PREFIXES = frozenset({"t", "tk", "tok", "token", "kw", "keyword"})
_WORD = lazy_regex(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\S")
_BY_NAME = {name: stock for names, stock in _TOKENS.items() for name in names.split()}
_BY_NAME |= {
    name: Stock("sign", re.escape(sign)) for sign, names in _SIGNS.items() for name in names.split()
}
_BY_VALUE = {name: stock for names, stock in _VALUES.items() for name in names.split()}


def words_in(name: str) -> list[str]:
    """`int` and `literal`, for `INT_LITERAL`, `<int literal>` and `IntLiteral`."""
    return [word.lower() for word in _WORD.findall(name) if word not in "-_"]


@lru_cache(maxsize=8192)
def stock_token(name: str) -> Stock | None:
    words = words_in(name)
    stem = words[1:] if len(words) > 1 and words[0] in _PREFIXES else words
    plain = "".join(word for word in stem if word not in _MARKS_VALUE)
    is_value = name.isupper() or plain != "".join(stem)
    plain = plain.removesuffix("literal").removesuffix("lit").removesuffix("const")
    if plain in _BY_VALUE and (is_value or plain != name.lower()):
        return _BY_VALUE[plain]
    if stem in (["literal"], ["constant"]):
        return _ANY_VALUE
    if len(stem) > 1 and stem[-1] in ("id", "ident", "identifier", "name", "number", "string"):
        return _BY_NAME.get(plain) or _BY_NAME[stem[-1]]
    return _BY_NAME.get(plain)


def names_the_end(prose: str) -> bool:
    """Whether a terminal in words, such as `? EOF ?`, is the end of the input."""
    found = stock_token(prose.strip("?<> "))
    return found is not None and found.sort == "end"


def keyword_of(name: str) -> str | None:
    """`while`, for `WHILE` and `KW_WHILE`."""
    words = [word for word in words_in(name) if word not in _PREFIXES]
    is_marked = name.isupper() or len(words) < len(words_in(name))
    return words[0] if is_marked and len(words) == 1 and len(words[0]) > 1 else None
