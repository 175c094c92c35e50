"""The LR(0) automaton of a `Canonical` grammar.

An item is a number, and moving its dot adds one. The label of a move is a nonterminal, or `~token`.
A terminal that overlaps others matches several tokens, and so makes several moves. A set of tokens
is a bitset.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.incremental import bits_of
from grammar_ls.lazy import cached_property

GOAL = -1  # The head of `goal → start`, which is accepted before the end of input.


class Rule(NamedTuple):
    """A production, with the item whose dot is at its start."""

    head: int
    alternative: int
    body: Production
    item: int


class Closure(NamedTuple):
    """What the items of a kernel add. Many states share one."""

    heads: Sequence[int]
    moves: Mapping[int, tuple[int, ...]]  # By label, the items once their dot has moved.
    empties: Sequence[int]  # The items of ε-productions.
    shifts: int  # Tokens.


class Automaton:
    def __init__(self, grammar: Canonical, budget: Budget) -> None:
        self.grammar, self._budget = grammar, budget
        # By item.
        self.rules: list[Rule] = []
        self.after: list[int | None] = []  # The symbol after the dot.
        self.labels: list[Sequence[int]] = []  # The moves that take it.
        self._tokens = [tuple(~t for t in bits_of(mask)) for mask in grammar.alphabet.matches]
        self.of_head = [
            [self._rule(head, index, body) for index, body in bodies.items()]
            for head, bodies in enumerate(grammar.bodies)
        ]
        # By state. Each start symbol has a state of its own, and these come first.
        self.kernels: list[tuple[int, ...]] = [
            (self._rule(GOAL, 0, (root,)).item,) for root in grammar.roots
        ]
        self.moves: list[dict[int, int]] = []
        self.closures: list[Closure] = []
        self.shifts: list[int] = []  # The tokens that a state takes, or accepts before.
        self.reductions: list[list[int]] = []  # Its finished items.
        self._numbers: dict[tuple[int, ...], int] = {}
        self._closures: dict[tuple[int, ...], Closure] = {}
        for kernel in self.kernels:  # It grows as states are found.
            self._explore(kernel)

    def _rule(self, head: int, index: int, body: Production) -> Rule:
        rule = Rule(head, index, body, len(self.after))
        self.rules += [rule] * (len(body) + 1)
        self.after += [*body, None]
        self.labels += [(symbol,) if symbol >= 0 else self._tokens[~symbol] for symbol in body]
        self.labels.append(())
        return rule

    def _explore(self, kernel: tuple[int, ...]) -> None:
        own: dict[int, list[int]] = {}
        finished, shifts = [], 0
        for item in kernel:
            for label in self.labels[item]:
                own.setdefault(label, []).append(item + 1)
                shifts |= 1 << ~label if label < 0 else 0
            if self.after[item] is None and self.rules[item].head == GOAL:
                shifts |= 1 << END_TOKEN
            elif self.after[item] is None:
                finished.append(item)
        closure = self._closure(tuple([label for label in own if label >= 0]))
        kernels = {
            label: tuple(sorted([*items, *closure.moves.get(label, ())]))
            for label, items in own.items()
        }
        kernels |= {label: items for label, items in closure.moves.items() if label not in own}
        self._budget.spend(1 + len(kernel) + len(closure.moves) // 4)
        numbers, moves = self._numbers, {}
        for label, target in kernels.items():
            if (number := numbers.get(target)) is None:
                number = numbers[target] = len(self.kernels)
                self.kernels.append(target)
            moves[label] = number
        self.moves.append(moves)
        self.closures.append(closure)
        self.shifts.append(shifts | closure.shifts)
        self.reductions.append([*finished, *closure.empties])

    def _closure(self, wanted: tuple[int, ...]) -> Closure:
        if wanted not in self._closures:
            heads, seen, empties = list(wanted), set(wanted), []
            moves: dict[int, list[int]] = defaultdict(list)
            for head in heads:
                for _, _, body, item in self.of_head[head]:
                    for label in self.labels[item]:
                        moves[label].append(item + 1)
                    if not body:
                        empties.append(item)
                    elif body[0] >= 0 and body[0] not in seen:
                        seen.add(body[0])
                        heads.append(body[0])
            self._budget.spend(len(heads) + len(moves))
            shifts = sum(1 << ~label for label in moves if label < 0)
            sorted_moves = {label: tuple(sorted(items)) for label, items in moves.items()}
            self._closures[wanted] = Closure(heads, sorted_moves, empties, shifts)
        return self._closures[wanted]

    def items(self, state: int) -> Iterable[int]:
        """The kernel, and then the closure."""
        yield from self.kernels[state]
        yield from (rule.item for head in self.closures[state].heads for rule in self.of_head[head])

    def dot(self, item: int) -> int:
        return item - self.rules[item].item

    def rest(self, item: int) -> Production:
        """The symbols after the dot."""
        return self.rules[item].body[self.dot(item) :]

    @cached_property
    def sources(self) -> list[list[int]]:
        """For each state, those that move to it."""
        sources: list[list[int]] = [[] for _ in self.moves]
        for state, moves in enumerate(self.moves):
            self.grammar.unlimited.spend(1 + len(moves) // 8)
            for target in set(moves.values()):
                sources[target].append(state)
        return sources
