"""The LALR(1) table, by DeRemer and Pennello's relations `reads`, `includes` and `lookback`.

A goto is a move on a nonterminal. Gotos are numbered, and each has the tokens that can follow it.
"""

from collections.abc import Mapping, Sequence

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.lr.automaton import Automaton, Rule
from grammar_ls.analysis.lr.tables import Table, on_lr0_states
from grammar_ls.analysis.propagate import propagate
from grammar_ls.grammar.graph import Edges

# For a symbol of a production: its move, the other moves of a terminal that overlaps, and whether
# it is a nonterminal after which the rest is nullable.
_Step = tuple[int, Sequence[int], bool]


def lalr_table(automaton: Automaton, budget: Budget) -> Table:
    reads = _reads(automaton, budget)
    gotos: list[dict[int, int]] = []  # By state and nonterminal.
    follow: list[int] = []  # By goto.
    for moves, closure in zip(automaton.moves, automaton.closures, strict=True):
        gotos.append({head: number for number, head in enumerate(closure.heads, len(follow))})
        follow += [reads[moves[head]] for head in closure.heads]
    includes, lookback = _relations(automaton, gotos, budget)
    propagate(follow, includes, _with_edges(includes), budget.spend)
    lookaheads = [{item: _union(follow, some) for item, some in row.items()} for row in lookback]
    return on_lr0_states(automaton, lookaheads)


def _reads(automaton: Automaton, budget: Budget) -> list[int]:
    """The tokens that a goto reads depend only on the state that it leads to, and are by that."""
    nullable, reads = automaton.grammar.nullable, list(automaton.shifts)
    past_nullable = [
        [target for label, target in moves.items() if label >= 0 and nullable[label]]
        for moves in automaton.moves
    ]
    propagate(reads, past_nullable, _with_edges(past_nullable), budget.spend)
    return reads


def _relations(
    automaton: Automaton, gotos: Sequence[Mapping[int, int]], budget: Budget
) -> tuple[list[list[int]], list[dict[int, list[int]]]]:
    """The gotos that each goto includes, and those that each state's finished items look back to.

    Both come from walking each production, from the state of each goto on its head.
    """
    moves = automaton.moves
    walks = [
        [(rule.item + len(rule.body), _steps(automaton, rule)) for rule in rules]
        for rules in automaton.of_head
    ]
    includes: list[list[int]] = [[] for own in gotos for _ in own]
    lookback: list[dict[int, list[int]]] = [{i: [] for i in row} for row in automaton.reductions]
    for start, own in enumerate(gotos):
        budget.spend(1 + 2 * len(own))
        for head, goto in own.items():
            for finished, steps in walks[head]:
                pending = [(start, 0)]
                for state, taken in pending:
                    for label, others, is_last in steps[taken:] if taken else steps:
                        taken += 1
                        if others:  # The walk branches.
                            budget.spend(len(others))
                            ways = {(moves[state][other], taken) for other in others}
                            pending += ways.difference(pending, [(moves[state][label], taken)])
                        elif is_last:
                            includes[gotos[state][label]].append(goto)
                        state = moves[state][label]
                    lookback[state][finished].append(goto)
    return includes, lookback


def _steps(automaton: Automaton, rule: Rule) -> list[_Step]:
    steps, is_last = [], True
    for dot in reversed(range(len(rule.body))):
        symbol, labels = rule.body[dot], automaton.labels[rule.item + dot]
        steps.append((labels[0], labels[1:], is_last and symbol >= 0))
        is_last = is_last and automaton.grammar.nullable[symbol]
    return steps[::-1]


def _with_edges(edges: Edges) -> list[int]:
    return [node for node, some in enumerate(edges) if some]


def _union(values: Sequence[int], nodes: Sequence[int]) -> int:
    total = 0
    for node in nodes:
        total |= values[node]
    return total
