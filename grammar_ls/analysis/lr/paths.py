"""Ways back from a conflict through the automaton: for its example, and toward an ambiguity."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from grammar_ls.analysis.alphabet import END_TOKEN, sample
from grammar_ls.analysis.ambiguity.witness import Fork
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.lr.automaton import GOAL, Automaton
from grammar_ls.grammar.cfg import Production


class Paths:
    def __init__(self, automaton: Automaton) -> None:
        self._automaton, self._grammar = automaton, automaton.grammar
        self.shortest = Shortest(automaton.grammar)
        self._waiting: dict[int, Mapping[int | None, Sequence[int]]] = {}

    def _parents(self, state: int, item: int, budget: Budget) -> Sequence[int]:
        """The items of a state that predict one whose dot is at the start."""
        automaton = self._automaton
        if state not in self._waiting:
            waiting = defaultdict(list)
            for other in automaton.items(state):
                waiting[automaton.after[other]].append(other)
            budget.spend(len(waiting) // 8)
            self._waiting[state] = waiting
        return self._waiting[state].get(automaton.rules[item].head, ())

    def prefix(self, state: int, item: int, token: int | None, budget: Budget) -> list[str] | None:
        """A shortest input that leads to an item, such that the token can come after its rule."""
        automaton, grammar, order = self._automaton, self._grammar, count()
        # `is_followed` says that an item on the way back has the token after the rule.
        queue = [(0, next(order), state, item, token is None, Production())]
        seen = set()
        while queue:
            budget.spend()
            cost, _, state, item, is_followed, before = heappop(queue)
            if (state, item, is_followed) in seen:
                continue
            seen.add((state, item, is_followed))
            if automaton.dot(item):
                symbol = automaton.rules[item].body[automaton.dot(item) - 1]
                further, longer = cost + self.shortest.length[symbol], (symbol, *before)
                for source in automaton.sources[state]:
                    heappush(queue, (further, next(order), source, item - 1, is_followed, longer))
            elif automaton.rules[item].head != GOAL:
                for parent in self._parents(state, item, budget):
                    first, nullable = grammar.first_of(automaton.rest(parent), 1)
                    follows = is_followed or bool(first >> (token or 0) & 1)
                    if follows or nullable:
                        heappush(queue, (cost, next(order), state, parent, follows, before))
            elif is_followed or token == END_TOKEN:
                return list(self.shortest.spell(before, budget))
        return None

    def text_of(self, token: int) -> str | None:
        return None if token == END_TOKEN else sample(self._grammar.alphabet.tokens[token])

    def forks(
        self, state: int, items: tuple[int, int], token: int, budget: Budget
    ) -> Iterator[Fork]:
        """Goes back from two items in step, until they are in one nonterminal. Near ones first.

        `before` has the symbols that both have read, and `sides` those that each still has to.
        """
        automaton, length, order = self._automaton, self.shortest.length_of, count(0, -1)
        sides = automaton.rest(items[0]), automaton.rest(items[1])
        queue = [(0, next(order), state, items, sides, Production())]
        seen, found = set(), set()
        while queue:
            budget.spend()
            cost, _, state, items, sides, before = heappop(queue)
            if (state, items, sides) in seen:
                continue
            seen.add((state, items, sides))
            heads = [automaton.rules[item].head for item in items]
            starting = [side for side in (0, 1) if not automaton.dot(items[side])]
            if not starting:
                symbol = automaton.rules[items[0]].body[automaton.dot(items[0]) - 1]
                back, further = (items[0] - 1, items[1] - 1), cost + length([symbol])
                for source in automaton.sources[state]:
                    budget.spend()
                    heappush(queue, (further, next(order), source, back, sides, (symbol, *before)))
            elif len(starting) == 2 and GOAL != heads[0] == heads[1] and sides not in found:
                found.add(sides)
                yield Fork(heads[0], before, *sides)
            # The lower goes up first, so that the two can meet.
            heights = {s: self._grammar.height[heads[s]] for s in starting if heads[s] != GOAL}
            lowest = min(heights.values(), default=0)
            for side in (side for side, height in heights.items() if height == lowest):
                for parent in self._parents(state, items[side], budget):
                    budget.spend()
                    added = automaton.rest(parent)[1:]
                    first, nullable = self._grammar.first_of(rest := sides[side] + added)
                    if nullable or first >> token & 1:
                        up = (items[0], parent) if side else (parent, items[1])
                        grown = (sides[0], rest) if side else (rest, sides[1])
                        step = length(added) + (len(added) > 0)
                        heappush(queue, (cost + step, next(order), state, up, grown, before))
