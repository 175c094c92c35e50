"""The slower half of the diagnostics: counterexamples, ambiguities and `accept:` comments."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.diagnostics.conflict_messages import explained
from grammar_ls.ide.diagnostics.earlier_findings import (
    as_explained_earlier,
    earlier_lr_conflicts,
    remember_explained,
)
from grammar_ls.ide.diagnostics.examples import are_examples_run, check_examples, run_examples
from grammar_ls.ide.diagnostics.lr_conflicts import lr_conflicts
from grammar_ls.ide.findings import LR_METHODS, Conflict, Diagnostic, Finding
from grammar_ls.ide.preferences import losses, lossy_preferences
from grammar_ls.ide.search_results import Explanation, LrResult, Question, Witness
from grammar_ls.ide.snapshot import Snapshot

MAX_EXPLAINED = 1000  # Conflicts, in source order.

_SMALL = 500  # Rules.


def full_diagnostics(
    snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted
) -> list[Diagnostic]:
    """All diagnostics, with every search done."""
    results = snapshot.results
    # The main thread must not wait for a background search, which stands still while it is busy.
    with nullcontext() if checkpoint is uninterrupted else results.explaining:
        snapshot.settle(checkpoint)
        run_examples(snapshot, checkpoint)
        key = _key(snapshot)
        # The tables of a large grammar cost more than a search that finds it ambiguous.
        if _lacks_lr(snapshot) and (snapshot.method in LR_METHODS or _is_small(snapshot)):
            _add_lr(snapshot, checkpoint)
        if key[1] and key not in results.explanations:
            _add_explanations(snapshot, checkpoint)
        if _lacks_lr(snapshot):
            _add_lr(snapshot, checkpoint)
        if snapshot.preferred and _preferences(snapshot) not in results.losses:
            results.add(results.losses, _preferences(snapshot), losses(snapshot, checkpoint))
    return known_diagnostics(snapshot)


def _add_explanations(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()
    from grammar_ls.ide.diagnostics.conflict_search import explained_conflicts

    key, is_proven = _key(snapshot), bool(unambiguous_as(snapshot))
    answers = dict(explained_conflicts(snapshot, key[1], checkpoint, is_proven=is_proven))
    snapshot.results.add(snapshot.results.explanations, key, answers)


def _is_small(snapshot: Snapshot) -> bool:
    return len(snapshot.grammar.rules) <= _SMALL


def _lr_key(snapshot: Snapshot) -> object:
    rules = snapshot.yacc_rules
    parts = (frozenset(part.items()) for part in (rules.levels, rules.marks, rules.actions))
    return snapshot.method, rules.has_default_precedence, *parts


def known_lr(snapshot: Snapshot) -> LrResult | None:
    return snapshot.results.lr.get(_lr_key(snapshot)) if snapshot.results.lr else None


def _lacks_lr(snapshot: Snapshot) -> bool:
    if known_lr(snapshot) or not snapshot.grammar.rules:
        return False
    if snapshot.method in LR_METHODS:
        return True
    if snapshot.sets.ll1 or snapshot.grammar.has_ordered_choice or snapshot.broken_rules:
        return False
    answers = _answers(snapshot) or {}
    return _is_small(snapshot) or not any(answer.ambiguity for answer in answers.values())


def _add_lr(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()
    from grammar_ls.ide.lr import lr_result

    snapshot.results.add(snapshot.results.lr, _lr_key(snapshot), lr_result(snapshot, checkpoint))


def unambiguous_as(snapshot: Snapshot) -> str | None:
    """The LR class that proves the grammar unambiguous, if one is known to."""
    lr = known_lr(snapshot)
    if lr is None or lr.least_class is None or snapshot.broken_rules:
        return None
    from grammar_ls.analysis.lr.analysis import TITLES

    return TITLES[lr.least_class]


def _preferences(snapshot: Snapshot) -> object:
    return (
        snapshot.settings.k,
        frozenset(snapshot.preferred.items()),
        frozenset(snapshot.precedence),
    )


def is_fully_known(snapshot: Snapshot) -> bool:
    if not snapshot.is_settled or _lacks_lr(snapshot):
        return False
    if snapshot.preferred and _preferences(snapshot) not in snapshot.results.losses:
        return False
    key = _key(snapshot)
    return (not key[1] or key in snapshot.results.explanations) and are_examples_run(snapshot)


def known_diagnostics(snapshot: Snapshot) -> list[Diagnostic]:
    """The diagnostics, with what the searches so far have found. This starts none."""
    version = snapshot.results.version
    if snapshot.known is None or snapshot.known[0] != version:
        snapshot.known = version, _with_answers(snapshot)
    return snapshot.known[1]


def _with_answers(snapshot: Snapshot) -> list[Diagnostic]:
    latest, lr = snapshot.results.latest, known_lr(snapshot)
    findings = list(check_examples(snapshot))
    if snapshot.preferred:
        losses = snapshot.results.losses.get(_preferences(snapshot), {})
        findings += lossy_preferences(snapshot, losses)
    if snapshot.method in LR_METHODS:
        if lr:
            latest.lr_conflicts = list(lr_conflicts(snapshot, lr))
        findings += latest.lr_conflicts if lr else earlier_lr_conflicts(snapshot)
    if (answers := _answers(snapshot)) is not None:
        return snapshot.place([*findings, *_with_explanations(snapshot, answers, lr)])
    # A conflict whose ambiguity is silenced would show, only to vanish a moment later.
    waiting = {rule for rule, codes in snapshot.ignored.items() if "ambiguous" in codes}
    if not (findings or waiting or latest.explained):
        return snapshot.diagnostics
    for finding in snapshot.findings:
        is_awaited = finding.conflict and any(_questions(snapshot, finding))
        if is_awaited and (earlier := as_explained_earlier(snapshot, finding)):
            findings += earlier
        elif finding.code != "ll-conflict" or finding.rule not in waiting:
            findings.append(finding)
    return snapshot.place(findings)


def _with_explanations(
    snapshot: Snapshot, answers: Mapping[Question, Explanation], lr: LrResult | None
) -> list[Finding]:
    witnesses = {c.witness.head: c.witness for c in reversed(lr.causes if lr else ()) if c.witness}
    for question, answer in answers.items():
        if answer.ambiguity:
            witnesses.pop(question.conflict.head, None)
    findings: list[Finding] = []
    proof, replaced = unambiguous_as(snapshot), []
    for finding in snapshot.findings:
        answered: dict[Conflict, Explanation] = {}
        for question in filter(answers.__contains__, _questions(snapshot, finding)):
            answered.setdefault(question.conflict, answers[question])
            answered |= _witnessed(snapshot, question, answers[question], witnesses)
        if answered:
            replaced.append((finding, list(explained(snapshot, finding, answered, proof))))
        findings += replaced[-1][1] if answered else [finding]
    remember_explained(snapshot, replaced)
    return findings


def _witnessed(
    snapshot: Snapshot, question: Question, answer: Explanation, witnesses: dict[int, Witness]
) -> dict[Conflict, Explanation]:
    """Takes the ambiguities from LR conflicts that are at this decision, or in its recursion."""
    found, conflict = {}, question.conflict
    heads = (
        snapshot.sets.left_recursive[conflict.head] if question.is_recursion else {conflict.head}
    )
    for head in sorted(witnesses.keys() & heads, key=snapshot.grammar.position):
        _, ambiguity, trees = witnesses[head]
        one, other = (snapshot.sets.cfg.alternatives[head][i] for i in ambiguity.alternatives)
        if head != conflict.head:
            if one != other and head not in snapshot.precedence:
                found[Conflict(head, ambiguity.alternatives)] = Explanation(
                    None, None, ambiguity, trees
                )
        elif one != other and set(ambiguity.alternatives) <= set(conflict.alternatives):
            found[conflict] = answer._replace(ambiguity=ambiguity, trees=trees)
        else:
            continue
        del witnesses[head]
    return found


def _questions(snapshot: Snapshot, finding: Finding) -> Iterator[Question]:
    is_declared = finding.conflict and finding.conflict.head in snapshot.precedence
    if finding.conflict and not (is_declared and finding.code == "left-recursion"):
        yield Question(finding.conflict, finding.code == "left-recursion")
    for conflict in finding.other_conflicts:
        rule = snapshot.grammar.name_of(conflict.head)
        if finding.code not in snapshot.ignored.get(rule, ()):
            yield Question(conflict, True)


def _answers(snapshot: Snapshot) -> Mapping[Question, Explanation] | None:
    known = snapshot.results.explanations
    return known.get(_key(snapshot)) if known else None


def _key(snapshot: Snapshot) -> tuple[int, tuple[Question, ...]]:
    questions = [q for found in snapshot.diagnostics for q in _questions(snapshot, found.finding)]
    return snapshot.settings.k, tuple(questions[:MAX_EXPLAINED])
