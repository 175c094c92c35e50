"""Make LL(1): applies the refactorings until nothing improves.

Rewrites that always help go first, a kind at a time. Inlining may or may not help, so each try
is analysed, and kept only if conflicts go and the grammar grows little.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.ide.assists.checked_edits import checked_edits, draft_of
from grammar_ls.ide.assists.make_ll1 import moves
from grammar_ls.ide.assists.make_ll1.moves import Move, head_of, heads_of
from grammar_ls.ide.assists.make_ll1.preferring import with_preferences
from grammar_ls.ide.display import counted
from grammar_ls.ide.findings import CONFLICT_CODES
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refactor.draft import Draft
from grammar_ls.refactor.rules import size_of
from grammar_ls.refactor.transforms.common_endings import join_common_endings
from grammar_ls.refactor.transforms.repeated_runs import name_repeated_runs
from grammar_ls.refactor.values import WouldLose
from grammar_ls.refactor.write.edits import edits_between
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Edit, apply_edits, difference

ORDERED = "Choice is ordered in this notation, so the grammar need not be LL(1)."

_ROUNDS = 6
_SURE_STEPS, _TRY_STEPS = 1_000_000, 5_000  # For one rewrite.
_SMALL = 100  # Rules. Such a grammar gets longer tries, and more orders of substitution.
_MAX_ORDERS, _MAX_TIDYINGS = 3, 30
_FEW_CONFLICTS = 8  # With more left, another order will hardly remove them.
_MAX_TRIES = 3_000
_MAX_ANALYSED = 1_500_000  # Rules, over all the new texts that are analysed.
# Symbols that one try may add, and one that leaves its rules without a conflict.
_MAX_GROWTH, _MAX_FINAL_GROWTH = 24, 80
_MAX_TOTAL_GROWTH = 0.2  # What all of them may add, as a share of the grammar.

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Outcome:
    before: Snapshot
    after: Snapshot  # Analysed from the new text, with one token of lookahead.
    done: Sequence[str]
    obstacles: Sequence[str]  # Why a rewrite that was called for was not made.
    prefers: bool = False

    @property
    def has_errors(self) -> bool:
        return any(diagnostic.code == "syntax-error" for diagnostic in self.after.diagnostics)

    @property
    def ll1(self) -> bool:
        return self.after.sets.ll1 and not self.has_errors

    @property
    def edits(self) -> list[Edit]:
        if self.before.is_markdown and self.done:  # The trees lack the text around the fences.
            return [difference(self.before.text, self.after.text)]
        return edits_between(self.before.tree, self.after.tree)


def make_ll1(
    snapshot: Snapshot,
    checkpoint: Checkpoint = uninterrupted,
    progress: Progress = lambda _: None,
    encoding: str = "utf-8",
    *,
    prefers: bool = False,
) -> Outcome:
    """`encoding` is the one that the result will be saved in. `prefers` allows preferences."""
    config = replace(snapshot.config, flags={**snapshot.config.flags, "k": 1})
    start = Snapshot(snapshot.lines, config, snapshot)
    if snapshot.tree.notation.ordered:
        return Outcome(snapshot, start, [], [ORDERED])
    search = _Search(start, checkpoint, progress, encoding)
    search.run(None)
    for keeper in range(_other_orders(start)):
        if 0 < len(search.snapshot.sets.conflicts) <= _FEW_CONFLICTS:
            other = _Search(start, checkpoint, progress, encoding)
            other.run(keeper)
            search = min(search, other, key=lambda each: _conflict_measure(each.snapshot)[:2])
    after, done, obstacles = search.snapshot, search.done, list(search.obstacles)
    if prefers:
        after, written, declined = with_preferences(after, checkpoint)
        done, obstacles = [*done, *written], [*obstacles, *declined]
    return Outcome(snapshot, after, done, obstacles, prefers)


def _other_orders(snapshot: Snapshot) -> int:
    """Which rule of a cycle keeps the recursion decides which conflicts are left."""
    sets = snapshot.sets
    cycles = set(sets.left_recursive.values()) if len(snapshot.grammar.rules) <= _SMALL else ()
    longest = max((sum(not sets.cfg.is_helper(n) for n in cycle) for cycle in cycles), default=0)
    return min(longest, _MAX_ORDERS) if longest > 1 else 0


class _Search:
    def __init__(
        self, snapshot: Snapshot, checkpoint: Checkpoint, progress: Progress, encoding: str
    ) -> None:
        self.snapshot = self._original = snapshot
        self.done: list[str] = []
        self.obstacles: dict[str, None] = {}
        self._checkpoint, self._progress = checkpoint, progress
        self._encoding = encoding
        self._tries, self._analysed = 0, 0
        self._is_small = len(snapshot.grammar.rules) <= _SMALL
        size = sum(len(body) + 1 for row in snapshot.grammar.cfg.alternatives for body in row)
        self._room = 4 * _MAX_GROWTH + int(_MAX_TOTAL_GROWTH * size)

    def run(self, keeper: int | None) -> None:
        """`keeper` picks the rule of each left-recursive cycle that keeps the recursion."""
        self._report()
        for _ in range(_ROUNDS):
            before = self.snapshot
            self.obstacles.clear()
            for kind in moves.sure_moves(keeper):
                self._make(list(kind(self.snapshot)))
            if self.snapshot is before:
                for rule in moves.rules_of(before, before.sets.conflicts, *CONFLICT_CODES):
                    while self._has_budget() and self._try_inlining(rule):
                        pass
            if self.snapshot is before:
                break
        self._make(list(moves.equal_helpers(self.snapshot, self._original)))
        for tidying in (moves.equal_bodies, moves.needless_helpers):
            for _ in range(_MAX_TIDYINGS):
                if not any(map(self._try, tidying(self.snapshot, self._original))):
                    break
        if not self._has_budget() and not self.snapshot.sets.ll1:
            self.obstacles["The search ran out of budget. Running it again may do more."] = None

    def _has_budget(self) -> bool:
        return self._tries < _MAX_TRIES and self._analysed < _MAX_ANALYSED

    def _draft(self, steps: int) -> Draft:
        draft = draft_of(self.snapshot, Budget(steps, self._checkpoint))
        if draft.empty and not draft.empty.encode(self._encoding, "ignore"):
            draft.empty = "epsilon"
        return draft

    def _make(self, wanted: Sequence[Move]) -> None:
        """All in one edit. If that does not read back, halving finds the move at fault."""
        if self._analysed > 2 * _MAX_ANALYSED:
            return
        draft = self._draft(_SURE_STEPS)
        made, done = [], []
        for move in wanted:
            draft.notes.clear()
            if self._add(draft, move):
                made.append(move)
                done.append("\n  ".join([move.done, *draft.notes]))
        if not made:
            return
        try:
            draft.budget = Budget(len(made) * _SURE_STEPS, self._checkpoint)
            draft.prune()
            self._accept(self._result(draft), draft, done)
        except Refusal as refusal:
            if len(made) > 1:
                self._make(made[: len(made) // 2])
                self._make(made[len(made) // 2 :])
            elif others := made[0].ways[1:]:
                self._make([made[0]._replace(ways=others)])
            else:
                self._note(made[0].rule, str(refusal))

    def _add(self, draft: Draft, move: Move) -> bool:
        """Returns whether the move changed anything."""
        if move.rule not in draft.grammar.rules or not draft.changed.get(move.rule, True):
            return False
        reason = ""
        for way in move.ways:
            draft.budget, before = Budget(_SURE_STEPS, self._checkpoint), draft.version
            try:
                with draft.attempt():
                    way(draft)
                return draft.version != before
            except Refusal as refusal:
                reason = str(refusal)
            except OutOfBudget:
                reason = "The result would be too large."
                break
        self._note(move.rule, reason)
        return False

    def _note(self, rule: str, reason: str) -> None:
        head = f"`{head_of(self.snapshot, rule)}`"
        self.obstacles[reason if head in reason else f"{head}: {reason}"] = None

    def _result(self, draft: Draft) -> Snapshot:
        self._analysed += len(draft.grammar.rules)
        draft.budget = Budget(sys.maxsize, self._checkpoint)  # What is left is linear.
        edits = checked_edits(self.snapshot, draft)
        self._checkpoint()
        return self.snapshot.edited(apply_edits(self.snapshot.text, edits))

    def _accept(self, result: Snapshot, draft: Draft, done: Sequence[str]) -> None:
        self.done += done
        known = self._original.grammar.rules
        if unused := [name for name in draft.removed if name in draft.copied and name in known]:
            heads = heads_of(self.snapshot, unused)
            self.done[-1] += f"\n  Removed {heads}, which nothing uses any more."
        self.snapshot = result
        self._report()

    def _report(self) -> None:
        left = len(self.snapshot.sets.conflicts)
        self._progress(f"{counted(left, 'conflict')} left")

    def _try(self, move: Move) -> bool:
        """Returns whether it was kept, as it is unless it adds a conflict."""
        draft = self._draft(_TRY_STEPS)
        with suppress(Refusal, OutOfBudget):
            move.ways[0](draft)
            result = self._result(draft)
            if draft.changed and _conflict_measure(result) <= _conflict_measure(self.snapshot):
                self._accept(result, draft, [move.done])
                return True
        return False

    def _try_inlining(self, rule: str) -> bool:
        """Returns whether a try was kept."""
        for draft in self._tried(rule):
            old = [name for name in draft.changed if name not in draft.new]
            growth = sum(map(size_of, draft.changed.values()))
            growth -= sum(size_of(draft.original(name)) for name in old)
            if growth > min(_MAX_FINAL_GROWTH if self._is_small else _MAX_GROWTH, self._room):
                continue
            try:
                result = self._result(draft)
            except Refusal:
                continue
            left = (result.grammar.name_of(head) for head in result.sets.conflicts)
            is_worth = growth <= _MAX_GROWTH or draft.changed.keys().isdisjoint(left)
            if is_worth and _conflict_measure(result) < _conflict_measure(self.snapshot):
                self._room -= growth
                heads = heads_of(self.snapshot, [name for name in old if draft[name]] or [rule])
                self._accept(
                    result, draft, [f"Inlined what hid a prefix in {heads}, and factored."]
                )
                return True
        return False

    def _tried(self, rule: str) -> Iterator[Draft]:
        try:
            plans = moves.inlinings(self.snapshot, self._draft(_TRY_STEPS), rule)
        except (Refusal, OutOfBudget):
            return
        for ways in plans:
            for way in ways if self._has_budget() else ():
                self._tries += 1
                draft = self._draft(_TRY_STEPS * (4 if self._is_small else 1))
                try:
                    way(draft)
                    draft.prune()
                    name_repeated_runs(draft, list(draft.changed))
                    for name in list(draft.changed):
                        join_common_endings(draft, name)
                except WouldLose as refusal:
                    self._note(rule, str(refusal))
                    break
                except (Refusal, OutOfBudget):
                    break
                yield draft


def _conflict_measure(snapshot: Snapshot) -> tuple[int, int, int]:
    sets = snapshot.sets
    tokens = sum(map(int.bit_count, sets.conflicts.values()))
    return len(sets.left_recursive), len(sets.conflicts), tokens
