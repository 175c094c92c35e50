"""Tells a rule that spells one token from a rule that strings tokens together.

Both can be regular. They differ in their outline: their pattern, with each part reduced to a mark.

    a  a large set of characters      I  a rule that spells a whole word
    0  digits                         N  one that spells a whole number
    l  a letter, or a few             Q  a string, a comment or a regex
    K  a keyword                      A space stands for white space, and other signs for themselves

So `letter (letter | digit)*` is `a a*`, a word, while `name ("." name)*` is `I (. I)*`.
"""

from functools import lru_cache
from typing import Literal

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import has_match, matches
from grammar_ls.grammar.tokens.patterns import EMPTY, Pattern
from grammar_ls.grammar.tokens.regex import regex
from grammar_ls.ranges import CharRanges, complement, contains, ranges_of, without

Shape = Literal["character", "number", "word", "quoted", "space", "newline"]

MANY_LETTERS = 5
_DIGITS, _SPACES = ranges_of("0123456789"), ranges_of(" \t\r\n\f\v\xa0")
_LETTERS = ((65, 90), (97, 122), (0xC0, 0x10FFFF))
_TWO = r"[\s\S]*[IN][IN][\s\S]*"  # Whole tokens in a row.
_SHAPES: dict[Shape, str] = {
    "newline": r"\n*",
    "space": r"[ \n]*",
    "character": "[a0l_]",
    "number": r"([+-]?([0N][0Nal_]*(\.[0Nal_]*)?|\.([0N][0Nal_]*|l[0N]+)?)(l[+-][0N_]+l*)?)?",
    "word": r"([$@#]?[IN]|[$@#%~&:?'\\]?[a0l_])[IN0al_]*[?!']*"
    r"|[al_][-a0l_'$?!.]*[a0l_'$?!]|[a0l_]*",
    "quoted": "Q?",
}


@lru_cache(maxsize=4096)
def _within(ranges: CharRanges, others: CharRanges) -> bool:
    return not without(ranges, others)


@lru_cache(maxsize=4096)
def outline_of_set(ranges: CharRanges) -> Pattern:
    letters = sum(high - low + 1 for low, high in without(ranges, complement(_LETTERS)))
    if _within(ranges, _SPACES):
        return patterns.text("\n" if _within(ranges, ranges_of("\r\n")) else " ")
    if _within(ranges, ranges_of("0123456789_")) and ranges != ranges_of("_"):
        return patterns.text("0")
    if letters >= MANY_LETTERS or not _within(_DIGITS, complement(ranges)):
        return patterns.text("a")
    return patterns.text("l") if letters else patterns.chars(ranges)


def outline_of_text(value: str) -> Pattern:
    if sum(map(str.isalpha, value)) > 1:
        return patterns.text("K")
    return patterns.sequence(outline_of_set(ranges_of(char)) for char in value)


@lru_cache(maxsize=4096)
def shape_of(outline: Pattern) -> Shape | None:
    """The kind of token that an outline spells, if it spells one."""
    if outline is EMPTY:
        return None
    for shape, source in _SHAPES.items():
        allowed = regex(source)
        # The alphabets decide most cases at once.
        may_fit = _within(patterns.alphabet_of(outline), patterns.alphabet_of(allowed))
        if may_fit and not has_match(patterns.minus(outline, allowed)):
            has_two = has_mark(outline, "IN") and has_match(patterns.both(outline, regex(_TWO)))
            return None if has_two and not _is_name_with_numbers(outline) else shape
    return None


def _is_name_with_numbers(outline: Pattern) -> bool:
    """In `name = letter | name letter | name number`, the numbers only stand for digits."""
    return matches(outline, "aaa") and not (has_mark(outline, "I") or may_start(outline, "N"))


def may_start(outline: Pattern, marks: str) -> bool:
    return has_match(patterns.both(outline, regex(rf"[{marks}][\s\S]*")))


def has_mark(outline: Pattern, marks: str) -> bool:
    alphabet = patterns.alphabet_of(outline)
    return any(contains(alphabet, ord(mark)) for mark in marks)


@lru_cache(maxsize=4096)
def outline_of_use(outline: Pattern) -> Pattern:
    """A rule's outline within others. `"." digit+` or `"e" digit+` is no token by itself."""
    shape = shape_of(outline)
    is_whole = shape in ("word", "number") and not outline.nullable
    if is_whole and has_match(patterns.both(outline, regex(r"[-+$@#]?[a0IN][\s\S]*"))):
        return patterns.text("I" if shape == "word" else "N")
    return outline
