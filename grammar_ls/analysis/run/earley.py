"""Earley's parser, for any grammar.

Nullable symbols are stepped over when they are predicted (Aycock and Horspool). An item keeps the
first way in which it was reached, so trees are finite even in a grammar with cycles. One token of
lookahead keeps the usual right-recursive lists linear.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.derivations.trees import Expansion, ParseTree, assembled
from grammar_ls.analysis.run.splitting import Piece, Stuck, tokens_of
from grammar_ls.lazy import cached_property

_ROOT = 0  # The start symbol is numbered first.


class _Item(NamedTuple):
    head: int
    alternative: int
    dot: int
    origin: int
    previous: "_Item | None" = None
    # What the symbol before the dot derived: a finished item, a leaf, or ε from this nonterminal.
    child: "_Child | None" = None

    def advanced(self, child: "_Child") -> "_Item":
        return _Item(self.head, self.alternative, self.dot + 1, self.origin, self, child)


_Child = _Item | ParseTree | int
_Waiting = dict[int, list[_Item]]  # The items of one position, by the symbol after their dot.


class Earley:
    def __init__(self, grammar: Canonical) -> None:
        self._grammar = grammar

    def parse(self, pieces: Sequence[Piece], budget: Budget) -> ParseTree | Stuck:
        grammar = self._grammar
        tokens = tokens_of(grammar.alphabet, pieces)
        if not pieces and grammar.nullable[_ROOT]:
            return self._tree(_ROOT, budget)
        chart: list[_Waiting] = []
        kernel = [_Item(_ROOT, index, 0, 0) for index in grammar.bodies[_ROOT]]
        position = 0
        while True:
            waiting, whole = self._close(kernel, chart, tokens[position], budget)
            if position == len(pieces) and whole:
                return self._tree(whole, budget)
            scanned = []
            for symbol, items in waiting.items():
                budget.spend()
                if symbol < 0 and grammar.first[symbol] >> tokens[position] & 1:
                    leaf = ParseTree(
                        grammar.original_terminals[~symbol], text=pieces[position].text
                    )
                    scanned += [item.advanced(leaf) for item in items]
            if not scanned:
                return Stuck(position, self._expected(kernel, chart, budget))
            chart.append(waiting)
            kernel, position = scanned, position + 1

    def _close(
        self, kernel: list[_Item], chart: list[_Waiting], token: int | None, budget: Budget
    ) -> tuple[_Waiting, _Item | None]:
        """The items of the next position, and one that derives all the input so far, if any.

        Without a token to look at, nothing is predicted and nothing is left out.
        """
        grammar, position = self._grammar, len(chart)
        waiting: _Waiting = defaultdict(list)
        items, seen = list(kernel), {item[:4] for item in kernel}
        finished: dict[tuple[int, int], _Item] = {}

        def advance(item: _Item, child: _Child) -> None:
            budget.spend()
            key = item.head, item.alternative, item.dot + 1, item.origin
            if key not in seen:
                seen.add(key)
                items.append(item.advanced(child))

        for item in items:
            budget.spend()
            head, index, dot, origin = item[:4]
            body = grammar.bodies[head][index]
            if dot == len(body):
                fits = token is None or grammar.follow[head] >> token & 1
                if fits and origin < position and (head, origin) not in finished:
                    finished[head, origin] = item
                    for parent in chart[origin].get(head, ()):
                        advance(parent, item)
                continue
            symbol = body[dot]
            if grammar.nullable[symbol]:
                advance(item, symbol)
            if token is not None and not grammar.first[symbol] >> token & 1:
                continue
            if token is not None and symbol >= 0 and symbol not in waiting:
                predicted = grammar.starting_with(symbol, token)
                items += (_Item(symbol, index, 0, position) for index in predicted)
            waiting[symbol].append(item)
        return waiting, finished.get((_ROOT, 0))

    def _expected(self, kernel: list[_Item], chart: list[_Waiting], budget: Budget) -> int:
        waiting, whole = self._close(kernel, chart, None, budget)
        can_end = whole is not None or (not chart and self._grammar.nullable[_ROOT])
        expected = can_end << END_TOKEN
        for symbol in waiting:
            expected |= self._grammar.first[symbol]
        return expected

    def _tree(self, root: _Child, budget: Budget) -> ParseTree:
        return assembled(self._grammar.cfg, self._derivation(root, budget))

    def _derivation(self, root: _Child, budget: Budget) -> Iterator[Expansion | ParseTree]:
        pending = [root]
        while pending:
            budget.spend()
            node = pending.pop()
            if isinstance(node, ParseTree):
                yield node
            elif isinstance(node, int):
                yield from self._shortest.derive([node], budget)
            else:
                yield self._grammar.original[node.head], node.alternative
                while node.previous is not None and node.child is not None:
                    pending.append(node.child)
                    node = node.previous

    @cached_property
    def _shortest(self) -> Shortest:
        return Shortest(self._grammar)
