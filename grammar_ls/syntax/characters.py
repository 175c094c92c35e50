"""Escapes, and sets of characters."""

import re

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import ANY_CHARACTER, LAST_CHARACTER, CharRanges, complement, merged

_NAMED = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", "v": "\v", "0": "\0"}
_HEX = r"[0-9A-Fa-f]"
_CODE_POINT = rf"\\x{_HEX}{{2}}|\\u{_HEX}{{4}}|\\U{_HEX}{{8}}|\\[ux]\{{{_HEX}{{1,6}}\}}"
_ESCAPE = lazy_regex(rf"""{_CODE_POINT}|\\[ntrfv0\\"']""")
# Formats with a specification have C's escapes, and a sign after a backslash is itself.
_C_NAMED = {"a": "\a", "b": "\b", "e": "\x1b"}
_C_ESCAPE = lazy_regex(rf"{_CODE_POINT}|\\[0-7]{{1,3}}|\\[ntrfvabe\W]")
_C_CHARACTER = rf"{_C_ESCAPE.pattern}|\\.|."
_CLASS_CHARACTER = rf"{_CODE_POINT}|#x0*{_HEX}{{1,6}}|U\+{_HEX}{{4,6}}|\\.|."
_CLASS_PART = lazy_regex(rf"({_CLASS_CHARACTER})(?:(?:-|\.\.\.?)({_CLASS_CHARACTER}))?", re.DOTALL)
_RANGE = lazy_regex(
    r"A-z|a-Z|[a-z](?:-|\.\.\.?)[a-z]|[A-Z](?:-|\.\.\.?)[A-Z]|\d(?:-|\.\.\.?)\d|[^ -~]-."
)
_BETWEEN_RANGES = lazy_regex(r"(?<=\w)(?:, ?| |\|)(?=\w[-.])")  # `[a-z, A-Z, _]`
_SHORTHANDS = {r"\d": "0-9", r"\w": "0-9A-Za-z_", r"\s": " \t\r\n\f\v"}
# No keyword or sign holds a class or a repeated `\d`, or has `.*` between slashes.
_SURELY_REGEX = lazy_regex(
    r"\[(?:[^\]\s]{0,40}(?:a-[fz]|A-[FZ]|[01]-[79])|\^[^\]]{1,80}\])|\\[dws][*+]"
    r"|^/(?![*/])(?=.*/$).*(?:\.|\])[*+]"
)
# Signs that are escaped as in a regex: `\(` or `\+=`.
ESCAPED_SIGNS = lazy_regex(r"[-=<>!&:]*+(?:\\[-+*/?.^$|()\[\]{}][-=<>!&:]*+)+")


def unescape(text: str) -> str:
    """Decode the usual escapes. Any other backslash stands for itself."""
    return _ESCAPE.sub(lambda escape: chr(_code_point(escape[0])), text) if "\\" in text else text


def unescape_c(text: str) -> str:
    return _C_ESCAPE.sub(lambda escape: _c_character(escape[0]), text) if "\\" in text else text


def _c_character(text: str) -> str:
    if text[1:2].isdecimal() and text.isascii():
        return chr(int(text[1:], 8)) if text[1] < "8" else text[1]
    return _C_NAMED.get(text[1:]) or chr(_code_point(text))


def _code_point(text: str) -> int:
    if len(text) > 2:
        value = min(int(text[2:].strip("{}"), 16), LAST_CHARACTER)
        # A lone surrogate could not be printed.
        return 0xFFFD if 0xD800 <= value <= 0xDFFF else value
    return ord(_NAMED.get(text[1], text[1]) if len(text) == 2 else text)


