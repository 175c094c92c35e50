"""Turns a draft into the smallest edits that write it."""

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, takewhile
from operator import eq

from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.write.writer import Writer
from grammar_ls.syntax.tree import Tree
from grammar_ls.text.edits import Edit
from grammar_ls.text.lines import WHOLE_LINE, line_end, line_start

_PIECE = re.compile(r"\r\n|\w+|.", re.DOTALL)
_BLANK_LINES = re.compile(r"(?:[ \t]*(?:\r\n?|\n))*")
_LINE_END = re.compile(r"[ \t]*(?:\r\n?|\n|\Z)")
_MAX_COMPARED = 250_000  # Pairs of lines.


def edits_of(draft: Draft) -> list[Edit]:
    text = draft.grammar.tree.text
    replacements = sorted(Writer(draft).replacements())
    edits = list(_deletions(text, (edit for edit in replacements if not edit.text)))
    for start, end, new in replacements:
        if new:
            edits += _narrowed(text[start:end], new, start)
    return sorted(edits)


def edits_between(old: Tree, new: Tree) -> list[Edit]:
    """For a tree that came from `old` by any number of edits, and so shares blocks with it."""
    edits: list[Edit] = []
    position = new_position = 0
    shared = [block for block in old.blocks if block in new.offsets]
    anchors = [(old.offsets[block], new.offsets[block], len(block.text)) for block in shared]
    for start, new_start, length in [*anchors, (len(old.text), len(new.text), 0)]:
        edits += _narrowed(old.text[position:start], new.text[new_position:new_start], position)
        position, new_position = start + length, new_start + length
    return edits


def _deletions(text: str, spans: Iterable[Edit]) -> Iterator[Edit]:
    """Take away the lines that are left empty, and leave no run of blank lines."""
    runs: list[list[int]] = []
    for start, end, _ in spans:
        low = line_start(text, start)
        if (rest := _LINE_END.match(text, end)) and not text[low:start].strip():
            start, end = low, rest.end()
        elif not rest:
            tail = text[end : line_end(text, end)]
            end += len(tail) - len(tail.lstrip())
        if runs and not text[runs[-1][1] : start].strip():
            runs[-1][1] = end
        else:
            runs.append([start, end])
    for start, end in runs:
        top = start
        while top and text[top - 1].isspace():
            top -= 1
        blanks = _BLANK_LINES.match(text, end)
        assert blanks
        if blanks.end() == len(text):
            kept = _LINE_END.match(text, top) if top and text[-1] in "\r\n" else None
            start, end = min(start, kept.end()) if kept else top, len(text)
        elif not top or len(WHOLE_LINE.findall(text[top:start])) > 1:
            end = blanks.end()
        yield Edit(start, end, "")


def _shared(one: list[str], other: list[str]) -> int:
    """The length of their common prefix."""
    return sum(takewhile(bool, map(eq, one, other)))


def _narrowed(old: str, new: str, offset: int = 0) -> Iterator[Edit]:
    """Edits from `old`, which is at `offset`, to `new`. They split no word and no CRLF."""
    from difflib import SequenceMatcher

    if old == new:
        return
    before, after = WHOLE_LINE.findall(old), WHOLE_LINE.findall(new)
    changes = [(0, len(before), 0, len(after))]
    if len(before) > 2 and len(before) * len(after) <= _MAX_COMPARED:
        opcodes = SequenceMatcher(None, before, after).get_opcodes()
        changes = [(a, b, c, d) for tag, a, b, c, d in opcodes if tag != "equal"]
    starts = list(accumulate(map(len, before), initial=offset))
    for low, high, new_low, new_high in changes:
        gone = _PIECE.findall("".join(before[low:high]))
        come = _PIECE.findall("".join(after[new_low:new_high]))
        head = _shared(gone, come)
        tail = _shared(gone[head:][::-1], come[head:][::-1])
        yield Edit(
            starts[low] + sum(map(len, gone[:head])),
            starts[high] - sum(map(len, gone[len(gone) - tail :])),
            "".join(come[head : len(come) - tail]),
        )
