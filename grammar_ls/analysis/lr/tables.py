"""The lookaheads of reductions: every token, FOLLOW, or LALR(1) by DeRemer and Pennello."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.lr.automaton import Automaton
from grammar_ls.grammar.graph import components


class Table(NamedTuple):
    """By state."""

    cores: Sequence[int]  # The state of the LR(0) automaton.
    moves: Sequence[Mapping[int, int]]
    lookaheads: Sequence[Mapping[int, int]]  # Tokens, by item. All finished items have them.


def lr0_table(automaton: Automaton) -> Table:
    everything = (1 << len(automaton.grammar.alphabet.tokens)) - 1
    return _table(automaton, [dict.fromkeys(items, everything) for items in automaton.reductions])


def slr_table(automaton: Automaton) -> Table:
    follow, rules = automaton.grammar.follow, automaton.rules
    return _table(
        automaton, [{i: follow[rules[i].head] for i in row} for row in automaton.reductions]
    )


def _table(automaton: Automaton, lookaheads: Sequence[Mapping[int, int]]) -> Table:
    return Table(range(len(lookaheads)), automaton.moves, lookaheads)


def lalr_table(automaton: Automaton, budget: Budget) -> Table:
    moves, labels, nullable = automaton.moves, automaton.labels, automaton.grammar.nullable
    # What a move on a nonterminal reads depends only on the state that it leads to.
    reads = list(automaton.shifts)
    _propagate(
        reads, [[to for on, to in row.items() if on >= 0 and nullable[on]] for row in moves], budget
    )
    numbers: list[dict[int, int]] = []  # Of each state's moves on nonterminals.
    follow: list[int] = []
    for row, closure in zip(moves, automaton.closures, strict=True):
        numbers.append(dict(zip(closure.heads, range(len(follow), 1 << 62), strict=False)))
        follow += [reads[row[head]] for head in closure.heads]
    # For each production, its steps. With each comes any nonterminal that nothing need follow.
    walks = [
        [
            (
                rule.item + len(rule.body),
                _steps(rule.body, labels[rule.item : rule.item + len(rule.body)], nullable),
            )
            for rule in rules
        ]
        for rules in automaton.of_head
    ]
    includes: list[list[int]] = [[] for _ in follow]
    lookback: list[dict[int, list[int]]] = [{i: [] for i in row} for row in automaton.reductions]
    for start, own in enumerate(numbers):
        budget.spend(1 + 2 * len(own))
        for head, number in own.items():
            for end, steps in walks[head]:
                pending = [(start, 0)]
                for state, taken in pending:
                    for label, others, is_last in steps[taken:] if taken else steps:
                        taken += 1
                        if others:  # The other tokens of a terminal that overlaps.
                            budget.spend(len(others))
                            ways = {(moves[state][other], taken) for other in others}
                            pending += ways.difference(pending, [(moves[state][label], taken)])
                        elif is_last:
                            includes[numbers[state][label]].append(number)
                        state = moves[state][label]
                    lookback[state][end].append(number)
    _propagate(follow, includes, budget)
    return _table(
        automaton, [{i: _union(follow, some) for i, some in row.items()} for row in lookback]
    )


def _steps(
    body: Sequence[int], labels: Sequence[Sequence[int]], nullable: Sequence[bool]
) -> list[tuple[int, Sequence[int], bool]]:
    steps, is_last = [], True
    for symbol, own in zip(reversed(body), reversed(labels), strict=True):
        steps.append((own[0], own[1:], is_last and symbol >= 0))
        is_last = is_last and nullable[symbol]
    return steps[::-1]


def _union(values: Sequence[int], nodes: Sequence[int]) -> int:
    total = 0
    for node in nodes:
        total |= values[node]
    return total


def _propagate(values: list[int], sources: Sequence[Sequence[int]], budget: Budget) -> None:
    """Adds to each value those of its sources."""
    for component in components(
        [n for n, some in enumerate(sources) if some], sources, budget.spend
    ):
        total = 0
        for node in component:
            total |= values[node] | _union(values, sources[node])
        for node in component:
            values[node] = total
