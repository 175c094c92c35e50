"""The conflicts of a table, and what yacc's precedence leaves of them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.lr.automaton import Automaton
from grammar_ls.analysis.lr.tables import Table
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.grammar.precedence import Level, winner


class Conflict(NamedTuple):
    state: int  # Of the LR(0) automaton.
    token: int
    reductions: tuple[int, ...]  # Finished items.
    shifts: bool


class Levels(NamedTuple):
    of_token: Mapping[int, Level]
    of_item: Callable[[int], Level | None]


def contested(automaton: Automaton, table: Table, state: int) -> int:
    """The tokens on which a state has several actions."""
    core, lookaheads = table.cores[state], table.lookaheads[state]
    seen, twice = automaton.shifts[core], 0
    for item in automaton.reductions[core]:
        twice |= seen & lookaheads[item]
        seen |= lookaheads[item]
    return twice


def has_conflict(automaton: Automaton, table: Table) -> bool:
    return any(contested(automaton, table, state) for state in range(len(table.cores)))


def conflict_counts(found: Sequence[Conflict]) -> tuple[int, int]:
    """The shift/reduce and the reduce/reduce conflicts, counted as Bison does."""
    return sum(each.shifts for each in found), sum(len(each.reductions) - 1 for each in found)


def conflicts(automaton: Automaton, table: Table, levels: Levels | None = None) -> list[Conflict]:
    """As in Bison, none in a state that precedence has cut off."""
    found: dict[int, list[Conflict]] = {}
    dropped: set[tuple[int, int]] = set()  # The shifts that precedence removes, by state and label.
    for state, core in enumerate(table.cores):
        for token in bits_of(contested(automaton, table, state)):
            automaton.grammar.unlimited.spend()
            items = [
                i for i in automaton.reductions[core] if table.lookaheads[state][i] >> token & 1
            ]
            shifts = bool(automaton.shifts[core] >> token & 1)
            if shifts and levels and token in levels.of_token:
                items, shifts = _resolved(sorted(items), levels.of_token[token], levels.of_item)
                if not shifts:
                    dropped.add((state, ~token))
            if len(items) + shifts > 1:
                found.setdefault(state, []).append(Conflict(core, token, tuple(items), shifts))

    def targets(state: int) -> Iterator[int]:
        return (to for label, to in table.moves[state].items() if (state, label) not in dropped)

    reached = closure(range(len(automaton.grammar.roots)), targets) if dropped else found
    return [conflict for state in found if state in reached for conflict in found[state]]


def _resolved(
    items: Sequence[int], token: Level, level_of: Callable[[int], Level | None]
) -> tuple[list[int], bool]:
    """The reductions that stay, and whether the shift does."""
    kept, shifts = [], True
    for item in items:
        wins = winner(level_of(item), token) if shifts else None
        if wins in ("first", None):
            kept.append(item)
        if wins in ("first", "neither"):  # `%nonassoc` leaves neither action.
            shifts = False
    return kept, shifts
