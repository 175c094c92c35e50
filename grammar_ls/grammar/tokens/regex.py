"""Reads a regex as a pattern: the syntax that Python, JavaScript, Java and PCRE share."""

import re
from functools import lru_cache

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.patterns import EMPTY, Pattern
from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import (
    ANY_CHARACTER,
    LAST_CHARACTER,
    CharRanges,
    complement,
    in_either_case,
    merged,
    ranges_of,
)
from grammar_ls.refusal import Refusal
from grammar_ls.unicode_properties import unicode_property

_NAMED = dict(zip("ntrfv0ae", "\n\t\r\f\v\0\a\x1b", strict=True))
_SHORTHANDS = {"d": "0-9", "w": "0-9A-Za-z_", "s": r" \t\r\n\f\v"}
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
_CODE_POINT = lazy_regex(
    r"[xu]\{([\da-fA-F]{1,6})\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})"
)
_PROPERTY = lazy_regex(r"([pP])(?:\{(\w+)\}|(\w))")
_POSIX_CLASS = lazy_regex(r"\[:(\w+):\]")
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
    except (_Unsupported, Refusal, RecursionError):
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

    def _next(self) -> str:
        if self.position == len(self.source):
            raise _Unsupported
        self.position += 1
        return self.source[self.position - 1]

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
        if self.source[start] in "*+?":
            raise _Unsupported
        return patterns.chars(self._class() if self._take("[") else self._folded(self._character()))

    def _folded(self, ranges: CharRanges) -> CharRanges:
        return in_either_case(ranges) if "i" in self.flags else ranges

    def _class(self) -> CharRanges:
        negated = self._take("^")
        if negated and self.source[self.position :].count("]") == 1 and self._take("]"):
            return ANY_CHARACTER  # JavaScript's `[^]`.
        spans: list[tuple[int, int]] = []
        while not (spans and self._take("]")):
            if posix := self._match(_POSIX_CLASS):
                spans += _named(_POSIX.get(posix[1]))
                continue
            first = self._character()
            is_single = len(first) == 1 and first[0][0] == first[0][1]
            if is_single and not self.source.startswith("-]", self.position) and self._take("-"):
                last = self._character()
                if len(last) != 1 or last[0][0] != last[0][1]:
                    first = (*first, *ranges_of("-"), *last)
                elif last < first:
                    raise _Unsupported
                else:
                    first = ((first[0][0], last[0][0]),)
            spans += first
        ranges = self._folded(merged(spans))
        return complement(ranges) if negated else ranges

    def _character(self) -> CharRanges:
        if (char := self._next()) != "\\":
            return ranges_of(char)
        if point := self._match(_CODE_POINT):
            return ((min(int(point[point.lastindex or 0], 16), LAST_CHARACTER),) * 2,)
        if found := self._match(_PROPERTY):
            ranges = _property(found[2] or found[3])
            return ranges if found[1] == "p" else complement(ranges)
        if (char := self._next()).lower() in _SHORTHANDS:
            ranges = _named(_SHORTHANDS[char.lower()])
            return ranges if char.islower() else complement(ranges)
        if char.isalnum() and char not in _NAMED:
            raise _Unsupported
        return ranges_of(_NAMED.get(char, char))


def _named(members: str | None) -> CharRanges:
    if members is None:
        raise _Unsupported
    return regex(f"[{members}]").ranges


def _property(name: str) -> CharRanges:
    if name.lower() in _POSIX:
        return _named(_POSIX[name.lower()])
    if ranges := unicode_property(name):
        return ranges
    raise _Unsupported
