"""The shortest derivation of each nonterminal, and the shortest way to each from a root."""

import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.analysis.alphabet import sample
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical, Use
from grammar_ls.analysis.derivations.trees import Expansion, ParseTree
from grammar_ls.grammar.cfg import Production
from grammar_ls.lazy import cached_property

# Lengths can double with each rule. Beyond this one, no budget could spell them anyway.
_ENORMOUS = 1 << 30
_STRAY_ROOT_COST = 1 << 90  # Any context under a start symbol is better.


class Derivation(NamedTuple):
    length: int  # In tokens.
    size: int  # In nodes.
    alternative: int


def derived_terminals(symbols: Iterable[int], choose: Callable[[int], Production]) -> Iterator[int]:
    """The terminals of the leftmost derivation in which `choose` expands each nonterminal."""
    pending = list(symbols)[::-1]
    while pending:
        if (symbol := pending.pop()) < 0:
            yield symbol
        else:
            pending += reversed(choose(symbol))


def shortest_derivations(
    rules: Iterable[tuple[int, Mapping[int, Production]]], budget: Budget
) -> dict[int, Derivation]:
    """The best derivation of each rule that has one (Knuth). Ties go by the order of `rules`."""
    best: dict[int, Derivation] = {}
    productions: list[tuple[int, int, Production]] = []
    missing: list[int] = []
    waiting: dict[int, list[int]] = defaultdict(list)
    ready: list[tuple[int, int, int]] = []

    def offer(number: int) -> None:
        head, _, body = productions[number]
        if head not in best:
            length, size = 0, 1
            for symbol in body:
                length += 1 if symbol < 0 else best[symbol].length
                size += 1 if symbol < 0 else best[symbol].size
            heappush(ready, (min(length, _ENORMOUS), min(size, _ENORMOUS), number))

    for head, bodies in rules:
        for index, body in bodies.items():
            budget.spend(1 + len(body))
            children = [symbol for symbol in body if symbol >= 0]
            for child in children:
                waiting[child].append(len(productions))
            productions.append((head, index, body))
            missing.append(len(children))
            if not children:
                offer(len(productions) - 1)
    while ready:
        budget.spend()
        length, size, number = heappop(ready)
        head, index, _ = productions[number]
        if head not in best:
            best[head] = Derivation(length, size, index)
            for user in waiting[head]:
                budget.spend()
                missing[user] -= 1
                if not missing[user]:
                    offer(user)
    return best


class Contexts:
    """The cheapest chain of uses from a root to each nonterminal (Dijkstra)."""

    def __init__(self, shortest: "Shortest", weigh: Callable[[int, int], int]) -> None:
        """`weigh` prices a use by the number of tokens before it and after it."""
        # `shortest` keeps this object, and a cycle would keep both long after a search has ended.
        self.shortest: Shortest = weakref.proxy(shortest)
        self._weigh = weigh
        self.cost: dict[int, int] = {}
        self.last_use: dict[int, Use | None] = {}
        grammar = shortest.grammar
        below: dict[int, list[tuple[int, Use]]] = defaultdict(list)
        for symbol, uses in grammar.uses.items():
            for use in uses:
                grammar.unlimited.spend()
                below[use.head].append((symbol, use))
        queue: list[tuple[int, int, int, Use | None]] = []
        for root, is_start in grammar.roots.items():
            heappush(queue, (0 if is_start else _STRAY_ROOT_COST, 0, root, None))
        while queue:
            grammar.unlimited.spend()
            cost, depth, head, last_use = heappop(queue)
            if head not in self.cost:
                self.cost[head], self.last_use[head] = cost, last_use
                for symbol, use in below[head]:
                    grammar.unlimited.spend(2)
                    if symbol not in self.cost:
                        heappush(queue, (cost + self.weight(use), depth + 1, symbol, use))

    def weight(self, use: Use) -> int:
        lengths = self.shortest.running_lengths(use)
        return self._weigh(lengths[use.position], lengths[-1] - lengths[use.position + 1])

    def above(self, head: int, budget: Budget) -> list[Use]:
        """The chain, from the use of `head` outward."""
        chain = []
        while (use := self.last_use[head]) is not None:
            budget.spend()
            chain.append(use)
            head = use.head
        return chain


class Shortest:
    """Shortest derivations, and contexts, which are real if the whole grammar is productive."""

    def __init__(self, grammar: Canonical) -> None:
        self.grammar = grammar
        self.best = shortest_derivations(enumerate(grammar.bodies), grammar.unlimited)
        none = Derivation(_ENORMOUS, _ENORMOUS, -1)
        self.length = [self.best.get(head, none).length for head in range(len(grammar.bodies))]
        self.length += [1] * len(grammar.original_terminals)  # Indexed by any symbol.
        self.prefix_lengths: dict[tuple[int, int], list[int]] = {}

    @cached_property
    def by_prefix(self) -> Contexts:
        """The contexts with the fewest tokens before the nonterminal, and then after it."""
        return Contexts(self, lambda before, after: (before << 32) + after)

    @cached_property
    def by_sentence(self) -> Contexts:
        """The contexts with the fewest tokens in all."""
        return Contexts(self, lambda before, after: before + after)

    def length_of(self, symbols: Iterable[int]) -> int:
        return sum(map(self.length.__getitem__, symbols))

    def running_lengths(self, use: Use) -> list[int]:
        """The shortest length of each prefix of the body."""
        key = use.head, use.alternative
        if key not in self.prefix_lengths:
            self.prefix_lengths[key] = [0, *accumulate(map(self.length.__getitem__, use.body))]
        return self.prefix_lengths[key]

    def expansion(self, head: int, budget: Budget) -> Production:
        """The body that leads to the shortest text. A nullable rule is dropped in one step."""
        budget.spend()
        return self.grammar.bodies[head][self.best[head].alternative] if self.length[head] else ()

    def spell(self, symbols: Iterable[int], budget: Budget) -> tuple[str, ...]:
        """The shortest text that the symbols derive."""
        texts = []
        for symbol in derived_terminals(symbols, lambda head: self.expansion(head, budget)):
            budget.spend()
            texts.append(sample(self.grammar.alphabet.terminals[~symbol]))
        return tuple(texts)

    def derive(self, symbols: Iterable[int], budget: Budget) -> Iterator[Expansion | ParseTree]:
        """The shortest leftmost derivation of the symbols, in the numbers of the `Cfg`."""
        grammar = self.grammar
        pending = list(symbols)[::-1]
        while pending:
            budget.spend()
            symbol = pending.pop()
            if symbol < 0:
                text = sample(grammar.alphabet.terminals[~symbol])
                yield ParseTree(grammar.original_terminals[~symbol], text=text)
            else:
                index = self.best[symbol].alternative
                yield grammar.original[symbol], index
                pending += grammar.bodies[symbol][index][::-1]
