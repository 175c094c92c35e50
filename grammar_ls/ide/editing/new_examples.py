"""Saves an input as a test of the grammar: in a comment if it fits there, and else in a file."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.config.file_settings import comment_at_top
from grammar_ls.ide.diagnostics.examples import examples_of
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.files import NO_PATH
from grammar_ls.project.samples import Samples
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.example_comments import Example
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import LINE_BREAK
from grammar_ls.text.places import FileId

_MAX_INLINE = 200  # Characters.


class NewExample(NamedTuple):
    comment: str  # Without its opener.
    edit: Edit
    file: FileId | None = None  # To be created, with the input as its text.


def new_example(
    snapshot: Snapshot, text: str, source: FileId | None, checkpoint: Checkpoint, *, accepted: bool
) -> NewExample:
    """`source` is the file that the input came from. A comment names it if it can."""
    require_rules(snapshot)
    if snapshot.broken_rules:
        raise Refusal("Tests do not run while the grammar has a syntax error. Correct it first.")
    keyword = "accept" if accepted else "reject"
    samples = Samples(snapshot.files, snapshot.file)
    if source and samples.holds(source, text):
        pattern = samples.pattern_of(source)
        _refuse_a_second(snapshot, pattern, source)
        if found := _as_comment(snapshot, f"{keyword}-file", pattern):
            return found
    if (line := _as_one_line(snapshot, text, checkpoint)) is not None:
        _refuse_a_second(snapshot, line, None)
        if found := _as_comment(snapshot, keyword, line):
            return found
    if snapshot.file == NO_PATH:
        raise Refusal("This input does not fit in a comment. Save the grammar as a file first.")
    for added in samples.added():
        if samples.holds(added, text):
            _refuse_a_second(snapshot, samples.pattern_of(added), added)
    file = samples.unused(keyword)
    if found := _as_comment(snapshot, f"{keyword}-file", samples.pattern_of(file)):
        return found._replace(file=file)
    raise Refusal("In this file's notation, the test would not read back as a comment.")


def _as_one_line(snapshot: Snapshot, text: str, checkpoint: Checkpoint) -> str | None:
    """A comment drops the white space around its input, which must not change the verdict."""
    line = text.strip()
    if len(line) > _MAX_INLINE or not line.isprintable():
        return None
    parsers = Parsers(snapshot, checkpoint)
    verdicts = {parsers.parse_typed(each, derives=False).accepted for each in {text, line}}
    return (line or "ε") if len(verdicts) == 1 else None


def _refuse_a_second(snapshot: Snapshot, text: str, file: FileId | None) -> None:
    """`text` is the input, or else the pattern of its `file`."""
    for block, example in examples_of(snapshot, files=file is not None):
        if example.text == text or (file and _names(snapshot, example, file)):
            line = snapshot.lines.line_of(snapshot.tree.span(block, example).start) + 1
            verdict = "accepted" if example.accepted else "rejected"
            raise Refusal(f"Line {line} already tests that this input is {verdict}.")


def _names(snapshot: Snapshot, example: Example, file: FileId) -> bool:
    try:
        return file in Samples(snapshot.files, snapshot.file).matching(example.text)
    except Refusal:
        return False


def _as_comment(snapshot: Snapshot, keyword: str, text: str) -> NewExample | None:
    """None if the text would close the comment, state a setting, or change a rule."""
    comment = f"{keyword}: {text}"
    top = comment_at_top(snapshot.tree, comment)
    for offset in (*_after_last_example(snapshot), top.start):
        edit = Edit(offset, offset, top.text)
        after = snapshot.edited(apply_edits(snapshot.text, [edit]))
        examples = examples_of(after, files=keyword.endswith("-file"))
        if (
            any(example.text == text for _, example in examples)
            and len(after.directives) == len(snapshot.directives)
            and after.grammar.cfg.alternatives == snapshot.grammar.cfg.alternatives
        ):
            snapshot.require_fences([edit])
            return NewExample(comment, edit)
    return None


def _after_last_example(snapshot: Snapshot) -> Iterator[int]:
    """The start of the line after the last comment with a test, if there is one."""
    tree = snapshot.tree
    if block := next((block for block in reversed(tree.blocks) if block.examples), None):
        last = block.examples[-1]
        comment = next((c for c in block.comments if c.start <= last.start < c.end), last)
        if line_break := LINE_BREAK.search(tree.text, tree.span(block, comment).end):
            yield line_break.end()
