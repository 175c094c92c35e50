"""Earley's parser, for any grammar.

Nullable symbols are stepped over when they are predicted (Aycock and Horspool), and a chain of
right recursion is completed in one step (Leo). An item keeps the first way in which it was
reached, so trees are finite even in a grammar with cycles.

An item is one int: its origin times the number of dotted productions, plus its own.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.run.inputs import STEPS_PER_TOKEN, Lookahead, Run, Stuck
from grammar_ls.lazy import cached_property

ROOT = 0  # The start symbol is numbered first.

_Waiting = Mapping[int, Sequence[int]]  # Items, by the symbol after their dot.
# For each item of a position, the finished item that moved its dot, or None for a token or ε.
# After a chain of right recursion it is the complement of the item at the bottom.
_Links = dict[int, int | None]


class Earley:
    def __init__(self, grammar: Canonical) -> None:
        self.grammar = grammar
        # For each dotted production. Moving the dot adds one.
        self.after: list[int | None] = []
        self.places: list[tuple[int, int, int]] = []  # The head, the alternative and the dot.
        self._firsts: dict[tuple[int, int], int] = {}
        for head, bodies in enumerate(grammar.bodies):
            for index, body in bodies.items():
                grammar.pace.spend(1 + len(body))
                self._firsts[head, index] = len(self.after)
                self.after += [*body, None]
                self.places += ((head, index, dot) for dot in range(len(body) + 1))
        self._predictions: dict[tuple[Lookahead, tuple[int, ...]], _Waiting] = {}

    def parse(self, tokens: Sequence[Lookahead], budget: Budget, *, derives: bool = True) -> Run:
        return Chart(self, budget, derives).run(tokens)

    def predicted(self, wanted: tuple[int, ...], token: Lookahead, budget: Budget) -> _Waiting:
        """The dotted productions that start here and can take the token."""
        if (token, wanted) not in self._predictions:
            grammar, waiting = self.grammar, defaultdict(list)
            seen = {symbol for symbol in wanted if symbol >= 0}
            items = [item for head in wanted if head >= 0 for item in self._starts(head, token)]
            for item in items:
                budget.spend()
                if (symbol := self.after[item]) is None:
                    continue
                items += [item + 1] * grammar.nullable[symbol]
                if grammar.first[symbol] & token.tokens:
                    waiting[symbol].append(item)
                    items += (
                        self._starts(symbol, token) if symbol >= 0 and symbol not in seen else ()
                    )
                    seen.add(symbol)
            self._predictions[token, wanted] = dict(waiting)
        return self._predictions[token, wanted]

    def _starts(self, head: int, token: Lookahead) -> list[int]:
        found = self.grammar.starting_with_any(head, token.tokens)
        return [self._firsts[head, index] for index in found]

    @cached_property
    def shortest(self) -> Shortest:
        return Shortest(self.grammar)


class Chart:
    def __init__(self, earley: Earley, budget: Budget, derives: bool) -> None:
        self._earley, self._budget, self._size = earley, budget, len(earley.after)
        self._waiting: list[_Waiting] = []  # For each position, the items that began before it.
        self._predicted: list[_Waiting] = []
        self._links: list[_Links] | None = [] if derives else None
        self._tops: dict[int, int] = {}  # For a finished item, the one that its chain ends in.

    def run(self, tokens: Sequence[Lookahead]) -> Run:
        grammar, size = self._earley.grammar, self._size
        if len(tokens) == 1 and grammar.nullable[ROOT]:
            return Run(self._empty(ROOT))
        kernel: list[int] = []
        for position, token in enumerate(tokens):
            waiting, whole = self._close(kernel, token.tokens)
            if position == len(tokens) - 1 and whole is not None:
                return Run(self._choices(whole, position))
            wanted = tuple(waiting) if position else (ROOT,)
            predicted = self._earley.predicted(wanted, token, self._budget)
            scanned: list[int] = []
            for terminal in token.terminals:
                scanned += [item + 1 for item in waiting.get(terminal, ())]
                scanned += [position * size + item + 1 for item in predicted.get(terminal, ())]
            if not scanned:
                break
            self._waiting.append(waiting)
            self._predicted.append(predicted)
            kernel = scanned
            self._budget.earn(STEPS_PER_TOKEN)
        return Run([], Stuck(position, self._expected(kernel)))

    def _close(self, kernel: list[int], tokens: int) -> tuple[_Waiting, int | None]:
        """The items that can go on with one of the tokens, and one that derives all before them."""
        earley, size = self._earley, self._size
        after, places, grammar = earley.after, earley.places, earley.grammar
        first, follow, nullable = grammar.first, grammar.follow, grammar.nullable
        links: _Links = dict.fromkeys(kernel)
        items, whole, steps = list(links), None, 0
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
                continue
            head = places[dotted][0]
            if not follow[head] & tokens:
                continue
            if whole is None and not origin and head == ROOT:
                whole = item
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
        self._budget.spend(steps + len(items))
        if self._links is not None:
            self._links.append(links)
        return waiting, whole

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
            return grammar.first[ROOT] | grammar.nullable[ROOT] << END_TOKEN
        waiting, whole = self._close(kernel, -1)
        expected = (whole is not None) << END_TOKEN
        for symbol in waiting:
            expected |= grammar.first[symbol]
        return expected

    def _empty(self, head: int) -> list[int]:
        steps = self._earley.shortest.derive([head], self._budget)
        return [step[1] for step in steps if isinstance(step, tuple)]

    def _choices(self, whole: int, end: int) -> list[int]:
        earley, size, links = self._earley, self._size, self._links
        choices: list[int] = []
        # Finished items with their ends, and nonterminals that derive ε.
        pending: list[tuple[int, int | None]] = [(whole, end)]
        while links and pending:
            self._budget.spend()
            item, position = pending.pop()
            if position is None:
                choices += self._empty(item)
                continue
            _, index, dots = earley.places[item % size]
            choices.append(index)
            for moved in range(item, item - dots, -1):
                symbol, child = earley.after[moved % size - 1], links[position].get(moved)
                assert symbol is not None
                if child is not None:
                    child = child if child >= 0 else self._unrolled(~child, moved, links[position])
                    pending.append((child, position))
                    position = child // size
                elif symbol < 0:
                    position = self._before_token(moved, position)
                else:
                    pending.append((symbol, None))
        return choices

    def _before_token(self, item: int, position: int) -> int:
        """The position at which an item stood before it took its last token."""
        return position - 1

    def _unrolled(self, item: int, top: int, links: _Links) -> int:
        """Link the items that a chain skipped, and return the one below its top."""
        while (parent := self._sole_parent(item)) != top:
            assert parent is not None
            links[parent], item = item, parent
        return item
