"""The table-driven pushdown parser for an LL(k) grammar.

The table is never built. A cell of T(A, L) is worked out when it is needed, from the symbols on
the stack, because FIRST_k of those below A is the local follow set L.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, islice, product

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.run.inputs import BATCH, STEPS_PER_TOKEN, Lookahead, Run, Stuck
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.incremental import bits_of

_MAX_WORDS = 64  # That one lookahead is taken for, where its lexemes have several kinds.

_Cell = list[tuple[int, Production]]  # Alternatives, each with its body reversed.


class Predictive:
    def __init__(self, matcher: Matcher, lookaheads: Mapping[int, int]) -> None:
        """`lookaheads` has the k of each decision that needs more than one token."""
        self._matcher, self._grammar, self._lookaheads = matcher, matcher.grammar, lookaheads
        self.k = max(lookaheads.values(), default=1)
        self._columns: dict[Lookahead, dict[int, _Cell]] = defaultdict(dict)

    def parse(self, tokens: Sequence[Lookahead], budget: Budget) -> Run:
        budget.earn(STEPS_PER_TOKEN * len(tokens))
        stack, choices, position = [0], list[int](), 0
        column = self._columns[tokens[0]]
        while stack:
            symbol = stack.pop()
            if symbol < 0:
                if symbol not in tokens[position].terminals:
                    break
                position += 1
                column = self._columns[tokens[position]]
                continue
            cell = column.get(symbol)
            if cell is None:
                cell = column[symbol] = self._cell(symbol, tokens[position])
            if symbol in self._lookaheads:
                ahead = tokens[position : position + self._lookaheads[symbol]]
                cell = self._narrowed(cell, stack, ahead, budget)
            if not cell:
                break
            index, pushed = cell[0]
            stack += pushed
            choices.append(index)
            if not len(choices) % BATCH:
                budget.spend(BATCH)
        else:
            if position == len(tokens) - 1:
                return Run(choices)
        # Later choices looked at tokens that may be wrong, so the error is sought from here.
        return Run(choices, self._diagnose(tokens, choices, max(0, position - self.k + 1), budget))

    def _cell(self, head: int, token: Lookahead) -> _Cell:
        grammar = self._grammar
        bodies = grammar.bodies[head]
        found = grammar.starting_with_any(head, token.tokens)
        if grammar.nullable[head] and grammar.follow[head] & token.tokens:
            found += (index for index, body in bodies.items() if grammar.first_of(body)[1])
        return [(index, bodies[index][::-1]) for index in found]

    def _narrowed(
        self, cell: _Cell, stack: list[int], ahead: Sequence[Lookahead], budget: Budget
    ) -> _Cell:
        for index, pushed in cell:
            if self._expected([*reversed(pushed)], stack, ahead[:-1], budget) & ahead[-1].tokens:
                return [(index, pushed)]
        return []

    def _expected(
        self, body: Iterable[int], stack: list[int], read: Sequence[Lookahead], budget: Budget
    ) -> int:
        """The tokens that can follow some others, when a body and then the stack derive them."""
        expected = 0
        for word in islice(product(*(bits_of(token.tokens) for token in read)), _MAX_WORDS):
            ends, beyond = self._matcher.string(chain(body, reversed(stack)), word, budget)
            expected |= beyond | (ends >> len(word)) << END_TOKEN
        return expected

    def _diagnose(
        self, tokens: Sequence[Lookahead], choices: Sequence[int], start: int, budget: Budget
    ) -> Stuck:
        stack, taken, position = [0], iter(choices), 0
        while position < start:
            symbol = stack.pop()
            if symbol < 0:
                position += 1
            else:
                stack += reversed(self._grammar.bodies[symbol][next(taken)])
        last = min(start + 2 * self.k - 1, len(tokens)) - 1
        while True:
            expected = self._expected((), stack, tokens[start:position], budget)
            if position == last or not expected & tokens[position].tokens:
                return Stuck(position, expected)
            position += 1
