"""Carries out the moves of Make LL(1), and analyses each new text. It does not judge them."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.ide.assists.checked_edits import checked_edits, draft_of
from grammar_ls.ide.assists.conflict_rewrites import conflict_count, shown_conflicts
from grammar_ls.ide.assists.lr_check import ChangesTable, needs_lr_check
from grammar_ls.ide.assists.make_ll1.moves import Move, head_of, heads_of
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.lazy import cached_property
from grammar_ls.refactor.draft import Draft
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import apply_edits

_STEPS = 1_000_000  # For one move.
_MAX_ANALYSED = 1_500_000  # Rules, over all the new texts.
_LEAST_COST = 500  # The text of a small grammar counts as this many rules.


@dataclass(frozen=True)
class Version:
    """The grammar after some changes. To undo one is to go on from the version before it."""

    snapshot: Snapshot
    done: tuple[str, ...] = ()
    # Each rule that was changed or added, with the rule that it was written for.
    changed: Mapping[str, str] = field(default_factory=dict)
    growth: int = 0  # Symbols that inlining has added.

    @cached_property
    def conflicts(self) -> int:
        return conflict_count(self.snapshot)

    @cached_property
    def rules_in_conflict(self) -> Counter[str]:
        """In source order, each with the number of its conflicts."""
        return Counter(found.finding.rule or "" for found in shown_conflicts(self.snapshot))

    @cached_property
    def rank(self) -> tuple[int, int, int, int]:
        """Less is better. The count that the user sees comes first, and the rest breaks ties."""
        sets = self.snapshot.sets
        tokens = sum(map(int.bit_count, sets.conflicts.values()))
        return self.conflicts, len(sets.left_recursive), len(sets.conflicts), tokens

    def then(self, later: "Version") -> "Version":
        """`later` holds the changes that were made to this version's text."""
        changed, growth = {**self.changed, **later.changed}, self.growth + later.growth
        return Version(later.snapshot, self.done + later.done, changed, growth)


class Rewriter:
    def __init__(self, original: Snapshot, checkpoint: Checkpoint, encoding: str) -> None:
        self.obstacles: dict[str, None] = {}  # Why a rewrite that was called for was not made.
        self._original, self._checkpoint, self._encoding = original, checkpoint, encoding
        self._analysed = 0
        exports_rules = original.tree.notation.tool.exports_rules
        self._exported = frozenset(original.grammar.rules if exports_rules else ())

    @property
    def has_budget(self) -> bool:
        return self._analysed < _MAX_ANALYSED

    def budget(self, steps: int) -> Budget:
        return Budget(steps, self._checkpoint)

    def draft(self, snapshot: Snapshot) -> Draft:
        draft = draft_of(snapshot, self.budget(_STEPS))
        draft.known_outside = draft.known_outside and self._original.grammar.rules
        if draft.empty and not draft.empty.encode(self._encoding, "ignore"):
            draft.empty = "epsilon"
        return draft

    def note(self, snapshot: Snapshot, rule: str, reason: str) -> None:
        head = f"`{head_of(snapshot, rule)}`"
        self.obstacles[reason if head in reason else f"{head}: {reason}"] = None

    def make(self, version: Version, moves: Sequence[Move]) -> tuple[Version, list[Move]]:
        """The result, and the moves that changed something.

        They are made in one edit. If that does not read back, halving finds the move at fault.
        """
        if not moves or self._analysed > 2 * _MAX_ANALYSED:
            return version, []
        draft = self.draft(version.snapshot)
        made, done = [], []
        for move in moves:
            draft.notes.clear()
            if self._add(version.snapshot, draft, move):
                made.append(move)
                done.append("\n  ".join([move.done, *draft.notes]))
        if not made:
            return version, []
        try:
            return self.write(version, draft, done), made
        except Refusal as refusal:
            blamed = refusal.reasons if isinstance(refusal, ChangesTable) else {}
            if dropped := [move for move in made if move.rule in blamed]:
                for move in dropped:
                    self.note(version.snapshot, move.rule, blamed[move.rule])
                return self.make(version, [move for move in made if move not in dropped])
            if len(made) > 1:
                version, first = self.make(version, made[: len(made) // 2])
                version, second = self.make(version, made[len(made) // 2 :])
                return version, first + second
            if others := made[0].ways[1:]:
                return self.make(version, [made[0]._replace(ways=others)])
            self.note(version.snapshot, made[0].rule, str(refusal))
            return version, []

    def _add(self, snapshot: Snapshot, draft: Draft, move: Move) -> bool:
        """Returns whether the move changed anything."""
        if move.rule not in draft.grammar.rules or not draft.changed.get(move.rule, True):
            return False
        reason = ""
        for way in move.ways:
            draft.budget, before = self.budget(_STEPS), draft.version
            try:
                with draft.attempt():
                    way(draft)
                return draft.version != before
            except Refusal as refusal:
                reason = str(refusal)
            except OutOfBudget:
                reason = "The result would be too large."
                break
        self.note(snapshot, move.rule, reason)
        return False

    def write(
        self, version: Version, draft: Draft, done: Sequence[str], growth: int = 0
    ) -> Version:
        """Raises `Refusal` if the draft cannot be written."""
        before = version.snapshot
        self._analysed += _cost_of_writing(before)
        draft.budget = self.budget(sys.maxsize)  # What is left is linear.
        draft.prune()
        removed = [name for name in draft.removed if name in self._original.grammar.rules]
        if exported := [name for name in removed if name in self._exported]:
            raise Refusal(f"It would remove {heads_of(before, exported)}, which code may use.")
        if unused := [name for name in removed if name in draft.copied]:
            note = f"Removed {heads_of(before, unused)}, which nothing uses any more."
            done = [*done[:-1], f"{done[-1]}\n  {note}"]
        edits = checked_edits(before, draft)
        self._checkpoint()
        after = before.edited(apply_edits(before.text, edits))
        changed = {name: draft.anchor(name) for name in draft.changed}
        return version.then(Version(after, tuple(done), changed, growth))


def _cost_of_writing(snapshot: Snapshot) -> int:
    """In rules to analyse. An LR table takes far longer, and grows about as their square."""
    rules = len(snapshot.grammar.rules)
    return max(rules, rules**2 // 4 if needs_lr_check(snapshot) else 0, _LEAST_COST)
