"""Whether a parser that backtracks at some decisions accepts an input.

At those it tries every alternative, and keeps the one that reads furthest, among those after
which the next token can follow. Any other choice is free, but for a preference.
"""

from collections.abc import Collection, Sequence

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.preference import Preference
from grammar_ls.analysis.run.inputs import Lookahead
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.incremental import bits_of


class Backtracking:
    """For short inputs, and a grammar without left recursion. A set of positions is a bitset."""

    def __init__(
        self, grammar: Canonical, first: Collection[int], longest: Collection[int]
    ) -> None:
        self._grammar, self._preference = grammar, Preference(grammar, first)
        self._longest = {grammar.number[head] for head in longest if head in grammar.number}
        self._tokens: Sequence[Lookahead] = ()
        self._known: dict[tuple[int, int], int] = {}
        self._candidates: dict[tuple[int, int], list[Production]] = {}
        self._budget = Budget(0)

    def accepts(self, tokens: Sequence[Lookahead], budget: Budget) -> bool:
        self._tokens, self._known, self._budget = tokens, {}, budget
        return any(self._ends(root, 0) >> (len(tokens) - 1) for root in self._grammar.roots)

    def _ends(self, symbol: int, start: int) -> int:
        token = self._tokens[start]
        if symbol < 0:
            return (symbol in token.terminals) << (start + 1)
        if (symbol, start) not in self._known:
            self._budget.spend()
            bodies = self._bodies(symbol, token.tokens)
            if symbol in self._longest and len(bodies) > 1:
                bodies = [max(bodies, key=lambda body: self._reach(symbol, body, start))]
            ends = 0
            for body in bodies:
                ends |= self._after(body, start)
            self._known[symbol, start] = ends
        return self._known[symbol, start]

    def _bodies(self, head: int, tokens: int) -> list[Production]:
        """Those that may be taken before one of the tokens."""
        if (head, tokens) not in self._candidates:
            grammar, preference = self._grammar, self._preference
            indexes = preference.starting(head, tokens)
            if grammar.nullable[head]:
                indexes = sorted({*indexes, *preference.empty_alternatives(head, tokens)})
            self._candidates[head, tokens] = [grammar.bodies[head][index] for index in indexes]
        return self._candidates[head, tokens]

    def _reach(self, head: int, body: Production, start: int) -> int:
        """Each round of a repetition is a choice by itself."""
        repeats = body[-1:] == (head,) and self._grammar.cfg.is_helper(self._grammar.original[head])
        follow = self._grammar.follow[head] | self._grammar.first[head] * repeats
        ends = bits_of(self._after(body[:-1] if repeats else body, start))
        return max((end for end in ends if self._tokens[end].tokens & follow), default=-1)

    def _after(self, body: Production, start: int) -> int:
        ends = 1 << start
        for symbol in body:
            if not ends:
                break
            if not ends & (ends - 1):  # Mostly there is just one.
                ends = self._ends(symbol, ends.bit_length() - 1)
                continue
            starts, ends = ends, 0
            for position in bits_of(starts):
                ends |= self._ends(symbol, position)
        return ends
