"""Picks among the trees of an ambiguous input, as a parser that takes the nearest match would."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import Production


class Policy(NamedTuple):
    by_length: bool  # Whether the longest match wins, or else the earliest alternative.
    lazy: Collection[int] = ()  # The decisions at which the last alternative wins instead.


class Picked(NamedTuple):
    choices: list[int]  # The alternatives of the leftmost derivation.
    forks: set[tuple[int, frozenset[int]]]  # Each decision at which several would have done.


class Picker:
    """For a grammar without left recursion."""

    def __init__(
        self, sets: Sets, preferred: Collection[int], tokens: Sequence[int], budget: Budget
    ) -> None:
        """`tokens` has, for each token of the input, the set of the terminals that match it."""
        self._sets, self._preferred, self._budget = sets, preferred, budget
        self._tokens = [*tokens, 0]
        self._cells: dict[tuple[int, int], list[int]] = {}  # By nonterminal and token.
        # By nonterminal and the position that it starts at.
        self._ends: dict[int, dict[int, tuple[int, ...]]] = defaultdict(dict)
        self._missing: list[tuple[int, int]] = []

    def pick(self, start: int, policy: Policy) -> Picked | None:
        """None if the input has no tree."""
        last, rows = len(self._tokens) - 1, self._sets.cfg.alternatives
        self._solve(start)
        if last not in self._ends[start][0]:
            return None
        picked, position = Picked([], set()), 0
        pending = [(start, {last})]  # Symbols, with the ends from which the rest can go on.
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
        bodies, token = self._sets.cfg.alternatives[head], self._tokens[position]
        if (head, token) not in self._cells:
            self._budget.spend(len(bodies))
            firsts = list(enumerate(map(self._sets.first_of, bodies)))
            starting = [index for index, (first, _) in firsts if first & token]
            empty = [index for index, (_, nullable) in firsts if nullable]
            self._cells[head, token] = (
                (starting or empty)[:1] if head in self._preferred else sorted({*starting, *empty})
            )
        return self._cells[head, token]

    def _solve(self, start: int) -> None:
        """Without recursion, since a long list nests deeply: what is missing is solved first."""
        cfg, tokens, last = self._sets.cfg, self._tokens, len(self._tokens) - 1
        pending = [(start, 0)]
        while pending:
            head, position = pending[-1]
            if position not in self._ends[head]:
                self._budget.spend()
                ends: set[int] = set()
                for index in self._candidates(head, position):
                    ends |= self._reached(cfg.alternatives[head][index], position)[-1]
                if self._missing:
                    pending += self._missing
                    self._missing.clear()
                    continue
                # Without FOLLOW, each item of a list would keep the ends of all the later ones.
                follow = self._sets.follow[head] if cfg.links.reachable[start] else -1
                kept = [end for end in ends if tokens[end] & follow or end == last]
                self._ends[head][position] = tuple(kept)
            pending.pop()

    def _after(self, symbol: int, position: int) -> tuple[int, ...]:
        if symbol < 0:
            return (position + 1,) if self._tokens[position] >> ~symbol & 1 else ()
        if (ends := self._ends[symbol].get(position)) is None:
            self._missing.append((symbol, position))
            return ()
        self._budget.spend(1 + len(ends) // 8)
        return ends

    def _reached(self, body: Production, position: int) -> list[set[int]]:
        """The positions before each symbol, and after the last."""
        found = [{position}]
        for symbol in body:
            ends: set[int] = set()
            for start in found[-1]:
                ends.update(self._after(symbol, start))
            found.append(ends)
        return found

    def _stops(self, body: Production, position: int, wanted: set[int]) -> list[set[int]]:
        """Those of `_reached` that lie on a way to one of the `wanted` ends."""
        stops = self._reached(body, position)
        stops[-1] &= wanted
        for at in reversed(range(len(body))):
            later = stops[at + 1]
            stops[at] = {p for p in stops[at] if not later.isdisjoint(self._after(body[at], p))}
        return stops


def _reach(stops: Sequence[set[int]]) -> list[int]:
    """The furthest end counts most. Then an earlier symbol that takes more is the nearer match."""
    return [max(positions) for positions in (stops[-1], *stops)]
