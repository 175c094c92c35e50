"""Reads the smallest items of a rule: names, literals, classes and ranges."""

import re
from collections.abc import Sequence

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import CharRanges
from grammar_ls.syntax.characters import (
    ESCAPED_SIGNS,
    abnf_value,
    class_ranges,
    exact_class_ranges,
    is_surely_regex,
    unescape,
    unescape_c,
)
from grammar_ls.syntax.nodes import Alternative, Chars, Item, Literal, Name, Prose
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import ANGLE, PARAMETERS, WORD, Kind, Token, name_of

_NAME = lazy_regex(f"{ANGLE}|{WORD}")
_BARE_NAME = lazy_regex(WORD)
_BARE_RANGE = lazy_regex(r"a-[f-z]|A-[F-Z]|[01]-[7-9]|_?(?:a-[fz]|A-[FZ]|0-9){2,}_?")
_TO = r" ?(?:-|\.\.\.?|…) ?"
_USUAL_RANGE = rf"(?:a{_TO}[fz]|A{_TO}[FZ]|[01]{_TO}[79])"
_QUOTED_RANGES = lazy_regex(
    rf"{_USUAL_RANGE}(?:[ |,]*{_USUAL_RANGE})*(?:[ |,]*_)?|(\\x|\\u\w\w)\w\w-(\\x|\\u\w\w)\w\w"
)
CR_LF = "CR LF"
ELLIPSES = ("..", "...", "....", "…")


def name_at(text: str, start: int, notation: Notation) -> Name:
    return Name(notation.name_of(text), text, start=start, end=start + len(text))


def names_within(text: str, start: int, notation: Notation) -> tuple[Name, ...]:
    """The names in text that is otherwise not looked into."""
    text = re.sub(r""""[^"]*"|'[^']*'""", lambda string: " " * len(string[0]), text)
    pattern = _BARE_NAME if notation.dialect.external_calls else _NAME
    return tuple(
        name_at(name[0], start + name.start(), notation) for name in pattern.finditer(text)
    )


def read_atom(token: Token, notation: Notation) -> Item:
    kind, text, start, _, _ = token
    end = start + len(text)
    is_exact = notation.dialect.is_exact
    if kind is Kind.WORD:
        if "-" in text[1:3] and _BARE_RANGE.fullmatch(text) and not is_exact:
            return Chars(class_ranges(text), text, start=start, end=end)
        if notation.bare_words == "terminal" and text not in notation.empty_words:
            return Literal("\r\n" if text == CR_LF else name_of(text), text, start=start, end=end)
        return name_at(text, start, notation)
    if kind is Kind.ANGLE:
        if text.endswith(")>") and PARAMETERS.fullmatch(text):
            mentions = names_within(text[1:], start + 1, notation)
            return Prose(text, mentions, start=start, end=end)
        if notation.dialect.prose_in_angles and " " in text:
            return Prose(text, start=start, end=end)
        return name_at(text, start, notation)
    if kind is Kind.STRING:
        if text[-1] == "i":
            return Literal(unescape(text[1:-2]), text, True, start=start, end=end)
        inside = text[text.index('"') + 1 if text[0] == "%" else 1 : -1]
        if notation.dialect.is_informal and len(inside) > 2:
            if _QUOTED_RANGES.fullmatch(inside):
                ranges = re.sub("[ |,]", "", re.sub(_TO, "-", inside))
                return characters(class_ranges(f"[{ranges}]"), text, start)
            if is_surely_regex(inside):
                return Prose(text, start=start, end=end)
        if notation.regex_escapes and ESCAPED_SIGNS.fullmatch(inside):
            return Literal(inside.replace("\\", ""), text, start=start, end=end)
        is_raw = notation.lexicon.escapes == "off" or (is_exact and text[0] == "`")
        value = inside if is_raw else unescape_c(inside) if is_exact else unescape(inside)
        value = "\n" if value in ("\r\n", "\r") and "\\" not in text else value
        value = "\b" if inside == r"\b" and not is_raw else value
        folds = notation.dialect.folds_case and text[:2].lower() != "%s"
        ignores_case = folds and value.lower() != value.upper()
        is_character = notation.dialect.has_character_literals and text[0] == "'"
        return Literal(value, text, ignores_case, is_character, start=start, end=end)
    if kind is Kind.CLASS:
        if is_exact and text[0] == "[":
            return characters(exact_class_ranges(text), text, start)
        value_or_ranges = abnf_value(text) if text[0] == "%" else class_ranges(text)
        if isinstance(value_or_ranges, str):
            return Literal(value_or_ranges, text, start=start, end=end)
        return characters(value_or_ranges, text, start)
    if kind is Kind.PUNCTUATION:
        return Literal(text, text, start=start, end=end)
    return Prose(text, start=start, end=end)