def class_ranges(text: str) -> CharRanges:
    """The characters of `[a-z]`, `[^"]`, `#x41` or `\\d`; none if they cannot be told."""
    inner = text[1:-1] if text[0] == "[" else text
    if in_quotes := re.fullmatch(
        r"""\[\^(["'])(\\?.)\1\]""", text
    ):  # No class lists a quote twice.
        inner = "^" + in_quotes[2]
    if text == "[^]":
        return ANY_CHARACTER
    if len(inner) > 2 and inner[0] == inner[-1] == " ":  # Nor does it list a space twice.
        inner = inner[1:-1]
    if re.fullmatch(rf"\^?0x{_HEX}+(?:(?:-|\.\.)0x{_HEX}+)?", inner):
        inner = inner.replace("0x", "#x")
    if re.search(r"\\[pPDWS]|\[:", inner):
        return ()
    inner = inner.replace("a-Z", "a-zA-Z")  # No range at all, but the letters are meant.
    negated = inner.startswith("^") and len(inner) > 1
    if len(_RANGE.findall(inner)) > 1 and (spaced := _BETWEEN_RANGES.search(inner)):
        inner = re.sub(rf"(?<=\w){re.escape(spaced[0])}(?=_$)", "", _BETWEEN_RANGES.sub("", inner))
    elif re.fullmatch(r"(?:[^\s\\] ){3,}\S", inner):  # `[+ - * /]`
        return merged((ord(char), ord(char)) for char in inner[::2])
    ranges: list[tuple[int, int]] = []
    for first, last in _CLASS_PART.findall(inner[negated:]):
        if first in _SHORTHANDS or last in _SHORTHANDS:
            parts = _SHORTHANDS.get(first, first) + _SHORTHANDS.get(last, last)
            ranges += class_ranges(f"[{parts}{'-' * bool(last)}]")
            continue
        low, high = _code_point(first), _code_point(last or first)
        ranges += [(low, high)] if low <= high else [(low, low), (high, high), (45, 45)]
    return complement(merged(ranges)) if negated else merged(ranges)


def exact_class_ranges(text: str) -> CharRanges:
    """Of a class in which only `^`, `-` and the backslash are special."""
    if text == "[^]" or re.search(r"\\[pPDWS]|\[:\w+:\]", text.replace("\\\\", "")):
        return class_ranges(text)
    negated = text[1] == "^"
    ranges: list[tuple[int, int]] = []
    for first, last in re.findall(
        f"({_C_CHARACTER})(?:-({_C_CHARACTER}))?", text[1 + negated : -1]
    ):
        if first in _SHORTHANDS or last in _SHORTHANDS:
            ranges += class_ranges(f"[{first}{last and '-'}{last}]")
        elif (low := ord(_c_character(first))) <= (high := ord(_c_character(last or first))):
            ranges.append((low, high))
    return complement(merged(ranges)) if negated else merged(ranges)


def abnf_value(text: str) -> CharRanges | str:
    """The range `%x41-5A`, or the string `%d13.10`."""
    base = {"x": 16, "d": 10, "b": 2}[text[1].lower()]
    values = [min(int(digits, base), LAST_CHARACTER) for digits in re.split(r"[-.]", text[2:])]
    if "-" in text:
        return ((min(values), max(values)),)
    return "".join(chr(_code_point(f"#x{value:x}")) for value in values)


def is_surely_class(inner: str, *, quoted: bool) -> bool:
    """Whether `[inner]` can only be a character class, never an option or a pair of terminals."""
    if inner.startswith("^") and len(inner) > 1 and inner[1] != " ":
        return True
    if quoted and re.fullmatch(r"/[^/]+/", inner):  # An optional regex.
        return False
    is_both_cases = len(inner) == 2 and inner[0] != inner[1] == inner[0].swapcase()
    if quoted and (
        is_both_cases or inner in ("^", " ") or (inner.startswith("01") and inner.isalnum())
    ):
        return True
    if re.fullmatch(r"""(?:"[^"]+"|'[^']+'|"\\""|'\\''|[^"'])*""", inner):
        if re.search(r"""<\w+>|^\s*["'(\[{]|["']\s*$|\s["']""", inner):
            return False
    elif " " not in inner:
        return True  # It holds a quote that is not part of a string.
    rest = _RANGE.sub("§", re.sub(rf"{_CODE_POINT}|#x{_HEX}+|\\\S", "§", inner))
    if "§" in rest:
        return not re.search(r"[^\W\d_]{3}|[^\W\d_]{2}§|§[^\W\d_]{2}| \| ", rest)
    if re.search(r"[^\W_]|\||^\s|\s$|\.\.", inner) or len(inner) < 2:
        return False
    return quoted or inner in ("+-", "-+")


def is_surely_regex(inside_quotes: str) -> bool:
    return _SURELY_REGEX.search(inside_quotes) is not None
