"""Picks among the trees of an ambiguous input, as a parser that takes the nearest match would."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.incremental import bits_of


class Policy(NamedTuple):
    by_length: bool  # Whether the longest match wins, or else the earliest alternative.
    lazy: Collection[int] = ()  # The decisions at which the last alternative does.


class Picked(NamedTuple):
    choices: list[int]  # The alternatives of the leftmost derivation.
    forks: set[tuple[int, frozenset[int]]]  # Each decision at which several would have done.


class Picker:
    """For a grammar without left recursion. A set of positions is a bitset."""

    def __init__(
        self, sets: Sets, preferred: Collection[int], tokens: Sequence[int], budget: Budget
    ) -> None:
        """`tokens` has, for each token of the input, the set of the terminals that match it."""
        self._sets, self._preferred, self._budget = sets, preferred, budget
        self._tokens = [*tokens, 0]
        self._ends: dict[tuple[int, int], int] = {}  # Of a nonterminal, from a position.
        self._missing: list[tuple[int, int]] = []

    def pick(self, start: int, policy: Policy) -> Picked | None:
        """None if the input has no tree."""
        whole, rows = 1 << len(self._tokens) - 1, self._sets.cfg.alternatives
        self._solve(start)
        if not self._ends[start, 0] & whole:
            return None
        picked, position = Picked([], set()), 0
        pending = [(start, whole)]  # Symbols, with the ends from which the rest can go on.
        while pending:
            symbol, wanted = pending.pop()
            if symbol < 0:
                position += 1
                continue
            ways = {
                index: self._stops(rows[symbol][index], position, wanted)
                for index in self._candidates(symbol, position)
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

    def _candidates(self, head: int, position: int) -> list[int]:
        bodies = self._sets.cfg.alternatives[head]
        self._budget.spend(len(bodies))
        firsts = list(enumerate(map(self._sets.first_of, bodies)))
        starting = [index for index, (first, _) in firsts if first & self._tokens[position]]
        empty = [index for index, (_, nullable) in firsts if nullable]
        return (starting or empty)[:1] if head in self._preferred else sorted({*starting, *empty})

    def _solve(self, start: int) -> None:
        """Without recursion, since a long list nests deeply: what is missing is solved first."""
        pending = [(start, 0)]
        while pending:
            head, position = pending[-1]
            if (head, position) not in self._ends:
                ends = 0
                for index in self._candidates(head, position):
                    ends |= self._reached(self._sets.cfg.alternatives[head][index], position)[-1]
                if self._missing:
                    pending += self._missing
                    self._missing.clear()
                    continue
                self._ends[head, position] = ends
            pending.pop()

    def _after(self, symbol: int, position: int) -> int:
        self._budget.spend()
        if symbol < 0:
            return (self._tokens[position] >> ~symbol & 1) << position + 1
        if (symbol, position) not in self._ends:
            self._missing.append((symbol, position))
        return self._ends.get((symbol, position), 0)

    def _reached(self, body: Production, position: int) -> list[int]:
        """The positions before each symbol, and after the last."""
        found = [1 << position]
        for symbol in body:
            ends = 0
            for start in bits_of(found[-1]):
                ends |= self._after(symbol, start)
            found.append(ends)
        return found

    def _stops(self, body: Production, position: int, wanted: int) -> list[int]:
        """Those of `_reached` that lie on a way to one of the `wanted` ends."""
        stops = self._reached(body, position)
        stops[-1] &= wanted
        for at in reversed(range(len(body))):
            useful = (p for p in bits_of(stops[at]) if self._after(body[at], p) & stops[at + 1])
            stops[at] = sum(1 << p for p in useful)
        return stops


def _reach(stops: Sequence[int]) -> list[int]:
    """The furthest end counts most. Then an earlier symbol that takes more is the nearer match."""
    return [positions.bit_length() for positions in (stops[-1], *stops)]
