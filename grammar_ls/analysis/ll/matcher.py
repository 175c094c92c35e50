"""FIRST_k on demand: how symbols match one short word, and which tokens can come next.

The answers for a word and its suffixes are shared between questions. So FIRST_k is a trie that
is only ever built along the paths that somebody asks about.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from grammar_ls.analysis.alphabet import Word
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.grammar.cfg import Production

# Bit i of the first is set if the symbols derive exactly the word up to offset i. The second is
# the set of tokens that they can put after the whole word.
Match = tuple[int, int]


def offsets(ends: int) -> list[int]:
    return [offset for offset in range(ends.bit_length()) if ends >> offset & 1]


@dataclass(eq=False, slots=True)
class _Goal:
    """A nonterminal that is being matched against a suffix of the word."""

    ends: int
    beyond: int = 0
    # Each goes on at a position of a body; its own suffix starts some tokens before this one.
    waiting: list[tuple["_Goal", Word, Production, int, int]] = field(default_factory=list)


class Matcher:
    def __init__(self, grammar: Canonical) -> None:
        self.grammar = grammar
        self._known: dict[tuple[int, Word], Match] = {}

    def symbol(self, symbol: int, word: Word, budget: Budget) -> Match:
        first, nullable = self.grammar.first[symbol], self.grammar.nullable[symbol]
        if not word:
            return int(nullable), first
        if not first >> word[0] & 1:
            return int(nullable), 0
        if symbol < 0:
            return 0b10, 0
        if (symbol, word) not in self._known:
            self._solve(symbol, word, budget)
        return self._known[symbol, word]

    def string(self, symbols: Iterable[int], word: Word, budget: Budget, offset: int = 0) -> Match:
        """Match symbols against the word from an offset on, reading no more of them than needed."""
        ends, beyond = 1 << offset, 0
        for symbol in symbols:
            starts, ends = ends, 0
            while starts:
                budget.spend()
                start = starts.bit_length() - 1
                starts ^= 1 << start
                new_ends, new_beyond = self.symbol(symbol, word[start:], budget)
                ends |= new_ends << start
                beyond |= new_beyond
            if not ends:
                break
        return ends, beyond

    def _solve(self, symbol: int, whole: Word, budget: Budget) -> None:
        """A chart parser, which left recursion cannot trap."""
        grammar, known = self.grammar, self._known
        first, nullable = grammar.first, grammar.nullable
        goals: dict[tuple[int, Word], _Goal] = {}
        items: list[tuple[_Goal, Word, Production, int, int]] = []
        seen: set[tuple[_Goal, int, int, int]] = set()

        def open_goal(head: int, word: Word) -> _Goal:
            goal = goals[head, word] = _Goal(int(nullable[head]))
            for index in grammar.starting_with(head, word[0]):
                budget.spend()
                items.append((goal, word, grammar.bodies[head][index], 0, 0))
            return goal

        open_goal(symbol, whole)
        while items:
            budget.spend()
            goal, word, body, position, offset = items.pop()
            if position > 1:
                if (key := (goal, id(body), position, offset)) in seen:
                    continue
                seen.add(key)
            if position == len(body):
                if not goal.ends >> offset & 1:
                    goal.ends |= 1 << offset
                    budget.spend(len(goal.waiting))
                    items += [(*item[:4], item[4] + offset) for item in goal.waiting]
                continue
            symbol, rest = body[position], word[offset:]
            if (
                symbol < 0
                or not rest
                or not first[symbol] >> rest[0] & 1
                or (symbol, rest) in known
            ):
                ends, beyond = self.symbol(symbol, rest, budget)
                goal.beyond |= beyond
            else:
                child = goals.get((symbol, rest)) or open_goal(symbol, rest)
                child.waiting.append((goal, word, body, position + 1, offset))
                ends = child.ends
            while ends:
                length = ends.bit_length() - 1
                ends ^= 1 << length
                items.append((goal, word, body, position + 1, offset + length))

        _pass_tokens_up(list(goals.values()), budget)
        for key_of_goal, goal in goals.items():
            grammar.unlimited.spend()
            known[key_of_goal] = goal.ends, goal.beyond


def _pass_tokens_up(goals: list[_Goal], budget: Budget) -> None:
    """Goals are opened from the top, so taking the last first passes most tokens just once."""
    queued = set(goals)
    while goals:
        goal = goals.pop()
        queued.remove(goal)
        if goal.beyond:
            budget.spend(len(goal.waiting))
            for parent, *_ in goal.waiting:
                if goal.beyond & ~parent.beyond:
                    parent.beyond |= goal.beyond
                    if parent not in queued:
                        queued.add(parent)
                        goals.append(parent)
