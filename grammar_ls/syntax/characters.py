"""The strings and character classes of the formats that are kinds of BNF."""

import re

from grammar_ls.escapes import CODE_POINT, HEX, Escapes, decoded, members, printable_character
from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import ANY_CHARACTER, LAST_CHARACTER, CharRanges, complement, ranges_of

_INFORMAL_STRING = Escapes(CODE_POINT, controls="ntrfv0", signs=r"""[\\"']""")
_INFORMAL_CLASS = Escapes(
    rf"{CODE_POINT}|#x0*{HEX}{{1,6}}|U\+{HEX}{{4,6}}",
    controls="ntrfv0",
    signs=".",
    sets=r"\\[dws]",
    range_sign=r"(?:-|\.\.\.?)(?!\\[dws])",
    backwards="characters",  # `[+-*]` lists three signs.
)
# Formats with a specification have C's escapes.
_C_STRING = Escapes(rf"{CODE_POINT}|\\[0-7]{{1,3}}", controls="ntrfvabe", signs=r"\W")
_C_CLASS = _C_STRING._replace(
    signs=".", sets=r"\\[dws]", range_sign=r"-(?!\\[dws])", backwards="nothing"
)
_RANGE = lazy_regex(
    r"A-z|a-Z|[a-z](?:-|\.\.\.?)[a-z]|[A-Z](?:-|\.\.\.?)[A-Z]|\d(?:-|\.\.\.?)\d|[^ -~]-."
)
_BETWEEN_RANGES = lazy_regex(r"(?<=\w)(?:, ?| |\|)(?=\w[-.])")  # `[a-z, A-Z, _]`
# No keyword or sign holds a class or a repeated `\d`, or has `.*` between slashes.
_SURELY_REGEX = lazy_regex(
    r"\[(?:[^\]\s]{0,40}(?:a-[fz]|A-[FZ]|[01]-[79])|\^[^\]]{1,80}\])|\\[dws][*+]"
    r"|^/(?![*/])(?=.*/$).*(?:\.|\])[*+]"
)
# Signs that are escaped as in a regex: `\(` or `\+=`.
ESCAPED_SIGNS = lazy_regex(r"[-=<>!&:]*+(?:\\[-+*/?.^$|()\[\]{}][-=<>!&:]*+)+")


def unescape(text: str) -> str:
    """Decode the usual escapes. Any other backslash stands for itself."""
    return decoded(text, _INFORMAL_STRING)


def unescape_c(text: str) -> str:
    return decoded(text, _C_STRING)


def class_ranges(text: str) -> CharRanges:
    """The characters of `[a-z]`, `[^"]`, `#x41` or `\\d`; none if they cannot be told."""
    inner = text[1:-1] if text[0] == "[" else text
    # No class lists a quote or a space twice, so those of `[^"x"]` and `[ a-z ]` are no members.
    if in_quotes := re.fullmatch(r"""\[\^(["'])(\\?.)\1\]""", text):
        inner = "^" + in_quotes[2]
    if text == "[^]":
        return ANY_CHARACTER
    if len(inner) > 2 and inner[0] == inner[-1] == " ":
        inner = inner[1:-1]
    if re.fullmatch(rf"\^?0x{HEX}+(?:(?:-|\.\.)0x{HEX}+)?", inner):
        inner = inner.replace("0x", "#x")
    if re.search(r"\\[pPDWS]|\[:", inner):
        return ()
    inner = inner.replace("a-Z", "a-zA-Z")  # No range at all, but the letters are meant.
    negated = inner.startswith("^") and len(inner) > 1
    if len(_RANGE.findall(inner)) > 1 and (spaced := _BETWEEN_RANGES.search(inner)):
        inner = re.sub(rf"(?<=\w){re.escape(spaced[0])}(?=_$)", "", _BETWEEN_RANGES.sub("", inner))
    elif re.fullmatch(r"(?:[^\s\\] ){3,}\S", inner):  # `[+ - * /]`
        return ranges_of(inner[::2])
    ranges = members(inner[negated:], _INFORMAL_CLASS)
    return complement(ranges) if negated else ranges


def exact_class_ranges(text: str) -> CharRanges:
    """Of a class in which only `^`, `-` and the backslash are special."""
    if re.search(r"\\[pPDWS]|\[:\w+:\]", text.replace("\\\\", "")):
        return class_ranges(text)
    negated = text[1] == "^"
    ranges = members(text[1 + negated : -1], _C_CLASS)
    return complement(ranges) if negated else ranges


def abnf_value(text: str) -> CharRanges | str:
    """The range `%x41-5A`, or the string `%d13.10`."""
    base = {"x": 16, "d": 10, "b": 2}[text[1].lower()]
    values = [min(int(digits, base), LAST_CHARACTER) for digits in re.split(r"[-.]", text[2:])]
    if "-" in text:
        return ((min(values), max(values)),)
    return "".join(map(printable_character, values))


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
    rest = _RANGE.sub("§", re.sub(rf"{CODE_POINT}|#x{HEX}+|\\\S", "§", inner))
    if "§" in rest:
        return not re.search(r"[^\W\d_]{3}|[^\W\d_]{2}§|§[^\W\d_]{2}| \| ", rest)
    if re.search(r"[^\W_]|\||^\s|\s$|\.\.", inner) or len(inner) < 2:
        return False
    return quoted or inner in ("+-", "-+")


def is_surely_regex(inside_quotes: str) -> bool:
    return _SURELY_REGEX.search(inside_quotes) is not None
