"""Earley's parser, for any grammar.

Nullable symbols are stepped over when they are predicted (Aycock and Horspool), and a chain of
right recursion is completed in one step (Leo). An item keeps the first way in which it was
reached, so trees are finite even in a grammar with cycles, and one more, which shows an ambiguity.

An item is one int: its origin times the number of dotted productions, plus its own.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from grammar_ls.analysis.alphabet import ANY_TOKEN, END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.preference import Preference
from grammar_ls.analysis.run.inputs import STEPS_PER_TOKEN, Lookahead, Run, Stuck
from grammar_ls.lazy import cached_property

_Waiting = Mapping[int, Sequence[int]]  # Items, by the symbol after their dot.
# For each item of a position, the finished item that moved its dot, or None for a token or ε.
# After a chain of right recursion it is the complement of the item at the bottom.
_Links = dict[int, int | None]


class _Fork(NamedTuple):
    """Where a second derivation leaves the first: at an item's link, or in deriving ε."""

    position: int
    item: int  # Or the nonterminal that derives ε.
    other: int | None  # The link, or the alternative.
    is_empty: bool = False


class Earley:
    def __init__(self, grammar: Canonical, preferred: Collection[int] = ()) -> None:
        self.grammar, self.preference = grammar, Preference(grammar, preferred)
        self._nullable: dict[int, Sequence[bool]] = {}
        # For each dotted production. Moving the dot adds one.
        self.after: list[int | None] = []
        self.places: list[tuple[int, int, int]] = []  # The head, the alternative and the dot.
        self._firsts: dict[tuple[int, int], int] = {}
        for head, bodies in enumerate(grammar.bodies):
            for index, body in bodies.items():
                grammar.unlimited.spend(1 + len(body))
                self._firsts[head, index] = len(self.after)
                self.after += [*body, None]
                self.places += ((head, index, dot) for dot in range(len(body) + 1))
        self._predictions: dict[tuple[Lookahead, tuple[int, ...]], _Waiting] = {}

    def parse(
        self, tokens: Sequence[Lookahead], budget: Budget, *, root: int = 0, derives: bool = True
    ) -> Run:
        """`root` is one of the grammar's roots, which are numbered first."""
        return Chart(self, budget, root, derives).run(tokens)

    def accepts(self, tokens: Sequence[Lookahead], budget: Budget) -> bool:
        """From any of the roots."""
        runs = (self.parse(tokens, budget, root=root, derives=False) for root in self.grammar.roots)
        return any(run.stuck is None for run in runs)

    def predicted(self, wanted: tuple[int, ...], token: Lookahead, budget: Budget) -> _Waiting:
        """The dotted productions that start here and can take the token."""
        if (token, wanted) not in self._predictions:
            grammar, waiting = self.grammar, defaultdict(list)
            nullable = self.nullable_before(token.tokens)
            seen = {symbol for symbol in wanted if symbol >= 0}
            items = [item for head in wanted if head >= 0 for item in self._starts(head, token)]
            for item in items:
                budget.spend()
                if (symbol := self.after[item]) is None:
                    continue
                if nullable[symbol]:
                    items.append(item + 1)
                if grammar.first[symbol] & token.tokens:
                    waiting[symbol].append(item)
                    if symbol >= 0 and symbol not in seen:
                        seen.add(symbol)
                        items += self._starts(symbol, token)
            self._predictions[token, wanted] = dict(waiting)
        return self._predictions[token, wanted]

    def _starts(self, head: int, token: Lookahead) -> list[int]:
        return [self._firsts[head, index] for index in self.preference.starting(head, token.tokens)]

    def nullable_before(self, tokens: int) -> Sequence[bool]:
        if not self.preference.heads or tokens == ANY_TOKEN:
            return self.grammar.nullable
        if tokens not in self._nullable:
            empties = self.preference.empties(tokens)
            self._nullable[tokens] = [n in empties for n in range(len(self.grammar.nullable))]
        return self._nullable[tokens]

    def empty_alternative(self, head: int, tokens: int) -> int:
        if self.preference.heads:
            return self.preference.empties(tokens)[head]
        return self._shortest.best[head].alternative

    @cached_property
    def _shortest(self) -> Shortest:
        return Shortest(self.grammar)


