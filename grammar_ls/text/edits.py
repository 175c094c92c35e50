"""Spans of text and edits to it. Offsets count code points."""

from collections.abc import Iterable
from typing import NamedTuple


class Span(NamedTuple):
    start: int
    end: int

    def touches(self, other: "Span") -> bool:
        """Whether the spans overlap or meet, as a cursor at the end of a word meets it."""
        return self.start <= other.end and other.start <= self.end


class Edit(NamedTuple):
    """Replace `start:end` with `text`."""

    start: int
    end: int
    text: str


def apply_edits(text: str, edits: Iterable[Edit]) -> str:
    """Apply edits that do not overlap and whose offsets all refer to `text`."""
    pieces: list[str] = []
    position = 0
    for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
        if edit.start < position:
            raise ValueError(f"edits overlap at offset {edit.start}")
        pieces += (text[position : edit.start], edit.text)
        position = edit.end
    return "".join([*pieces, text[position:]])


def difference(old: str, new: str) -> Edit:
    """The smallest single edit that turns `old` into `new`."""
    limit = min(len(old), len(new))
    # Halving compares whole slices at C speed, where a loop over characters would crawl.
    prefix, step = 0, limit
    while step:
        if prefix + step <= limit and old.startswith(new[prefix : prefix + step], prefix):
            prefix += step
        else:
            step //= 2
    suffix, step = 0, limit - prefix
    while step:
        piece = new[len(new) - suffix - step : len(new) - suffix]
        if prefix + suffix + step <= limit and old.endswith(piece, 0, len(old) - suffix):
            suffix += step
        else:
            step //= 2
    return Edit(prefix, len(old) - suffix, new[prefix : len(new) - suffix])


def shifted(span: Span, edit: Edit) -> Span:
    """Where a span is after an edit. Text typed at either end stays outside it."""
    growth = len(edit.text) - (edit.end - edit.start)
    start = span.start + growth if span.start >= edit.end else min(span.start, edit.start)
    end = span.end if span.end <= edit.start else max(span.end, edit.end) + growth
    return Span(start, max(start, end))
