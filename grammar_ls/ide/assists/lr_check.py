"""Checks a rewrite against the LALR(1) table, where a file is for an LR tool or has `%left`.

Such a tool resolves each conflict in its own way. So a new conflict loses sentences, though the
productions derive them, and precedence that resolves other conflicts groups in another way.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.analysis.lr.analysis import LrAnalysis
from grammar_ls.analysis.lr.conflicts import conflict_counts, conflicts
from grammar_ls.grammar.lr_options import expectations
from grammar_ls.ide.lr import analysis_of, levels_of, token_name
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.transforms.precedence.levels import DECLARE_ALL
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Edit

_STEPS_PER_RULE = 100  # So a list of code actions waits only for the table of a small file.


class ChangesTable(WouldLose):
    def __init__(self, reasons: Mapping[str, str]) -> None:
        """`reasons` are by the rule of the file at which the table differs."""
        super().__init__(reasons[min(reasons)])
        self.reasons = reasons


class _Conflicts(NamedTuple):
    """In terms that do not depend on the numbers of states and productions."""

    resolved: set[tuple[str, tuple[str, ...]]]  # A token, and the production that it meets.
    left: Mapping[tuple[str, bool], set[str]]  # By token and whether it shifts, the rules reduced.
    counts: dict[bool, int]  # Of those left, by whether they are shift/reduce.
    declared: set[str | None]  # The tokens that have a level.


_known = WeakKeyDictionary[Snapshot, _Conflicts]()


def needs_lr_check(snapshot: Snapshot) -> bool:
    return (
        snapshot.tree.notation.tool.runs_lr_table
        or snapshot.grammar.precedence.source == "declarations"
    )


def check_lr_table(before: Snapshot, after: Snapshot, draft: Draft) -> list[Edit]:
    """Raises `Refusal`. Returns the edits of `before` that keep its `%expect` true."""
    draft.budget.spend(_STEPS_PER_RULE * len(before.grammar.rules))
    old, new = (_conflicts_of(each, draft.budget.checkpoint) for each in (before, after))
    differences = sorted(_differences(before, draft, old, new), reverse=True)
    if reasons := {draft.anchor(rule): reason for rule, reason in differences}:
        raise ChangesTable(reasons)
    edits = []
    for is_shift, (count, start, end) in expectations(before.grammar).items():
        if old.counts[is_shift] == count != new.counts[is_shift]:
            number = start + len(before.text[start:end].rstrip("0123456789"))
            edits.append(Edit(number, end, str(new.counts[is_shift])))
    return edits


def _differences(
    before: Snapshot, draft: Draft, old: _Conflicts, new: _Conflicts
) -> Iterator[tuple[str, str]]:
    """Each with its rule."""
    changed = new.resolved - old.resolved
    if not draft.levelled:
        # A copy of a production may meet no conflict, and so accept what the original did not.
        changed |= {each for each in old.resolved if each[1][0] in draft.copied}
        changed |= old.resolved - new.resolved
    for token, (rule, *_) in changed:
        yield rule, f"The declared precedence of `{token}` would not have the same effect."
    if not before.tree.notation.tool.runs_lr_table:
        return
    for token, shifts in new.left.keys() - old.left.keys():
        reason = f"An LR parser would get a new conflict on `{token}`, and lose sentences."
        yield from ((rule, reason) for rule in new.left[token, shifts])
    for token, shifts in old.left.keys() - new.left.keys() if draft.levelled else ():
        if token in old.declared:
            reason = f"`{token}` meets an operator that has no precedence. {DECLARE_ALL}"
            yield from ((rule, reason) for rule in old.left[token, shifts])


def _conflicts_of(snapshot: Snapshot, checkpoint: Checkpoint) -> _Conflicts:
    if snapshot in _known:
        return _known[snapshot]
    lr = analysis_of(snapshot, checkpoint)
    table = lr and lr.table("lalr1")
    if not (lr and table):
        raise Refusal("The LR table is too large to check that a rewrite keeps its decisions.")
    levels = levels_of(lr, snapshot.grammar.precedence)
    resolved = {
        (token_name(lr, conflict.token) or "$", production)
        for conflict in (conflicts(lr.automaton, table) if levels else ())
        if levels and conflict.shifts and conflict.token in levels.of_token
        for production in _productions(lr, filter(levels.of_item, conflict.reductions))
    }
    unresolved = conflicts(lr.automaton, table, levels)
    left: dict[tuple[str, bool], set[str]] = defaultdict(set)
    for conflict in unresolved:
        rules = (rule for rule, *_ in _productions(lr, conflict.reductions))
        left[token_name(lr, conflict.token) or "$", conflict.shifts].update(rules)
    shift_reduce, reduce_reduce = conflict_counts(unresolved)
    counts = {True: shift_reduce, False: reduce_reduce}
    declared = {token_name(lr, token) for token in (levels.of_token if levels else ())}
    _known[snapshot] = _Conflicts(resolved, left, counts, declared)
    return _known[snapshot]


def _productions(lr: LrAnalysis, items: Iterable[int]) -> Iterator[tuple[str, ...]]:
    """For each item, the names of its rule and of its symbols."""
    grammar = lr.grammar

    def name_of(symbol: int) -> str:
        if symbol < 0:
            return grammar.cfg.terminal(grammar.original_terminals[~symbol]).name
        return grammar.cfg.names[grammar.original[symbol]]

    for rule in map(lr.automaton.rules.__getitem__, items):
        yield tuple(map(name_of, (rule.head, *rule.body)))