class Chart:
    def __init__(self, earley: Earley, budget: Budget, root: int, derives: bool) -> None:
        self._earley, self._budget, self._size = earley, budget, len(earley.after)
        self._root = root
        self._waiting: list[_Waiting] = []  # For each position, the items that began before it.
        self._predicted: list[_Waiting] = []
        self._links: list[_Links] | None = [] if derives else None
        self._second_links: dict[int, _Links] = {}  # By position.
        self._tokens: list[int] = []
        self._fork: _Fork | None = None  # The first that the derivation has passed.
        self._tops: dict[int, int] = {}  # For a finished item, the one that its chain ends in.

    def run(self, tokens: Sequence[Lookahead]) -> Run:
        size = self._size
        kernel: list[int] = []
        for position, token in enumerate(tokens):
            waiting, complete_roots = self._close(kernel, token.tokens)
            if position == len(tokens) - 1 and (run := self._accepted(complete_roots, position)):
                return run
            wanted = tuple(waiting) if position else (self._root,)
            predicted = self._earley.predicted(wanted, token, self._budget)
            scanned: list[int] = []
            for terminal in token.terminals:
                for item in waiting.get(terminal, ()):
                    scanned.append(item + 1)
                for item in predicted.get(terminal, ()):
                    scanned.append(position * size + item + 1)
            if not scanned:
                break
            self._waiting.append(waiting)
            self._predicted.append(predicted)
            kernel = scanned
            self._budget.earn(STEPS_PER_TOKEN)
        return Run([], Stuck(position, self._expected(kernel)))

    def _close(self, kernel: list[int], tokens: int) -> tuple[_Waiting, list[int]]:
        """The items that can go on with one of the tokens, and the finished ones of the root."""
        earley, size = self._earley, self._size
        after, places, grammar = earley.after, earley.places, earley.grammar
        first, follow, nullable = grammar.first, grammar.follow, earley.nullable_before(tokens)
        second_links: _Links = {}
        links: _Links = dict.fromkeys(kernel)
        items, complete_roots, steps = list(links), [], 0
        waiting: dict[int, list[int]] = {}
        for item in items:
            origin, dotted = divmod(item, size)
            symbol = after[dotted]
            if symbol is not None:
                if first[symbol] & tokens:
                    waiting.setdefault(symbol, []).append(item)
                if nullable[symbol] and item + 1 not in links:
                    links[item + 1] = None
                    items.append(item + 1)
                elif nullable[symbol]:
                    second_links[item + 1] = None
                continue
            head = places[dotted][0]
            if not follow[head] & tokens:
                continue
            if not origin and head == self._root:
                complete_roots.append(item)
            parents, child = self._waiting[origin].get(head, ()), item
            if predicted := self._predicted[origin].get(head):
                parents = [*parents, *[origin * size + parent for parent in predicted]]
            elif len(parents) == 1 and after[parents[0] % size + 1] is None:
                parents, child = [self._top(parents[0] + 1) - 1], ~item
            steps += len(parents)
            if steps > 1000:
                self._budget.spend(steps)
                steps = 0
            for parent in parents:
                if parent + 1 not in links:
                    links[parent + 1] = child
                    items.append(parent + 1)
                else:
                    second_links[parent + 1] = child
        self._budget.spend(steps + len(items))
        if self._links is not None:
            if second_links:
                self._second_links[len(self._links)] = second_links
            self._links.append(links)
            self._tokens.append(tokens)
        return waiting, complete_roots

    def _sole_parent(self, item: int) -> int | None:
        """The finished item that a finished item leads to, if it leads to nothing else."""
        origin, dotted = divmod(item, self._size)
        head = self._earley.places[dotted][0]
        parents = self._waiting[origin].get(head, ())
        if len(parents) != 1 or head in self._predicted[origin]:
            return None
        return parents[0] + 1 if self._earley.after[parents[0] % self._size + 1] is None else None

    def _top(self, item: int) -> int:
        chain = []
        while item not in self._tops and (parent := self._sole_parent(item)) is not None:
            chain.append(item)
            item = parent
        top = self._tops.get(item, item)
        for member in chain:
            self._tops[member] = top
        return top

    def _expected(self, kernel: list[int]) -> int:
        grammar = self._earley.grammar
        if not self._waiting:
            return grammar.first[self._root] | grammar.nullable[self._root] << END_TOKEN
        waiting, complete_roots = self._close(kernel, ANY_TOKEN)
        expected = bool(complete_roots) << END_TOKEN
        for symbol in waiting:
            expected |= grammar.first[symbol]
        return expected

    def _accepted(self, complete_roots: Sequence[int], end: int) -> Run | None:
        """None unless the start symbol derives all up to here, which is the end of the input."""
        is_empty = not end and self._earley.nullable_before(1 << END_TOKEN)[self._root]
        if not (complete_roots or is_empty):
            return None
        if self._links is None:
            return Run([])
        roots = [(self._root, end, True)] if is_empty else [(i, end, False) for i in complete_roots]
        choices = self._choices(roots[0])
        if fork := self._fork:
            return Run(choices, other=self._choices(roots[0], fork))
        return Run(choices, other=self._choices(roots[1]) if roots[1:] else None)

    def _choices(self, root: tuple[int, int, bool], fork: _Fork | None = None) -> list[int]:
        """The leftmost derivation, which takes the other way once at `fork`."""
        earley, size, links = self._earley, self._size, self._links
        assert links is not None
        choices: list[int] = []
        # Finished items with their ends, and nonterminals that derive ε there.
        pending = [root]
        chained: dict[tuple[int, int], int] = {}  # The links of the items that chains skipped.
        while pending:
            self._budget.spend()
            item, position, is_empty = pending.pop()
            if is_empty:
                index = self._empty_alternative(item, position)
                if fork and fork.is_empty and fork[:2] == (position, item):
                    index, fork = fork.other or 0, None
                choices.append(index)
                pending += (
                    (s, position, True) for s in reversed(earley.grammar.bodies[item][index])
                )
                continue
            _, index, dots = earley.places[item % size]
            choices.append(index)
            for moved in range(item, item - dots, -1):
                symbol = earley.after[moved % size - 1]
                child = chained.pop((position, moved), links[position].get(moved))
                assert symbol is not None
                if fork and not fork.is_empty and fork[:2] == (position, moved):
                    child, fork = fork.other, None
                elif not self._fork and moved in self._second_links.get(position, ()):
                    self._fork = _Fork(position, moved, self._second_links[position][moved])
                if child is not None:
                    if child < 0:
                        chain = self._chain(~child, moved)
                        chained |= {(position, above): below for below, above in pairwise(chain)}
                        child = chain[-1]
                    pending.append((child, position, False))
                    position = child // size
                elif symbol < 0:
                    position = self._before_token(moved, position)
                else:
                    pending.append((symbol, position, True))
        return choices

    def _empty_alternative(self, head: int, position: int) -> int:
        earley, tokens = self._earley, self._tokens[position]
        index, nullable = earley.empty_alternative(head, tokens), earley.nullable_before(tokens)
        bodies = earley.grammar.bodies[head]
        for other in () if self._fork else earley.preference.empty_alternatives(head, tokens):
            if other != index and all(nullable[symbol] for symbol in bodies[other]):
                self._fork = _Fork(position, head, other, is_empty=True)
        return index

    def _before_token(self, item: int, position: int) -> int:
        """The position at which an item stood before it took its last token."""
        return position - 1

    def _chain(self, item: int, top: int) -> list[int]:
        """From the bottom to the item below the top."""
        chain = [item]
        while (parent := self._sole_parent(chain[-1])) != top:
            assert parent is not None
            chain.append(parent)
        return chain
