"""Lines and columns. Lines break at LF, CRLF and CR only, as in LSP."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Literal

from grammar_ls.lazy import lazy_regex
from grammar_ls.text.edits import Edit

Encoding = Literal["utf-8", "utf-16", "utf-32"]

LINE_BREAK = re.compile(r"\r\n?|\n")
WHOLE_LINE = lazy_regex(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")  # With its line break, if any.

_STRIDE = 1024


def line_start(text: str, offset: int) -> int:
    """The offset just after the last CR or LF before `offset`."""
    # Growing windows keep this quick in a large file that lacks one of the two characters.
    window = 256
    while True:
        low = max(0, offset - window)
        found = max(text.rfind("\n", low, offset), text.rfind("\r", low, offset))
        if found >= 0 or low == 0:
            return found + 1
        window *= 16


def line_end(text: str, offset: int) -> int:
    """The offset of the first CR or LF from `offset` on, or the end of the text."""
    found = LINE_BREAK.search(text, offset)
    return found.start() if found else len(text)


def newline_of(text: str) -> str:
    """The line ending that `text` uses."""
    found = LINE_BREAK.search(text)
    return found.group() if found else "\n"


def width(text: str, encoding: Encoding) -> int:
    """The length of `text` in code units of `encoding`."""
    if encoding == "utf-32" or text.isascii():
        return len(text)
    if encoding == "utf-8":
        return len(text.encode("utf-8", "surrogatepass"))
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


@dataclass(frozen=True, eq=False)
class Lines:
    """A text with the offsets at which its lines start. Lines and columns count from 0."""

    text: str
    # As in a gap buffer: the lines after the latest edit are counted from the end of the text,
    # so the next edit need only shift those between the two.
    _before: list[int]
    _after: list[int] = field(default_factory=list)
    _milestones: dict[Encoding, list[int]] = field(default_factory=dict)

    @classmethod
    def of(cls, text: str) -> "Lines":
        return cls(text, [0, *(found.end() for found in LINE_BREAK.finditer(text))])

    def edited(self, edit: Edit) -> "Lines":
        size, head, tail = len(self.text), self._before, self._after
        text = "".join((self.text[: edit.start], edit.text, self.text[edit.end :]))
        # Look one character to each side: the edit may join or split a CRLF.
        low, high = max(0, edit.start - 1), edit.start + len(edit.text)
        found = (match.end() for match in LINE_BREAK.finditer(text, low, high + 1))
        before = head[: max(1, bisect_left(head, edit.start))]
        before += map(size.__add__, tail[: bisect_left(tail, edit.start - size)])
        before += (start for start in found if start <= high)
        after = tail[bisect_right(tail, edit.end - size) :]
        after[:0] = map(size.__rsub__, head[bisect_right(head, edit.end) :])
        return Lines(text, before, after)

    @property
    def count(self) -> int:
        return len(self._before) + len(self._after)

    def start_of(self, number: int) -> int:
        later = number - len(self._before)
        return self._before[number] if later < 0 else self._after[later] + len(self.text)

    def line_of(self, offset: int) -> int:
        return self.position(offset)[0]

    def line(self, number: int) -> str:
        """The text of a line, without its line ending."""
        start = self.start_of(number)
        return self.text[start : line_end(self.text, start)]

    def position(self, offset: int, encoding: Encoding = "utf-32") -> tuple[int, int]:
        size = len(self.text)
        if later := bisect_right(self._after, offset - size):
            line, start = len(self._before) + later - 1, self._after[later - 1] + size
        else:
            line = bisect_right(self._before, offset) - 1
            start = self._before[line]
        if encoding == "utf-32" or self.text.isascii():
            return line, offset - start
        if offset - start > _STRIDE:
            return line, self._units(offset, encoding) - self._units(start, encoding)
        return line, width(self.text[start:offset], encoding)

    def _units(self, offset: int, encoding: Encoding) -> int:
        """The code units before an offset. Milestones keep this quick on a very long line."""
        text = self.text
        if encoding not in self._milestones:
            pieces = (text[low : low + _STRIDE] for low in range(0, len(text), _STRIDE))
            self._milestones[encoding] = [
                0,
                *accumulate(width(piece, encoding) for piece in pieces),
            ]
        passed = offset // _STRIDE
        return self._milestones[encoding][passed] + width(text[passed * _STRIDE : offset], encoding)

    def offset(self, line: int, column: int, encoding: Encoding = "utf-32") -> int:
        """A position beyond the end of its line, or of the text, gives the offset of that end."""
        if line >= self.count:
            return len(self.text)
        before = self.line(line)[:column]
        if width(before, encoding) > column:
            lengths = range(len(before) + 1)
            fits = bisect_right(lengths, column, key=lambda n: width(before[:n], encoding))
            return self.start_of(line) + fits - 1
        return self.start_of(line) + len(before)
