"""The canonical LR(1) table. A state is an LR(0) state, its core, with lookaheads for its kernel.

The closure is worked out once for each core. It gives each item a formula: a bitset whose low
`width` bits are the tokens that it always has, and whose higher bits are the kernel items that
propagate their lookaheads to it.
"""

from collections.abc import Sequence

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.lr.automaton import Automaton
from grammar_ls.analysis.lr.tables import Table
from grammar_ls.grammar.incremental import bits_of


def canonical_table(automaton: Automaton, budget: Budget) -> Table:
    width = len(automaton.grammar.alphabet.tokens)
    formulas: dict[int, dict[int, int]] = {}  # By core and item.
    states: list[tuple[int, tuple[int, ...]]]
    states = [(start, (1 << END_TOKEN,)) for start in range(len(automaton.grammar.roots))]
    numbers: dict[tuple[int, tuple[int, ...]], int] = {}
    all_moves, lookaheads = [], []
    for core, kernel in states:
        if core not in formulas:
            formulas[core] = _formulas(automaton, core, width, budget)
        budget.spend(1 + len(formulas[core]))
        of_item = _evaluated(formulas[core], kernel, width)
        moves = {}
        for label, target in automaton.moves[core].items():
            state = target, tuple([of_item[item - 1] for item in automaton.kernels[target]])
            if state not in numbers:
                numbers[state] = len(states)
                states.append(state)
            moves[label] = numbers[state]
        all_moves.append(moves)
        lookaheads.append(
            {i: of_item[i] for i in (*automaton.kernels[core], *automaton.reductions[core])}
        )
    return Table([core for core, _ in states], all_moves, lookaheads)


def item_lookaheads(automaton: Automaton, table: Table, state: int) -> dict[int, int]:
    """Those of every item of a canonical state. The table keeps only the ones that it needs."""
    width, core = len(automaton.grammar.alphabet.tokens), table.cores[state]
    kernel = [table.lookaheads[state][item] for item in automaton.kernels[core]]
    return _evaluated(_formulas(automaton, core, width, automaton.grammar.unlimited), kernel, width)


def _evaluated(formulas: dict[int, int], kernel: Sequence[int], width: int) -> dict[int, int]:
    values: dict[int, int] = {}
    for formula in set(formulas.values()):
        values[formula] = formula & ((1 << width) - 1)
        for index in bits_of(formula >> width):
            values[formula] |= kernel[index]
    return {item: values[formula] for item, formula in formulas.items()}


def _formulas(automaton: Automaton, state: int, width: int, budget: Budget) -> dict[int, int]:
    grammar = automaton.grammar
    formulas = {item: 1 << (width + index) for index, item in enumerate(automaton.kernels[state])}
    of_head = dict.fromkeys(automaton.closures[state].heads, 0)
    pending = list(formulas)
    while pending:
        budget.spend()
        item = pending.pop()
        if (head := automaton.after[item]) is not None and head >= 0:
            first, nullable = grammar.first_of(automaton.rest(item), 1)
            new = first | formulas[item] if nullable else first
            if new & ~of_head[head]:
                of_head[head] |= new
                for rule in automaton.of_head[head]:
                    formulas[rule.item] = of_head[head]
                    pending.append(rule.item)
    return formulas
