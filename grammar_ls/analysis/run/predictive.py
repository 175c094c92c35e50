"""The table-driven pushdown parser for an LL(k) grammar.

The table is never built. A cell of T(A, L) is worked out when it is needed, from the symbols on
the stack, because FIRST_k of those below A is the local follow set L.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Literal

from grammar_ls.analysis.alphabet import END_TOKEN, Word
from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.trees import Expansion, ParseTree, assembled
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.run.splitting import Piece, Stuck, tokens_of
from grammar_ls.grammar.cfg import Production

Action = Literal["expand", "match", "accept", "reject"]


@dataclass(frozen=True, eq=False, slots=True)
class Stack:
    """A stack that shares its lower part with earlier ones. It iterates from the top down."""

    top: int
    below: "Stack | None" = field(repr=False)

    def __iter__(self) -> Iterator[int]:
        cell: Stack | None = self
        while cell is not None:
            yield cell.top
            cell = cell.below


@dataclass(frozen=True, eq=False, slots=True)
class Step:
    """A configuration of the parser, and what it does there."""

    stack: Stack | None  # Symbols of the `Cfg`, helpers among them. None when it is empty.
    position: int  # The remaining input starts at this token.
    action: Action
    alternative: int | None = None  # What `expand` puts in place of the top of the stack.


class Predictive:
    def __init__(self, matcher: Matcher, lookaheads: Mapping[int, int]) -> None:
        """`lookaheads` has the k of each decision that needs more than one token."""
        self._matcher, self._grammar, self._lookaheads = matcher, matcher.grammar, lookaheads
        self.k = max(lookaheads.values(), default=1)
        self._nullable_alternatives: dict[int, list[int]] = {}

    def parse(
        self, pieces: Sequence[Piece], budget: Budget
    ) -> tuple[ParseTree | Stuck, list[Step]]:
        grammar, cfg = self._grammar, self._grammar.cfg
        tokens = tokens_of(grammar.alphabet, pieces)
        stack: Stack | None = Stack(grammar.original[0], None)
        arrivals: list[Stack | None] = [stack]  # The stack when each token became the next.
        steps: list[Step] = []
        derivation: list[Expansion | ParseTree] = []
        position = 0
        while stack is not None:
            budget.spend(2)
            symbol = grammar.number[stack.top]
            if symbol < 0:
                if not grammar.first[symbol] >> tokens[position] & 1:
                    break
                steps.append(Step(stack, position, "match"))
                derivation.append(ParseTree(stack.top, text=pieces[position].text))
                stack, position = stack.below, position + 1
                arrivals.append(stack)
                continue
            word = tuple(tokens[position : position + self._lookaheads.get(symbol, 1)])
            index = self._choose(symbol, stack.below, word, budget)
            if index is None:
                break
            steps.append(Step(stack, position, "expand", index))
            derivation.append((stack.top, index))
            body, stack = cfg.alternatives[stack.top][index], stack.below
            for pushed in reversed(body):
                budget.spend()
                stack = Stack(pushed, stack)
        if stack is None and position == len(pieces):
            steps.append(Step(stack, position, "accept"))
            return assembled(cfg, derivation, budget.checkpoint), steps
        steps.append(Step(stack, position, "reject"))
        # Later choices looked at tokens that may be wrong, so the error is sought from here.
        trusted = max(0, position - self.k + 1)
        return self._diagnose(arrivals[trusted], tokens, trusted, budget), steps

    def _choose(self, head: int, below: Stack | None, word: Word, budget: Budget) -> int | None:
        grammar = self._grammar
        bodies = grammar.bodies[head]
        candidates = grammar.starting_with(head, word[0])
        if grammar.nullable[head] and grammar.follow[head] >> word[0] & 1:
            if head not in self._nullable_alternatives:
                empties = [index for index, body in bodies.items() if grammar.first_of(body)[1]]
                self._nullable_alternatives[head] = empties
            candidates = candidates + self._nullable_alternatives[head]
        for index in candidates:
            if head not in self._lookaheads:
                return index
            if self._expected(bodies[index], below, word[:-1], budget) >> word[-1] & 1:
                return index
        return None

    def _expected(self, body: Production, stack: Stack | None, word: Word, budget: Budget) -> int:
        """The tokens that can follow a word, when a body and then the stack derive the input."""
        symbols = chain(body, map(self._grammar.number.__getitem__, stack or ()))
        ends, beyond = self._matcher.string(symbols, word, budget)
        return beyond | (ends >> len(word)) << END_TOKEN

    def _diagnose(
        self, stack: Stack | None, tokens: Sequence[int], start: int, budget: Budget
    ) -> Stuck:
        position = start
        while True:
            expected = self._expected((), stack, tuple(tokens[start:position]), budget)
            if not expected >> tokens[position] & 1:
                return Stuck(position, expected)
            position += 1
