"""The fixes of one conflict. They are quick to list: no text is written until one is chosen."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.ide.assists.assist import QUICK_FIX, DoesNotApply
from grammar_ls.ide.assists.checked_edits import draft_of
from grammar_ls.ide.assists.code_actions import (
    CodeAction,
    preferring,
    simple_fixes,
    worked_out_in_full,
)
from grammar_ls.ide.assists.conflict_rewrites import TRIAL_STEPS
from grammar_ls.ide.assists.registry import assists_for
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.lr_conflicts import LR_CONFLICT
from grammar_ls.ide.config.file_settings import write_setting
from grammar_ls.ide.diagnostics.explanations import known_lr
from grammar_ls.ide.findings import LR_METHODS, Diagnostic
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import sites_in
from grammar_ls.refactor.transforms.hidden_prefix import clash_groups
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Edit

PREFERENCE = "prefer"


class ConflictFix(NamedTuple):
    id: str
    action: CodeAction


def has_rewrite(snapshot: Snapshot, conflict: Diagnostic, checkpoint: Checkpoint) -> bool:
    """Whether a refactoring applies, and does more than move the conflict into a new rule."""
    rule = conflict.finding.rule or ""
    for _, draft in _rewrites(snapshot, [conflict], checkpoint):
        if conflict.code is not LL_CONFLICT:
            return True
        with suppress(OutOfBudget):
            before = _clashes(draft_of(snapshot, Budget(TRIAL_STEPS, checkpoint)), [rule])
            if _clashes(draft, [rule, *draft.new]) < max(before, 1):
                return True
    return False


def _clashes(draft: Draft, rules: Sequence[str]) -> int:
    """The number of their FIRST/FIRST conflicts."""
    sites = (site for rule in rules for site in sites_in(rule, draft[rule]))
    return sum(len(clash_groups(draft, draft.choices(site))) for site in sites)


def _rewrites(
    snapshot: Snapshot, diagnostics: Sequence[Diagnostic], checkpoint: Checkpoint
) -> Iterator[tuple[ConflictFix, Draft]]:
    """The refactorings that go through. `diagnostics` are a conflict, and its ambiguity if any."""
    tried = set()
    for diagnostic in diagnostics:
        for assist in assists_for(snapshot, diagnostic):
            if assist.id in tried:
                continue
            tried.add(assist.id)
            checkpoint()
            draft = draft_of(snapshot, Budget(TRIAL_STEPS, checkpoint))
            try:
                assist.transform(draft)
            except (DoesNotApply, OutOfBudget, Refusal):
                continue
            action = CodeAction(assist.title, QUICK_FIX, assist=assist, span=diagnostic.span)
            yield ConflictFix(assist.id, action), draft


def conflict_fixes(
    snapshot: Snapshot, diagnostics: Sequence[Diagnostic], checkpoint: Checkpoint
) -> list[ConflictFix]:
    """The best first. Those that only write a comment come after the rewrites."""
    cause = diagnostics[0]
    fixes = [fix for fix, _ in _rewrites(snapshot, diagnostics, checkpoint)]
    fixes += (ConflictFix(f"fix-{i}", a) for i, a in enumerate(simple_fixes(snapshot, cause)))
    if cause.code is LR_CONFLICT and (lr := known_lr(snapshot)) and lr.least_class:
        method = "lr" if lr.least_class == "lr1" else "lalr"
        if method != snapshot.method:
            fixes.append(_setting(snapshot, f"Check as {LR_METHODS[method]}", "method", method))
    elif is_for_ll(snapshot) and (k := cause.finding.least_k):
        fixes.append(_setting(snapshot, f"Look {k} tokens ahead", "k", str(k)))
    elif is_for_ll(snapshot):
        fixes += (ConflictFix(PREFERENCE, a) for a in preferring(snapshot, diagnostics[-1]))
    return fixes


def is_for_ll(snapshot: Snapshot) -> bool:
    """Whether the LL conflicts count. They do until the user chooses another method."""
    return snapshot.settings.method in (None, "ll")


def _setting(snapshot: Snapshot, effect: str, key: str, value: str) -> ConflictFix:
    edit = write_setting(snapshot.tree, snapshot.directives, f"{key}={value}")
    return ConflictFix(
        key, CodeAction(f"{effect} ({key}={value})", QUICK_FIX, {snapshot.file: [edit]})
    )


def edits_of_fix(snapshot: Snapshot, fix: ConflictFix, checkpoint: Checkpoint) -> Sequence[Edit]:
    action = fix.action
    if action.assist:
        with suppress(DoesNotApply):
            action = worked_out_in_full(snapshot, action, checkpoint)
    if not action.edits:
        raise Refusal(action.disabled or "There is nothing to change.")
    (edits,) = action.edits.values()  # A preview shows one file.
    return edits
