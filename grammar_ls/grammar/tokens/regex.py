"""Reads a regex as a pattern: the syntax that Python, JavaScript, Java and PCRE share."""

import re
from functools import lru_cache

from grammar_ls.escapes import CODE_POINT, SHORTHANDS, BadCharacters, Escapes, members
from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import EMPTY, Pattern
from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import ANY_CHARACTER, CharRanges, complement, in_either_case
from grammar_ls.refusal import Refusal
from grammar_ls.unicode_properties import unicode_property

_POSIX = {
    "alpha": "A-Za-z",
    "digit": "0-9",
    "alnum": "0-9A-Za-z",
    "upper": "A-Z",
    "lower": "a-z",
    "xdigit": "0-9A-Fa-f",
    "space": r"\s",
    "blank": r" \t",
    "punct": r"!-/:-@\[-`{-~",
    "print": " -~",
    "graph": "!-~",
}
_SET = r"\\[dwsDWS]|\\[pP](?:\{\w+\}|\w)|\[:\w+:\]"
_CHARACTER = lazy_regex(rf"(?s){_SET}|{CODE_POINT}|\\.|[^\\\[*+?]")
# A `]` that comes first is a member, except in JavaScript's `[^]`, which is any character.
_CLASS = lazy_regex(r"(?s)\[(\^?+)((?<=\^)(?=\][^\]]*\Z)|(?>\]?(?:\[:\w+:\]|\\.|[^\]])*))\]")
_COUNT = lazy_regex(r"[*+?]|\{(\d{1,4})(,(\d{0,4}))?\}")
_GROUP = lazy_regex(r"\((?:\?(?::|P?<\w+>|(?P<flags>[is]+):|(?P<look>[=!]|<[=!])))?")
_FLAGS = lazy_regex(r"\(\?([imsu]+)\)")


class _Unsupported(Exception):
    """A mistake, or a construct that is not regular, such as a back reference."""


@lru_cache(maxsize=2048)
def read_regex(source: str, flags: str = "") -> Pattern | None:
    """Anchors, and looks past either end, are passed over: a lexer takes the longest match."""
    reader = _Reader(source, flags)
    try:
        pattern = reader.choice()
    except (_Unsupported, BadCharacters, Refusal, RecursionError):
        return None
    return pattern if reader.position == len(source) and "x" not in flags else None


def regex(source: str) -> Pattern:
    """For the project's own regexes."""
    pattern = read_regex(source)
    assert pattern, source
    return pattern


class _Reader:
    def __init__(self, source: str, flags: str) -> None:
        self.source, self.flags, self.position = source, flags, 0
        self.barred = patterns.NOTHING  # By a `(?!…)` at the start, for the first alternative.

    def _take(self, expected: str) -> bool:
        found = self.source.startswith(expected, self.position)
        self.position += len(expected) * found
        return found

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.source, self.position)
        self.position = found.end() if found else self.position
        return found

    def choice(self) -> Pattern:
        is_outermost = self.position == 0
        options = [self._sequence()]
        if is_outermost:
            options[0] = patterns.minus(options[0], self.barred)
        while self._take("|"):
            options.append(self._sequence())
        return patterns.choice(options)

    def _sequence(self) -> Pattern:
        parts: list[Pattern] = []
        lazy = []
        while self.source[self.position : self.position + 1] not in ("", "|", ")"):
            part = self._atom()
            if count := self._match(_COUNT):
                low, high = {"*": (0, None), "+": (1, None), "?": (0, 1)}.get(count[0]) or (
                    int(count[1]),
                    int(count[3] or count[1]) if count[3] or not count[2] else None,
                )
                if high is not None and high < low:
                    raise _Unsupported
                part = patterns.repeat(part, low, high)
                if self._take("?"):
                    lazy.append(len(parts))
                self._take("+")
            parts.append(part)
        # A lazy repetition stops at the first place where the rest of its sequence matches.
        for index in reversed(lazy):
            if not patterns.sequence(parts[index + 1 :]).nullable:
                parts[index:] = [patterns.shortest(patterns.sequence(parts[index:]))]
        return patterns.sequence(parts)

    def _atom(self) -> Pattern:
        start = self.position
        if flags := self._match(_FLAGS):
            self.flags += flags[1]
            return EMPTY
        if group := self._match(_GROUP):
            outer, self.flags = self.flags, self.flags + (group["flags"] or "")
            inner, self.flags = self.choice(), outer
            if not self._take(")"):
                raise _Unsupported
            if not group["look"]:
                return inner
            if group["look"] == "!" and start == 0 and self.position < len(self.source):
                is_whole = self.source[: self.position].endswith((r"\b)", "$)"))
                self.barred = inner if is_whole else patterns.sequence((inner, patterns.ANY_TEXT))
                return EMPTY
            if start == 0 if group["look"][0] == "<" else self.position == len(self.source):
                return EMPTY
            raise _Unsupported
        if any(map(self._take, ("^", "$", r"\b", r"\A", r"\Z", r"\z"))):
            return EMPTY
        if self._take("."):
            return patterns.chars(ANY_CHARACTER if "s" in self.flags else complement(((10, 10),)))
        if found := self._match(_CLASS):
            ranges = self._folded(members(found[2], _ESCAPES))
            return patterns.chars(complement(ranges) if found[1] else ranges)
        if found := self._match(_CHARACTER):
            return patterns.chars(self._folded(members(found[0], _ESCAPES)))
        raise _Unsupported

    def _folded(self, ranges: CharRanges) -> CharRanges:
        return in_either_case(ranges) if "i" in self.flags else ranges


def _named_set(text: str) -> CharRanges:
    """The characters of `\\d`, `\\p{L}` or `[:alpha:]`. A capital, as in `\\D`, negates."""
    name = text[2:].strip("{}:]")
    if not name:
        ranges: CharRanges | None = SHORTHANDS[text.lower()]
    elif posix := _POSIX.get(name if text[0] == "[" else name.lower()):
        ranges = members(posix, _ESCAPES)
    else:
        ranges = None if text[0] == "[" else unicode_property(name)
    if not ranges:
        raise _Unsupported
    return complement(ranges) if text[1].isupper() else ranges


_ESCAPES = Escapes(
    CODE_POINT,
    controls="ntrfv0ae",
    signs=r"[\W_]",
    error="`{}` is no character.",
    sets=_SET,
    set_of=_named_set,
    range_sign=f"-(?!{_SET})",
)
