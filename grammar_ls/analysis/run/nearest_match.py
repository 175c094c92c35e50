"""Picks among the trees of an ambiguous input, as a parser that takes the nearest match would."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.run.backtracking import Backtracking
from grammar_ls.grammar.cfg import Production


class Policy(NamedTuple):
    by_length: bool  # Whether the longest match wins, or else the earliest alternative.
    lazy: Collection[int] = ()  # The decisions at which the last alternative wins instead.


class Picked(NamedTuple):
    choices: list[int]  # The alternatives of the leftmost derivation.
    forks: set[tuple[int, frozenset[int]]]  # Each decision at which several would have done.


def pick(
    parser: Backtracking, start: int, tokens: Sequence[int], policy: Policy, budget: Budget
) -> Picked | None:
    """None if the input has no tree."""
    if not parser.accepts([start], tokens, budget):
        return None
    picked, position, rows = Picked([], set()), 0, parser.sets.cfg.alternatives
    pending = [(start, {len(tokens)})]  # Symbols, with the ends from which the rest can go on.
    while pending:
        symbol, wanted = pending.pop()
        if symbol < 0:
            position += 1
            continue
        ways = {
            index: _stops(parser, rows[symbol][index], position, wanted, budget)
            for index in parser.candidates(symbol, position)
        }
        viable = [index for index, stops in ways.items() if stops[0]]
        if viable[1:]:
            picked.forks.add((symbol, frozenset(viable)))
        if policy.by_length:
            index = max(viable, key=lambda each: _reach(ways[each]))
        else:
            index = viable[-1 if symbol in policy.lazy else 0]
        picked.choices.append(index)
        pending += reversed(list(zip(rows[symbol][index], ways[index][1:], strict=True)))
    return picked


def _stops(
    parser: Backtracking, body: Production, position: int, wanted: set[int], budget: Budget
) -> list[set[int]]:
    """The positions before each symbol and after the last, on a way to one of the `wanted` ends."""
    moves, reached = [], {position}
    for symbol in body:
        moves.append({start: parser.ends(symbol, start) for start in reached})
        budget.spend(len(reached) + sum(map(len, moves[-1].values())) // 8)
        reached = set().union(*moves[-1].values())
    stops = [reached & wanted]
    for ends in reversed(moves):
        stops.append({start for start in ends if not stops[-1].isdisjoint(ends[start])})
    return stops[::-1]


def _reach(stops: Sequence[set[int]]) -> list[int]:
    """The furthest end counts most. Then an earlier symbol that takes more is the nearer match."""
    return [max(positions) for positions in (stops[-1], *stops)]
