"""The slower half of the diagnostics: which searches run, in what order, and what they add."""

from contextlib import nullcontext

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.lossy_preference import lossy_preferences
from grammar_ls.ide.checks.lr_conflicts import lr_conflicts
from grammar_ls.ide.diagnostics.answers import (
    answered_findings,
    inquiry_of,
    known_answers,
    lacks_answers,
    questions_of,
)
from grammar_ls.ide.diagnostics.earlier_findings import as_explained_earlier, earlier_lr_conflicts
from grammar_ls.ide.diagnostics.examples import are_examples_run, check_examples, run_examples
from grammar_ls.ide.fast_findings import diagnostics_of
from grammar_ls.ide.findings import LR_METHODS, Diagnostic
from grammar_ls.ide.search_results import LrResult
from grammar_ls.ide.snapshot import Snapshot

_SMALL = 500  # Rules.


def full_diagnostics(
    snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted
) -> list[Diagnostic]:
    """All diagnostics, with every search done."""
    results = snapshot.results
    # The main thread must not wait for a background search, which stands still while it is busy.
    with nullcontext() if checkpoint is uninterrupted else results.explaining:
        snapshot.find_conflicts(checkpoint)
        run_examples(snapshot, checkpoint)
        # The tables of a large grammar cost more than a search that finds it ambiguous.
        if _lacks_lr(snapshot) and (snapshot.method in LR_METHODS or _is_small(snapshot)):
            _add_lr(snapshot, checkpoint)
        if lacks_answers(snapshot):
            _add_answers(snapshot, checkpoint)
        if _lacks_lr(snapshot):
            _add_lr(snapshot, checkpoint)
        if _lacks_losses(snapshot):
            results.add(
                results.losses, _losses_key(snapshot), snapshot.decisions.stated_losses(checkpoint)
            )
    return known_diagnostics(snapshot)


def is_fully_known(snapshot: Snapshot) -> bool:
    """Whether `full_diagnostics` has no search left to do."""
    return (
        snapshot.knows_conflicts
        and not (_lacks_lr(snapshot) or _lacks_losses(snapshot) or lacks_answers(snapshot))
        and are_examples_run(snapshot)
    )


def known_diagnostics(snapshot: Snapshot) -> list[Diagnostic]:
    """The diagnostics, with what the searches so far have found. This starts none."""
    version = snapshot.results.version
    if snapshot.known is None or snapshot.known[0] != version:
        snapshot.known = version, _with_search_results(snapshot)
    return snapshot.known[1]


def known_lr(snapshot: Snapshot) -> LrResult | None:
    return snapshot.results.lr.get(_lr_key(snapshot)) if snapshot.results.lr else None


def unambiguous_as(snapshot: Snapshot) -> str | None:
    """The LR class that proves the grammar unambiguous, if one is known to."""
    lr = known_lr(snapshot)
    if lr is None or lr.least_class is None or snapshot.broken_rules:
        return None
    from grammar_ls.analysis.lr.analysis import TITLES

    return TITLES[lr.least_class]


def _with_search_results(snapshot: Snapshot) -> list[Diagnostic]:
    latest, lr = snapshot.results.latest, known_lr(snapshot)
    findings = list(check_examples(snapshot))
    if snapshot.decisions.preferences:
        losses = snapshot.results.losses.get(_losses_key(snapshot), {})
        findings += lossy_preferences(snapshot.grammar, snapshot.decisions.preferences, losses)
    if snapshot.method in LR_METHODS:
        if lr:
            latest.lr_conflicts = list(lr_conflicts(snapshot.grammar, snapshot.method, lr))
        findings += latest.lr_conflicts if lr else earlier_lr_conflicts(snapshot)
    if (answers := known_answers(snapshot)) is not None:
        findings += answered_findings(snapshot, answers, lr, unambiguous_as(snapshot))
        return diagnostics_of(snapshot, findings)
    # A conflict whose ambiguity is silenced would show, only to vanish a moment later.
    waiting = {rule for rule, codes in snapshot.ignores.codes.items() if AMBIGUOUS in codes}
    if not (findings or waiting or latest.explained):
        return snapshot.diagnostics
    for finding in snapshot.findings:
        is_awaited = finding.conflict and any(questions_of(snapshot, finding))
        if is_awaited and (earlier := as_explained_earlier(snapshot, finding)):
            findings += earlier
        elif finding.code is not LL_CONFLICT or finding.rule not in waiting:
            findings.append(finding)
    return diagnostics_of(snapshot, findings)


def _add_answers(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()
    from grammar_ls.ide.diagnostics.conflict_search import explained_conflicts

    inquiry, is_proven = inquiry_of(snapshot), bool(unambiguous_as(snapshot))
    answers = explained_conflicts(snapshot, inquiry.questions, checkpoint, is_proven=is_proven)
    snapshot.results.add(snapshot.results.explanations, inquiry, dict(answers))


def _is_small(snapshot: Snapshot) -> bool:
    return len(snapshot.grammar.rules) <= _SMALL


def _lr_key(snapshot: Snapshot) -> object:
    """All that the LR result depends on, besides the productions."""
    grammar, table = snapshot.grammar, snapshot.grammar.precedence
    heads = grammar.rules.values() if table.of_terminal else ()
    own = frozenset((head, *level) for head in heads for level in table.own_levels(head).items())
    terminals, actions = table.of_terminal.items(), grammar.mid_rule_actions.items()
    return snapshot.method, table.has_default, own, frozenset(terminals), frozenset(actions)


def _lacks_lr(snapshot: Snapshot) -> bool:
    if known_lr(snapshot) or not snapshot.grammar.rules:
        return False
    if snapshot.method in LR_METHODS:
        return True
    if snapshot.sets.ll1 or snapshot.grammar.has_ordered_choice or snapshot.broken_rules:
        return False
    answers = known_answers(snapshot) or {}
    return _is_small(snapshot) or not any(answer.ambiguity for answer in answers.values())


def _add_lr(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()
    from grammar_ls.ide.lr import lr_result

    snapshot.results.add(snapshot.results.lr, _lr_key(snapshot), lr_result(snapshot, checkpoint))


def _losses_key(snapshot: Snapshot) -> object:
    preferred = frozenset(snapshot.decisions.preferences.items())
    return snapshot.settings.k, preferred, frozenset(snapshot.decisions.by_precedence)


def _lacks_losses(snapshot: Snapshot) -> bool:
    return (
        bool(snapshot.decisions.preferences)
        and _losses_key(snapshot) not in snapshot.results.losses
    )
