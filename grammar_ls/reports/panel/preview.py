"""What a fix would change, before it is made."""

from collections.abc import Sequence
from difflib import unified_diff
from itertools import islice
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.assists.conflict_fixes import (
    PREFERENCE,
    conflict_fixes,
    edits_of_fix,
    is_for_ll,
)
from grammar_ls.ide.assists.conflict_rewrites import conflict_count
from grammar_ls.ide.assists.make_ll1.report import why_unchanged
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.assists.tree_changes import effects_on_code
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.display import counted, printable, show_sentence
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.ide.status import status
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.panel.ranking import conflicts_by_rule
from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import LINE_BREAK

_MAX_LINES = 3000  # Of a diff.
_MAX_NOTES = 200
_CONTEXT = 2  # Lines.


class Preview(NamedTuple):
    title: str
    edits: Sequence[Edit]
    summary: str  # What the grammar would be like.
    diff: list[str]
    effects: Sequence[str]  # On the code that depends on the rules.
    warning: str | None = None
    notes: Sequence[str] = ()

    def as_data(self) -> Data:
        return {key: value for key, value in self._asdict().items() if key != "edits"}


def preview_fix(context: PanelContext, rule: str, at: Sequence[int], fix_id: str) -> Preview:
    """Of the conflict in `rule` whose card is `at` a range."""
    snapshot, checkpoint = context.snapshot, context.checkpoint
    fixes = (
        fix
        for card in conflicts_by_rule(snapshot).get(rule, ())
        if context.at(card.cause.span) == list(at)
        for fix in conflict_fixes(snapshot, card.diagnostics, checkpoint)
    )
    if (fix := next((fix for fix in fixes if fix.id == fix_id), None)) is None:
        raise Refusal("The grammar has changed since this fix was offered. Choose a fix again.")
    warning = None
    if (
        fix.id == PREFERENCE
        and (lost := snapshot.decisions.stated_losses(checkpoint, {rule: "first"}).get(rule))
        is not None
    ):
        warning = f"With this, `{show_sentence(context.grammar, lost)}` is no longer accepted."
    edits = edits_of_fix(snapshot, fix, checkpoint)
    after = snapshot.edited(apply_edits(snapshot.text, edits))
    return _preview(context, fix.action.title, edits, snapshot, after)._replace(warning=warning)


def preview_make_ll1(context: PanelContext) -> Preview:
    require_rules(context.snapshot)
    outcome = make_ll1(context.snapshot, context.checkpoint)
    before, after = outcome.before, outcome.after
    if not outcome.done:
        reason = why_unchanged(outcome, after.diagnostics)
        reason = "The grammar is already LL(1)." if outcome.ll1 else reason
        raise Refusal(f"Nothing would change. {reason}")
    notes = [*outcome.done, *(f"Not rewritten: {reason}" for reason in outcome.obstacles)]
    if len(notes) > _MAX_NOTES:
        notes[_MAX_NOTES:] = [f"And {len(notes) - _MAX_NOTES:,} more."]
    preview = _preview(context, "Make LL(1)", outcome.edits, before, after)
    summary = preview.summary
    if context.snapshot.settings.k > 1 and not outcome.ll1:
        summary += " That is with one token of lookahead."
    return preview._replace(summary=summary, warning=outcome.limit or None, notes=notes)


def _preview(
    context: PanelContext, title: str, edits: Sequence[Edit], before: Snapshot, after: Snapshot
) -> Preview:
    context.checkpoint()
    summary = _summary(before, after, context.checkpoint)
    return Preview(title, edits, summary, _diff(before, after), effects_on_code(before, after))


def _summary(before: Snapshot, after: Snapshot, checkpoint: Checkpoint) -> str:
    after.find_conflicts(checkpoint)
    if not is_for_ll(after):  # Any other verdict takes the searches.
        full_diagnostics(before, checkpoint)
        full_diagnostics(after, checkpoint)
        return f"Verdict now: {status(before).verdict}. After this: {status(after).verdict}."
    old, new = conflict_count(before), conflict_count(after)
    if not new and (found := status(after)).tone == "good":
        return f"After this, the grammar is {found.verdict}."
    compared = "as it does now" if new == old else f"where it now has {old:,}"
    return f"After this, the grammar has {counted(new, 'conflict')}, {compared}."


def _diff(before: Snapshot, after: Snapshot) -> list[str]:
    """The lines of a unified diff, without its header."""
    old, new = (LINE_BREAK.split(each.text.rstrip("\r\n")) for each in (before, after))
    lines = list(islice(unified_diff(old, new, n=_CONTEXT, lineterm=""), 2, None))
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES:] = [f"@@ {len(lines) - _MAX_LINES:,} more lines are not shown @@"]
    return [printable(line[0] + line[1:].expandtabs(4)) for line in lines]
