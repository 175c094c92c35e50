"""Tokens, and the spelling of names."""

import unicodedata
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.lazy import lazy_regex

# `\w` leaves out the combining marks of many scripts. Wide ranges are slow to compile.
LETTER = (
    r"[\w\u0300-\u036f\u0591-\u05c7\u064b-\u0670\u0900-\u0fbc\u102b-\u103e\u17b4-\u17d3"
    r"\u200c\u200d\u3099\u309a]"
)
SINGLE_PRIMES = "'′’″‴`´"
PRIMES = SINGLE_PRIMES + '"'  # As a double prime, only where terminals are bare.
BARS = "∣｜│"  # What `|` becomes when it is pasted from a PDF, or typed full-width.
WORD = rf"{LETTER}++(?>(?:[-.]{LETTER}++)*)"
OPEN_ANGLES = "<\u2329\u27e8\u3008‹＜"
CLOSE_ANGLES = ">\u232a\u27e9\u3009›＞"
_INSIDE = rf"""(?:(?<= )(?:"[<>|]"|'[<>|]')|[^{OPEN_ANGLES}{CLOSE_ANGLES}|\r\n])"""
# It holds a letter, and may have arguments: `<list(<item>)>`.
ANGLE = (
    rf"[{OPEN_ANGLES}](?![\s=:~/!,;-])(?={_INSIDE}{{0,200}}?\w)"
    rf"(?:\w[\w-]*+\((?:[^()\r\n]{{1,200}})\)|(?>{_INSIDE}{{1,200}})(?<!\s))[{CLOSE_ANGLES}]"
)
PADDED_ANGLE = rf"[{OPEN_ANGLES}] *{WORD}(?>(?: {WORD})*)[{SINGLE_PRIMES}]* *[{CLOSE_ANGLES}]"
# White space within a line, and the characters of no width that editors leave there.
SPACE = r"[\t\v\f\x1c-\x20\x85\xa0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff]"

PARAMETERS = lazy_regex(rf"<?({WORD})(?:\(.*\)>?|\[.*\]|<.*>)")
_PLAIN_PRIMES = str.maketrans({"′": "'", "’": "'", "`": "'", "´": "'", "″": "''", "‴": "'''"})


class Kind(StrEnum):
    MODIFIER = "modifier"  # Before a head: a number, a label, `private`.
    HEAD = "head"
    OPERATOR = "operator"  # The one that defines a rule.
    WORD = "word"
    ANGLE = "angle"
    STRING = "string"
    CLASS = "class"  # `[a-z]`, `#x41`, `%x41-5A`, `\d`
    OPAQUE = "opaque"  # A regex, or prose in a rule.
    PUNCTUATION = "punctuation"  # One character.
    CODE = "code"
    COMMENT = "comment"
    UNCLOSED = "unclosed"  # A quote, name, comment or code block that never ends.


class Gap(IntEnum):
    """What separates a token from the one before."""

    NONE = 0
    SPACE = 1
    LINE = 2
    PARAGRAPH = 3  # A blank line, or a line of comment that is not indented.


class Token(NamedTuple):
    kind: Kind
    text: str
    start: int  # From the start of its block.
    gap: Gap
    column: int  # Of a token that starts its line; else -1.

    @property
    def end(self) -> int:
        return self.start + len(self.text)


NAMES = frozenset({Kind.WORD, Kind.ANGLE})
OPERANDS = frozenset({Kind.WORD, Kind.ANGLE, Kind.STRING, Kind.CLASS, Kind.OPAQUE})


def name_of(text: str) -> str:
    """The name that `text` spells, the same however its brackets, spaces and primes are typed."""
    name = text[1:-1] if text[0] == "<" and text[-1] == ">" else text
    return name if name.isidentifier() and name.isascii() else _normal_name(text)


@lru_cache(maxsize=4096)
def _normal_name(text: str) -> str:
    if text[0] in OPEN_ANGLES:
        text = text[1:-1] if text[-1] in CLOSE_ANGLES else text[1:].replace(">", "", 1)
    elif text[-1] == ">" and "<" not in text:
        text = text[:-1]
    elif text[-1] == '"' and text.count('"') == 1:
        text = text[:-1] + "″"
    if not text.isascii():
        text = unicodedata.normalize("NFC", text)
    return " ".join(text.translate(_PLAIN_PRIMES).split())
