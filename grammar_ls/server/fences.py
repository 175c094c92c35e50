"""Where the grammar of a Markdown document is. The rest belongs to the editor's own features."""

from bisect import bisect_right
from functools import lru_cache

from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.lines import LINE_BREAK


@lru_cache(maxsize=16)
def _fences(document: str, grammar: str) -> list[range]:
    """The numbers of the lines inside each grammar fence."""
    from grammar_ls.syntax.markdown import fences_in

    if not grammar.strip():
        return []
    read = LINE_BREAK.split(grammar)  # The first line of any other fence is blank here.
    fences = fences_in(LINE_BREAK.split(document))
    return [range(fence.opening + 1, fence.end) for fence in fences if read[fence.opening].strip()]


def has_grammar(snapshot: Snapshot) -> bool:
    return not snapshot.is_markdown or bool(_fences(snapshot.text, snapshot.tree.text))


def in_grammar(snapshot: Snapshot, first_line: int, last_line: int | None = None) -> bool:
    """Whether a line, or a run of lines, is in one grammar fence or in a file of grammar alone."""
    if not snapshot.is_markdown:
        return True
    fences = _fences(snapshot.text, snapshot.tree.text)
    index = bisect_right(fences, first_line, key=lambda lines: lines.start) - 1
    return index >= 0 and (last_line or first_line) in fences[index]


def touches_grammar(snapshot: Snapshot, first_line: int, last_line: int) -> bool:
    return not snapshot.is_markdown or any(
        first_line < lines.stop and lines.start <= last_line
        for lines in _fences(snapshot.text, snapshot.tree.text)
    )
