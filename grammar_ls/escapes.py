"""Reads the inside of a string or a character class. A format gives its escapes as data."""

import re
import string
from collections.abc import Callable
from typing import Literal, NamedTuple

from grammar_ls.ranges import LAST_CHARACTER, CharRanges, merged, ranges_of

_CONTROLS = dict(zip("ntrfv0abe", "\n\t\r\f\v\0\a\b\x1b", strict=True))
HEX = "[0-9A-Fa-f]"
CODE_POINT = rf"\\x{HEX}{{2}}|\\u{HEX}{{4}}|\\U{HEX}{{8}}|\\[ux]\{{{HEX}{{1,6}}\}}"
SHORTHANDS = {
    r"\d": ranges_of(string.digits),
    r"\w": ranges_of(string.digits + string.ascii_letters + "_"),
    r"\s": ranges_of(string.whitespace),
}


class BadCharacters(Exception):
    """An escape or a range that the format does not allow."""


class Escapes(NamedTuple):
    code_point: str  # A regex for a character's number: `\x41`, or in octal `\101`.
    controls: str  # The letters of `\n` and its kin.
    signs: str  # A regex for what stands for itself after a backslash.
    error: str = ""  # The message for any other escape. Without one, it stays as it is written.
    # The rest is for classes.
    sets: str = "(?!)"  # A regex for what names several characters, such as `\d`.
    set_of: Callable[[str], CharRanges] = SHORTHANDS.__getitem__
    range_sign: str = "-"  # A regex.
    backwards: Literal["error", "nothing", "characters"] = "error"  # What `z-a` is.


def decoded(text: str, escapes: Escapes) -> str:
    if "\\" not in text:
        return text
    return re.sub(rf"(?s){escapes.code_point}|\\.", lambda e: _character(e[0], escapes), text)


def members(inside: str, escapes: Escapes) -> CharRanges:
    """The characters that a class lists, given without its brackets and its `^`."""
    character = rf"{escapes.code_point}|\\.|."
    part = f"(?s)({escapes.sets})|({character})(?:(?:{escapes.range_sign})({character}))?"
    spans: list[tuple[int, int]] = []
    for name, first, last in re.findall(part, inside):
        if name:
            spans += escapes.set_of(name)
            continue
        low, high = _character(first, escapes), _character(last or first, escapes)
        if low <= high:
            spans.append((ord(low), ord(high)))
        elif escapes.backwards == "characters":
            spans += ranges_of(f"{low}-{high}")
        elif escapes.backwards == "error":
            raise BadCharacters(f"The range `{first}-{last}` is empty.")
    return merged(spans)


def printable_character(code: int) -> str:
    """A lone surrogate could not be printed, so it becomes U+FFFD."""
    return "\ufffd" if 0xD800 <= code <= 0xDFFF else chr(min(code, LAST_CHARACTER))


def _character(text: str, escapes: Escapes) -> str:
    if len(text) == 1:
        return text
    if re.fullmatch(escapes.code_point, text):
        is_octal = text[1].isdigit()
        code = int(text[1:], 8) if is_octal else int(text[2:].strip("{}"), 16)
        if not escapes.error:
            return printable_character(code)
        if code <= LAST_CHARACTER:
            return chr(code)
    elif text[1] in escapes.controls:
        return _CONTROLS[text[1]]
    elif re.fullmatch(escapes.signs, text[1], re.DOTALL):
        return text[1]
    if escapes.error:
        raise BadCharacters(escapes.error.format(text[:12]))
    return text
