"""An LR table, and the two whose lookaheads need no search: LR(0) and SLR(1)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.lr.automaton import Automaton


class Table(NamedTuple):
    """By state."""

    cores: Sequence[int]  # The state of the LR(0) automaton.
    moves: Sequence[Mapping[int, int]]
    lookaheads: Sequence[Mapping[int, int]]  # Tokens, by item. All finished items have them.


def lr0_table(automaton: Automaton) -> Table:
    everything = (1 << len(automaton.grammar.alphabet.tokens)) - 1
    return on_lr0_states(
        automaton, [dict.fromkeys(items, everything) for items in automaton.reductions]
    )


def slr_table(automaton: Automaton) -> Table:
    follow, rules = automaton.grammar.follow, automaton.rules
    return on_lr0_states(
        automaton, [{i: follow[rules[i].head] for i in row} for row in automaton.reductions]
    )


def on_lr0_states(automaton: Automaton, lookaheads: Sequence[Mapping[int, int]]) -> Table:
    return Table(range(len(lookaheads)), automaton.moves, lookaheads)
