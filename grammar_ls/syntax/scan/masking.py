"""A text with its comments masked, for what must look at it before the notation is known.

Each character of a comment becomes `MASK`, line breaks too. So offsets stay the same, and a line of
the masked text never starts inside a comment. Where a sign may be a terminal, as in `a # b`, it is
masked all the same: that only loses the evidence of the rest of one line.
"""

import re
from dataclasses import dataclass
from functools import cache

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.notation import BLOCK_COMMENTS, USUAL_COMMENTS
from grammar_ls.text.edits import difference
from grammar_ls.text.lines import line_end, line_start

MASK = "\x1f"  # A control character that `\s` and `str.strip` take for white space.
C_COMMENTS = frozenset({"//", "/*"})

_MAX_NESTED = 20_000  # Characters of a comment that holds others.
_NESTING = lazy_regex(r"\(\*(?!\))|\*\)")
_BLOCK_MARKS = (*BLOCK_COMMENTS, *BLOCK_COMMENTS.values())
_LONGEST_MARK = max(map(len, _BLOCK_MARKS))
# What must follow an opener, or precede it, where it has other uses: `#x41`, `(*)`, `a-->b`.
_CONTEXTS = {
    "#": r"""(?<![^\s;]#)(?!x[0-9A-Fa-f]+\b|["']\S)""",
    "(*": r"(?!\))",
    "--": r"(?<![^\s;]--)(?!-?>)",
    "%": r"(?<![^\s;]%)(?![xdb]\d|x[A-F])",
    "!": r"(?<!\S!)(?=[\s!])",
}
# A string, a class or an escape. The prime of `E'` opens none.
_QUOTED = (
    r""""(?>(?:\\.|[^"\\\r\n])*)"|(?<![\w>'])'(?>(?:\\.|[^'\\\r\n])*)'"""
    r"|\[[^\]\s]{1,120}\]|\\."
)
_BACKSLASH = r"""(?:"\\"|'\\')(?=\s)"""  # In a notation without escapes.


@dataclass(frozen=True)
class Masked:
    source: str = ""
    openers: frozenset[str] = USUAL_COMMENTS
    text: str = ""

    def edited(self, source: str, openers: frozenset[str] = USUAL_COMMENTS) -> "Masked":
        """Masks only the changed lines again, unless a block comment may reach past them."""
        start, end, typed = difference(self.source, source)
        shift = len(typed) - (end - start)
        near = max(0, start - _LONGEST_MARK), end + _LONGEST_MARK
        around = self.source[near[0] : near[1]] + "\n" + source[near[0] : near[1] + shift]
        if openers == self.openers and not any(mark in around for mark in _BLOCK_MARKS):
            low, high = line_start(self.text, start), line_end(self.text, end)
            lines = masked(source, openers, low, high + shift)
            if low + len(lines) == high + shift:
                return Masked(source, openers, self.text[:low] + lines + self.text[high:])
        return Masked(source, openers, masked(source, openers))


def masked(
    text: str, openers: frozenset[str] = USUAL_COMMENTS, start: int = 0, end: int | None = None
) -> str:
    """From the start of a line up to `end`, or to the end of a comment that is open there."""
    end = len(text) if end is None else end
    opener = _opener(openers)
    pieces: list[str] = []
    copied = position = start
    unclosed: set[str] = set()  # Repeating a failed search would be quadratic.
    while candidate := opener.search(text, position, end):
        position = max(position, line_start(text, candidate.start()))
        position = _up_to_opener(openers).match(text, position).end()  # type: ignore[union-attr]
        if not (found := opener.match(text, position)):
            continue  # It was in a string, and the line has ended.
        stop = None if found[0] in unclosed else _comment_end(text, position, found[0])
        if stop is None:
            unclosed.add(found[0])
        else:
            pieces += (text[copied:position], MASK * (stop - position))
            copied = stop
        position = stop or found.end()
    return "".join([*pieces, text[copied:end]])


@cache
def _opener(openers: frozenset[str]) -> re.Pattern[str]:
    patterns = (re.escape(each) + _CONTEXTS.get(each, "") for each in sorted(openers))
    return re.compile("|".join(patterns) or "(?!)")


@cache
def _up_to_opener(openers: frozenset[str]) -> re.Pattern[str]:
    """The part of a line before the first opener that is in no string."""
    piece = rf"\w+|{_BACKSLASH}|{_QUOTED}|[^\r\n]"
    return re.compile(rf"(?>(?:(?!{_opener(openers).pattern})(?:{piece}))*)")


def _comment_end(text: str, start: int, opener: str) -> int | None:
    if opener not in BLOCK_COMMENTS:
        return line_end(text, start)
    closer = text.find(BLOCK_COMMENTS[opener], start + len(opener))
    if closer < 0:
        return None
    is_nested = opener == "(*" and opener in text[start + 2 : closer]
    return (is_nested and nested_end(text, start)) or closer + len(BLOCK_COMMENTS[opener])


def nested_end(text: str, start: int) -> int | None:
    """ISO 14977's comments nest. An opener that is only mentioned in one leaves no closer."""
    depth = 0
    for mark in _NESTING.finditer(text, start, start + _MAX_NESTED):
        depth += 1 if mark[0] == "(*" else -1
        if not depth:
            return mark.end()
    return None
