"""The LR analysis of one grammar. Each part is worked out when it is first needed."""

from collections.abc import Callable
from typing import Literal

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.lr.automaton import Automaton
from grammar_ls.analysis.lr.canonical import canonical_table
from grammar_ls.analysis.lr.conflicts import conflicts, has_conflict
from grammar_ls.analysis.lr.lalr import lalr_table
from grammar_ls.analysis.lr.right_linear import Markers, RightLinear
from grammar_ls.analysis.lr.tables import Table, lr0_table, slr_table
from grammar_ls.analysis.sets import Sets

Class = Literal["lr0", "slr1", "lalr1", "lr1"]
Holds = bool | Literal["unknown"]

TITLES: dict[Class, str] = {"lr0": "LR(0)", "slr1": "SLR(1)", "lalr1": "LALR(1)", "lr1": "LR(1)"}

_STEPS = 2_000_000  # For the automaton, and for each table.


class LrAnalysis:
    """Of the productions that take part in a sentence, as in Bison. Raises `OutOfBudget`."""

    def __init__(self, sets: Sets, markers: Markers, checkpoint: Checkpoint) -> None:
        self.checkpoint = checkpoint
        budget = Budget(_STEPS, checkpoint)
        self.linear = RightLinear(sets, markers, budget)
        starts = sets.cfg.starts
        self.grammar = Canonical(self.linear.sets, checkpoint, starts=starts, productive_only=True)
        self.automaton = Automaton(self.grammar, budget)
        self._tables: dict[Class, Table | None] = {}

    def table(self, kind: Class) -> Table | None:
        """None if it is too large."""
        if kind not in self._tables:
            automaton, budget = self.automaton, Budget(_STEPS, self.checkpoint)
            makers: dict[Class, Callable[[], Table]] = {
                "lr0": lambda: lr0_table(automaton),
                "slr1": lambda: slr_table(automaton),
                "lalr1": lambda: lalr_table(automaton, budget),
                "lr1": lambda: canonical_table(automaton, budget),
            }
            try:
                self._tables[kind] = makers[kind]()
            except OutOfBudget:
                self._tables[kind] = None
        return self._tables[kind]

    def holds(self, kind: Class) -> Holds:
        """Before precedence is applied. A table is built only if the weaker ones cannot tell."""
        if kind == "lalr1" and self.holds("slr1") is True:
            return True
        if kind == "lr1":
            if self.holds("lalr1") is True:
                return True
            # Merging states makes no conflict with a shift.
            merged = self.table("lalr1")
            if merged and any(conflict.shifts for conflict in conflicts(self.automaton, merged)):
                return False
        table = self.table(kind)
        return "unknown" if table is None else not has_conflict(self.automaton, table)

    def least_class(self) -> Class | None:
        """The narrowest that the grammar is known to be in."""
        return next((kind for kind in TITLES if self.holds(kind) is True), None)
