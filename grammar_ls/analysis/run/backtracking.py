"""A recogniser that works from the top down, and remembers where each rule can end.

At a decision that backtracks, it keeps the alternative that reads furthest, among those after
which the next token can follow. Any other choice stays open, but for a preference.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.cfg import END, Production

_MAX_DEPTH = 100


class _TooDeep(Exception):
    """A long list nests more deeply than Python may recurse."""


class Backtracking:
    """For a grammar without left recursion."""

    def __init__(
        self, sets: Sets, preferred: Collection[int], backtracking: Collection[int] = ()
    ) -> None:
        self.sets, self._preferred, self._backtracking = sets, preferred, backtracking
        self._cells: dict[tuple[int, int], list[int]] = {}  # By nonterminal and token.
        self._tokens, self._budget = list[int](), Budget(0)
        self._has_follow = True
        self._calls: list[tuple[int, int]] = []  # The rules under way, each with its position.
        # By nonterminal and the position that it starts at.
        self._ends: dict[int, dict[int, tuple[int, ...]]] = {}

    def accepts(self, starts: Sequence[int], tokens: Iterable[int], budget: Budget) -> bool:
        """`tokens` has, for each token of the input, the set of the terminals that match it."""
        self._tokens, self._budget, self._ends = [*tokens, 1 << ~END], budget, defaultdict(dict)
        self._has_follow = all(self.sets.cfg.links.reachable[start] for start in starts)
        return any(len(self._tokens) - 1 in self.ends(start, 0) for start in starts)

    def ends(self, symbol: int, position: int) -> tuple[int, ...]:
        """Where a symbol that starts at a position of the last input can end."""
        pending = [(symbol, position)]
        while pending:
            self._calls.clear()
            try:
                found = self._ends_of(*pending.pop())
            except _TooDeep:
                pending += self._calls  # They start again, the innermost first.
        return found

    def candidates(self, head: int, position: int) -> list[int]:
        """The alternatives that may be taken before the token at a position."""
        token = self._tokens[position]
        if (head, token) not in self._cells:
            firsts = list(enumerate(map(self.sets.first_of, self.sets.cfg.alternatives[head])))
            starting = [index for index, (first, _) in firsts if first & token]
            empty = [index for index, (_, nullable) in firsts if nullable]
            self._cells[head, token] = (
                (starting or empty)[:1] if head in self._preferred else sorted({*starting, *empty})
            )
        return self._cells[head, token]

    def _ends_of(self, symbol: int, position: int) -> tuple[int, ...]:
        if symbol < 0:
            return (position + 1,) if self._tokens[position] >> ~symbol & 1 else ()
        if (known := self._ends[symbol].get(position)) is not None:
            return known
        self._budget.spend()
        self._calls.append((symbol, position))
        if len(self._calls) > _MAX_DEPTH:
            raise _TooDeep
        bodies, indexes = self.sets.cfg.alternatives[symbol], self.candidates(symbol, position)
        if len(indexes) > 1 and symbol in self._backtracking:
            indexes = [self._furthest(symbol, indexes, position)]
        ends: tuple[int, ...] = ()
        for index in indexes:
            ends += self._after(bodies[index], position)
        self._calls.pop()
        self._ends[symbol][position] = ends = self._useful(symbol, ends) if ends[1:] else ends
        return ends

    def _useful(self, head: int, ends: Iterable[int]) -> tuple[int, ...]:
        """Without FOLLOW, each item of a list would keep the ends of all the later ones."""
        follow = self.sets.follow[head] | 1 << ~END if self._has_follow else -1
        return tuple({end for end in ends if self._tokens[end] & follow})

    def _after(self, body: Production, position: int) -> tuple[int, ...]:
        ends: tuple[int, ...] = (position,)
        for symbol in body:
            if len(ends) == 1:  # Mostly there is just one.
                ends = self._ends_of(symbol, ends[0])
            elif ends:
                found: set[int] = set()
                for start in ends:
                    found.update(more := self._ends_of(symbol, start))
                    self._budget.spend(len(more) // 8)
                ends = tuple(found)
            else:
                break
        return ends

    def _furthest(self, head: int, indexes: Sequence[int], position: int) -> int:
        cfg = self.sets.cfg

        def reach(index: int) -> int:
            body, follow = cfg.alternatives[head][index], self.sets.follow[head]
            if body[-1:] == (head,) and cfg.is_helper(head):  # Each round is a choice by itself.
                body, follow = body[:-1], follow | self.sets.first[head]
            ends = self._after(body, position)
            return max((end for end in ends if self._tokens[end] & follow), default=-1)

        return max(indexes, key=reach)
