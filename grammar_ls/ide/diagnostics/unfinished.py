"""Tells a rule that is still being typed from one that was left with an error."""

from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Edit, Span, difference
from grammar_ls.text.lines import LINE_BREAK


def unfinished_edit(complete: Snapshot, newest: Snapshot) -> Edit | None:
    """The edit between two versions, if it is typing in one rule that has not been finished."""
    if newest.grammar.rules and not newest.grammar.noted_blocks:
        return None
    if (
        newest.too_large
        or newest.unsupported
        or newest.config != complete.config
        or newest.text == complete.text
    ):
        return None
    edit = difference(complete.text, newest.text)
    typed = Span(edit.start, edit.start + len(edit.text))
    in_one_place = not LINE_BREAK.search(complete.text, edit.start, edit.end)
    # A new rule is a part of the block above it until it has its operator.
    if (
        not in_one_place
        or newest.tree.index_at(typed.end - 1) > newest.tree.index_at(typed.start) + 1
    ):
        return None
    had_error = _has_error(complete, Span(edit.start, edit.end))
    return edit if _has_error(newest, typed) and not had_error else None


def _has_error(snapshot: Snapshot, span: Span) -> bool:
    tree = snapshot.tree
    if not snapshot.grammar.rules:
        return any(block.prose or block.problems for block in tree.blocks)
    blocks = tree.blocks[tree.index_at(span.start - 1) : tree.index_at(span.end) + 1]
    return any(block.problems for block in blocks)
