"""Quick fixes, refactorings and source actions, as plain data."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.grammar.start import is_root
from grammar_ls.ide.assists.assist import EXTRACT, INLINE, QUICK_FIX, REWRITE, Assist, DoesNotApply
from grammar_ls.ide.assists.checked_edits import checked_edits, draft_of
from grammar_ls.ide.assists.make_ll1.report import verdict
from grammar_ls.ide.assists.make_ll1.search import ORDERED, make_ll1
from grammar_ls.ide.assists.registry import assists_at, assists_for
from grammar_ls.ide.assists.token_moves import token_moves
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.syntax_errors import SYNTAX_ERROR
from grammar_ls.ide.checks.useless import UNREACHABLE
from grammar_ls.ide.config import file_settings
from grammar_ls.ide.config.preferences import PREFER
from grammar_ls.ide.diagnostics.explanations import full_diagnostics, known_diagnostics
from grammar_ls.ide.display import shortened, show_nonterminal
from grammar_ls.ide.findings import SEVERITIES, Diagnostic, Fix
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.transforms.expand_ebnf import expand_file
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.directives import list_setting
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.places import FileEdits

MAKE_LL1, EXPAND_EBNF = "source.makeLL1", "source.expandEBNF"
KINDS = (QUICK_FIX, EXTRACT, INLINE, REWRITE, MAKE_LL1, EXPAND_EBNF)

_TOP = Span(0, 0)
_TINY = 1500  # Characters.
_MAX_DIAGNOSTICS = 8  # A selection may hold thousands.
# Steps for an action while the list is made, and once the user has chosen it.
_QUICK_STEPS, _STEPS = 4_000, 3_000_000


@dataclass(frozen=True)
class CodeAction:
    """With neither edits nor a reason for being disabled, it is worked out when it is chosen."""

    title: str
    kind: str
    edits: FileEdits | None = None
    disabled: str | None = None
    diagnostic: Diagnostic | None = None
    preferred: bool = False
    assist: Assist | None = None
    span: Span = _TOP  # Where `chosen_action` finds it again.
    removes_rules: bool = False

    @property
    def makes_ll1(self) -> bool:
        return self.assist is None and self.edits is None


def code_actions(
    snapshot: Snapshot, span: Span, only: Sequence[str] = (), shown: Sequence[Span] = ()
) -> list[CodeAction]:
    """`only` are the kinds wanted. `shown` are the diagnostics that the editor has in mind."""
    actions: list[CodeAction] = []
    results: set[object] = set()
    for action in _candidates(snapshot, span, only, shown):
        if action.assist:
            try:
                action = _worked_out(snapshot, action, Budget(_QUICK_STEPS))
            except DoesNotApply:
                continue
            except OutOfBudget:
                pass
        result = _in_one_tuple(action.edits) if action.edits else action.title
        if result not in results:
            results.add(result)
            actions.append(action)
    best = next((action for action in actions if action.preferred and not action.disabled), None)
    return [replace(action, preferred=action is best) for action in actions]


def _in_one_tuple(edits: FileEdits) -> Hashable:
    return tuple((file, edit) for file in edits for edit in edits[file])


def _candidates(
    snapshot: Snapshot, span: Span, only: Sequence[str] = (), shown: Sequence[Span] = ()
) -> Iterator[CodeAction]:
    """Every action that may apply, before any refactoring has been tried."""

    def wanted(kind: str) -> bool:
        return not only or any(f"{kind}.".startswith(f"{prefix}.") or not prefix for prefix in only)

    sets = snapshot.sets
    offered: set[str] = set()
    diagnostics = _diagnostics_at(snapshot, span, shown) if wanted(QUICK_FIX) else []
    for diagnostic in diagnostics:
        yield from simple_fixes(snapshot, diagnostic)
        for assist in assists_for(snapshot, diagnostic):
            offered.add(assist.id)
            yield CodeAction(
                assist.title,
                QUICK_FIX,
                diagnostic=diagnostic,
                preferred=True,
                assist=assist,
                span=diagnostic.span,
            )
        yield from preferring(snapshot, diagnostic)
    # VS Code leaves source actions out of its quick fix menu.
    conflicts = (d for d in diagnostics if d.code.counted_as or d.code is AMBIGUOUS)
    if not (sets.ll1 or snapshot.tree.notation.ordered) and (conflict := next(conflicts, None)):
        title = "Make LL(1): rewrite the whole grammar"
        yield CodeAction(title, QUICK_FIX, diagnostic=conflict)
    for assist in assists_at(snapshot, span):
        if wanted(assist.kind) and assist.id not in offered:
            yield CodeAction(assist.title, assist.kind, assist=assist, span=span)
    for title, setting in token_moves(snapshot, span) if wanted(QUICK_FIX) else ():
        edit = file_settings.write_setting(snapshot.tree, snapshot.directives, setting)
        yield CodeAction(title, QUICK_FIX, {snapshot.file: [edit]})
    for diagnostic in diagnostics:
        yield from _silencing(snapshot, diagnostic)
    if wanted(MAKE_LL1) and not sets.ll1:
        reason = ORDERED if snapshot.tree.notation.ordered else None
        yield CodeAction("Make LL(1)", MAKE_LL1, disabled=reason)
    if wanted(EXPAND_EBNF) and only and snapshot.tree.notation.operators:
        assist = Assist("expand-file", "Expand all EBNF to plain BNF", expand_file, EXPAND_EBNF)
        yield CodeAction(assist.title, assist.kind, assist=assist)


def with_ll1_edits(snapshot: Snapshot, action: CodeAction) -> CodeAction:
    """Make LL(1) worked out at once if the file is tiny, for editors that cannot ask later."""
    if not action.makes_ll1 or action.disabled or len(snapshot.text) > _TINY:
        return action
    outcome = make_ll1(snapshot)
    if not outcome.done:
        return replace(action, disabled=verdict(outcome, full_diagnostics(outcome.after)))
    title = action.title if outcome.ll1 else f"{action.title} (some conflicts will remain)"
    return replace(action, title=title, edits={snapshot.file: outcome.edits})


def chosen_action(
    snapshot: Snapshot, span: Span, assist_id: str, checkpoint: Checkpoint = uninterrupted
) -> CodeAction:
    """A refactoring that was put off, with its edits or the reason why it has none."""
    for action in _candidates(snapshot, span, KINDS, [span]):
        if action.assist and action.assist.id == assist_id:
            with suppress(DoesNotApply):
                return worked_out_in_full(snapshot, action, checkpoint)
    return CodeAction(assist_id, REWRITE, disabled="There is nothing to change.")


def worked_out_in_full(
    snapshot: Snapshot, action: CodeAction, checkpoint: Checkpoint
) -> CodeAction:
    """Raises `DoesNotApply`."""
    try:
        return _worked_out(snapshot, action, Budget(_STEPS, checkpoint))
    except OutOfBudget:
        return replace(action, disabled="The result would be too large.")


def _worked_out(snapshot: Snapshot, action: CodeAction, budget: Budget) -> CodeAction:
    assert action.assist
    draft = draft_of(snapshot, budget)
    try:
        action.assist.transform(draft)
        draft.prune()
        edits = checked_edits(snapshot, draft)
    except Refusal as refusal:
        return replace(action, disabled=str(refusal))
    if not edits:
        raise DoesNotApply
    return replace(action, edits={snapshot.file: edits}, removes_rules=bool(draft.removed))


def _diagnostics_at(snapshot: Snapshot, span: Span, shown: Sequence[Span]) -> list[Diagnostic]:
    def is_here(diagnostic: Diagnostic) -> bool:
        # Any use of an undefined name can be corrected, though only the first is marked.
        fixed = (place for fix in diagnostic.finding.fixes for place, _ in fix.replacements)
        return diagnostic.span.touches(span) or any(p.span(tree).touches(span) for p in fixed)

    named, tree = set(shown), snapshot.tree
    found = [
        d
        for d in known_diagnostics(snapshot)
        if d.span in named or (is_here(d) if d.finding.fixes else d.span.touches(span))
    ]
    found.sort(key=lambda d: (not is_here(d), SEVERITIES.index(d.severity)))
    return found[:_MAX_DIAGNOSTICS]


def simple_fixes(snapshot: Snapshot, diagnostic: Diagnostic) -> Iterator[CodeAction]:
    tree = snapshot.tree
    for fix in (*diagnostic.finding.fixes, *_start_fixes(snapshot, diagnostic)):
        edits = [Edit(*place.span(tree), text) for place, text in fix.replacements]
        if fix.setting:
            edits.append(file_settings.write_setting(tree, snapshot.directives, fix.setting))
        yield CodeAction(
            fix.title, QUICK_FIX, {snapshot.file: edits}, diagnostic=diagnostic, preferred=True
        )


def _start_fixes(snapshot: Snapshot, diagnostic: Diagnostic) -> Iterator[Fix]:
    grammar, cfg = snapshot.grammar, snapshot.grammar.cfg
    rule = grammar.rules.get(diagnostic.finding.rule or "")
    if diagnostic.code is UNREACHABLE and rule is not None and is_root(cfg.links, rule):
        head, name = shortened(show_nonterminal(grammar, rule)), cfg.names[rule]
        others = [cfg.names[start] for start in cfg.starts]
        yield Fix(f"Make {head} a start symbol too", setting=list_setting("start", [*others, name]))
        yield Fix(f"Make {head} the start symbol", setting=list_setting("start", [name]))


def preferring(snapshot: Snapshot, diagnostic: Diagnostic) -> Iterator[CodeAction]:
    conflict = diagnostic.finding.conflict
    is_open = (
        diagnostic.code in (LL_CONFLICT, AMBIGUOUS) and not snapshot.grammar.has_ordered_choice
    )
    if not (conflict and is_open) or conflict.head in snapshot.sets.left_recursive:
        return
    is_optional = snapshot.sets.nullable[conflict.head]
    effect = "Take the nearest match" if is_optional else "Prefer the first alternative"
    yield from _with_comment(snapshot, diagnostic, f"{effect} in {{}} ({PREFER})", PREFER)


def _silencing(snapshot: Snapshot, diagnostic: Diagnostic) -> Iterator[CodeAction]:
    if (code := diagnostic.code) is not SYNTAX_ERROR:
        yield from _with_comment(snapshot, diagnostic, f"Ignore {code} in {{}}", f"ignore={code}")


def _with_comment(
    snapshot: Snapshot, diagnostic: Diagnostic, title: str, setting: str
) -> Iterator[CodeAction]:
    """`title` has a place for the name of the rule."""
    if written := file_settings.written_definitions(
        snapshot.grammar, diagnostic.finding.rule or ""
    ):
        here = snapshot.tree.definition_at(diagnostic.span.start)
        block, rule = here if here and any(d.block is here.block for d in written) else written[0]
        edit = file_settings.write_above(snapshot.tree, block, setting)
        yield CodeAction(
            title.format(shortened(rule.head.text)),
            QUICK_FIX,
            {snapshot.file: [edit]},
            diagnostic=diagnostic,
        )