def characters(ranges: CharRanges, text: str, start: int) -> Item:
    end = start + len(text)
    if not ranges:
        return Prose(text, start=start, end=end)
    if len(ranges) == 1 and ranges[0][0] == ranges[0][1] and text[0] != "[":
        return Literal(chr(ranges[0][0]), text, start=start, end=end)
    return Chars(ranges, text, start=start, end=end)


def ranges_of(item: Item) -> CharRanges:
    """The characters that a quoted character or a class matches; none for any other item."""
    if isinstance(item, Literal) and len(item.value) == 1:
        return ((ord(item.value), ord(item.value)),)
    return item.ranges if isinstance(item, Chars) else ()


def range_between(first: Item, last: Item, source: str) -> Item | None:
    """`'a'..'z'`, if the two items can be the ends of a range."""
    low, high = (
        ((ord(end.name), ord(end.name)),)
        if isinstance(end, Name) and len(end.text) == 1
        else ranges_of(end)
        for end in (first, last)
    )
    if len(low) != 1 or len(high) != 1 or low[0][1] >= high[0][0]:
        return None
    return characters(((low[0][0], high[0][1]),), source[first.start : last.end], first.start)


def _all_letters(first: Item, last: Item, source: str) -> Item | None:
    """`a | ... | Z` is no range at all, but the letters are meant."""
    if [getattr(end, "text", "").strip("\"'") for end in (first, last)] != ["a", "Z"]:
        return None
    return characters(class_ranges("[a-zA-Z]"), source[first.start : last.end], first.start)


def _is_ellipsis(item: Item, first: Item, last: Item) -> bool:
    """The dots of `"a" | "..." | "z"` make a range. Those of `"." | "..." | ";"` are a terminal."""
    if not isinstance(item, Literal) or item.value not in ELLIPSES:
        return False
    ends = "".join(end.value if isinstance(end, Literal) else "?" for end in (first, last))
    is_of_one_kind = ends.isdigit() or (ends.isalpha() and (ends.islower() or ends.isupper()))
    return item.text == item.value or is_of_one_kind


def fold_ellipses(
    alternatives: Sequence[Alternative], source: str, *, is_exact: bool
) -> tuple[Alternative, ...]:
    """Read `a | ... | z` as one range."""
    if ".." not in source and "…" not in source and "\\" not in source:
        return tuple(alternatives)
    result: list[Alternative] = []
    for alternative in alternatives:
        result.append(alternative)
        # Two alternatives are `a | ... z` or `a ... | z`.
        for count in (2, 3) if len(alternative.items) < 3 else ():
            if len(result) < count or sum(len(body.items) for body in result[-count:]) != 3:
                continue
            first, dots, last = (item for body in result[-count:] for item in body.items)
            is_dots = _is_ellipsis(dots, first, last) and result[-count].items
            if is_exact and source[dots.start] in "\"'`":
                continue
            if not (is_dots and alternative.items):
                continue
            if span := range_between(first, last, source) or _all_letters(first, last, source):
                result[-count:] = [Alternative((span,), start=span.start, end=span.end)]
                break
    return tuple(result)
