"""A bounded search for one sentence with two leftmost derivations that part at a decision.

A state is the symbols that each derivation has yet to derive, and the nonterminal that both lie
in. Equal symbols at the front cancel, and others are expanded. When one side runs out, both climb
into a use of the nonterminal and take on the symbols after it. Once the sides are equal, any way
to finish gives a witness.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from grammar_ls.analysis.ambiguity.witness import Cancel, Expand, Finish, Fork, Move, Skip
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.ll.clashes import Alternatives
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.graph import unrolled

# What a state costs. The length of the sentence favours short witnesses. The rest steers toward
# sides that are nearly equal, and keeps moves that add no length from going on for ever.
_TOKEN = 4
_UNMATCHED_TOKEN = 4
_UNMATCHED_SYMBOL = 1
_MOVE = 1
_SPLIT = 6  # Deriving one symbol in two ways is seldom needed.

_NEIGHBOURS = 12  # How many other alternatives each is tried against.

_History = tuple[Move, "_History"] | None
_Sides = tuple[Production, Production]


class AmbiguitySearch:
    def __init__(self, shortest: Shortest, budget: Budget) -> None:
        self._shortest, self._grammar, self._budget = shortest, shortest.grammar, budget
        self._contexts = shortest.by_sentence
        self._queue: list[tuple[int, int, int, Production, Production, int, bool, _History]] = []
        self._newest_first = count(0, -1)
        self._needs_trees = True  # If not, the moves need only spell the sentence.
        self._seen: set[tuple[Production, Production, int]] = set()

    def start_at_decision(self, head: int, group: Alternatives) -> None:
        bodies, reserve = self._grammar.bodies[head], self._budget.left // 2
        for one, other in self._pairs(head, group):
            history = Expand(1, head, other), (Expand(0, head, one), None)
            self._push(bodies[one], bodies[other], head, 0, history)
            if self._budget.left < reserve:
                break

    def start_at_fork(self, fork: Fork) -> None:
        self._needs_trees = False
        cost = _TOKEN * self._shortest.length_of(fork.before)
        self._push(fork.left, fork.right, fork.head, cost, (fork, None))

    def _pairs(self, head: int, group: Alternatives) -> Iterator[tuple[int, int]]:
        """Pairs of alternatives, near ones first when those that start alike are put together."""
        starts = {}
        once = twice = 0
        for index in group:
            self._budget.spend()
            first, nullable = self._grammar.first_of(self._grammar.bodies[head][index])
            starts[index] = first | self._grammar.follow[head] if nullable else first
            twice |= once & starts[index]
            once |= starts[index]
        clashing = [index for index in group if starts[index] & twice]
        clashing.sort(key=lambda index: (starts[index] & twice).bit_length())
        for distance in range(1, _NEIGHBOURS + 1):
            for one, other in zip(clashing, clashing[distance:], strict=False):
                yield min(one, other), max(one, other)

    def witnesses(self) -> Iterator[list[Move]]:
        """The moves of each witness, the most promising first."""
        while self._queue:
            self._budget.spend()
            priority, _, cost, left, right, node, splits, history = heappop(self._queue)
            if splits:
                self._expand(0, (left, right), node, cost, history)
                continue
            if (left, right, node) in self._seen:
                continue
            self._seen.add((left, right, node))
            if left == right or not self._shortest.length_of(left + right):
                yield unrolled((Finish(left, right), history))
                if left == right:
                    continue
            if not left or not right:
                self._climb(left, right, node, cost, history)
            elif left[0] == right[0] or (left[0] < 0 and right[0] < 0):
                if left[0] >= 0:
                    entry = cost + _SPLIT, left, right, node, True, history
                    heappush(self._queue, (priority + _SPLIT, next(self._newest_first), *entry))
                cost += _TOKEN * self._shortest.length[left[0]]
                self._push(left[1:], right[1:], node, cost, (Cancel(left[0], right[0]), history))
            else:
                # If one symbol can start with the other, expanding the higher lets them meet.
                heights = self._grammar.height[left[0]], self._grammar.height[right[0]]
                self._expand(int(heights[1] >= heights[0]), (left, right), node, cost, history)
                if heights[0] == heights[1]:
                    self._expand(0, (left, right), node, cost, history)

    def _expand(self, side: int, sides: _Sides, node: int, cost: int, history: _History) -> None:
        grammar = self._grammar
        symbol, rest, other = sides[side][0], sides[side][1:], sides[1 - side]
        wanted = self._next_tokens(other, node)

        def push(symbols: Production, move: Move) -> None:
            left, right = (other, symbols) if side else (symbols, other)
            self._push(left, right, node, cost + _MOVE, (move, history))

        if grammar.first[symbol] & wanted:
            bodies = grammar.bodies[symbol]
            if wanted & wanted - 1:
                self._budget.spend(len(bodies) // 4)
                fitting = [i for i, body in bodies.items() if grammar.first_of(body)[0] & wanted]
            else:
                fitting = grammar.starting_with(symbol, wanted.bit_length() - 1)
            for index in reversed(fitting):
                push(bodies[index] + rest, Expand(side, symbol, index))
        if grammar.nullable[symbol]:
            push(rest, Skip(side, symbol))

    def _climb(
        self, left: Production, right: Production, node: int, cost: int, history: _History
    ) -> None:
        """Let the side that ran out catch up in a wider context."""
        grammar = self._grammar
        ahead = left or right
        wanted = grammar.first_of(ahead)[0]
        for use in grammar.uses[node]:
            self._budget.spend()
            first, nullable = grammar.first_of(use.body, use.position + 1)
            if wanted & (first | grammar.follow[use.head] if nullable else first):
                after = use.body[use.position + 1 :]
                before = self._shortest.running_lengths(use)[use.position]
                further = cost + _MOVE + _TOKEN * before
                self._push(left + after, right + after, use.head, further, (use, history))
                if use.head == node and not (use.position or self._needs_trees):
                    # One side alone can go round a left recursion.
                    self._push(left or after, right or after, node, cost + _MOVE, history)

    def _next_tokens(self, symbols: Production, node: int) -> int:
        first, nullable = self._grammar.first_of(symbols)
        return first | self._grammar.follow[node] if nullable else first

    def _push(
        self, left: Production, right: Production, node: int, cost: int, history: _History
    ) -> None:
        self._budget.spend(2 + (len(left) + len(right)) // 16)
        if not self._next_tokens(left, node) & self._next_tokens(right, node):
            return
        shared = 0
        for one, other in zip(reversed(left), reversed(right), strict=False):
            if one != other:
                break
            shared += 1
        lengths = self._shortest.length_of(left), self._shortest.length_of(right)
        priority = (
            cost
            + _TOKEN * (max(lengths) + self._contexts.cost[node])
            + _UNMATCHED_TOKEN * abs(lengths[0] - lengths[1])
            + _UNMATCHED_SYMBOL * (len(left) + len(right) - 2 * shared)
        )
        entry = priority, next(self._newest_first), cost, left, right, node, False, history
        heappush(self._queue, entry)
